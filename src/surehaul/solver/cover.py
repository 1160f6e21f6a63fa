"""Lower bounds on the budget as functions of a plan's sd `s`, and the `s` that they rule out."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from surehaul.base.arrays import Floats
from surehaul.kernel.bounds import ROUNDING
from surehaul.model.certificate import Interval
from surehaul.solver.warm_flow import Solution


class Bound(NamedTuple):
    """`budget >= intercept + slope * s - bend * s**2`, for every plan of the level."""

    intercept: float
    slope: float
    bend: float
    kind: Literal["line", "cone"]
    weight: float
    prices: Floats

    def span(self, target: float) -> tuple[float, float]:
        """The `s` at which the bound reaches `target`; (inf, inf) if there are none."""
        lacking, slope, bend = target - self.intercept, self.slope, self.bend
        if bend == 0:
            if lacking <= 0:
                return 0.0, lacking / slope if slope < 0 else math.inf
            if slope > 0:
                return lacking / slope, math.inf
        elif (square := slope * slope - 4 * bend * lacking) >= 0:
            root = slope + math.sqrt(square)
            return 2 * lacking / root if lacking > 0 else 0.0, root / (2 * bend)
        return math.inf, math.inf

    def at(self, s: float) -> float:
        return self.intercept + (self.slope - self.bend * s) * s


def bounds_from(solution: Solution, multiplier: float, prices: Floats) -> tuple[Bound, Bound]:
    slope, weight = multiplier * (1 - ROUNDING), solution.weight
    return (
        Bound(solution.line, slope, weight * (1 + ROUNDING), "line", weight, prices),
        Bound(solution.cone, slope - solution.norm, 0.0, "cone", weight, prices),
    )


def holes(bounds: Sequence[Bound], target: float) -> list[tuple[float, float]]:
    """The ranges of `s` in which a plan under `target` is not yet ruled out."""
    return _uncovered([bound.span(target) for bound in bounds])


def _uncovered(spans: list[tuple[float, float]]) -> list[tuple[float, float]]:
    found, covered = [], 0.0
    for start, end in sorted(spans):
        if start > covered:
            found.append((covered, start))
        if end > covered:
            covered = end
    return found


def proven_floor(
    bounds: Sequence[Bound], target: float, scale: float
) -> tuple[float, tuple[Interval, ...]]:
    """The budget that `bounds` prove, with its proof: `target` or a little more, if they reach it.

    Cuts between intervals stay near `scale` where they can, since far out, rounding grows.
    """
    spans = [bound.span(target) for bound in bounds]
    if _uncovered(spans):
        low, high = 0.0, target
        for _ in range(60):
            middle = (low + high) / 2
            low, high = (low, middle) if holes(bounds, middle) else (middle, high)
        target, spans = low, [bound.span(low) for bound in bounds]
    if target <= 0:
        return 0.0, ()
    # Of the bounds that begin within what is covered, take the one that reaches farthest.
    ranked = sorted(range(len(bounds)), key=lambda index: -spans[index][1])
    floor, cut, intervals = math.inf, 0.0, []
    index = next(index for index in ranked if spans[index][0] <= 0)
    while cut < math.inf:
        bound, covered, end = bounds[index], spans[index][1], math.inf
        floor = min(floor, bound.at(cut))
        if covered < math.inf:
            index = next(index for index in ranked if spans[index][0] <= covered)
            start = max(spans[index][0], cut)
            end = min((start + covered) / 2, max(2 * start, scale))
            floor = min(floor, bound.at(end))
        intervals.append(Interval(cut, end, bound.kind, bound.weight, bound.prices))
        cut = end
    return floor, tuple(intervals)
