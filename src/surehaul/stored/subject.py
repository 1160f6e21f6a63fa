"""Finds the problem that a stored result is about, even if its input now reads otherwise."""

import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.model.columns import FIGURES
from surehaul.model.problem import Problem
from surehaul.stored.fingerprint import fingerprint
from surehaul.stored.options import Options, read_with


class Subject(NamedTuple):
    problem: Problem
    applied: Options | None = None  # the options that it was read with on the result's word alone
    # If this is the first release's reading: how it differs, and why today's refuses the input.
    difference: str | None = None
    refusal: str | None = None


def subject_of(
    document: Any,
    read: Callable[[], Problem],
    path: str | os.PathLike[str] | None,
    options: Options,
) -> Subject:
    """What `read` gives, unless only the first release's reading of `path` fits the result."""
    if not (isinstance(document, dict) and document.get("format") == 1):
        return Subject(read())
    stated = document.get("fingerprint")

    def as_released(today: Problem | InputError) -> Subject | None:
        with suppress(InputError):
            problem, left_out = read_with(path, {**options, "released": True})
            if fingerprint(problem) == stated:
                refusal = str(today) if isinstance(today, InputError) else None
                return Subject(problem, None, _difference(problem, left_out, today), refusal)
        return None

    try:
        problem = read()
    except InputError as error:
        if stated and (earlier := as_released(error)):
            return earlier
        raise
    fits = not stated or fingerprint(problem) == stated
    return (None if fits else as_released(problem)) or Subject(problem)


def _difference(earlier: Problem, left_out: tuple[str, ...], today: Problem | InputError) -> str:
    """Follows 'the first release's reading, which'."""
    if left_out:
        return f"left out {name_list(left_out, 20)}"
    if isinstance(today, InputError):
        return "passed over a fault that is refused today"
    if today.hubs:
        return "left out hubs"
    names = ("origins", "destinations", *(figure.name for figure in FIGURES))
    other = [n for n in names if not np.array_equal(getattr(earlier, n), getattr(today, n))]
    return f"differs from today's in {name_list(other or ['routes'], 20)}"
