"""Checks the two kinds of fact in a certificate: a floor under budgets, and a cut.

Both are about the nodes and arcs of `model.graph`. Write `b` for the nodes' allowances, `f` for
the lots on each arc, and `r = price[head] - price[tail] - cost`. No site sends out more than its
allowance, and its price is 0 or more. A hub's nodes send out just 0, at a price of any sign. So
every plan has

    sum(cost * f) >= -sum(b * price) - sum(r * f).

The line and the cone each turn that into a bound on the budget which is concave in
`s = sqrt(sum(sd**2 * f**2))`, and so is least at an end of its interval. Every step rounds
toward a lower bound: an accepted floor is true in exact arithmetic.
"""

import math
from copy import copy
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from surehaul.base.arrays import Floats, Ints, Mask
from surehaul.base.lots import UNLIMITED, exact
from surehaul.model.certificate import Cut, Floor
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
    """A problem's graph, with each arc's range in lots."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.graph = graph = problem.graph
        self.tail, self.head = graph.tail.astype(np.intp), graph.head.astype(np.intp)
        self.minimum, self.capacity = graph.ranges()
        self.forced = np.flatnonzero(self.minimum)
        self._present = graph.preference > 0
        self._forced_into = np.zeros(graph.nodes, np.int64)
        np.add.at(self._forced_into, self.head[self.forced], self.minimum[self.forced])

    def without(self, arcs: Mask) -> "Network":
        rest = copy(self)
        rest._present = self._present & ~arcs
        return rest

    def open_at(self, min_preference: float) -> Mask:
        return (self.graph.preference >= min_preference) & self._present

    def needs(self, allowances: Ints) -> Ints:
        """The most that each node has reason to receive on one arc, or a destination on all.

        No cost is negative, so some best plan has no lot to spare. Split it into paths and
        cycles of one lot each. Each is held either by a destination that gets just its need, or
        by an arc at its minimum. A path's arcs all end at hubs' nodes, except for the last.
        """
        sites, m = self.graph.sites, len(self.problem.origins)
        needs: Ints = self._forced_into + self._forced_into[sites:].sum()
        needs[:sites] = np.maximum(needs[:sites], -allowances[:sites])
        needs[sites:] = self._forced_into.sum() - allowances[m:sites].sum()
        return needs

    def most(self, allowances: Ints, arcs: Ints | slice = slice(None)) -> Ints:
        """The most lots that some best plan has on each of these arcs."""
        sends = np.full(self.graph.nodes, UNLIMITED)
        sends[: self.graph.sites] = allowances[: self.graph.sites]
        ends = np.minimum(sends[self.tail[arcs]], self.needs(allowances)[self.head[arcs]])
        most: Ints = np.minimum(ends, self.capacity[arcs])
        return most


class PricedArcs(NamedTuple):
    """The arcs that count under some prices: the rest have `r < 0` and may stay empty."""

    arcs: Ints
    r: Floats  # rounded up
    sd: Floats
    lo: Floats
    hi: Floats


def cut_fault(network: Network, allowances: Ints, cut: Cut) -> str | None:
    """Why the cut does not show that its level has no plan, or None if it does."""
    is_open = network.open_at(cut.min_preference)
    if not is_open[network.forced].all():
        return None
    inside = np.zeros(network.graph.nodes, bool)
    inside[cut.origins] = inside[cut.hub_nodes] = True
    inside[len(network.problem.origins) :][cut.destinations] = True
    sites = inside[: network.graph.sites]
    starts, ends = inside[network.tail], inside[network.head]
    may, must = ends & ~starts, starts & ~ends
    if cut.flooded:
        if sites.any():
            return "only hubs must pass on all that they receive"
        may, must = must, may
    # Python integers, since many unlimited capacities would overflow 64 bits.
    spare = (
        sum(allowances[: len(sites)][sites].tolist())
        + sum(network.capacity[is_open & may].tolist())
        - sum(network.minimum[must].tolist())
    )
    if spare < 0:
        return None
    if cut.flooded:
        return "its hubs can pass on all that minimums bring them"
    return "its sites need no more than can reach them"


def floor_fault(network: Network, allowances: Ints, risk: Risk, floor: Floor) -> str | None:
    """Why the intervals do not prove the floor, or None if they do."""
    if floor.budget <= 0:
        return None
    return _form_fault(floor, network.graph.sites) or _bound_fault(network, allowances, risk, floor)


def needs_risk(network: Network, allowances: Ints, min_preference: float) -> bool:
    """Whether some site has a need that only routes with risk can meet."""
    steady = np.zeros(network.graph.nodes, bool)
    steady[network.head[network.open_at(min_preference) & (network.graph.sd == 0)]] = True
    return bool((allowances[~steady[: network.graph.sites]] < 0).any())


def bars_certain_plans(
    network: Network, allowances: Ints, risk: Risk, floor: Floor, budget: float
) -> bool:
    """Whether the prices of a sound floor show that every plan with no risk costs over `budget`."""
    at_zero = tuple(replace(interval, end=0.0) for interval in floor.intervals[:1])
    above = replace(floor, budget=math.nextafter(budget, math.inf), intervals=at_zero)
    return floor.budget > 0 and bool(at_zero) and not _bound_fault(network, allowances, risk, above)


def _form_fault(floor: Floor, sites: int) -> str | None:
    if not 0 <= floor.angle <= math.pi / 2:
        return "its angle is not between 0 and π/2"
    reached = 0.0
    for number, interval in enumerate(floor.intervals, 1):
        if interval.start > reached:
            return f"there is a hole between intervals, from s = {reached!r} to {interval.start!r}"
        if not interval.start == reached <= interval.end or reached == math.inf:
            return f"interval {number} is out of order"
        if not (interval.prices[:sites] >= 0).all():
            return f"interval {number} has a negative price"
        if not interval.weight >= 0:
            return f"interval {number} has a negative weight"
        reached = interval.end
    return None if reached == math.inf else f"there is a hole from s = {reached!r} to infinity"


def _bound_fault(network: Network, allowances: Ints, risk: Risk, floor: Floor) -> str | None:
    try:
        with np.errstate(all="ignore"):
            return _low_interval(network, allowances, risk, floor)
    except OverflowError:
        return "its numbers are too large to check"


def _low_interval(network: Network, allowances: Ints, risk: Risk, floor: Floor) -> str | None:
    cost, multiplier = independent_problem(network, risk, floor.angle)
    is_open = network.open_at(floor.min_preference)
    unit, sites = exact(network.problem.unit), network.graph.sites
    for number, interval in enumerate(floor.intervals, 1):
        arcs = priced_arcs(network, allowances, cost, is_open, interval.prices)
        if interval.kind == "line":
            terms, drag = line_terms(arcs, interval.weight), Fraction(0)
        else:
            terms, drag = _cone(arcs, interval.weight)
        curvature = Fraction(interval.weight if interval.kind == "line" else 0)
        worth = down(-allowances[:sites] * interval.prices[:sites])
        constant = sum_down(np.concatenate([worth, terms]))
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


def independent_problem(network: Network, risk: Risk, angle: float) -> tuple[Floats, Fraction]:
    """Arcs' costs and a multiplier under which no plan's budget exceeds its correlated one."""
    # Dividing by the length makes a vector no longer than 1, whatever the C library returned.
    sine, cosine = Fraction(math.sin(angle)), Fraction(math.cos(angle))
    scale = Fraction(risk.multiplier) / root_up(sine**2 + cosine**2)
    correlation = Fraction(risk.correlation)
    cost = network.graph.cost
    if rise := float_down(scale * sine * root_down(correlation)):
        cost = np.maximum(down(cost + down(rise * network.graph.sd)), cost)
    return cost, scale * cosine * root_down(1 - correlation)


def priced_arcs(
    network: Network, allowances: Ints, cost: Floats, is_open: Mask, prices: Floats
) -> PricedArcs:
    # Rounding keeps order, so a price difference that rounds to under the cost is under it.
    counts = prices[network.head] - prices[network.tail] >= cost
    counts[network.forced] = True
    arcs = np.flatnonzero(counts & is_open)
    return PricedArcs(
        arcs,
        r=difference_up(prices[network.head[arcs]], prices[network.tail[arcs]], cost[arcs]),
        sd=network.graph.sd[arcs],
        lo=network.minimum[arcs].astype(np.float64),
        hi=network.most(allowances, arcs).astype(np.float64),
    )


def line_terms(arcs: PricedArcs, weight: float) -> Floats:
    """Each arc's least `weight * sd**2 * f**2 - r * f`; the bound then loses `weight * s**2`."""
    _, r, sd, lo, hi = arcs
    square = np.maximum(down(down(weight * sd) * sd), 0.0)
    vertex = np.where(square > 0, r / square / 2, np.copysign(np.inf, r))
    # Up to 1e14 lots the vertex is off by less than a half, so one of these two is the best.
    flows = np.clip(np.floor(vertex) + np.array([[0.0], [1.0]]), lo, hi)
    terms = down(down(down(square * flows) * flows) - up(r * flows))
    least: Floats = terms.min(axis=0)
    return least


def _cone(arcs: PricedArcs, weight: float) -> tuple[Floats, Fraction]:
    """Each arc's least `(q - r) * f`; by Cauchy–Schwarz the bound then loses `|q / sd| * s`."""
    _, r, sd, lo, hi = arcs
    # Any q that is 0 where sd is 0 will do, so its own rounding does not matter.
    steepness = weight * sd * sd * 2
    q = np.clip(r, steepness * lo, steepness * hi)
    rest = up(r - q)
    ratios = up(q[q > 0] / sd[q > 0])
    length = root_up(-sum_down(-up(ratios * ratios)))
    return -up(np.maximum(rest * lo, rest * hi)), length
