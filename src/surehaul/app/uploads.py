"""Files that the page sends. Each drop gets a folder, and nothing outside it is ever read."""

import re
import shutil
from collections.abc import AsyncIterator
from dataclasses import replace
from itertools import count
from pathlib import Path, PureWindowsPath
from typing import Any

from surehaul.app.work import Work
from surehaul.base.errors import InputError
from surehaul.base.text import printable
from surehaul.describing.description import Description
from surehaul.describing.keys import is_description
from surehaul.describing.toml_file import parse_description
from surehaul.reading.formats.limits import MOST_FILE_BYTES, check_limit, read_bytes
from surehaul.writing.examples import write_example

MOST_FILES = 100  # in one drop
EXAMPLES = ("network", "hubs", "shortage")
_NO_PLAIN_NAME = re.compile(r"[/\\:\x00-\x1f\x7f]|^\.*$")


class TooLarge(InputError):
    """A request is over a limit."""


def check_size(place: str, size: int, most: int) -> None:
    try:
        check_limit(place, size, most, "bytes")
    except InputError as error:
        raise TooLarge(str(error)) from None


class Uploads:
    def __init__(self, home: Path) -> None:
        self._home, self._numbers = home, count(1)
        self._drop: Path | None = None  # still arriving

    async def receive(self, name: str, chunks: AsyncIterator[bytes], *, first: bool) -> None:
        if _NO_PLAIN_NAME.search(name):
            raise InputError(f"{printable(name)}: a file's name cannot be a path, or hold a colon")
        if first and self._drop:
            shutil.rmtree(self._drop)
        folder = self._drop = self._new_folder() if first or not self._drop else self._drop
        if len(list(folder.iterdir())) >= MOST_FILES:
            raise TooLarge(f"bring at most {MOST_FILES} files at once")
        size = 0
        try:
            with (folder / name).open("xb") as file:
                async for chunk in chunks:
                    check_size(name, size := size + len(chunk), MOST_FILE_BYTES)
                    file.write(chunk)
        except BaseException as error:  # half a table could pass for a whole one
            self._drop = None
            shutil.rmtree(folder, ignore_errors=True)
            if isinstance(error, OSError):
                raise InputError(f"{name}: cannot be kept: {error.strerror}") from None
            raise

    def opened(self, before: Work) -> Work:
        """The work on what has arrived. A description that came alone applies to `before`."""
        folder, self._drop = self._drop, None
        if folder is None:
            raise InputError("no file has arrived")
        saved = _take_description(folder)
        files = sorted(folder.iterdir())
        if not files:
            if saved is None or before.brought is None:
                raise InputError("a description holds no tables: bring it together with its input")
            return _described(replace(before, scenario=None, against=None), saved)
        brought = files[0] if len(files) == 1 else folder
        work = _fresh(before, brought, folder)
        if saved is not None:
            return _described(work, saved)
        if before.uploads and work.file_names == before.file_names:  # the same, mended or newer
            again = _described(work, before.description)
            return replace(again, scenario=before.scenario, against=before.against)
        return work

    def example(self, name: str, before: Work) -> Work:
        if name not in EXAMPLES:
            raise InputError(f"there is no example {printable(name)}")
        path = self._new_folder() / f"example-{name}.xlsx"
        write_example(path, **{name: True} if name != "network" else {})
        return replace(_fresh(before, path, path.parent), is_example=True)

    def _new_folder(self) -> Path:
        folder = self._home / f"{next(self._numbers):06}"
        folder.mkdir()
        return folder


def _fresh(before: Work, brought: Path, folder: Path) -> Work:
    """Options that the command was given without an input are for the first one."""
    given = before.description if before.is_empty else Description()
    return Work(replace(given, input=brought), brought, folder, confined=True)


def _take_description(folder: Path) -> Description | None:
    paths = [path for path in folder.iterdir() if is_description(path)]
    if len(paths) > 1:
        raise InputError("bring one description at a time")
    for path in paths:
        data = read_bytes(path)
        path.unlink()
        return parse_description(data, path.name)
    return None


def _described(work: Work, saved: Description) -> Work:
    """What was brought stands in for the saved input. The reader confines `reading` to it."""
    assert work.brought is not None
    source, history = work.brought, saved.history
    if history is not None:
        if source.is_dir():
            source = _among(work.brought, saved.input)
        tables = history.keys() & {"supply", "demand"}
        history = {**history, **{name: str(_among(work.brought, history[name])) for name in tables}}
        if saved.reading.keys() & {"supply", "demand"}:
            raise InputError("a history's supply and demand belong in [history], not [reading]")
    description = replace(saved, input=source, history=history, home=None)
    return replace(work, description=description, confined=True)


def _among(brought: Path, named: Any) -> Path:
    """The file of that name among those brought, wherever the description says that it lies."""
    name = PureWindowsPath(str(named)).name  # which splits at either kind of slash
    for path in brought.iterdir() if brought.is_dir() else ():
        if path.name == name:
            return path
    raise InputError(f"the description needs {printable(name)}: bring all its files together")
