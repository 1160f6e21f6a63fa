"""Solving again on a plan's own terms: its preference, and its satisfaction, or better."""

from dataclasses import replace

import numpy as np

from surehaul.base.arrays import Ints
from surehaul.base.lots import as_quantity
from surehaul.model.plan import net_lots
from surehaul.model.problem import Problem
from surehaul.model.question import Question
from surehaul.model.risk import Risk
from surehaul.results.endings import Interrupted
from surehaul.results.plan import Plan
from surehaul.solver.settings import Settings


def solve_work(plan: Plan) -> int:
    """Roughly the microseconds of one solve. Limits count this, not time, so answers repeat."""
    problem = plan.problem
    work = 800 + 5 * (len(problem.origins) + len(problem.destinations)) + len(problem.mean) // 14
    return work * (2 if plan.risk.correlation else 1)


def solve_again(plan: Plan, risk: Risk, budget: float | None = None) -> Plan:
    """The least budget under other risk settings, or the plan likeliest to cost `budget`."""
    problem = plan.problem
    limits = problem.site_limits
    fixed = problem if limits.rigid else with_allowances(problem, allowances(plan))
    found = solve_aside(fixed, risk, Question("solve", plan.preference, budget=budget))
    satisfaction = limits.satisfaction(net_lots(problem, found.routes, found.lots))
    return replace(found, problem=problem, exact_satisfaction=satisfaction, claim=None)


def allowances(plan: Plan) -> Ints:
    """The site limits at the plan's exact satisfaction, which a float would blur."""
    return plan.problem.site_limits.allowances(plan.exact_satisfaction)


def with_allowances(problem: Problem, lots: Ints) -> Problem:
    """The same routes between rigid sites, which may each send out `lots` net."""
    limits = as_quantity(abs(lots), problem.unit)
    supply, demand = np.split(limits, [len(problem.origins)])
    return problem.replacing(supply=supply, demand=demand, max_supply=None, min_demand=None)


def solve_aside(
    problem: Problem, risk: Risk, question: Question, settings: Settings | None = None
) -> Plan:
    """The one plan that answers a side question."""
    from surehaul.solver.run import run  # loads Numba, which most answers do without

    try:
        return run(problem, risk, question, settings or Settings())[0]
    except Interrupted:
        # Its partial result answers a side question, and must not pass for the caller's own.
        raise KeyboardInterrupt from None
