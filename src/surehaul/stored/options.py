"""The options that changed a problem, which its JSON result records so that none is repeated."""

import os
import shlex
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from surehaul.base.errors import InputError
from surehaul.base.lots import exact
from surehaul.base.text import printable
from surehaul.model.limits import LIMITS, within_limits
from surehaul.model.problem import Problem, problem_from
from surehaul.stored.document import read_document

Options = Mapping[str, Any]
_SHARES = ("allow_shortage", "allow_overtime", "cv")


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value < 1e300


def _is_names(value: Any) -> bool:
    return isinstance(value, list | tuple) and {type(name) for name in value} == {str}


# Each option that is recorded: whether a value will do, and its plain form.
_RECORDED: dict[str, tuple[Callable[[Any], bool], Callable[[Any], Any]]] = {
    **dict.fromkeys((*_SHARES, "unit", "preference_scale", "per_distance"), (_is_number, float)),
    **dict.fromkeys(("keep_open", "close"), (_is_names, list)),
    "most_open": (_is_number, int),
    "no_hubs": (lambda value: value is True, bool),
    **dict.fromkeys(("only", "scenario"), (lambda value: isinstance(value, str), str)),
}


def problem_options(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Those of `settings` that are recorded, less any whose value is not of its kind."""
    if settings.get("hubs") is False:
        settings = {**settings, "no_hubs": True}
    return {
        name: plain(settings[name])
        for name, (will_do, plain) in _RECORDED.items()
        if will_do(settings.get(name))
    }


def recorded_options(document: Any) -> dict[str, Any]:
    record = document.get("options") if isinstance(document, Mapping) else None
    return problem_options(record) if isinstance(record, Mapping) else {}


def plan_options(plan: Any) -> dict[str, Any]:
    """What a plan in any form records. Its faults are left for its reader to name."""
    if isinstance(plan, str | os.PathLike):
        with suppress(OSError, ValueError):
            # A pipe can be read only once.
            plan = read_document(plan) if Path(plan).is_file() else None
    return recorded_options(plan)


def read_changed(path: str | os.PathLike[str], options: Options) -> Problem:
    """The problem at `path`, as the command reads it with these options."""
    try:
        if "scenario" in options or Path(path).suffix.lower() == ".toml":
            raise InputError(
                "descriptions and their scenarios are not read here: pass the problem that "
                "surehaul.read(path, scenario=...) gives, in place of the path"
            )
        return read_with(path, options)[0]
    except InputError as error:
        if not options:
            raise
        raise InputError(f"{error}\n{applied_words(options)}") from None


def read_with(
    path: str | os.PathLike[str] | None, options: Options
) -> tuple[Problem, tuple[str, ...]]:
    """`options` are recorded ones or keywords of reading. Also gives what the reading left out."""
    from surehaul.reading.problems.reading import read_columns

    keywords = {name: value for name, value in options.items() if name not in LIMITS}
    if keywords.pop("no_hubs", False):
        keywords["hubs"] = False
    reading = read_columns(path, **keywords)
    return within_limits(problem_from(reading), options), reading.left_out


def applied_words(options: Options) -> str:
    return f"The input is taken with {flags(options)}, which the result records."


def flags(options: Options) -> str:
    """As they are typed: '--allow-shortage 30% --unit 5'."""
    return " ".join(
        f"--{name.replace('_', '-')} {_typed(name, each)}".rstrip()
        for name, value in options.items()
        for each in (value if isinstance(value, list) else [value])
    )


def _typed(name: str, value: Any) -> str:
    if value is True:
        return ""
    if isinstance(value, str):
        return printable(shlex.quote(value))
    digits = repr(float(100 * exact(value) if name in _SHARES else value)).removesuffix(".0")
    return f"{digits}%" if name in _SHARES else digits
