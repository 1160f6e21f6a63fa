"""Turns origin-by-destination matrices into the columns of a problem."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from surehaul.model.arrays import Floats, as_floats, as_quantities
from surehaul.model.errors import InputError


def columns_from_matrices(
    sites: Mapping[str, Any], mean: Any, routes: Mapping[str, Any], names: Mapping[str, Any]
) -> dict[str, Any]:
    """The constructor's arguments. A single number in `routes` stands for every route."""
    columns: dict[str, Any] = dict(sites)
    for label, side, prefix in (("origins", "supply", "O"), ("destinations", "demand", "D")):
        columns[side] = as_quantities(sites[side], side)
        if columns[side].ndim != 1:
            raise InputError(f"{side} must be a flat list of numbers")
        columns[label] = _site_names(names[label], label, prefix, len(columns[side]))
    m, n = len(columns["supply"]), len(columns["demand"])

    costs = _matrix(as_floats(mean, "mean"), "mean", m, n)
    exists = costs < np.inf
    # A full matrix, the usual case, needs no index.
    kept: Any = slice(None) if exists.all() else np.flatnonzero(exists)
    columns["mean"] = costs[kept]
    columns["route_origin"] = np.repeat(np.arange(m, dtype=np.int32), n)[kept]
    columns["route_destination"] = np.tile(np.arange(n, dtype=np.int32), m)[kept]
    for name, values in routes.items():
        if values is not None:
            convert = as_quantities if name in ("capacity", "minimum") else as_floats
            array = convert(values, name)
            matrix = np.full((m, n), array) if array.ndim == 0 else array
            columns[name] = _matrix(matrix, name, m, n)[kept]
    return columns


def _matrix(values: Floats, name: str, m: int, n: int) -> Floats:
    if values.shape != (m, n) and (values.size or m * n):
        raise InputError(
            f"{name} has shape {values.shape}, but there are {m} supplies and {n} demands: "
            "it needs a row for each origin and a column for each destination"
        )
    return values.ravel()


def _site_names(given: Any, label: str, prefix: str, count: int) -> list[Any]:
    if given is None:
        return [f"{prefix}{position}" for position in range(1, count + 1)]
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"{label} must be a list of names")
    listed = list(given)
    if len(listed) != count:
        raise InputError(f"{label} has {len(listed)} names for {count} sites")
    return listed
