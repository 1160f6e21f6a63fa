"""What reading a Solver model gives."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from surehaul.reading.formats.cells import Cell, Cells, Grid, Percentage, objects
from surehaul.reading.tables.table import Table

_ON_FREE_ROUTES = {"sd": 0.0, "variance": 0.0, "cv": 0.0, "preference": Percentage(1)}


class Choices(NamedTuple):
    """As the keywords of `Problem`."""

    keep_open: tuple[str, ...] = ()
    closed: tuple[str, ...] = ()
    most_open: int | None = None


@dataclass(frozen=True, eq=False)
class SolverModel:
    tables: dict[str, Table]  # routes, supply, demand and hubs
    free_routes: Table  # those that the reading made up, such as to a dummy site
    choices: Choices
    ranges: dict[str, list[tuple[Grid, Cell, Cell]]]  # the corners of what was read, by role
    notes: list[str]

    @property
    def grids(self) -> list[Grid]:
        return list(dict.fromkeys(grid for found in self.ranges.values() for grid, _, _ in found))

    def completed(self, tables: Mapping[str, Table]) -> dict[str, Table]:
        """`tables` with the free routes, once the others have their sds and preferences."""
        routes, free = tables["routes"], self.free_routes
        if not len(free):
            return dict(tables)
        names = {**routes.columns, **free.columns}
        columns = {name: _joined(name, routes, free) for name in names}
        return {**tables, "routes": replace(routes, columns=columns)}


def _joined(name: str, routes: Table, free: Table) -> Cells:
    filler = _ON_FREE_ROUTES.get(name, "") if name in routes and any(routes.text(name)) else ""
    parts = [
        table.columns[name]
        if name in table
        else replace(table.columns["mean"], values=objects([otherwise] * len(table)))
        for table, otherwise in ((routes, ""), (free, filler))
    ]

    def place(row: int) -> str:
        return parts[0].place(row) if row < len(routes) else parts[1].place(row - len(routes))

    values = np.concatenate([part.values.astype(object) for part in parts])
    return Cells(values, place, parts[0].dialect)
