"""The options that change a problem once it is read."""

from collections.abc import Mapping
from typing import Any

from surehaul.model.problem import Problem

LIMITS = ("allow_shortage", "allow_overtime", "keep_open", "close", "most_open")


def within_limits(problem: Problem, options: Mapping[str, Any]) -> Problem:
    """The problem under whichever of LIMITS are among the options."""
    shortage, overtime, keep_open, close, most_open = map(options.get, LIMITS)
    if keep_open or close or most_open is not None:
        # A Solver model may have made choices of its own.
        problem = problem.replacing(
            keep_open=dict.fromkeys([*problem.keep_open, *(keep_open or ())]),
            closed=dict.fromkeys([*problem.closed, *(close or ())]),
            most_open=problem.most_open if most_open is None else most_open,
            notes=problem.notes,
        )
    if shortage is None and overtime is None:
        return problem
    return problem.allowing(shortage=shortage, overtime=overtime)
