"""Which satisfaction levels exist, and the highest that any plan attains."""

from fractions import Fraction

import numpy as np

from surehaul.base.lots import exact
from surehaul.model.flows import open_gates
from surehaul.model.gates import arcs_leaving
from surehaul.model.problem import Problem
from surehaul.results.plan import Plan
from surehaul.solver.cuts import Bottleneck
from surehaul.solver.level import Found, LevelSolver
from surehaul.solver.opening.chooser import SiteChooser
from surehaul.solver.warm_flow import Blocked, Stopped, WarmFlow

_SAME_BUDGET = 1e-12


def highest_satisfaction(
    flow: WarmFlow, min_preference: float, chooser: SiteChooser | None
) -> tuple[Fraction | None, Bottleneck]:
    """The highest attainable level (None if even 0 is not), and the bottleneck that bars more."""
    problem, limits = flow.problem, flow.problem.site_limits
    top, bottleneck = _highest_by_flow(flow, min_preference)
    if top is None or chooser is None or problem.graph.gates.most is None:
        return top, bottleneck
    # Take any sites that reach the next level as high as they go, until none do.
    reached: Fraction | None = None
    level: Fraction | None = Fraction(0)
    while level is not None and level <= top:
        flow.set_level(limits.allowances(level), min_preference)
        try:
            plan = chooser.any_plan(flow)
        except Blocked as blocked:
            return reached, blocked.bottleneck
        flow.close(arcs_leaving(problem.graph, ~open_gates(problem, plan.routes, plan.links)))
        try:
            reached, _ = _highest_by_flow(flow, min_preference)
        finally:
            flow.close(None)
        assert reached is not None
        level = limits.next_level(reached)
    return top, bottleneck


def _highest_by_flow(flow: WarmFlow, min_preference: float) -> tuple[Fraction | None, Bottleneck]:
    """A level that fails names a bottleneck, and the next try is the highest level which that
    allows. No level between can be feasible, so the first success is exact.
    """
    problem = flow.problem
    everything = np.ones(problem.graph.nodes, bool)
    bottleneck = Bottleneck(min_preference, everything, 0, 0)
    level = bottleneck.highest_satisfaction(problem)
    while level is not None:
        flow.set_level(problem.site_limits.allowances(level), min_preference)
        try:
            flow.solve(0.0)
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


class FreeSatisfaction:
    """Swaps a plan for one that is as cheap and as preferred, but more satisfying, if any is.

    Between sampled levels, no other search would find it.
    """

    def __init__(self, problem: Problem, solve: LevelSolver, top: Fraction) -> None:
        self._solve, self._top = solve, top
        graph = problem.graph
        pays = np.arange(graph.nodes) >= len(problem.origins)
        # What minimums bring to a hub can change destination at no cost.
        pays[graph.head[(graph.cost == 0) | bool(problem.hubs and len(graph.minimum))]] = False
        self._pays = pays[: graph.sites]

    def __call__(self, flow: WarmFlow) -> Found:
        first = best = self._solve(flow)
        limits = flow.problem.site_limits
        level = limits.next_level(first.plan.exact_satisfaction)
        barred = Fraction(2)  # the lowest level known to cost more
        while level is not None and level <= self._top and level < barred and not best.stopped:
            # Satisfaction can be free over millions of levels: after one success, halve the range.
            if best is not first and (limits.next_level(level) or barred) < barred:
                level = (level + min(barred, self._top)) / 2
            try:
                plan = self._as_cheap(flow, first.plan, level)
            except Stopped:
                return best._replace(stopped=True)
            best, barred = (best._replace(plan=plan), barred) if plan else (best, level)
            level = limits.next_level(best.plan.exact_satisfaction)
        return best

    def _as_cheap(self, flow: WarmFlow, plan: Plan, level: Fraction) -> Plan | None:
        allowances = flow.problem.site_limits.allowances(level)
        # One more lot to a destination with no free route is sure to cost more.
        if (plan.net_lots > allowances)[self._pays].any():
            return None
        flow.set_level(allowances, plan.preference)
        try:
            rival = self._solve(flow)
        except Blocked:
            return None
        if rival.stopped:
            raise Stopped
        return rival.plan if rival.plan.budget <= plan.budget * (1 + _SAME_BUDGET) else None


def level_meant(problem: Problem, satisfaction: float) -> Fraction:
    """A plan's own `satisfaction` means its exact level, though the double may lie just above."""
    typed = exact(satisfaction)
    near = problem.site_limits.next_level(typed * (1 - Fraction(1, 2**50)))
    return near if near is not None and float(near) == satisfaction else typed
