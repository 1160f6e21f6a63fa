"""The checks that every problem passes once, at construction."""

import math
from collections.abc import Iterator

import numpy as np

from surehaul.base.arguments import number
from surehaul.base.arrays import Floats, Ints, frozen
from surehaul.base.errors import InputError
from surehaul.base.faults import Faults
from surehaul.base.lots import (
    DEFAULT_UNITS,
    LARGEST_UNIT,
    MOST_LOTS,
    MOST_LOTS_IN_TOTAL,
    SMALLEST_UNIT,
    RouteLots,
    in_lots,
    limit_lots,
)
from surehaul.base.text import quantity_text
from surehaul.model.columns import FIGURES, ProblemColumns

# Within these, no square, weight or product in the solver overflows or vanishes.
SMALLEST_COST, LARGEST_COST = 1e-60, 1e60


def check_values(problem: ProblemColumns, faults: Faults) -> None:
    for table, column, names in (
        ("supply", "origin", problem.origins),
        ("demand", "destination", problem.destinations),
    ):
        if not names:
            raise InputError(f"the problem has no {column}s")
        if len(set(names)) < len(names):
            _report_repeats(faults, table, column, np.array(names, dtype=object), column)
    _check_routes(problem, faults)
    _check_hubs(problem, faults)
    for figure in FIGURES:
        if figure.name.endswith("_cost") and _varies(costs := getattr(problem, figure.name), 0.0):
            _check_costs(faults, figure.table, figure.heading, costs)
    for table, column, values in _quantities(problem):
        _check_range(faults, table, column, values, np.finfo(np.float64).max)
    for table, column, values, bad, cause in (
        ("supply", "max_supply", problem.max_supply, problem.max_supply < problem.supply,
         "is under the supply"),
        ("demand", "min_demand", problem.min_demand, problem.min_demand > problem.demand,
         "is over the demand"),
    ):  # fmt: skip
        faults.add_values(table, column, values, bad, cause)
    for table, points in (
        ("supply", problem.origin_coordinates),
        ("demand", problem.destination_coordinates),
    ):
        if points is not None:
            for column, values, most in zip(
                ("latitude", "longitude"), points.T, (90, 180), strict=True
            ):
                cause = f"is not between -{most} and {most}"
                faults.add_values(table, column, values, np.abs(values) > most, cause)
    faults.raise_any()


def choose_unit(problem: ProblemColumns, given: float | None, faults: Faults) -> tuple[float, int]:
    """The unit, and how many limits are not whole multiples of it."""
    if given is not None and not SMALLEST_UNIT <= number(given, "unit") <= LARGEST_UNIT:
        raise InputError(
            f"unit must be between {SMALLEST_UNIT:g} and {LARGEST_UNIT:g}, not {given:g}"
        )
    for unit in DEFAULT_UNITS if given is None else (float(given),):
        _check_sizes(problem, unit, faults)
        misfits = [
            (table, column, values, ~in_lots(values, unit)[1])
            for table, column, values in _quantities(problem)
        ]
        count = sum(int(bad.sum()) for *_, bad in misfits)
        if given is not None or not count:
            return unit, count
    for misfit in misfits:
        faults.add_values(
            *misfit, "has more than three decimals: round it, or give a lot size with --unit"
        )
    faults.raise_any()
    raise AssertionError("a misfit was counted but not reported")


def route_lots(problem: ProblemColumns, faults: Faults) -> RouteLots:
    minimum: Ints = np.empty(0, np.int64)
    capacity: Ints = np.empty(0, np.int64)
    if _varies(problem.minimum, 0.0):
        minimum = np.ceil(in_lots(problem.minimum, problem.unit)[0]).astype(np.int64)
    if _varies(problem.capacity, np.inf):
        capacity = limit_lots(problem.capacity, problem.unit)
    if len(minimum) and len(capacity):
        cause = f"and the capacity have no whole lot of {problem.unit:g} between them"
        faults.add_values("routes", "minimum", problem.minimum, minimum > capacity, cause)
        faults.raise_any()
    return RouteLots(frozen(minimum), frozen(capacity))


def _varies(values: Floats, default: float) -> bool:
    """Whether a route column holds anything but its default. An absent one has no stride."""
    return bool(len(values) and values.strides[0] and (values != default).any())


def _quantities(problem: ProblemColumns) -> Iterator[tuple[str, str, Floats]]:
    """Each column of quantities, with 0 where it sets no limit of its own."""
    yield "supply", "supply", problem.supply
    yield "demand", "demand", problem.demand
    for table, column, hard, ideal in (
        ("supply", "max_supply", problem.max_supply, problem.supply),
        ("demand", "min_demand", problem.min_demand, problem.demand),
    ):
        if hard is not ideal:
            yield table, column, np.where((hard == ideal) | np.isnan(ideal), 0.0, hard)
    if _varies(problem.minimum, 0.0):
        yield "routes", "minimum", problem.minimum
    for table, column, limits in (
        ("routes", "capacity", problem.capacity),
        ("hubs", "throughput", problem.throughput),
    ):
        if _varies(limits, np.inf):
            # A limit that no allowed quantity can reach is none at all.
            yield table, column, np.where(limits > MOST_LOTS * LARGEST_UNIT, 0.0, limits)


