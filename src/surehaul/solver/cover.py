"""Lower bounds on the budget as functions of a plan's sd `s`, and the `s` that they rule out."""

import math
from collections.abc import Sequence
from itertools import pairwise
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
        lacking = target - self.intercept
        if self.bend == 0:
            if self.slope > 0:
                return max(lacking / self.slope, 0.0), math.inf
            if lacking <= 0:
                return 0.0, lacking / self.slope if self.slope else math.inf
        elif (square := self.slope**2 - 4 * self.bend * lacking) >= 0:
            root = self.slope + math.sqrt(square)
            return max(2 * lacking / root, 0.0) if root else 0.0, root / (2 * self.bend)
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
    found, covered = [], 0.0
    for start, end in sorted(bound.span(target) for bound in bounds):
        if start > covered:
            found.append((covered, start))
        covered = max(covered, end)
    return found


def proven_floor(
    bounds: Sequence[Bound], target: float, scale: float
) -> tuple[float, tuple[Interval, ...]]:
    """The budget that `bounds` prove, with its proof: `target` or a little more, if they reach it.

    Cuts between intervals stay near `scale` where they can, since far out, rounding grows.
    """
    if holes(bounds, target):
        low, high = 0.0, target
        for _ in range(60):
            middle = (low + high) / 2
            low, high = (low, middle) if holes(bounds, middle) else (middle, high)
        target = low
    if target <= 0:
        return 0.0, ()
    spans = [(*bound.span(target), bound) for bound in bounds]
    chain, covered = [], 0.0
    while covered < math.inf:
        chain.append(max((span for span in spans if span[0] <= covered), key=lambda span: span[1]))
        covered = chain[-1][1]
    cuts = [0.0]
    for (_, end, _), (start, _, _) in pairwise(chain):
        start = max(start, cuts[-1])
        cuts.append(min((start + end) / 2, max(2 * start, scale)))
    ends = [*cuts[1:], math.inf]
    pieces = [(start, end, span[2]) for start, end, span in zip(cuts, ends, chain, strict=True)]
    floor = min(bound.at(s) for *both, bound in pieces for s in both if s < math.inf)
    return floor, tuple(
        Interval(start, end, bound.kind, bound.weight, bound.prices) for start, end, bound in pieces
    )
