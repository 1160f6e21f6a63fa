"""Lays a plan made elsewhere on a problem: each shipment on its route, and the lots within hubs."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from surehaul.base.arrays import Floats, Ints
from surehaul.base.errors import MOST_FAULTS_SHOWN
from surehaul.base.lots import in_lots, limit_lots
from surehaul.base.text import counted, name_list
from surehaul.model.graph import KEEP, OWN, STOCK
from surehaul.model.plan import Shipment
from surehaul.model.problem import Problem
from surehaul.reading.formats.cells import quoted
from surehaul.reading.tables.site_names import SiteIndex


@dataclass(frozen=True)
class Stray:
    """What a plan ships on a route that the problem lacks."""

    origin: str
    destination: str
    mode: str
    quantity: float
    why: str


@dataclass(frozen=True, eq=False)
class Placement:
    """All in lots, which need not be whole. Sites' and hubs' totals include the strays."""

    lots: Floats  # on every route
    sent: Floats  # from each origin; for a hub, of its own stock
    received: Floats  # at each destination; for a hub, toward its own need
    links: Floats  # as in `model.flows`
    strays: tuple[Stray, ...]
    notes: tuple[str, ...]


def place(
    problem: Problem,
    shipments: Sequence[Shipment],
    modes: Sequence[str] | None = None,
    level: Fraction = Fraction(1),
) -> Placement:
    """`modes` is None if the plan names none. Hubs serve their own needs to `level` at most."""
    indexes = SiteIndex(problem.origins), SiteIndex(problem.destinations)
    origin = np.array([indexes[0].find(each.origin) for each in shipments], np.int64)
    destination = np.array([indexes[1].find(each.destination) for each in shipments], np.int64)
    carried = in_lots(np.array([each.quantity for each in shipments], np.float64), problem.unit)[0]
    lanes, mode_index = _lanes(problem, origin, destination), SiteIndex(problem.modes)

    # A shipment of no known mode is laid on all of its lane's routes together.
    laid: dict[tuple[int, ...], float] = defaultdict(float)
    strays: dict[tuple[str, str, str], tuple[float, str]] = {}
    repeats = 0
    for row, (each, lane) in enumerate(zip(shipments, lanes, strict=True)):
        mode = modes[row] if modes is not None and problem.modes else None
        if routes := _matching(problem, lane, mode, mode_index):
            repeats += routes in laid
            laid[routes] += carried[row]
            continue
        key = each.origin, each.destination, mode or ""
        if key not in strays:
            # Looking for a similar name is slow, so only the first few messages suggest one.
            suggest = indexes if len(strays) < MOST_FAULTS_SHOWN else None
            strays[key] = 0.0, _why_stray(problem, each, lane, suggest)
        strays[key] = strays[key][0] + each.quantity, strays[key][1]

    lots = np.zeros(len(problem.mean))
    for routes in sorted(laid, key=len):
        _fill(problem, lots, routes, laid[routes])
    sent, received = (
        _whole(np.bincount(sites + 1, carried, len(names) + 1)[1:])
        for sites, names in ((origin, problem.origins), (destination, problem.destinations))
    )
    links = _links(problem, sent, received, _served_level(problem, sent, received, level))
    sent[problem.hub_origin] = links[STOCK] + links[OWN]
    received[problem.hub_destination] = links[KEEP] + links[OWN]
    notes = [f"Rows that repeat a route were added to it: {repeats:,}."] if repeats else []
    if guessed := sum(len(routes) > 1 for routes in laid):
        notes.append(
            f"The plan names no mode on {counted(guessed, 'lane')} with several, so the cheapest "
            "was filled first. To have it priced as it ships, give it a mode column."
        )
    found = tuple(Stray(*key, *rest) for key, rest in strays.items())
    return Placement(_whole(lots), sent, received, links, found, tuple(notes))


def link_capacities(problem: Problem) -> Ints:
    """The table of (kind, hub), with 0 for a link that a hub lacks."""
    graph = problem.graph
    table = np.zeros((4, len(problem.hubs)), np.int64)
    table.flat[graph.link_slots] = graph.ranges()[1][graph.routes :]
    return table


def _lanes(problem: Problem, origin: Ints, destination: Ints) -> list[tuple[int, ...]]:
    """The routes between each pair of sites, of which -1 is an unknown one."""
    width = len(problem.destinations)
    wanted = np.where((origin < 0) | (destination < 0), -1, origin * width + destination)
    pairs = problem.route_origin.astype(np.int64) * width + problem.route_destination
    used = np.flatnonzero(np.isin(pairs, wanted))
    lanes: dict[int, tuple[int, ...]] = defaultdict(tuple)
    for pair, route in zip(pairs[used].tolist(), used.tolist(), strict=True):
        lanes[pair] += (route,)
    return [lanes[pair] for pair in wanted.tolist()]


def _matching(
    problem: Problem, lane: tuple[int, ...], mode: str | None, index: SiteIndex
) -> tuple[int, ...]:
    """The route of that mode. A blank mode may be any, and so may that of a lane's one route."""
    if mode is None:
        return lane
    code = index.find(mode)
    named = tuple(route for route in lane if problem.route_mode[route] == code)
    unnamed = len(lane) == 1 and not problem.modes[problem.route_mode[lane[0]]]
    return named or (lane if unnamed or not mode else ())


