"""Turns origin-by-destination matrices into the columns of a problem."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from surehaul.base.arrays import Floats, as_decimals, as_floats
from surehaul.base.errors import InputError
from surehaul.reading.labels import labels_of, match_labels

# The sites' name, their default names' prefix, their labels in a matrix, and their own lists.
_SIDES = (
    ("origins", "O", "index", ("supply", "max_supply")),
    ("destinations", "D", "columns", ("demand", "min_demand")),
)


def columns_from_matrices(
    sites: Mapping[str, Any], routes: Mapping[str, Any], names: Mapping[str, Any]
) -> dict[str, Any]:
    """The constructor's arguments. A single number in `routes` stands for every route."""
    columns: dict[str, Any] = {
        name: _flat(values, name)
        for name, values in sites.items()
        if values is not None or name in ("supply", "demand")
    }
    m, n = len(columns["supply"]), len(columns["demand"])
    matrices = {
        name: _matrix(values, name, m, n)
        for name, values in routes.items()
        if values is not None or name == "mean"
    }
    _refuse_transposed(sites["supply"], routes)
    for axis, (side, prefix, attribute, lists) in enumerate(_SIDES):
        count = (m, n)[axis]
        labels, positions = match_labels(
            {side: _site_names(names[side], side, count)}
            | {name: labels_of(routes[name], attribute) for name in matrices}
            | {name: labels_of(sites[name], "index") for name in lists}
        )
        columns[side] = labels or [f"{prefix}{place}" for place in range(1, count + 1)]
        for name, order in positions.items():
            if name in matrices:
                matrices[name] = matrices[name].take(order, axis)
            else:
                columns[name] = columns[name][order]

    exists = (matrices["mean"] < np.inf).ravel()
    # A full matrix, the usual case, needs no index.
    kept: Any = slice(None) if exists.all() else np.flatnonzero(exists)
    columns["route_origin"] = np.repeat(np.arange(m, dtype=np.int32), n)[kept]
    columns["route_destination"] = np.tile(np.arange(n, dtype=np.int32), m)[kept]
    return columns | {name: matrix.ravel()[kept] for name, matrix in matrices.items()}


def _refuse_transposed(supply: Any, routes: Mapping[str, Any]) -> None:
    """A square table that lies on its side has the right shape, and only its labels tell."""
    origins = set(labels_of(supply, "index") or labels_of(routes["mean"], "index") or ())
    for name, values in routes.items():
        rows, columns = (set(labels_of(values, axis) or ()) for axis in ("index", "columns"))
        if rows and origins == columns != rows:
            raise InputError(f"{name} has the origins as its columns: transpose it")


def _flat(values: Any, name: str) -> Floats:
    array = as_decimals(values, name)
    if array.ndim != 1:
        raise InputError(f"{name} must be a flat list of numbers")
    return array


def _matrix(values: Any, name: str, m: int, n: int) -> Floats:
    array = (as_floats if name in ("mean", "sd") else as_decimals)(values, name)
    if array.ndim == 0 and name != "mean":
        return np.full((m, n), array)
    if array.shape != (m, n) and (array.size or m * n):
        raise InputError(
            f"{name} has shape {array.shape}, but there are {m} supplies and {n} demands: "
            "it needs a row for each origin and a column for each destination"
        )
    return array.reshape(m, n)


def _site_names(given: Any, side: str, count: int) -> list[str] | None:
    if given is None:
        return None
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"{side} must be a list of names")
    listed = [str(name) for name in given]
    if len(listed) != count:
        raise InputError(f"{side} has {len(listed)} names for {count} sites")
    return listed
