"""Keeps a file that is in the way as `NAME.bak`, and says so."""

import os
import shutil
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from inspect import currentframe
from itertools import count, takewhile
from pathlib import Path
from traceback import walk_stack

_LONGEST_NAME = 255  # bytes, on most file systems
_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


@contextmanager
def notices_to(listener: Callable[[str], None]) -> Iterator[None]:
    """In this block, notices of backups go to `listener`. Elsewhere they are Python warnings."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def give_notice(text: str) -> None:
    if listener := _listener.get():
        listener(text)
    else:
        # The warning points at the caller's own line, not at one of Surehaul's.
        modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_stack(currentframe()))
        ours = takewhile(lambda name: name.startswith("surehaul."), modules)
        warnings.warn(text, stacklevel=len(list(ours)) + 1)


def back_up(file: Path) -> Path:
    """Copy `file` to the first free name of `NAME.bak`, `NAME.bak.2` and so on."""
    with file.open("rb") as original:
        backup = _claim_name(file)
        try:
            with backup.open("wb") as copy:
                shutil.copymode(file, backup)
                shutil.copyfileobj(original, copy)
                copy.flush()
                os.fsync(copy.fileno())
            status = file.stat()
            os.utime(backup, ns=(status.st_atime_ns, status.st_mtime_ns))
        except BaseException:
            backup.unlink()
            raise
    return backup


def set_aside(file: Path) -> Path:
    """Rename `file` as its backup. A link is moved, and what it points to is left alone."""
    return file.replace(_claim_name(file))


def _claim_name(file: Path) -> Path:
    """An empty file, made exclusively, so that two writers never take the same name."""
    numbers = count(2)
    ending = ".bak"
    while True:
        stem = os.fsdecode(os.fsencode(file.name)[: _LONGEST_NAME - len(ending)])
        backup = file.with_name(stem + ending)
        try:
            backup.touch(exist_ok=False)
        except FileExistsError:
            ending = f".bak.{next(numbers)}"
        else:
            return backup
