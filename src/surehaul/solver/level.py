"""One level's plan: found by a procedure, under correlation if any, and checked."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from surehaul.base.arrays import Floats
from surehaul.kernel.bounds import ROUNDING
from surehaul.model.certificate import Floor
from surehaul.model.graph import Graph
from surehaul.model.question import Untidy
from surehaul.model.risk import Risk
from surehaul.results.plan import Plan
from surehaul.solver.angles import budget_parts, most_promising_angle
from surehaul.solver.cover import Bound
from surehaul.solver.plan_check import checked_plan
from surehaul.solver.search import SEARCH_GAP, Search
from surehaul.solver.warm_flow import Stopped, WarmFlow

Procedure = Callable[[Search], object]

_MOST_ANGLES = 20


class Found(NamedTuple):
    plan: Plan
    floor: Floor
    stopped: bool = False
    bounds: Sequence[Bound] = ()  # on every plan's flows, at the floor's angle, where known
    untidy: Untidy | None = None

    def proven(self) -> Plan:
        """The plan, with the gap that the floor proves."""
        budget = self.plan.budget
        return replace(self.plan, gap=max(1 - self.floor.budget / budget, 0.0) if budget else 0.0)


# Both raise Blocked if the flow's level has no plan, and Stopped if stopped before finding one.
LevelSolver = Callable[[WarmFlow], Found]
RiskSolver = Callable[[WarmFlow, Risk], Found]


def costs_at(graph: Graph, risk: Risk, angle: float) -> Floats:
    """The costs of the independent problem at this angle."""
    rise = risk.multiplier * math.sin(angle) * math.sqrt(risk.correlation)
    # Lowered by more than rounding can add, so that bounds hold for the exact costs too.
    return (graph.cost + rise * graph.sd) * (1 - ROUNDING) if rise else graph.cost


def multiplier_at(risk: Risk, angle: float) -> float:
    return risk.multiplier * (math.cos(angle) * math.sqrt(1 - risk.correlation))


def solve_level(flow: WarmFlow, risk: Risk, procedure: Procedure) -> Found:
    """With no choice of sites: the floor leaves fixed costs out."""
    if not risk.correlation * risk.multiplier:
        return _solve_at_angle(flow, risk, procedure, 0.0)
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
        plan = min(best.plan, latest.plan, key=lambda plan: plan.budget)
        highest = max(best, latest, key=lambda found: found.floor.budget)
        best = highest._replace(plan=plan, stopped=latest.stopped)
    return best


def _solve_at_angle(flow: WarmFlow, risk: Risk, procedure: Procedure, angle: float) -> Found:
    problem = flow.problem
    if risk.correlation:
        flow.set_costs(costs_at(problem.graph, risk, angle))
    search, stopped = Search(flow, multiplier_at(risk, angle)), False
    try:
        procedure(search)
    except Stopped:
        stopped = True
    if search.best is None:
        raise Stopped
    plan = checked_plan(flow, risk, search.best.routes, search.best.lots, search.best.prices)
    proven, intervals = search.floor()
    budget = min(proven * problem.unit, plan.budget)
    return Found(plan, Floor(flow.min_preference, budget, angle, intervals), stopped, search.bounds)
