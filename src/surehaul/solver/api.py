"""The two questions that the library answers."""

from typing import Literal

from surehaul.model.problem import Problem
from surehaul.model.question import Question
from surehaul.model.risk import settle_risk
from surehaul.results.endings import NoPlanYet
from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan
from surehaul.solver.run import checked_problem, run
from surehaul.solver.settings import Settings


def solve(
    problem: Problem,
    confidence: float = 0.95,
    min_preference: float = 0.0,
    *,
    min_satisfaction: float | None = None,
    budget: float | None = None,
    risk: str | None = None,
    correlation: float | None = None,
    time_limit: float | None = None,
    certificate: bool = False,
    tidy: float | None = None,
) -> Plan:
    """The plan with the least budget, on routes of preference `min_preference` or more.

    With `budget`, it is instead the plan likeliest to cost no more than that, and `confidence`
    plays no part. `min_satisfaction` defaults to the highest attainable. Given neither `risk`
    nor `correlation`, a problem that was estimated from a history uses what was learnt from it.

    With `tidy`, such as 0.005, it is a plan with few shipments whose budget is proven to be within
    that share of the least. With fixed costs, the search for sites stops after about a minute's
    work, unless a `time_limit` replaces that; the plan's `gap` then says how far it got.

    Raises `Infeasible` if no plan exists, and `NoPlanYet` if a limit comes before one.
    """
    result = run(
        problem,
        settle_risk(checked_problem(problem).learnt, confidence, risk, correlation),
        Question("solve", min_preference, min_satisfaction, budget, tidy=tidy),
        Settings(time_limit=time_limit, certificate=certificate),
    )
    if not result and time_limit is None:
        raise NoPlanYet("the search for sites found no plan in a minute's work: give a time_limit")
    if not result:
        raise NoPlanYet(f"the time limit of {time_limit:g} s came before any plan was found")
    return result[0]


def frontier(
    problem: Problem,
    confidence: float = 0.95,
    *,
    satisfaction_levels: int | Literal["all"] = 5,
    risk: str | None = None,
    correlation: float | None = None,
    time_limit: float | None = None,
    certificate: bool = False,
    threads: int = 1,
) -> Frontier:
    """Every plan that no other beats in budget, preference and satisfaction, cheapest first.

    After a time limit the result holds what was found, perhaps nothing, and is not `complete`.
    Raises `Infeasible` if no plan exists.
    """
    return run(
        problem,
        settle_risk(checked_problem(problem).learnt, confidence, risk, correlation),
        Question("frontier", satisfaction_levels=satisfaction_levels),
        Settings(time_limit=time_limit, certificate=certificate, threads=threads),
    )
