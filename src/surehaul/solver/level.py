"""One level's plan: found by a procedure, under correlation if any, and checked."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from surehaul.kernel.bounds import ROUNDING
from surehaul.model.certificate import Floor
from surehaul.model.risk import Risk
from surehaul.results.plan import Plan
from surehaul.solver.angles import budget_parts, most_promising_angle
from surehaul.solver.plan_check import checked_plan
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


def solve_level(flow: WarmFlow, risk: Risk, procedure: Procedure) -> Found:
    """Raises Blocked if the level has no plan, and Stopped if stopped before finding one."""
    if not risk.correlation * risk.multiplier:
        return _solve_at_angle(flow, risk, procedure, None)
    # Each angle gives an independent problem, whose optimum is a floor and whose plan is a
    # candidate. The next angle is the one whose floor could be highest, given the plans so far.
    best = latest = _solve_at_angle(flow, risk, procedure, flow.angle)
    parts = []
    for _ in range(_MOST_ANGLES):
        parts.append(budget_parts(latest.plan))
        flow.angle, ceiling = most_promising_angle(parts)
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
        flow.set_costs((problem.graph.cost + rise * problem.graph.sd) * (1 - ROUNDING))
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
