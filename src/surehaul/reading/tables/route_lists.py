"""Joins a second list of routes, such as `origin, destination, capacity`, to the first."""

from collections.abc import Iterator, Mapping

import numpy as np

from surehaul.base.faults import Faults
from surehaul.reading.formats.cells import Cells, cell_text, quoted
from surehaul.reading.tables.site_names import SiteIndex
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import SITE_COLUMN, is_total


def listed_cells(listed: Table, tables: Mapping[str, Table], role: str) -> Cells:
    """The cell of `listed` for each route, by site name, or a blank if it has none."""
    routes, cells = tables["routes"], listed.columns[role]
    route_of = {ends: route for route, ends in enumerate(_ends(routes, tables))}
    rows = np.full(len(routes), -1)
    causes = {}
    for row, (ends, figure) in enumerate(zip(_ends(listed, tables), cells.text(), strict=True)):
        route = route_of.get(ends)
        if route is None:
            if figure and not is_total(cell_text(listed.columns["origin"].values[row])):
                causes[row] = f"there is no route {_between(listed, row)}"
        elif rows[route] >= 0:
            causes[row] = f"duplicate route, first given at {cells.place(rows[route])}"
        else:
            rows[route] = row
    faults = Faults(lambda _, row, column: listed.place(row, column))
    faults.add(role, "origin", np.isin(np.arange(len(listed)), list(causes)), causes.__getitem__)
    faults.raise_any()

    def place(route: int) -> str:
        if rows[route] >= 0:
            return cells.place(int(rows[route]))
        return f"{listed.label}, no row {_between(routes, route)}"

    return Cells(np.append(cells.values.astype(object), "")[rows], place, cells.dialect)


def _ends(table: Table, tables: Mapping[str, Table]) -> Iterator[tuple[int | str, ...]]:
    """Each row's two sites, however they are spelled. An unknown one stays a name."""
    ends = []
    for side, column in SITE_COLUMN.items():
        index = SiteIndex(tables[side].text(column))
        names, codes = table.columns[column].distinct_text()
        sites: list[int | str] = [at if (at := index.find(name)) >= 0 else name for name in names]
        ends.append([sites[code] for code in codes.tolist()])
    return zip(*ends, strict=True)


def _between(table: Table, row: int) -> str:
    origin, destination = (quoted(table.columns[end].values[row]) for end in SITE_COLUMN.values())
    return f"from {origin} to {destination}"
