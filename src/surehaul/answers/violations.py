"""Where a plan made elsewhere breaks a problem's limits."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress

import numpy as np

from surehaul.answers.placement import Placement, Stray, link_capacities
from surehaul.base.arrays import Floats, Mask
from surehaul.base.lots import as_quantity, in_lots
from surehaul.base.text import counted, name_list, printable, quantity_text
from surehaul.model.graph import KEEP, PASS, STOCK
from surehaul.model.problem import Problem

# Beyond rounding, yet a single lot in the largest quantity allowed still shows.
_ROUNDING = 1 + 4e-15


@dataclass(frozen=True)
class Violation:
    """A site's violation has None for the other end, and a hub's names it as both. The `kind`s:

    routes: "unknown route", "closed route", "over capacity", "under minimum", "part lot"
    sites: "over supply", "under demand", "closed site", "too many open"
    hubs: "hub imbalance", "over throughput"
    """

    kind: str
    origin: str | None
    destination: str | None
    quantity: float
    limit: float | None
    message: str
    mode: str | None = None


def violations(problem: Problem, placed: Placement, is_open: Mask) -> tuple[Violation, ...]:
    """`is_open` is over the sites to choose among."""
    flow, sent, received, links = (
        as_quantity(lots, problem.unit)
        for lots in (placed.lots, placed.sent, placed.received, placed.links)
    )
    return (
        *map(_unknown_route, placed.strays),
        *_route_violations(problem, flow),
        *_site_violations(problem, sent, received),
        *_hub_violations(problem, links),
        *_choice_violations(problem, sent, links, is_open),
    )


def _unknown_route(stray: Stray) -> Violation:
    route = f"{stray.origin} → {stray.destination}" + f" by {stray.mode}" * bool(stray.mode)
    message = f"{printable(route)} carries {quantity_text(stray.quantity)}, but {stray.why}"
    ends = stray.origin, stray.destination
    return Violation("unknown route", *ends, stray.quantity, None, message, stray.mode or None)


def _route_violations(problem: Problem, flow: Floats) -> Iterator[Violation]:
    """`flow` is the quantity on every route of the problem."""
    lots, whole = in_lots(flow, problem.unit)
    capacity = problem.capacity
    for kind, broken, limits, wording in (
        ("closed route", (problem.preference == 0) & (flow > 0), np.zeros(len(flow)),
         "but preference {} closes it"),
        ("over capacity", _over(flow, capacity), capacity, "over its capacity of {}"),
        ("under minimum", _over(problem.minimum, flow), problem.minimum, "under its minimum of {}"),
        ("part lot", ~whole, np.full(len(lots), problem.unit), "which is not in whole lots of {}"),
    ):  # fmt: skip
        for route in np.flatnonzero(broken).tolist():
            quantity, limit = float(flow[route]), float(limits[route])
            yield Violation(
                kind,
                problem.origins[problem.route_origin[route]],
                problem.destinations[problem.route_destination[route]],
                quantity,
                limit,
                f"{problem.route_name(route)} carries {quantity_text(quantity)}, "
                + wording.format(quantity_text(limit)),
                problem.modes[problem.route_mode[route]] or None if problem.modes else None,
            )


def _site_violations(problem: Problem, sent: Floats, received: Floats) -> Iterator[Violation]:
    """Only hard limits count. Within a site's range, satisfaction falls instead."""
    stocked, hubs = ~problem.relays_only[: len(sent)], set(problem.hubs)
    for site in np.flatnonzero(_over(sent, problem.max_supply) & stocked).tolist():
        name, total, limit = problem.origins[site], sent[site], problem.max_supply[site]
        column = "supply" if limit == problem.supply[site] else "max_supply"
        message = (
            f"{printable(name)} {'takes from stock' if name in hubs else 'sends'} "
            f"{quantity_text(total)}, "
            f"over its {column} of {quantity_text(limit)}"
        )
        yield Violation("over supply", name, None, float(total), float(limit), message)
    for site in np.flatnonzero(_over(problem.min_demand, received)).tolist():
        name, total, limit = problem.destinations[site], received[site], problem.min_demand[site]
        column = "demand" if limit == problem.demand[site] else "min_demand"
        message = (
            f"{printable(name)} {'keeps' if name in hubs else 'receives'} {quantity_text(total)}, "
            f"under its {column} of {quantity_text(limit)}"
        )
        yield Violation("under demand", None, name, float(total), float(limit), message)


def _hub_violations(problem: Problem, links: Floats) -> Iterator[Violation]:
    """`links` are quantities. A hub's stock and its need are judged as any site's."""
    may_keep = as_quantity(link_capacities(problem)[KEEP], problem.unit)
    conjured = problem.relays_only[problem.hub_origin] & (links[STOCK] > 0)
    for hub, name in enumerate(problem.hubs):
        passed, stock, kept = links[[PASS, STOCK, KEEP], hub].tolist()
        balance = (
            f"receives {quantity_text(passed + kept)} and sends {quantity_text(passed + stock)}"
        )
        keeps, throughput = float(may_keep[hub]), float(problem.throughput[hub])
        for kind, broken, quantity, limit, fault in (
            ("hub imbalance", conjured[hub], passed + stock, passed,
             f"{balance}, but has no stock of its own"),
            ("hub imbalance", kept > keeps * _ROUNDING, kept, keeps,
             f"{balance}, but may keep {f'only {quantity_text(keeps)}' if keeps else 'nothing'}"),
            ("over throughput", passed > throughput * _ROUNDING, passed, throughput,
             f"passes on {quantity_text(passed)}, "
             f"over its throughput of {quantity_text(throughput)}"),
        ):  # fmt: skip
            if broken:
                yield Violation(kind, name, name, quantity, limit, f"{printable(name)} {fault}")


def _choice_violations(
    problem: Problem, sent: Floats, links: Floats, is_open: Mask
) -> Iterator[Violation]:
    shipped, closed = sent.copy(), set(problem.closed)
    shipped[problem.hub_origin] += links[PASS]
    for name, total in zip(problem.origins, shipped.tolist(), strict=True):
        if total and name in closed:
            message = f"{printable(name)} sends {quantity_text(total)}, but is to be closed"
            yield Violation("closed site", name, None, total, 0.0, message)
    count, most = int(is_open.sum()), problem.most_open
    if most is not None and count > most:
        names = name_list(list(compress(problem.graph.gates.names, is_open)))
        message = f"it opens {counted(count, 'site')} ({names}), but at most {most:,} may open"
        yield Violation("too many open", None, None, float(count), float(most), message)


def _over(larger: Floats, smaller: Floats) -> Mask:
    return larger > smaller * _ROUNDING