def _check_routes(problem: ProblemColumns, faults: Faults) -> None:
    if not len(problem.mean):
        return
    labels = [
        ("origin", problem.route_origin, len(problem.origins)),
        ("destination", problem.route_destination, len(problem.destinations)),
        *([("mode", problem.route_mode, len(problem.modes))] if problem.modes else []),
    ]
    if len(set(problem.modes)) < len(problem.modes):
        raise InputError("modes lists a name twice")
    combinations = math.prod(count for *_, count in labels)
    keys: np.ndarray = problem.route_origin.astype(np.int32 if combinations < 2**31 else np.int64)
    for column, codes, count in labels:
        if codes.min() < 0 or codes.max() >= count:
            raise InputError(f"a route's {column} index is outside 0 to {count - 1}")
        if column != "origin":
            keys *= count
            keys += codes
    if not (keys[1:] > keys[:-1]).all():
        _report_repeats(faults, "routes", "origin", keys, "route")
    _check_costs(faults, "routes", "mean", problem.mean)
    _check_costs(faults, "routes", "sd", problem.sd)
    _check_range(faults, "routes", "preference", problem.preference, 1.0)
    if _varies(problem.minimum, 0.0):
        for bad, cause in (
            (problem.minimum > problem.capacity, "is over the route's capacity"),
            (problem.preference == 0, "is set on a route that preference 0 closes"),
        ):
            forced = problem.minimum > 0
            faults.add_values("routes", "minimum", problem.minimum, bad & forced, cause)


def _check_hubs(problem: ProblemColumns, faults: Faults) -> None:
    if not problem.hubs:
        return
    if len(set(problem.hubs)) < len(problem.hubs):
        _report_repeats(faults, "hubs", "hub", problem.hub_origin, "hub")
    own_use = (problem.max_supply[problem.hub_origin] > 0) & (
        problem.demand[problem.hub_destination] > 0
    )
    itself = np.full(len(problem.origins), -1)
    itself[problem.hub_origin[own_use]] = problem.hub_destination[own_use]
    loops = itself[problem.route_origin] == problem.route_destination
    plain = (problem.mean + problem.sd == 0) & (problem.preference == 1)
    faults.add(
        "routes",
        "origin",
        loops & ~(plain & (problem.capacity == np.inf)),
        lambda _: (
            "a hub meets its own need from its stock freely, so this route to itself would not "
            "count: delete it, or list the need under another name"
        ),
    )


def _check_costs(faults: Faults, table: str, column: str, costs: Floats) -> None:
    if _check_range(faults, table, column, costs, LARGEST_COST) < SMALLEST_COST:
        tiny = (costs > 0) & (costs < SMALLEST_COST)
        cause = f"is too small to compute with: use 0, or at least {SMALLEST_COST:g}"
        faults.add_values(table, column, costs, tiny, cause)


def _check_range(faults: Faults, table: str, column: str, values: Floats, most: float) -> float:
    """Record values outside [0, most], and return the least value."""
    least = float(values.min())
    if not (least >= 0 and values.max() <= most):
        faults.add(table, column, np.isnan(values), lambda _: f"{column} is missing or NaN")
        faults.add_values(table, column, values, values < 0, "is negative")
        cause = f"is too large: the limit is {most:g}"
        if column == "preference":
            cause = "is over 1: for ratings, give their top mark with --preference-scale"
        elif most > LARGEST_COST:
            cause = "is not a finite number"
        faults.add_values(table, column, values, values > most, cause)
    return least


def _check_sizes(problem: ProblemColumns, unit: float, faults: Faults) -> None:
    advice = f"lots of {unit:g}: use a larger --unit"
    for table, column, values in _quantities(problem):
        if column in ("capacity", "throughput"):
            continue
        if values.max() > MOST_LOTS * unit:
            cause = f"is over the limit of {MOST_LOTS:.0e} {advice}"
            faults.add_values(table, column, values, values > MOST_LOTS * unit, cause)
        elif values.sum() > MOST_LOTS_IN_TOTAL * unit:
            raise InputError(
                f"the total {column}, {quantity_text(values.sum())}, "
                f"is over the limit of {MOST_LOTS_IN_TOTAL:.0e} {advice}"
            )
    faults.raise_any()
    # All of it may come together on one route.
    if problem.hubs and (total := problem.demand.sum() + problem.minimum.sum()) > MOST_LOTS * unit:
        raise InputError(
            f"demands and minimums total {quantity_text(total)}, which with hubs is over the limit "
            f"of {MOST_LOTS:.0e} {advice}"
        )


def _report_repeats(faults: Faults, table: str, column: str, keys: np.ndarray, what: str) -> None:
    _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
    first = firsts[groups]
    faults.add(
        table,
        column,
        first != np.arange(len(keys)),
        lambda row: (
            f"duplicate {what}, first given at {faults.locate(table, int(first[row]), column)}"
        ),
    )
