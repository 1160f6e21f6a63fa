"""The paper's two procedures for one level, on our kernel.

Each probe leaves its bounds in the search, so a plan's gap is whatever those happen to prove.
"""

import math

import numpy as np

from surehaul.solver.search import SEARCH_GAP, Search, close_holes
from surehaul.solver.warm_flow import Solution, WarmFlow

_MOST_HALVINGS = 60
_HEAVIEST = 1e130  # beyond this, weight times variance could overflow


def bisect(search: Search) -> None:
    """Halve the range of R until `R = 2 * sqrt(V)`. That test is necessary, but not sufficient."""
    multiplier = search.multiplier
    # No optimum of P^R varies more than the plan of least mean does.
    low, high = 0.0, 2 * math.sqrt(search.probe(0.0).variance)
    for _ in range(_MOST_HALVINGS):
        if not multiplier or not high:
            return
        middle = (low + high) / 2
        fixed = 2 * math.sqrt(search.probe(multiplier / middle).variance)
        if math.isclose(fixed, middle, rel_tol=1e-12):
            return
        # V grows with R, so a fixed point lies beyond `fixed` itself.
        low, high = (fixed, high) if fixed > middle else (low, fixed)
        if low >= high > 0:
            search.probe(multiplier / high)
            return


def enumerate_vertices(search: Search) -> list[Solution]:
    """Visit every vertex of the lower hull of all plans' (M, V). Returns them, least mean first."""
    cheapest = search.probe(0.0)
    if cheapest.variance == 0:
        return [cheapest]
    least_variance = _least_variance(search.flow)
    steadiest, weight = (
        cheapest,
        (cheapest.mean or math.sqrt(cheapest.variance)) / cheapest.variance,
    )
    while steadiest.variance > least_variance * (1 + 1e-12) and weight < _HEAVIEST:
        steadiest = search.probe(weight)
        weight *= 16
    found, pending = [cheapest], [steadiest]
    while pending:
        left, right = found[-1], pending[-1]
        if right.variance >= left.variance * (1 - 1e-14):
            pending.pop()
        elif right.mean <= left.mean:
            found[-1] = pending.pop()
        else:
            chord = (right.mean - left.mean) / (left.variance - right.variance)
            between = search.probe(chord)
            on_chord = left.mean + chord * left.variance
            if between.mean + chord * between.variance < on_chord * (1 - SEARCH_GAP / 1000):
                pending.append(between)
            else:
                found.append(pending.pop())
    # The best vertex is optimal, but a certificate also needs bounds beyond the last vertex.
    close_holes(search, steadiest)
    return found


def _least_variance(flow: WarmFlow) -> float:
    free = WarmFlow(flow.problem, flow.stop)
    free.set_costs(np.zeros(len(flow.costs)))
    free.set_level(flow.allowances, flow.min_preference)
    return free.solve(1.0).variance
