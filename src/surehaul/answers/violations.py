"""Where a plan made elsewhere breaks a problem's limits."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from surehaul.base.arrays import Floats, Ints, Mask
from surehaul.base.errors import MOST_FAULTS_SHOWN
from surehaul.base.lots import as_quantity, in_lots
from surehaul.base.text import printable, quantity_text
from surehaul.model.plan import Shipment
from surehaul.model.problem import Problem
from surehaul.reading.tables.site_names import SiteIndex


@dataclass(frozen=True)
class Violation:
    """`kind` is "unknown route", "closed route", "over capacity", "under minimum", "part lot",
    "over supply" or "under demand". A site's violation has None for the other end."""

    kind: str
    origin: str | None
    destination: str | None
    quantity: float
    limit: float | None
    message: str


@dataclass(frozen=True, eq=False)
class Placement:
    """A plan laid on a problem. A site's total includes its shipments on unknown routes."""

    flow: Floats  # on every route
    sent: Floats
    received: Floats
    unpriced: float
    violations: tuple[Violation, ...]
    notes: tuple[str, ...]


def place(problem: Problem, shipments: Sequence[Shipment]) -> Placement:
    indexes = SiteIndex(problem.origins), SiteIndex(problem.destinations)
    origin = np.array([indexes[0].find(each.origin) for each in shipments], np.int64)
    destination = np.array([indexes[1].find(each.destination) for each in shipments], np.int64)
    quantity = np.array([each.quantity for each in shipments], np.float64)
    route = _routes(problem, origin, destination)
    flow, sent, received = (
        _totals(positions, quantity, len(column), problem.unit)
        for positions, column in (
            (route, problem.mean),
            (origin, problem.supply),
            (destination, problem.demand),
        )
    )
    strays: dict[tuple[str, str], float] = defaultdict(float)
    for row in np.flatnonzero(route < 0).tolist():
        strays[shipments[row][:2]] += shipments[row].quantity
    violations = (
        *(
            _unknown_route(Shipment(*ends, total), indexes, suggest=count < MOST_FAULTS_SHOWN)
            for count, (ends, total) in enumerate(strays.items())
        ),
        *_route_violations(problem, flow),
        *_site_violations(problem, sent, received),
    )
    repeats = int((route >= 0).sum()) - np.count_nonzero(flow)
    notes = [f"Rows that repeat a route were added to it: {repeats:,}."] if repeats else []
    return Placement(flow, sent, received, sum(strays.values(), 0.0), violations, tuple(notes))


def _routes(problem: Problem, origin: Ints, destination: Ints) -> Ints:
    """The route between each pair of sites, or -1."""
    width = len(problem.destinations)
    wanted = np.where((origin < 0) | (destination < 0), -1, origin * width + destination)
    pairs = problem.route_origin.astype(np.int64) * width + problem.route_destination
    used = np.flatnonzero(np.isin(pairs, wanted))
    routes = dict(zip(pairs[used].tolist(), used.tolist(), strict=True))
    return np.array([routes.get(pair, -1) for pair in wanted.tolist()], np.int64)


def _unknown_route(
    shipment: Shipment, indexes: tuple[SiteIndex, SiteIndex], suggest: bool
) -> Violation:
    """Looking for a similar name is slow, so only the first few messages `suggest` one."""
    origin, destination, quantity = shipment
    why = "the problem has no such route"
    for name, index, table in zip(shipment[:2], indexes, ("supply", "demand"), strict=True):
        if suggest and index.find(name) < 0:
            why = index.why_not(name, f"the {table} table")
    route = printable(f"{origin} → {destination}")
    message = f"{route} carries {quantity_text(quantity)}, but {why}"
    return Violation("unknown route", origin, destination, quantity, None, message)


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
            )


def _site_violations(problem: Problem, sent: Floats, received: Floats) -> Iterator[Violation]:
    """Only hard limits count. Within a site's range, satisfaction falls instead."""
    for site in np.flatnonzero(_over(sent, problem.max_supply)).tolist():
        name, total, limit = problem.origins[site], sent[site], problem.max_supply[site]
        column = "supply" if limit == problem.supply[site] else "max_supply"
        message = (
            f"{printable(name)} sends {quantity_text(total)}, "
            f"over its {column} of {quantity_text(limit)}"
        )
        yield Violation("over supply", name, None, float(total), float(limit), message)
    for site in np.flatnonzero(_over(problem.min_demand, received)).tolist():
        name, total, limit = problem.destinations[site], received[site], problem.min_demand[site]
        column = "demand" if limit == problem.demand[site] else "min_demand"
        message = (
            f"{printable(name)} receives {quantity_text(total)}, "
            f"under its {column} of {quantity_text(limit)}"
        )
        yield Violation("under demand", None, name, float(total), float(limit), message)


def _totals(positions: Ints, quantities: Floats, count: int, unit: float) -> Floats:
    """Sums by position (-1 is none), taken in lots so that ten times 0.1 is exactly 1."""
    lots = np.bincount(positions + 1, in_lots(quantities, unit)[0], count + 1)[1:]
    return as_quantity(in_lots(lots.astype(np.float64), 1.0)[0], unit)


def _over(larger: Floats, smaller: Floats) -> Mask:
    """Beyond rounding, yet a single lot in the largest quantity allowed still shows."""
    return larger > smaller * (1 + 4e-15)
