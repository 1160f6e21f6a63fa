"""Checks the two kinds of fact in a certificate: a floor under budgets, and a cut.

Write `b` for the sites' allowances, `f` for the lots on each route, and, for any prices of 0 or
more, `r = price[destination] - price[origin] - mean`. No site sends out more than its allowance,
so every plan has

    sum(mean * f) >= -sum(b * price) - sum(r * f).

The line and the cone each turn that into a bound on the budget which is concave in
`s = sqrt(sum(sd**2 * f**2))`, and so is least at an end of its interval. Every step rounds
toward a lower bound: an accepted floor is true in exact arithmetic.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from surehaul.base.arrays import Floats, Ints, Mask
from surehaul.base.lots import exact
from surehaul.model.certificate import Cut, Floor, Interval
from surehaul.model.problem import Problem
from surehaul.model.risk import Risk
from surehaul.proof.rounding import (
    difference_up,
    down,
    float_down,
    root_down,
    root_up,
    sum_down,
    up,
)


class Network:
    """A problem's routes in lots, with sites numbered origins first."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.origin = problem.route_origin.astype(np.intp)
        self.destination = problem.route_destination.astype(np.intp) + len(problem.origins)
        self.minimum, self.capacity = problem.route_lots.ranges(len(problem.mean))
        self.forced = np.flatnonzero(self.minimum)
        self._forced_into = np.zeros(len(problem.origins) + len(problem.destinations), np.int64)
        np.add.at(self._forced_into, self.destination[self.forced], self.minimum[self.forced])

    def open_at(self, min_preference: float) -> Mask:
        return (self.problem.preference >= min_preference) & (self.problem.preference > 0)

    def needs(self, allowances: Ints) -> Ints:
        """The most that each site has reason to receive. More would only add to the budget."""
        return np.maximum(-allowances, self._forced_into)


class _Routes(NamedTuple):
    """The routes that count under some prices: the rest have `r < 0` and may stay empty."""

    r: Floats  # rounded up
    sd: Floats
    lo: Floats
    hi: Floats


def cut_fault(network: Network, allowances: Ints, cut: Cut) -> str | None:
    """Why the cut does not show that its level has no plan, or None if it does."""
    is_open = network.open_at(cut.min_preference)
    if not is_open[network.forced].all():
        return None
    inside = np.zeros(len(allowances), bool)
    inside[cut.origins] = True
    inside[len(network.problem.origins) :][cut.destinations] = True
    starts, ends = inside[network.origin], inside[network.destination]
    # Python integers, since many unlimited capacities would overflow 64 bits.
    spare = (
        sum(allowances[inside].tolist())
        + sum(network.capacity[is_open & ends & ~starts].tolist())
        - sum(network.minimum[starts & ~ends].tolist())
    )
    return None if spare < 0 else "its sites need no more than can reach them"


def floor_fault(network: Network, allowances: Ints, risk: Risk, floor: Floor) -> str | None:
    """Why the intervals do not prove the floor, or None if they do."""
    if floor.budget <= 0:
        return None
    if fault := _form_fault(floor):
        return fault
    try:
        with np.errstate(all="ignore"):
            return _bound_fault(network, allowances, risk, floor)
    except OverflowError:
        return "its numbers are too large to check"


def _form_fault(floor: Floor) -> str | None:
    if not 0 <= floor.angle <= math.pi / 2:
        return "its angle is not between 0 and π/2"
    reached = 0.0
    for number, interval in enumerate(floor.intervals, 1):
        if interval.start > reached:
            return f"there is a hole between intervals, from s = {reached!r} to {interval.start!r}"
        if not interval.start == reached <= interval.end or reached == math.inf:
            return f"interval {number} is out of order"
        if not (interval.prices >= 0).all():
            return f"interval {number} has a negative price"
        if not interval.weight >= 0:
            return f"interval {number} has a negative weight"
        reached = interval.end
    return None if reached == math.inf else f"there is a hole from s = {reached!r} to infinity"


