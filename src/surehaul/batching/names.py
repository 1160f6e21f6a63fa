"""Gives each problem of a batch a name of its own, fit for a file."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from surehaul.base.errors import InputError
from surehaul.model.problem import Problem

Input = Problem | str | os.PathLike[str]
SUMMARY = "summary"

_UNFIT = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f-\x9f\ud800-\udfff]')
_LONGEST_NAME = 200  # bytes; most file systems allow 255


def named(inputs: Iterable[Input] | Mapping[str, Input]) -> dict[str, Problem | Path]:
    """`week1/plan.xlsx` is "plan", or "week1-plan" beside `week2/plan.xlsx`."""
    if isinstance(inputs, str) or not isinstance(inputs, Iterable):
        raise InputError("a batch takes a list of paths or problems, or a dict of them by name")
    sources = list(map(_source, inputs.values() if isinstance(inputs, Mapping) else inputs))
    wishes = list(map(str, inputs)) if isinstance(inputs, Mapping) else _wishes(sources)
    return dict(zip(unique_names(wishes), sources, strict=True))


def unique_names(wishes: Iterable[str]) -> Iterator[str]:
    # Names that differ only in case are one file on Windows and macOS.
    taken = {SUMMARY}
    for wish in wishes:
        fit = _UNFIT.sub("_", wish).encode()[:_LONGEST_NAME].decode(errors="ignore")
        name = stem = fit.strip(". ") or "problem"
        repeat = 1
        while name.casefold() in taken:
            repeat += 1
            name = f"{stem}-{repeat}"
        taken.add(name.casefold())
        yield name


def _source(given: object) -> Problem | Path:
    if isinstance(given, Problem):
        return given
    if isinstance(given, str | os.PathLike):
        return Path(given)
    raise InputError(f"a batch takes paths and problems, not {given!r:.60}")


def _wishes(sources: list[Problem | Path]) -> list[str]:
    places = [
        _place(source) if isinstance(source, Path) else ("", f"problem-{number}")
        for number, source in enumerate(sources, 1)
    ]
    folders = Counter(stem.casefold() for _, stem in set(places))
    return [
        f"{folder}-{stem}" if folder and folders[stem.casefold()] > 1 else stem
        for folder, stem in places
    ]


def _place(path: Path) -> tuple[str, str]:
    """The names of the folder that holds an input, and of the input without its extension."""
    path = Path(os.path.normpath(path.absolute()))
    return path.parent.name, path.name if os.path.isdir(path) else path.stem  # noqa: PTH112
