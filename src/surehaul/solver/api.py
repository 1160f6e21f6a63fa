"""The two questions that the library answers."""

from typing import Literal

from surehaul.model.problem import Problem
from surehaul.model.question import Question
from surehaul.model.risk import Risk
from surehaul.results.endings import NoPlanYet
from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan
from surehaul.solver.run import run
from surehaul.solver.settings import Settings


def solve(
    problem: Problem,
    confidence: float = 0.95,
    min_preference: float = 0.0,
    *,
    min_satisfaction: float | None = None,
    budget: float | None = None,
    risk: str = "normal",
    correlation: float = 0.0,
    time_limit: float | None = None,
    certificate: bool = False,
) -> Plan:
    """The plan with the least budget, on routes of preference `min_preference` or more.

    With `budget`, it is instead the plan likeliest to cost no more than that, and `confidence`
    plays no part. `min_satisfaction` defaults to the highest attainable.

    Raises `Infeasible` if no plan exists, and `NoPlanYet` if the time limit comes before one.
    """
    result = run(
        problem,
        Risk.at_confidence(confidence, risk, correlation),
        Question("solve", min_preference, min_satisfaction, budget),
        Settings(time_limit=time_limit, certificate=certificate),
    )
    if not result:
        raise NoPlanYet(f"the time limit of {time_limit:g} s came before any plan was found")
    return result[0]


def frontier(
    problem: Problem,
    confidence: float = 0.95,
    *,
    satisfaction_levels: int | Literal["all"] = 5,
    risk: str = "normal",
    correlation: float = 0.0,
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
        Risk.at_confidence(confidence, risk, correlation),
        Question("frontier", satisfaction_levels=satisfaction_levels),
        Settings(time_limit=time_limit, certificate=certificate, threads=threads),
    )
