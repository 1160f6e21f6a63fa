"""The kinds of value that a description's options take. The command loads this at start-up."""

import os
from typing import Any

from surehaul.base.errors import InputError

SOLVING = (
    *("confidence", "risk", "correlation", "min_preference", "min_satisfaction", "budget", "tidy"),
    *("satisfaction_levels", "time_limit", "certificate", "threads", "method"),
)
_KINDS: dict[str, tuple[tuple[type, ...], str]] = {
    **dict.fromkeys(
        (
            "cv", "preference_scale", "unit", "per_distance", "allow_shortage", "allow_overtime",
            "headroom", "confidence", "correlation", "min_preference", "min_satisfaction", "budget",
            "tidy", "time_limit",
        ),
        ((int, float), "a number, such as 0.95 for 95%"),
    ),
    **dict.fromkeys(("most_open", "threads", "window", "min_periods"), ((int,), "a whole number")),
    **dict.fromkeys(("risk", "method", "sheet", "encoding", "decimal"), ((str,), "text in quotes")),
    **dict.fromkeys(("keep_open", "close"), ((list,), 'a list of names, such as ["Lyon"]')),
    "certificate": ((bool,), "true or false"),
    "columns": ((dict,), 'a table, such as {mean = "Rate"}'),
    "satisfaction_levels": ((int, str), 'a count or "all"'),
}  # fmt: skip
_ANY = (str, bool, list, dict), "text in quotes"


def is_description(path: Any) -> bool:
    return isinstance(path, str | os.PathLike) and str(path).lower().endswith(".toml")


def check_kind(key: str, value: Any) -> None:
    kinds, wanted = _KINDS.get(key, _ANY)
    if type(value) not in kinds or not (isinstance(value, int | float) or _all_text(value)):
        raise InputError(f"{key} must be {wanted}, not {value!r:.40}")


def _all_text(value: Any) -> bool:
    if isinstance(value, list | dict):
        return all(map(_all_text, value.values() if isinstance(value, dict) else value))
    return isinstance(value, str)