def _why_stray(
    problem: Problem,
    shipment: Shipment,
    lane: tuple[int, ...],
    indexes: tuple[SiteIndex, SiteIndex] | None,
) -> str:
    if lane:
        offered = [quoted(problem.modes[problem.route_mode[route]]) for route in lane]
        return f"the problem has only {name_list(offered)} on that lane"
    why = "the problem has no such route"
    for name, index, table in zip(shipment[:2], indexes or (), ("supply", "demand"), strict=False):
        if index.find(name) < 0:
            why = index.why_not(name, f"the {table}{' or hubs' * bool(problem.hubs)} table")
    return why


def _fill(problem: Problem, lots: Floats, routes: tuple[int, ...], total: float) -> None:
    """Adds `total` to these routes: their minimums first, then the cheapest that are open."""
    order = sorted(routes, key=lambda route: (problem.preference[route] == 0, problem.mean[route]))
    if len(order) > 1:
        for limits, absent in (
            (problem.route_lots.minimum, 0),
            (problem.route_lots.capacity, np.inf),
        ):
            for route in order:
                limit = limits[route] if len(limits) else absent
                room = max(limit - lots[route], 0) if problem.preference[route] else 0
                added = min(total, room)
                lots[route] += added
                total -= added
    lots[order[0]] += total


def _served_level(problem: Problem, sent: Floats, received: Floats, level: Fraction) -> Fraction:
    """Routes do not show what a hub takes from its own stock: as much as adds to satisfaction."""
    limits, m = problem.site_limits, len(problem.origins)
    both = ~problem.relays_only[problem.hub_origin]
    both &= ~problem.relays_only[m + problem.hub_destination]
    if limits.rigid or not both.any():
        return level
    links = _links(problem, sent, received, Fraction(1))
    net = np.concatenate([sent, -received])
    net[problem.hub_origin], net[m + problem.hub_destination] = links[STOCK], -links[KEEP]
    for stock, need in zip(
        problem.hub_origin[both], m + problem.hub_destination[both], strict=True
    ):
        own = np.isin(np.arange(len(net)), [stock, need])
        reached = limits.highest_level(own, int(np.ceil(net[own].sum())))
        level = min(level, reached or Fraction(0))
        net[own] = limits.allowances(Fraction(1))[own]
    return max(min(level, limits.satisfaction(np.ceil(net).astype(np.int64))), Fraction(0))


def _links(problem: Problem, sent: Floats, received: Floats, level: Fraction) -> Floats:
    """The cheapest account of what each hub passes on, ships of its stock, and keeps.

    Only a hub with stock has a choice. Its stock and what it keeps also take up any imbalance.
    """
    m, allowances = len(problem.origins), problem.site_limits.allowances(level)
    sent, received = sent[problem.hub_origin], received[problem.hub_destination]
    stocked = problem.max_supply[problem.hub_origin] > 0
    need = -allowances[m + problem.hub_destination] * stocked
    usual = np.clip(received - need, 0, sent)
    most = np.minimum(usual, limit_lots(problem.throughput, problem.unit))
    stock = allowances[problem.hub_origin]
    least = np.maximum(received - link_capacities(problem)[KEEP], sent - stock).clip(0)

    def cost(passed: Floats) -> Floats:
        own, fixed = problem.supply_cost[problem.hub_origin], problem.fixed_cost[problem.hub_origin]
        drawn = sent - passed + np.maximum(need - received + passed, 0)
        return problem.unit * (problem.hub_cost * passed + own * drawn) + fixed * (drawn > 0)

    chosen = np.where(cost(least) < cost(most), least, most)
    passed = np.where(stocked & (least <= most), chosen, usual)
    kept = received - passed
    return np.array([passed, sent - passed, kept, np.maximum(need - kept, 0)])


def _whole(lots: Floats | Ints) -> Floats:
    """Sums are taken in lots, and made whole where only rounding stands in the way."""
    return in_lots(lots.astype(np.float64), 1.0)[0]