def _bound_fault(network: Network, allowances: Ints, risk: Risk, floor: Floor) -> str | None:
    mean, multiplier = _independent_problem(network.problem, risk, floor.angle)
    # Rounding keeps order, so a price difference that rounds to under the mean is under it.
    threshold = mean.copy()
    threshold[network.forced] = -np.inf
    threshold[~network.open_at(floor.min_preference)] = np.inf
    unit = exact(network.problem.unit)
    for number, interval in enumerate(floor.intervals, 1):
        routes = _priced_routes(network, allowances, mean, threshold, interval.prices)
        terms, drag, curvature = (_line if interval.kind == "line" else _cone)(routes, interval)
        constant = sum_down(np.concatenate([down(-allowances * interval.prices), terms]))
        slope = multiplier - drag
        if interval.end == math.inf and (curvature > 0 or slope < 0):
            return f"the bound of interval {number}, the last, falls without limit"
        for s in (Fraction(end) for end in (interval.start, interval.end) if end < math.inf):
            bound = (constant + (slope - curvature * s) * s) * unit
            if bound < floor.budget:
                return (
                    f"the prices of interval {number} prove only {float(bound)!r} "
                    f"at s = {float(s):.9g}, not {floor.budget!r}"
                )
    return None


def _independent_problem(problem: Problem, risk: Risk, angle: float) -> tuple[Floats, Fraction]:
    """Means and a multiplier under which no plan's budget exceeds its correlated one."""
    # Dividing by the length makes a vector no longer than 1, whatever the C library returned.
    sine, cosine = Fraction(math.sin(angle)), Fraction(math.cos(angle))
    scale = Fraction(risk.multiplier) / root_up(sine**2 + cosine**2)
    correlation = Fraction(risk.correlation)
    mean = problem.mean
    if rise := float_down(scale * sine * root_down(correlation)):
        mean = np.maximum(down(mean + down(rise * problem.sd)), mean)
    return mean, scale * cosine * root_down(1 - correlation)


def _priced_routes(
    network: Network, allowances: Ints, mean: Floats, threshold: Floats, prices: Floats
) -> _Routes:
    kept = np.flatnonzero(prices[network.destination] - prices[network.origin] >= threshold)
    origin, destination = network.origin[kept], network.destination[kept]
    hi = np.minimum(allowances[origin], network.needs(allowances)[destination])
    return _Routes(
        r=difference_up(prices[destination], prices[origin], mean[kept]),
        sd=network.problem.sd[kept],
        lo=network.minimum[kept].astype(np.float64),
        hi=np.minimum(hi, network.capacity[kept]).astype(np.float64),
    )


def _line(routes: _Routes, interval: Interval) -> tuple[Floats, Fraction, Fraction]:
    """Each route's least `weight * sd**2 * f**2 - r * f`; the bound then loses `weight * s**2`."""
    r, sd, lo, hi = routes
    square = np.maximum(down(down(interval.weight * sd) * sd), 0.0)
    vertex = np.where(square > 0, r / square / 2, np.copysign(np.inf, r))
    # Up to 1e14 lots the vertex is off by less than a half, so one of these two is the best.
    flows = np.clip(np.floor(vertex) + np.array([[0.0], [1.0]]), lo, hi)
    terms = down(down(down(square * flows) * flows) - up(r * flows))
    return terms.min(axis=0), Fraction(0), Fraction(interval.weight)


def _cone(routes: _Routes, interval: Interval) -> tuple[Floats, Fraction, Fraction]:
    """Each route's least `(q - r) * f`; by Cauchy–Schwarz the bound then loses `|q / sd| * s`."""
    r, sd, lo, hi = routes
    # Any q that is 0 where sd is 0 will do, so its own rounding does not matter.
    steepness = interval.weight * sd * sd * 2
    q = np.clip(r, steepness * lo, steepness * hi)
    rest = up(r - q)
    ratios = up(q[q > 0] / sd[q > 0])
    length = root_up(-sum_down(-up(ratios * ratios)))
    return -up(np.maximum(rest * lo, rest * hi)), length, Fraction(0)
