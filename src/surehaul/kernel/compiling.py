"""How kernel functions are compiled and cached."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it does without Numba's reference counts, which would
# otherwise be paid for every array at every call.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def _source_digest() -> str:
    sources = sorted(Path(__file__).parent.glob("*.py"))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources))
    digest.update(repr(numba.config.BOUNDSCHECK).encode())  # type: ignore[attr-defined]
    return digest.hexdigest()[:12]


def step(function: _Function) -> _Function:
    """Compile a function that only other kernel functions call."""
    return cast(_Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def entry(function: _Function) -> _Function:
    """Compile a function that Python calls, and cache it if any cache folder is writable."""
    # Numba's cache misses edits to callees in other files, but it is keyed by this name.
    function.__qualname__ += f"_{_source_digest()}"
    try:
        return cast(_Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(_Function, numba.njit(**_OPTIONS)(function))
