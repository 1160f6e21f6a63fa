"""The options that change a problem once it is read."""

from collections.abc import Mapping
from typing import Any

from surehaul.model.problem import Problem

LIMITS = ("allow_shortage", "allow_overtime", "keep_open", "close", "most_open")


def within_limits(problem: Problem, options: Mapping[str, Any]) -> Problem:
    """The problem under whichever of LIMITS are among the options."""
    shortage, overtime, keep_open, close, most_open = map(options.get, LIMITS)
    choices = {"keep_open": keep_open or None, "closed": close or None, "most_open": most_open}
    if choices := {name: given for name, given in choices.items() if given is not None}:
        problem = problem.replacing(**choices, notes=problem.notes)
    if shortage is None and overtime is None:
        return problem
    return problem.allowing(shortage=shortage, overtime=overtime)
