"""One level's plan: found by a procedure, under correlation if any, and checked."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from surehaul.base.arrays import Floats, Indexes, Ints, frozen
from surehaul.base.lots import as_quantity
from surehaul.kernel.bounds import ROUNDING
from surehaul.model.certificate import Floor
from surehaul.model.plan import Plan, net_lots
from surehaul.model.risk import Risk
from surehaul.solver.search import SEARCH_GAP, Search
from surehaul.solver.warm_flow import Stopped, WarmFlow

Procedure = Callable[[Search], object]

_MOST_ANGLES = 20


class Found(NamedTuple):
    plan: Plan
    floor: Floor
    stopped: bool = False

    def proven(self) -> Plan:
        """The plan, with the gap that the floor proves."""
        budget = self.plan.budget
        return replace(self.plan, gap=max(1 - self.floor.budget / budget, 0.0) if budget else 0.0)


class _Parts(NamedTuple):
    """A plan's budget is `mean + hypot(own, common)`."""

    mean: float
    own: float
    common: float


def solve_level(flow: WarmFlow, risk: Risk, procedure: Procedure) -> Found:
    """Raises Blocked if the level has no plan, and Stopped if stopped before finding one."""
    if not risk.correlation * risk.multiplier:
        return _solve_at_angle(flow, risk, procedure, None)
    # Each angle gives an independent problem, whose optimum is a floor and whose plan is a
    # candidate. The next angle is the one whose floor could be highest, given the plans so far.
    best = latest = _solve_at_angle(flow, risk, procedure, flow.angle)
    parts = []
    for _ in range(_MOST_ANGLES):
        parts.append(_parts(latest.plan))
        flow.angle, ceiling = _most_promising_angle(parts)
        if latest.stopped or best.floor.budget >= ceiling * (1 - 1.25 * SEARCH_GAP):
            break
        try:
            latest = _solve_at_angle(flow, risk, procedure, flow.angle)
        except Stopped:
            return best._replace(stopped=True)
        best = Found(
            min(best.plan, latest.plan, key=lambda plan: plan.budget),
            max(best.floor, latest.floor, key=lambda floor: floor.budget),
            latest.stopped,
        )
    return best


def _solve_at_angle(flow: WarmFlow, risk: Risk, procedure: Procedure, angle: float | None) -> Found:
    problem, multiplier = flow.problem, risk.multiplier
    if angle is not None:
        rise = multiplier * math.sin(angle) * math.sqrt(risk.correlation)
        # Lowered by more than rounding can add, so that bounds hold for the exact costs too.
        flow.set_costs((problem.mean + rise * problem.sd) * (1 - ROUNDING))
        multiplier *= math.cos(angle) * math.sqrt(1 - risk.correlation)
    search, stopped = Search(flow, multiplier), False
    try:
        procedure(search)
    except Stopped:
        stopped = True
    if search.best is None:
        raise Stopped
    plan = checked_plan(flow, risk, search.best.routes, search.best.lots, search.best.prices)
    proven, intervals = search.floor()
    budget = min(proven * problem.unit, plan.budget)
    return Found(plan, Floor(flow.min_preference, budget, angle or 0.0, intervals), stopped)


def checked_plan(flow: WarmFlow, risk: Risk, routes: Indexes, lots: Ints, prices: Floats) -> Plan:
    """A plan with its figures computed afresh from the problem, and no proof yet."""
    problem = flow.problem
    order = routes.argsort()
    routes, lots = routes[order], lots[order]
    sent = net_lots(problem, routes, lots)
    preference = float(problem.preference[routes].min(initial=1.0))
    minimum, capacity = problem.route_lots.minimum, problem.route_lots.capacity
    if not (
        (sent <= flow.allowances).all()
        and lots.min(initial=1) > 0
        and preference > 0
        and preference >= flow.min_preference
        and (not len(capacity) or (lots <= capacity[routes]).all())
        and (not len(minimum) or np.minimum(lots, minimum[routes]).sum() == minimum.sum())
    ):
        raise RuntimeError("the solver's plan breaks a limit: this is a bug in Surehaul")
    quantities = lots if problem.unit == 1 else as_quantity(lots, problem.unit)
    mean = float((problem.mean[routes] * quantities).sum())
    sd = risk.total_sd(problem.sd[routes] * quantities)
    return Plan(
        problem=problem,
        risk=risk,
        routes=frozen(routes),
        lots=frozen(lots.astype(np.min_scalar_type(lots.max(initial=0)))),
        mean=mean,
        sd=sd,
        budget=mean + risk.multiplier * sd,
        preference=preference,
        exact_satisfaction=problem.site_limits.satisfaction(sent),
        gap=1.0,
        prices=prices,
    )


def _parts(plan: Plan) -> _Parts:
    spreads = plan.risk.multiplier * plan.problem.sd[plan.routes] * plan.quantities
    own = math.sqrt((1 - plan.risk.correlation) * float(np.square(spreads).sum()))
    return _Parts(plan.mean, own, math.sqrt(plan.risk.correlation) * float(spreads.sum()))


def _most_promising_angle(parts: list[_Parts]) -> tuple[float, float]:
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
