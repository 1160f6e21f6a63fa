"""The procedures of Ishii and Ge's paper, on our kernel, for study and comparison.

`docs/method.md` says where they go wrong. A plan from here is "optimal" only when the solves
that found it happen to prove so; otherwise its `gap` is what they do prove.
"""

import math
from typing import NamedTuple

from surehaul.base.arguments import number
from surehaul.base.errors import InputError
from surehaul.model.problem import Problem
from surehaul.model.question import Question
from surehaul.model.risk import Risk
from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan
from surehaul.solver.level import Procedure
from surehaul.solver.procedures import enumerate_vertices
from surehaul.solver.run import run
from surehaul.solver.search import Search
from surehaul.solver.settings import Settings

__all__ = ["Vertex", "bisection", "main_algorithm", "subproblem", "vertices"]


class Vertex(NamedTuple):
    """A corner of the efficient frontier of all plans' mean cost and variance."""

    mean: float
    variance: float


def subproblem(
    problem: Problem, r: float, confidence: float = 0.95, min_preference: float = 0.0
) -> Plan:
    """P_k^R: the plan that minimises `r * mean + K * variance`. Its gap is that of its budget."""
    if not 1e-100 <= number(r, "r") < math.inf:
        raise InputError(f"r must be positive and finite, not {r:g}")
    # The kernel counts in lots, where the mean shrinks by the unit and the variance by its square.
    return _one_level(
        problem,
        Risk.at_confidence(confidence),
        min_preference,
        lambda search: search.probe(search.multiplier * problem.unit / r),
    )


def bisection(problem: Problem, confidence: float = 0.95, min_preference: float = 0.0) -> Plan:
    """Bisection on R, until the plan of P_k^R has `R = 2 * sd`. It can miss the least budget."""
    question = Question("solve", min_preference)
    return run(problem, Risk.at_confidence(confidence), question, Settings(method="bisection"))[0]


def vertices(problem: Problem, min_preference: float = 0.0) -> list[Vertex]:
    """Every vertex, least mean first. At any confidence, one of them has the least budget."""
    found: list[Vertex] = []

    def collect(search: Search) -> None:
        for each in enumerate_vertices(search):
            found.append(Vertex(each.mean * problem.unit, each.variance * problem.unit**2))

    _one_level(problem, Risk.at_confidence(), min_preference, collect)
    return found


def main_algorithm(
    problem: Problem, confidence: float = 0.95, procedure: str = "vertices"
) -> Frontier:
    """Solve every preference level from the highest down, by "vertices" or "bisection"."""
    if procedure not in ("vertices", "bisection"):
        raise InputError(f"procedure must be vertices or bisection, not {procedure!r}")
    return run(problem, Risk.at_confidence(confidence), Question(), Settings(method=procedure))


def _one_level(problem: Problem, risk: Risk, min_preference: float, procedure: Procedure) -> Plan:
    return run(problem, risk, Question("solve", min_preference), Settings(), procedure)[0]
