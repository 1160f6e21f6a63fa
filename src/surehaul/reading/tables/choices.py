"""Says that an input can be read in several ways, and gives the options for each."""

import shlex
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from surehaul.base.errors import InputError
from surehaul.base.text import printable

Keywords = dict[str, Any]  # of `read`
_MOST_SHOWN = 12


class Ambiguity(InputError):
    choices: Sequence[Keywords] = ()

    @classmethod
    def among(
        cls, cause: str, choices: Sequence[Keywords], lines: Sequence[str] = ()
    ) -> "Ambiguity":
        """`cause`, and then a line for each choice that is ready to paste."""
        lines = list(dict.fromkeys(lines or map(as_flags, choices)))
        more = f" (the first {_MOST_SHOWN} of {len(lines):,})" if len(lines) > _MOST_SHOWN else ""
        return cls.offering("\n  ".join([f"{cause}{more}:", *lines[:_MOST_SHOWN]]), choices)

    @classmethod
    def offering(cls, message: str, choices: Sequence[Keywords]) -> "Ambiguity":
        """For a message that words its own choices."""
        error = cls(message)
        error.choices = choices
        return error


def leaving_out(cause: str, column: str) -> Ambiguity:
    """`cause`, which ends before the option that reads on without a column."""
    return Ambiguity.offering(f"{cause} --column {column}=-", [{"columns": {column: "-"}}])


def as_flags(keywords: Mapping[str, Any]) -> str:
    return printable(shlex.join(_arguments(keywords)))


def _arguments(keywords: Mapping[str, Any]) -> Iterator[str]:
    for keyword, value in keywords.items():
        if value is False:
            yield f"--no-{keyword}"
            continue
        named = isinstance(value, Mapping)
        flag = f"--{keyword.removesuffix('s') if named else keyword.replace('_', '-')}"
        for name, values in value.items() if named else [("", value)]:
            for each in values if isinstance(values, list) else [values]:
                text = f"{name}={each}" if named else str(each)
                yield from [f"{flag}={text}"] if text.startswith("-") else [flag, text]
