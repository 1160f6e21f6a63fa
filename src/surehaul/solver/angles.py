"""Under correlation, which angle's independent problem to solve next."""

import math
from typing import NamedTuple

import numpy as np

from surehaul.results.plan import Plan


class Parts(NamedTuple):
    """A plan's budget is `mean + hypot(own, common)`, and its fixed costs."""

    mean: float
    own: float
    common: float


def budget_parts(plan: Plan) -> Parts:
    spreads = plan.risk.multiplier * plan.problem.sd[plan.routes] * plan.quantities
    own = math.sqrt((1 - plan.risk.correlation) * float(np.square(spreads).sum()))
    costs = plan.costs
    mean = costs.freight + costs.site
    return Parts(mean, own, math.sqrt(plan.risk.correlation) * float(spreads.sum()))


def most_promising_angle(parts: list[Parts]) -> tuple[float, float]:
    """The angle at which the least of these plans' linearised budgets peaks, and that peak."""
    low, high = 0.0, math.pi / 2
    for _ in range(45):
        angle = (low + high) / 2
        cos, sin = math.cos(angle), math.sin(angle)
        value, rise = min(
            (mean + own * cos + common * sin, common * cos - own * sin)
            for mean, own, common in parts
        )
        low, high = (angle, high) if rise > 0 else (low, angle)
    return angle, value
