"""The least budget at one level, and its proof.

Write a plan's budget as `M + K * s`, with `s = sqrt(V)`. Solving Q(weight) gives a plan, and two
lower bounds on the budget of every plan as functions of its `s`. The line bound from weight
`K / (2 * s)` reaches the best budget so far at that `s` and around it. So the search probes the
ranges of `s` that no bound covers yet. When none is left, no plan is cheaper.
"""

import math
from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from surehaul.base.arrays import Floats, Indexes, Ints
from surehaul.kernel.bounds import ROUNDING
from surehaul.model.certificate import Interval
from surehaul.solver.cover import Bound, bounds_from, holes, proven_floor
from surehaul.solver.warm_flow import Solution, WarmFlow

# Under half of the promised 1e-9: a plan that wins a tie takes up some of the rest.
SEARCH_GAP = 4e-10
# Guesses close most levels. Where the budget is nearly flat in `s` they crawl, and halving takes
# over. The last limit only guards against rounding that stalls the search.
_MOST_GUESSES, _MOST_PROBES = 10, 2000
# A line bound covers `s` most of the way back to the optimum, so a probe can go this many times
# farther out than the nearest hole's edge.
_REACH = 8
_REMEMBERED = 16  # probes whose prices guide the next: enumerating vertices makes thousands


class Incumbent(NamedTuple):
    budget: float
    s: float
    routes: Indexes
    lots: Ints
    prices: Floats


class Search:
    """All that is known of one level: the best plan so far, and bounds on the rest."""

    def __init__(self, flow: WarmFlow, multiplier: float) -> None:
        self.flow, self.multiplier = flow, multiplier
        self._probed: deque[tuple[float, Floats]] = deque(maxlen=_REMEMBERED)
        self.best: Incumbent | None = None
        self._best_weight = 0.0
        # At zero prices: no mean is negative, so a budget is at least K * s.
        nothing = Solution(0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
        self.bounds: list[Bound] = [
            bounds_from(nothing, multiplier, np.zeros(flow.problem.graph.nodes))[0]
        ]

    def forget_prices(self) -> None:
        """Let no earlier probe's prices guide the next."""
        self._probed.clear()

    def probe(self, weight: float, follow: bool = False) -> Solution:
        if len(self._probed) > 1:
            self.flow.guess_prices(_prices_at(weight, self._probed))
        solution = self.flow.solve(weight, self.multiplier if follow else 0.0)
        prices = self.flow.prices()
        self._probed.append((solution.weight, prices))
        self.bounds += bounds_from(solution, self.multiplier, prices)
        s = math.sqrt(solution.variance)
        budget = solution.mean + self.multiplier * s
        # The plain flow's prices ignore risk, so it gives way to the same plan at another weight.
        slack = ROUNDING if solution.weight and not self._best_weight else 0.0
        if self.best is None or budget < self.best.budget * (1 + slack):
            self.best = Incumbent(budget, s, *self.flow.shipments(), prices)
            self._best_weight = solution.weight
        return solution

    def floor(self) -> tuple[float, tuple[Interval, ...]]:
        assert self.best is not None
        return proven_floor(self.bounds, self.best.budget * (1 - SEARCH_GAP), self.best.s)


def _prices_at(weight: float, probed: Iterable[tuple[float, Floats]]) -> Floats:
    """Prices are nearly linear in the weight: follow a line from the nearest probe's."""
    (near, prices), *others = sorted(probed, key=lambda probe: abs(probe[0] - weight))
    for far, far_prices in others:
        # A shorter base would magnify the noise of whole numbers.
        if abs(far - near) > abs(weight - near):
            moved = prices + (far_prices - prices) * ((weight - near) / (far - near))
            return np.maximum(moved, np.minimum(prices, 0))
    return prices


def search_exactly(search: Search) -> None:
    flow, multiplier = search.flow, search.multiplier
    solution = None
    if not (multiplier and flow.weight):
        # The plain flow is on the kernel's way, and leaves a plan for a stop to return.
        solution = search.probe(0.0)
        flow.weight = _fixed_point(search)
    if solution is None or flow.weight:
        solution = search.probe(flow.weight, follow=True)
    close_holes(search, solution)
    flow.weight = _fixed_point(search)


def _fixed_point(search: Search) -> float:
    assert search.best is not None
    return search.multiplier / (2 * search.best.s) if search.best.s else 0.0


def close_holes(search: Search, solution: Solution) -> None:
    """Probe until the best plan is proven. `solution` is the latest probe's."""
    flow, multiplier = search.flow, search.multiplier
    remedies = [flow.lower_prices, flow.restart_carefully, flow.lower_prices]
    for count in range(_MOST_PROBES):
        assert search.best is not None
        target = search.best.budget * (1 - SEARCH_GAP)
        uncovered = holes(search.bounds, target)
        if not uncovered:
            break
        if _lost_precision(solution, search.best.budget):
            # Prices far above the costs that matter drown them. If lower ones don't help, the
            # plan keeps the gap that was proven.
            if not remedies:
                break
            remedies.pop()()
            search.forget_prices()
        best_s = search.best.s
        start, end = min(uncovered, key=lambda hole: max(hole[0] - best_s, best_s - hole[1]))
        guessing = best_s > 0 and count < _MOST_GUESSES
        s = _guess(start, end, best_s, solution) if guessing else (start + end) / 2
        solution = search.probe(multiplier / (2 * s))


def _lost_precision(solution: Solution, budget: float) -> bool:
    value = solution.mean + solution.weight * solution.variance
    return not value - solution.line <= 0.9 * SEARCH_GAP * max(value, budget)


def _guess(start: float, end: float, best_s: float, last: Solution) -> float:
    """Where to probe a hole: as far from the best plan as is likely to close it."""
    middle = (start + end) / 2
    # The cone bound closes a whole tail, but only from far enough out to make up for what it
    # loses by ignoring whole numbers.
    loss = last.mean - last.cone + last.norm * math.sqrt(last.variance)
    far_enough = math.sqrt(max(loss, 0.0) / (2 * last.weight)) if last.weight else 0.0
    if start > best_s:
        return min(best_s + max(_REACH * (start - best_s), far_enough), middle)
    if end < best_s:
        return max(best_s / (1 + max(_REACH * (best_s - end), far_enough) / best_s), middle)
    return best_s
