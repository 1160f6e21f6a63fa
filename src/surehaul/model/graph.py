"""A problem as nodes and arcs: the one picture that the solver, the checker and exports share.

The nodes are the sites (origins, then destinations), and then two for each hub: its *intake*,
where routes to it end, and its *dispatch*, where routes from it start. A site may send out, net,
at most its allowance. A hub's two nodes are *balanced*: what comes in goes out.

The arcs are the routes, in their order, and then the hubs' *links*:

    PASS    intake -> dispatch           within the throughput, at the handling cost
    STOCK   its origin -> dispatch       if it has stock
    KEEP    intake -> its destination    up to its need, or what minimums force and cannot leave
    OWN     its origin -> its destination    if it has both stock and need
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from surehaul.base.arrays import Floats, Indexes, Ints, Mask, frozen
from surehaul.base.lots import UNLIMITED, RouteLots, in_lots, limit_lots
from surehaul.model.columns import ProblemColumns

PASS, STOCK, KEEP, OWN = range(4)


class Gates(NamedTuple):
    """The sites to choose among. One is open if any arc that leaves its node carries anything.

    They are all the origins if any has a fixed cost, and likewise the hubs. With no fixed cost
    at all, a limit on the number that open counts the hubs, or else the origins.
    """

    names: tuple[str, ...]
    node: Indexes
    cost: Floats
    kept: Mask  # open, and paid for, whatever it ships
    closed: Mask  # its arcs have capacity 0
    most: int | None  # that may be open


_NONE = frozen(np.zeros(0, bool))
_NO_GATES = Gates((), frozen(np.zeros(0, np.int32)), frozen(np.zeros(0)), _NONE, _NONE, None)


@dataclass(frozen=True, eq=False)
class Graph:
    sites: int
    nodes: int
    routes: int
    tail: Indexes
    head: Indexes
    cost: Floats  # of a unit, with the supply cost of an origin that it leaves; rounded down
    sd: Floats
    preference: Floats
    minimum: Ints  # in lots; empty if no arc has one
    capacity: Ints  # likewise
    link_slots: Ints  # where each link stands in a flattened table of (kind, hub)
    gates: Gates

    def ranges(self) -> tuple[Ints, Ints]:
        """Minimum and capacity of every arc, with UNLIMITED for no capacity."""
        return RouteLots(self.minimum, self.capacity).ranges(len(self.tail))

    def node_allowances(self, allowances: Ints) -> Ints:
        """The sites' allowances, then the hubs' zeros."""
        return np.concatenate([allowances, np.zeros(self.nodes - self.sites, np.int64)])

    def split(self, arcs: Indexes, lots: Ints) -> tuple[Indexes, Ints, Ints]:
        """A flow as a plan holds it: routes, their lots, and the table of (kind, hub)."""
        links = np.zeros((4, (self.nodes - self.sites) // 2), np.int64)
        if not links.size:
            return arcs, lots, links
        on_route = arcs < self.routes
        links.flat[self.link_slots[arcs[~on_route] - self.routes]] = lots[~on_route]
        return arcs[on_route], lots[on_route], links

    def join(self, routes: Indexes, lots: Ints, links: Ints) -> tuple[Indexes, Ints]:
        """The inverse of `split`. Lots on a link that the graph lacks are dropped."""
        carried = links.ravel()[self.link_slots]
        used = np.flatnonzero(carried)
        arcs = np.concatenate([routes, self.routes + used]).astype(np.int32)
        return arcs, np.concatenate([lots.astype(np.int64), carried[used]])


def build_graph(problem: ProblemColumns) -> Graph:
    m, routes, hubs = len(problem.origins), len(problem.mean), len(problem.hubs)
    sites = m + len(problem.destinations)
    tail, head = problem.route_origin, problem.route_destination + np.int32(m)
    cost, sd, preference = problem.mean, problem.sd, problem.preference
    minimum, capacity = problem.route_lots.minimum, problem.route_lots.capacity
    intake = sites + 2 * np.arange(hubs, dtype=np.int32)
    slots = np.empty(0, np.int64)
    if hubs:
        node = np.arange(sites, dtype=np.int32)
        node[problem.hub_origin], node[m + problem.hub_destination] = intake + 1, intake
        slots, link_tail, link_head, link_cost, link_capacity = _links(problem, intake)
        tail, head = (
            np.concatenate([node[tail], link_tail]),
            np.concatenate([node[head], link_head]),
        )
        cost, none = np.concatenate([cost, link_cost]), np.zeros(len(slots), np.int64)
        sd, preference = np.concatenate([sd, none]), np.concatenate([preference, none + 1])
        minimum = np.concatenate([minimum, none]) if len(minimum) else minimum
        if len(capacity) or (link_capacity < UNLIMITED).any():
            capacity = np.concatenate([problem.route_lots.ranges(routes)[1], link_capacity])
    nodes = sites + 2 * hubs
    if problem.supply_cost.any():
        cost = _sum_down(cost, np.pad(problem.supply_cost, (0, nodes - m))[tail])
    if problem.closed:
        shut = np.zeros(nodes, bool)
        shut[:m], shut[intake + 1] = (
            _among(names, problem.closed) for names in (problem.origins, problem.hubs)
        )
        capacity = np.where(shut[tail], 0, capacity if len(capacity) else UNLIMITED)
    return Graph(
        sites,
        nodes,
        routes,
        *(frozen(tail), frozen(head)),
        *(frozen(cost), frozen(sd), frozen(preference)),
        *(frozen(minimum), frozen(capacity), frozen(slots)),
        gates_of(problem),
    )


def gates_of(problem: ProblemColumns) -> Gates:
    by_hub, by_origin = bool(problem.hub_fixed_cost.any()), bool(problem.fixed_cost.any())
    if problem.most_open is not None and not (by_hub or by_origin):
        by_hub, by_origin = bool(problem.hubs), not problem.hubs
    if not (by_hub or by_origin):
        return _NO_GATES
    m = len(problem.origins)
    chosen = ~problem.relays_only[:m] & by_origin
    if by_hub:  # a hub is one site, unless its stock has a fixed cost apart
        chosen[problem.hub_origin] &= problem.fixed_cost[problem.hub_origin] > 0
    origins = np.flatnonzero(chosen)
    hubs = np.arange(len(problem.hubs) * by_hub)
    names = (*(problem.origins[site] for site in origins), *(problem.hubs[hub] for hub in hubs))
    return Gates(
        names,
        np.concatenate([origins, m + len(problem.destinations) + 2 * hubs + 1]).astype(np.int32),
        np.concatenate([problem.fixed_cost[origins], problem.hub_fixed_cost[hubs]]),
        _among(names, problem.keep_open),
        _among(names, problem.closed),
        problem.most_open,
    )


def _links(problem: ProblemColumns, intake: Indexes) -> tuple[Ints, Indexes, Indexes, Floats, Ints]:
    """The slot, tail, head, cost and capacity of each link that exists."""
    origin, destination = problem.hub_origin, len(problem.origins) + problem.hub_destination
    need = np.ceil(in_lots(problem.demand[problem.hub_destination], problem.unit)[0])
    keeps = np.maximum(need.astype(np.int64), _stranded(problem))
    stocked, free = problem.max_supply[origin] > 0, np.zeros(len(intake))
    passes = limit_lots(problem.throughput, problem.unit)
    unlimited = np.full(len(intake), UNLIMITED)
    slots = np.flatnonzero([free == 0, stocked, keeps > 0, stocked & (need > 0)])
    return (
        slots,
        np.concatenate([intake, origin, intake, origin])[slots],
        np.concatenate([intake + 1, intake + 1, destination, destination])[slots],
        np.concatenate([problem.hub_cost, free, free, free])[slots],
        np.concatenate([passes, unlimited, keeps, unlimited])[slots],
    )


def _stranded(problem: ProblemColumns) -> Ints:
    """The lots that minimums force into each hub, beyond all that its routes could carry away."""
    if not len(problem.route_lots.minimum):
        return np.zeros(len(problem.hubs), np.int64)
    minimum, capacity = problem.route_lots.ranges(len(problem.mean))
    # Doubles hold the sums exactly wherever the result is positive.
    forced = np.bincount(problem.route_destination, minimum, len(problem.destinations))
    capacity = np.where(problem.preference > 0, capacity, 0)
    room = np.bincount(problem.route_origin, capacity, len(problem.origins))
    surplus: Ints = (forced[problem.hub_destination] - room[problem.hub_origin]).clip(0)
    return surplus.astype(np.int64)


def _among(names: tuple[str, ...], chosen: tuple[str, ...]) -> Mask:
    wanted = set(chosen)
    return np.array([name in wanted for name in names], bool)


def _sum_down(left: Floats, right: Floats) -> Floats:
    """Never above the exact sum, so that a bound for these costs holds for the true ones."""
    total = left + right
    share = total - left
    lost = (left - (total - share)) + (right - share)
    return np.where(lost < 0, np.nextafter(total, 0), total)
