"""The options that changed a problem, which its JSON result records so that none is repeated."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from surehaul.base.errors import InputError
from surehaul.base.lots import exact
from surehaul.model.problem import Problem
from surehaul.stored.document import read_document

Options = Mapping[str, float]
_SHARES = ("allow_shortage", "allow_overtime", "cv")
_NAMES = (*_SHARES, "unit", "preference_scale")


def problem_options(settings: Mapping[str, Any]) -> dict[str, float]:
    """Those of `settings` that are recorded, less any that is not a plain number of 0 or more."""
    found = {name: settings.get(name) for name in _NAMES}
    return {
        name: float(value)
        for name, value in found.items()
        if isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value < 1e300
    }


def recorded_options(document: Any) -> dict[str, float]:
    record = document.get("options") if isinstance(document, Mapping) else None
    return problem_options(record) if isinstance(record, Mapping) else {}


def plan_options(plan: Any) -> dict[str, float]:
    """What a plan in any form records. Its faults are left for its reader to name."""
    if isinstance(plan, str | os.PathLike):
        with suppress(OSError, ValueError):
            # A pipe can be read only once.
            plan = read_document(plan) if Path(plan).is_file() else None
    return recorded_options(plan)


def read_changed(path: str | os.PathLike[str], options: Options) -> Problem:
    """The problem at `path`, as the command reads it with these options."""
    from surehaul.model.loading import read

    get = options.get
    try:
        problem = read(
            path, cv=get("cv"), unit=get("unit"), preference_scale=get("preference_scale")
        )
        return problem.allowing(shortage=get("allow_shortage"), overtime=get("allow_overtime"))
    except InputError as error:
        if not options:
            raise
        raise InputError(f"{error}\n{applied_words(options)}") from None


def applied_words(options: Options) -> str:
    return f"The input is taken with {flags(options)}, which the result records."


def flags(options: Options) -> str:
    """As they are typed: '--allow-shortage 30% --unit 5'."""
    return " ".join(
        f"--{name.replace('_', '-')} "
        + (f"{float(100 * exact(value)):.15g}%" if name in _SHARES else f"{value:.15g}")
        for name, value in options.items()
    )
