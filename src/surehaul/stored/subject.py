"""Finds the problem that a stored result is about, even if its input now reads otherwise."""

import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from surehaul.base.errors import InputError
from surehaul.model.problem import Problem
from surehaul.stored.fingerprint import fingerprint
from surehaul.stored.options import Options, read_with


class Subject(NamedTuple):
    problem: Problem
    applied: Options | None = None  # the options that it was read with on the result's word alone
    left_out: tuple[str, ...] | None = None  # by the first release's reading, if this is that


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

    def as_released() -> Subject | None:
        with suppress(InputError):
            problem, left_out = read_with(path, {**options, "released": True})
            if fingerprint(problem) == stated:
                return Subject(problem, left_out=left_out)
        return None

    try:
        problem = read()
    except InputError:
        if stated and (earlier := as_released()):
            return earlier
        raise
    fits = not stated or fingerprint(problem) == stated
    return (None if fits else as_released()) or Subject(problem)
