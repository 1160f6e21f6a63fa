"""The array types of the model, and how callers' values become them."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from surehaul.base.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Indexes = NDArray[np.int32]
Mask = NDArray[np.bool_]

_Array = TypeVar("_Array", bound=NDArray[Any])


def frozen(array: _Array) -> _Array:
    array.flags.writeable = False
    return array


def as_floats(values: Any, name: str) -> Floats:
    """`values` as doubles, with None and masked entries as NaN. May share the caller's memory."""
    try:
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(np.float64), np.nan)
        array = np.asarray(values)
        kinds = set(map(type, array.flat)) if array.dtype.kind == "O" else set()
        if array.dtype.kind not in "iufO" or kinds & {str, bytes, bool}:
            raise TypeError
        return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise InputError(_why_not_numbers(values, name)) from None


def as_decimals(values: Any, name: str) -> Floats:
    """Like `as_floats`, but a single-precision 0.1 stays 0.1, to fit a unit or meet a level."""
    floats = as_floats(values, name)
    if np.asarray(values).dtype != np.float32:
        return floats
    distinct, positions = np.unique(floats, return_inverse=True)
    decimal = distinct.astype(np.float32).astype(str).astype(np.float64)
    chosen = np.where(distinct == np.rint(distinct), distinct, decimal)
    return chosen[positions].reshape(floats.shape)


def _why_not_numbers(values: Any, name: str) -> str:
    try:
        cells = np.asarray(values, dtype=object)
    except ValueError:
        return f"{name}: its rows differ in length"
    for index, cell in np.ndenumerate(cells):
        place = name + "".join(f"[{position}]" for position in index)
        if isinstance(cell, list | tuple | np.ndarray):
            return f"{name}: its rows differ in length"
        if isinstance(cell, int) and abs(cell) > 1e308:
            return f"{place}: the number is too large"
        if cell is not None and (isinstance(cell, bool) or not isinstance(cell, int | float)):
            return f"{place}: {cell!r:.60} is not a number"
    return f"{name}: expected numbers"
