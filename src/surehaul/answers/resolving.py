"""Solving again on a plan's own terms: its preference, and its satisfaction, or better."""

from dataclasses import replace
from typing import Any

import numpy as np

from surehaul.answers.exposure import under_risk
from surehaul.base.arrays import Ints
from surehaul.base.lots import as_quantity
from surehaul.model.problem import Problem
from surehaul.model.question import Question
from surehaul.model.risk import Risk
from surehaul.results.endings import Interrupted
from surehaul.results.plan import Plan
from surehaul.solver.settings import Settings

# A search for sites gets this many times its expected work, within these shares of a minute's.
_PATIENCE = 10
LEAST_WORK, MOST_WORK = 0.01, 0.1
_MINUTE = 60e6


def solve_work(plan: Plan) -> int:
    """Roughly the microseconds of one solve. Limits count this, not time, so answers repeat."""
    problem = plan.problem
    work = 800 + 5 * (len(problem.origins) + len(problem.destinations)) + len(problem.mean) // 14
    if problem.hubs:  # paths grow longer with the hubs, as well as more
        work = 3 * work + len(problem.hubs) ** 2 // 3
    choices = len(problem.graph.gates.names)
    work *= max(choices**2 // 10, 5) if choices else 1
    return work * (2 if plan.risk.correlation else 1)


def side_work(plan: Plan) -> float:
    """How long a side question may search for sites, as `Settings.work` counts it."""
    return min(max(_PATIENCE * solve_work(plan) / _MINUTE, LEAST_WORK), MOST_WORK)


def solve_again(plan: Plan, risk: Risk, budget: float | None = None) -> Plan:
    """The least budget under other risk settings, or the plan likeliest to cost `budget`.

    If a search for sites is cut short, the plan's own shipments stand in for any that are worse.
    """
    kept = under_risk(plan, risk)
    certain = budget is None and not plan.problem.sd.any()
    if certain and plan.status == "optimal" and len(plan.prices):
        return replace(kept, gap=plan.gap)
    found = solve_changed(plan, risk=risk, budget=budget)
    if found is None:
        return kept
    if found.status != "optimal" and budget is None and kept.budget < found.budget:
        return replace(kept, gap=max(1 - found.budget * (1 - found.gap) / kept.budget, 0.0))
    if found.status != "optimal" and budget is not None:
        found = max(found, kept, key=lambda rival: rival.chance_within(budget))
    return found


def solve_changed(
    plan: Plan,
    *,
    risk: Risk | None = None,
    budget: float | None = None,
    limits: Ints | None = None,
    work: float | None = None,
    **columns: Any,
) -> Plan | None:
    """The best plan on this one's terms, but with other site `limits` or `columns` of the problem.

    None if the work ran out before any was found. Raises `Infeasible` if there is none.
    """
    problem = plan.problem.replacing(**columns) if columns else plan.problem
    held = problem
    if limits is not None or not problem.site_limits.rigid:
        held = _with_allowances(problem, allowances(plan) if limits is None else limits)
    question = Question("solve", plan.preference, 0.0, budget)
    found = solve_aside(held, risk or plan.risk, question, Settings(work=work or side_work(plan)))
    if found is None or limits is not None:
        return found
    satisfaction = problem.site_limits.satisfaction(found.net_lots)
    return replace(found, problem=problem, exact_satisfaction=satisfaction, claim=None)


def allowances(plan: Plan) -> Ints:
    """The site limits at the plan's exact satisfaction, which a float would blur."""
    return plan.problem.site_limits.allowances(plan.exact_satisfaction)


def _with_allowances(problem: Problem, lots: Ints) -> Problem:
    """The same network, whose sites may each send out `lots` net at satisfaction 0."""
    supply, least = np.split(as_quantity(abs(lots), problem.unit), [len(problem.origins)])
    # A hub may still keep its whole need, where minimums force that much on it.
    demand, hubs = least.copy(), problem.hub_destination
    demand[hubs] = np.maximum(least[hubs], problem.demand[hubs])
    return problem.replacing(supply=supply, max_supply=None, demand=demand, min_demand=least)


def solve_aside(
    problem: Problem, risk: Risk, question: Question, settings: Settings
) -> Plan | None:
    """The one plan that answers a side question. None if the work ran out first."""
    from surehaul.solver.run import run  # loads Numba, which most answers do without

    try:
        return next(iter(run(problem, risk, question, settings)), None)
    except Interrupted:
        # Its partial result answers a side question, and must not pass for the caller's own.
        raise KeyboardInterrupt from None
