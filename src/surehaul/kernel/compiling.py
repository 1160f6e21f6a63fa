"""How kernel functions are compiled and cached."""

import hashlib
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

_Function = TypeVar("_Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it does without Numba's reference counts, which would
# otherwise be paid for every array at every call.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_njit: Any = numba.njit

# Numba makes a float of an unsigned number that meets a signed one, so indexes are converted.
signed = cast(Callable[[Any], int], np.int64)


@cache
def _source_digest(folder: Path) -> str:
    sources = sorted(folder.glob("*.py"))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources))
    digest.update(repr(numba.config.BOUNDSCHECK).encode())  # type: ignore[attr-defined]
    return digest.hexdigest()[:12]


def step(function: _Function) -> _Function:
    """Compile a function that only other kernel functions call."""
    return cast(_Function, _njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def entry(function: _Function) -> _Function:
    """Compile a function that Python calls, and cache it if any cache folder is writable."""
    # Numba's cache misses edits to callees in other files, but it is keyed by this name.
    function.__qualname__ += f"_{_source_digest(Path(function.__code__.co_filename).parent)}"
    try:
        return cast(_Function, _njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(_Function, _njit(**_OPTIONS)(function))


class _Announcer(event.Listener):
    def __init__(self, notify: Callable[[], None] | None) -> None:
        self._notify = notify

    def on_start(self, _event: Any) -> None:
        notify, self._notify = self._notify, None
        if notify:
            notify()

    def on_end(self, _event: Any) -> None:
        """Nothing to say."""


def announcing(on_compile: Callable[[], None] | None) -> AbstractContextManager[Any]:
    """Within this, `on_compile` is called once, just before anything is compiled."""
    listening: Any = event.install_listener("numba:compile", _Announcer(on_compile))
    return cast(AbstractContextManager[Any], listening)
