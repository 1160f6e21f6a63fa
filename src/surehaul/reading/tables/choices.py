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
        error = cls("\n  ".join([f"{cause}{more}:", *lines[:_MOST_SHOWN]]))
        error.choices = choices
        return error


def as_flags(keywords: Mapping[str, Any]) -> str:
    return printable(shlex.join(_arguments(keywords)))


def _arguments(keywords: Mapping[str, Any]) -> Iterator[str]:
    for keyword, value in keywords.items():
        named = isinstance(value, Mapping)
        flag = f"--{keyword.removesuffix('s') if named else keyword.replace('_', '-')}"
        for name, values in value.items() if named else [("", value)]:
            for each in values if isinstance(values, list) else [values]:
                text = f"{name}={each}" if named else str(each)
                yield from [f"{flag}={text}"] if text.startswith("-") else [flag, text]
