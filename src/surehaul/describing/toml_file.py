"""A description as a file. `docs/descriptions.md` has the format."""

import inspect
import os
import tomllib
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any

from surehaul.base.errors import InputError
from surehaul.base.text import name_list, printable
from surehaul.describing.changes import Change
from surehaul.describing.description import Description
from surehaul.describing.keys import SOLVING, check_kind
from surehaul.history.options import EstimateOptions
from surehaul.model.limits import LIMITS
from surehaul.model.loading import read
from surehaul.reading.formats.decoding import decode
from surehaul.reading.formats.limits import check_limit, read_bytes

FORMAT = 1
_MOST_BYTES = 5_000_000
_OPENING = "# How Surehaul reads and solves an input. Paths start from this file's folder.\n"
_SOURCES = ("routes", "supply", "demand", "hubs", "ranges")


def read_description(path: Path) -> Description:
    written, folder = parse_description(read_bytes(path), printable(str(path))), path.parent
    return replace(
        written,
        input=written.input and folder / written.input,
        reading=_with_files(written.reading, folder, str),
        history=written.history and _with_files(written.history, folder, str),
        home=path,
    )


def parse_description(data: bytes, label: str) -> Description:
    """With its paths as they are written. None of them is looked up."""
    check_limit(label, len(data), _MOST_BYTES, "bytes")
    try:
        return _described(tomllib.loads(decode(data, label, None, [])))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{label}: this is not valid TOML: {error}") from None
    except InputError as error:
        raise InputError(f"{label}: {str(error).removeprefix(f'{label}: ')}") from None


def description_text(description: Description, folder: Path) -> str:
    """The file's contents, for a file in `folder`."""
    import tomli_w

    def from_folder(file: str) -> str:
        try:
            return Path(os.path.relpath(file, folder)).as_posix()
        except ValueError:  # on another drive
            return str(Path(file).absolute())

    rebased = partial(_with_files, folder=Path(), move=from_folder)
    document = {
        "format": FORMAT,
        "input": description.input and from_folder(str(description.input)),
        "reading": rebased(description.reading),
        "history": rebased(description.history or {}),
        "solving": dict(description.solving),
        "scenarios": {
            name: [change.record() for change in changes]
            for name, changes in description.scenarios.items()
        },
    }
    wanted = {"history"} if description.history is not None else set()
    kept = {key: value for key, value in document.items() if value or key in wanted}
    try:
        text = _OPENING + tomli_w.dumps(kept)
        text.encode()
    except (TypeError, UnicodeEncodeError):
        raise InputError("only options that are text or numbers can be saved") from None
    return text


def _described(document: dict[str, Any]) -> Description:
    version = document.get("format")
    if type(version) is int and version > FORMAT:
        raise InputError(f"its format is {version}, and this Surehaul reads {FORMAT}: upgrade it")
    if type(version) is not int or version != FORMAT:
        raise InputError(f"a description starts with the line format = {FORMAT}")
    _check_keys(document, ("format", "input", "reading", "history", "solving", "scenarios"), "")

    reading = _section(document, "reading", [*_keywords(read), *LIMITS])
    history = _section(document, "history", _keywords(EstimateOptions))
    source = document.get("input")
    if not (source is None or (isinstance(source, str) and source and "\0" not in source)):
        raise InputError('input must be a path, as in input = "network.xlsx"')
    return Description(
        None if source is None else Path(source),
        reading,
        _section(document, "solving", SOLVING),
        history if "history" in document else None,
        {name: _changes(name, listed) for name, listed in _table(document, "scenarios").items()},
    )


def _keywords(function: Callable[..., Any]) -> list[str]:
    parameters = inspect.signature(function).parameters.values()
    names = [each.name for each in parameters if each.kind is each.KEYWORD_ONLY]
    return [name for name in names if name not in ("on_progress", "on_compile")]


def _table(document: Mapping[str, Any], name: str) -> dict[str, Any]:
    table = document.get(name, {})
    if not isinstance(table, dict):
        raise InputError(f"{name} must be a section, headed [{name}]")
    return table


def _section(document: Mapping[str, Any], name: str, known: Collection[str]) -> dict[str, Any]:
    table = _table(document, name)
    _check_keys(table, known, f" of [{name}]")
    for key, value in table.items():
        check_kind(key, value)
    return table


def _check_keys(table: Mapping[str, Any], known: Collection[str], where: str) -> None:
    """A mistyped option would quietly leave its default in force."""
    for key in (key for key in table if key not in known):
        close = get_close_matches(key[:40], known, 1)
        hint = f"Did you mean {close[0]}?" if close else f"There are {name_list(list(known), 30)}"
        raise InputError(f"{printable(key)} is no key{where}. {hint}")


def _changes(name: str, listed: Any) -> tuple[Change, ...]:
    try:
        return tuple(map(Change.of, listed if isinstance(listed, list) else [listed]))
    except InputError as error:
        raise InputError(f"scenario {printable(name)}: {error}") from None


def _with_files(
    options: Mapping[str, Any], folder: Path, move: Callable[[str], str]
) -> dict[str, Any]:
    """Moves each source that names a file in `folder`. The others lie within the input."""

    def moved(source: Any) -> Any:
        if isinstance(source, Mapping):
            return {key: moved(item) for key, item in source.items()}
        if isinstance(source, list | tuple):
            return list(map(moved, source))
        if not isinstance(source, str | Path):
            return source
        for file, mark, cells in ((str(source), "", ""), str(source).partition("!")):
            if os.path.isfile(folder / file):  # noqa: PTH113 (it never raises)
                return f"{move(str(folder / file))}{mark}{cells}"
        return str(source)

    return {name: moved(value) if name in _SOURCES else value for name, value in options.items()}
