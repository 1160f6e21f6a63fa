"""Reads a JSON problem that holds the arguments of `Problem.from_matrices`."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from surehaul.base.errors import InputError
from surehaul.reading.formats import limits
from surehaul.reading.formats.cells import Cells, quoted
from surehaul.reading.formats.records import as_cells
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import ROUTE_EXTRAS

_SIDES = (
    ("supply", "origin", ("max_supply", "supply_cost", "fixed_cost"), "O"),
    ("demand", "destination", ("min_demand",), "D"),
)
MATRIX_KEYS = (
    *("mean", *ROUTE_EXTRAS),
    *("supply", "demand", "max_supply", "min_demand", "origins", "destinations"),
    *("supply_cost", "fixed_cost"),
)


def json_matrix_tables(document: dict[str, Any], label: str) -> dict[str, Table]:
    """The three tables. Places read as the JSON is indexed, from 0: mean[2][0]."""
    tables = {side[0]: _site_table(document, label, *side) for side in _SIDES}
    height, width = len(tables["supply"]), len(tables["demand"])
    limits.check_cells(label, height, width)
    if not isinstance(document["mean"], list):
        raise InputError(f"{label}: mean must be a list of rows, not {quoted(document['mean'])}")
    matrices = {
        key: _matrix(document[key], f"{label}, {key}", height, width)
        for key in ("mean", *ROUTE_EXTRAS)
        if document.get(key) is not None
    }
    costs = matrices["mean"].values.tolist()
    kept = np.flatnonzero([cost not in ("", np.inf) and cost == cost for cost in costs])
    origins, destinations = np.divmod(kept, max(width, 1))
    columns = {
        "origin": tables["supply"].columns["origin"].take(origins),
        "destination": tables["demand"].columns["destination"].take(destinations),
        **{key: cells.take(kept) for key, cells in matrices.items()},
    }
    return {"routes": Table(label, columns, {}), **tables}


def _site_table(
    document: dict[str, Any], label: str, side: str, site: str, others: Sequence[str], prefix: str
) -> Table:
    if not isinstance(document.get(side), list):
        raise InputError(f'{label}: beside "mean", "{side}" must be a list of numbers')
    count = len(document[side])
    names = document.get(f"{site}s")
    lists = {
        f"{site}s": [f"{prefix}{at + 1}" for at in range(count)] if names is None else names,
        **{key: document[key] for key in (side, *others) if document.get(key) is not None},
    }
    columns = {}
    for key, values in lists.items():
        if not isinstance(values, list) or len(values) != count:
            raise InputError(f"{label}: {key} must be a list of {count}, as long as {side}")
        columns[site if key == f"{site}s" else key.removeprefix("supply_")] = Cells(
            as_cells(values), _indexed(f"{label}, {key}")
        )
    return Table(label, columns, {})


def _indexed(place: str) -> Callable[[int], str]:
    return lambda index: f"{place}[{index}]"


def _matrix(rows: Any, place: str, height: int, width: int) -> Cells:
    if not isinstance(rows, list):
        return Cells(np.repeat(as_cells([rows]), height * width), lambda _: place)
    if len(rows) != height:
        raise InputError(f"{place}: there are {len(rows)} rows, but {height} supplies")
    for index, row in enumerate(rows):
        if not isinstance(row, list) or len(row) != width:
            raise InputError(f"{place}[{index}]: expected a list of {width}, one for each demand")
    return Cells(
        as_cells([cell for row in rows for cell in row]),
        lambda index: f"{place}[{index // width}][{index % width}]",
    )
