"""Which satisfaction levels exist, and the highest that any plan attains."""

from fractions import Fraction

import numpy as np

from surehaul.model.lots import exact
from surehaul.model.problem import Problem
from surehaul.solver.cuts import Bottleneck
from surehaul.solver.warm_flow import Blocked, WarmFlow


def highest_satisfaction(
    flow: WarmFlow, min_preference: float, multiplier: float
) -> tuple[Fraction | None, Bottleneck]:
    """The highest attainable level (None if even 0 is not), and the bottleneck that bars more.

    A level that fails names a bottleneck, and the next try is the highest level which that
    allows. No level between can be feasible, so the first success is exact.
    """
    problem = flow.problem
    everything = np.ones(len(problem.origins) + len(problem.destinations), bool)
    bottleneck = Bottleneck(min_preference, everything, 0, 0)
    level = bottleneck.highest_satisfaction(problem)
    while level is not None:
        flow.set_level(problem.site_limits.allowances(level), min_preference)
        try:
            flow.weight = flow.solve(flow.weight, multiplier).weight
            break
        except Blocked as blocked:
            bottleneck = blocked.bottleneck
            level = bottleneck.highest_satisfaction(problem)
    return level, bottleneck


def sampled_levels(top: Fraction, count: int) -> list[Fraction]:
    """`count` evenly spaced levels, from `top` down to 0."""
    if count == 1 or top == 0:
        return [top]
    return [top * Fraction(step, count - 1) for step in reversed(range(count))]


def level_meant(problem: Problem, satisfaction: float) -> Fraction:
    """A plan's own `satisfaction` means its exact level, though the double may lie just above."""
    typed = exact(satisfaction)
    near = problem.site_limits.next_level(typed * (1 - Fraction(1, 2**50)))
    return near if near is not None and float(near) == satisfaction else typed
