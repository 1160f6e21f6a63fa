"""One problem of a batch: what a worker is sent, and what comes back."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from time import perf_counter
from typing import Any, Literal

from surehaul.base.errors import InputError
from surehaul.model.problem import Problem
from surehaul.model.question import Question
from surehaul.model.risk import Risk, settle_risk
from surehaul.results.endings import Infeasible, Interrupted
from surehaul.results.frontier import Frontier
from surehaul.solver.settings import Settings
from surehaul.writing.api import render

Status = Literal["solved", "stopped", "infeasible", "bad input", "failed", "unfinished"]


@dataclass(frozen=True)
class Outcome:
    """What became of one problem. `result` is empty if no plan exists, and None after an error."""

    name: str
    status: Status
    result: Frontier | None = None
    message: str = ""
    seconds: float | None = None  # in the solver, with its loading on a worker's first problem
    files: tuple[Path, ...] = ()


@dataclass(frozen=True)
class Order:
    """What is asked of every problem."""

    confidence: float
    risk: str | None
    correlation: float | None
    question: Question
    settings: Settings
    formats: tuple[str, ...]
    options: dict[str, Any] = field(default_factory=dict)  # of reading, for the JSON to record

    def __post_init__(self) -> None:
        self.risk_for(None)  # so that a mistake is raised once, before any work

    def risk_for(self, problem: Problem | None) -> Risk:
        """Each problem has its own history, or none. With no problem: the rest of the settings."""
        if problem is not None:
            return settle_risk(problem.learnt, self.confidence, self.risk, self.correlation)
        measure = None if self.risk == "history" else self.risk
        return settle_risk(None, self.confidence, measure, self.correlation)


@dataclass(frozen=True)
class Delivery:
    """Files travel as bytes, so workers need not share a disk with the caller."""

    outcome: Outcome
    contents: dict[str, bytes] = field(default_factory=dict)  # by extension


def question_for(min_preference: float | None, levels: int | Literal["all"]) -> Question:
    if min_preference is None:
        return Question("frontier", satisfaction_levels=levels)
    return Question("solve", min_preference)


def solve_job(name: str, problem: Problem, order: Order) -> Delivery:
    """Runs on a worker."""
    outcome = _solve(name, problem, order)
    result, contents = outcome.result, {}
    if result is not None:
        for extension in order.formats:
            if outcome.status == "infeasible" and extension != "json":
                continue
            try:
                contents[extension] = render(result, extension, order.options)
            except InputError as error:
                outcome = replace(outcome, status="failed", message=str(error))
    return Delivery(outcome, contents)


def _solve(name: str, problem: Problem, order: Order) -> Outcome:
    from surehaul.solver.run import run
    from surehaul.wording.standing import standing_words

    start = perf_counter()
    try:
        result = run(problem, order.risk_for(problem), order.question, order.settings)
    except Interrupted as interruption:
        result = interruption.result
    except Infeasible as error:
        return Outcome(name, "infeasible", error.result, error.explanation, perf_counter() - start)
    except InputError as error:
        return Outcome(name, "bad input", message=str(error))
    seconds = perf_counter() - start
    proven = result.complete and all(plan.status == "optimal" for plan in result)
    message = "" if proven else standing_words(result)
    return Outcome(name, "solved" if result.complete else "stopped", result, message, seconds)
