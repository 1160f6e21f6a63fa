"""Narrows a case's range of `s`, the standard deviation that its plans would have if independent.

A case is bounded by one line, `value - weight * s**2 + K * s`, which is least at an end of the
range. The secant's weight makes both ends equal, and loses `weight * (high - low)**2 / 4` against
the middle. Lighter weights rule out plans with more risk than is likely, and heavier ones plans
with less, so that this loss stays small beside what the undecided gates cost the bound.
"""

import math

from surehaul.solver.cover import Bound
from surehaul.solver.opening.cases import Case
from surehaul.solver.opening.relaxation import Relaxation

_STEPS = 40
# Narrow when the loss is this share of what the bound lacks, unless it is a trifle of a budget.
_WORTH_NARROWING, _TRIFLE = 0.5, 1e-5
_NARROWER = 0.7
# The multiples of the likely weight at which each tail is tried, until one takes some of it.
_LIGHTER, _HEAVIER = (0.5, 0.0), (2.0, 6.0, 20.0, 60.0)
_ROUNDING = 1e-14


def least_rise(case: Case, multiplier: float, weight: float) -> float:
    """The least of `K * s - weight * s**2` over the case's range."""
    ends = (case.low, case.high) if weight else (case.low,)
    return min((multiplier * (1 - _ROUNDING) - weight * s * (1 + _ROUNDING)) * s for s in ends)


def narrowed(
    case: Case, s: float, relaxation: Relaxation, cutoff: float
) -> tuple[list[Case], Case | None]:
    """Parts to look at afresh, and any that a new bound would not help. `s` is the likely one."""
    s = min(max(s, case.low), case.high)
    lacking = cutoff - case.bound
    if _loss(case, s, relaxation) <= max(_WORTH_NARROWING * lacking, _TRIFLE * cutoff) or not s:
        return [], case
    parts, rest = [], case
    for multiples in (_LIGHTER, _HEAVIER):
        for multiple in multiples:
            tail, rest = _without_tail(rest, s, multiple, relaxation, cutoff)
            if tail:
                parts.append(tail)
            is_cut = rest.high < 3 * s if multiple < 1 else rest.low > 0
            if tail or is_cut or rest.bound >= cutoff:
                break
    width = rest.high - rest.low
    if width < _NARROWER * (case.high - case.low) or rest.bound >= cutoff:
        return [*parts, rest], None
    if width < math.inf and _loss(rest, s, relaxation) > lacking:
        middle = min(max(s, rest.low + width / 4), rest.high - width / 4)
        return [*parts, *rest.split(middle)], None
    return parts, rest


def _loss(case: Case, s: float, relaxation: Relaxation) -> float:
    if case.high == math.inf:
        return relaxation.multiplier * (s - case.low)
    return relaxation.multiplier * (case.high - case.low) ** 2 / (4 * (case.low + case.high))


def _without_tail(
    case: Case, s: float, multiple: float, relaxation: Relaxation, cutoff: float
) -> tuple[Case | None, Case]:
    """The end of the range that a line of this weight rules out, if any, and the rest."""
    multiplier = relaxation.multiplier
    weight = multiple * multiplier / (2 * s)
    end = case.high if multiple < 1 else case.low
    # The ascent aims to cover `s` itself, which is no use unless that would cover the end too.
    if case.bound >= cutoff or (weight and (end - s) * (multiplier - weight * (end + s)) < 0):
        return None, case
    enough = cutoff - (multiplier - weight * s) * s
    ascent = relaxation.ascend(case.states, case.prices, weight, enough, _STEPS)
    line = Bound(ascent.value, multiplier, weight, "line", weight, ascent.pricing.prices)
    start, stop = line.span(cutoff * (1 + 1e-9))
    tail, rest = None, case
    if ascent.value == math.inf or (start <= case.low and case.high <= stop):
        case.offer(ascent.value + least_rise(case, multiplier, weight), ascent.pricing)
    elif start <= case.low < stop:
        tail, rest = case.split(stop)
    elif start < case.high <= stop:
        rest, tail = case.split(start)
    if tail:
        tail.offer(ascent.value + least_rise(tail, multiplier, weight), ascent.pricing)
    return tail, rest
