"""Gives each route its cell of a matrix or a second list, such as one of sds, by site name."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from surehaul.base.errors import InputError
from surehaul.base.faults import Faults
from surehaul.reading.formats.cells import Cells, Positions, cell_text, quoted
from surehaul.reading.tables.matrix import Matrix
from surehaul.reading.tables.matrix_tables import check_shape, count_known, upright
from surehaul.reading.tables.merging import blanks
from surehaul.reading.tables.site_names import SiteIndex, name_key
from surehaul.reading.tables.table import Table, joined
from surehaul.reading.tables.vocabulary import SITE_COLUMN, is_total

# Cells, and the routes that they are for.
Covering = tuple[Cells, Positions]


def from_matrix(
    matrix: Matrix, routes: Table, role: str, transposed: bool, whole: bool
) -> Covering:
    """A tie takes the way the costs lie. If `whole`, the matrix must have every route's sites."""
    check_shape(matrix)
    rows, columns = (replace(e, sites=e.sites + e.empty) for e in (matrix.rows, matrix.columns))
    matrix = replace(matrix, rows=rows, columns=columns)
    first = matrix if matrix.transposed == transposed else matrix.flipped()
    ways = [upright(matrix)] if matrix.rows.side or matrix.columns.side else []
    ends = [routes.columns[column].distinct_text() for column in SITE_COLUMN.values()]
    best = max(
        ways or [first, first.flipped()],
        key=lambda way: sum(
            count_known(side.row_names, names)
            for side, (names, _) in zip((way, way.flipped()), ends, strict=True)
        ),
    )
    faults, lines = [], []
    for side, column, (names, codes) in zip(
        (best, best.flipped()), SITE_COLUMN.values(), ends, strict=True
    ):
        index = SiteIndex(side.row_names.text())
        faults += [
            f"{side.row_names.place(row)}: duplicate {column} {quoted(index.names[row])}"
            for row in index.repeats
        ]
        positions = np.array([index.find(name) for name in names], np.intp)
        faults += [
            f"{best.place}: the {column} {index.why_not(name, f'this {role} matrix')}"
            for name, position in zip(names, positions.tolist(), strict=True)
            if position < 0 and whole
        ]
        lines.append(np.array([*side.rows.sites, -1])[positions[codes]])
    if faults:
        raise InputError.listing(faults)
    covered = np.flatnonzero((lines[0] >= 0) & (lines[1] >= 0))
    return best.route_cells(lines[0][covered], lines[1][covered]), covered


def check_names(matrix: Matrix, routes: Table) -> None:
    """A matrix for some of the routes must name their sites, or a slip would lose its figures."""
    ends = (routes.columns[column].distinct_text()[0] for column in SITE_COLUMN.values())
    index = SiteIndex(list(dict.fromkeys(name for names in ends for name in names)))
    faults = [
        f"{names.place(row)}: {index.why_not(name, 'the routes')}"
        for names in (matrix.row_names, matrix.flipped().row_names)
        for row, name in enumerate(names.text())
        if index.find(name) < 0
    ]
    if faults:
        raise InputError.listing(faults)


def from_list(listed: Table, routes: Table, role: str) -> Covering:
    """A list that has no modes speaks for each of the routes between two sites."""
    cells = listed.columns[role]
    columns = [*SITE_COLUMN.values(), *(["mode"] if "mode" in listed and "mode" in routes else [])]
    indexes = {name: SiteIndex(_spellings(routes, listed, name)) for name in columns}
    wanted = list(_keys(routes, indexes))
    known, causes = set(wanted), {}
    row_of: dict[tuple[int, ...], int] = {}
    for row, key in enumerate(_keys(listed, indexes)):
        if key not in known:
            if cell_text(cells.values[row]) and not is_total(
                cell_text(listed.columns["origin"].values[row])
            ):
                causes[row] = f"there is no route {_between(listed, row)}"
        elif row_of.setdefault(key, row) != row:
            causes[row] = f"duplicate route, first given at {cells.place(row_of[key])}"
    faults = Faults(lambda _, row, column: listed.place(row, column))
    faults.add(role, "origin", np.isin(np.arange(len(listed)), list(causes)), causes.__getitem__)
    faults.raise_any()
    rows = np.array([row_of.get(key, -1) for key in wanted], np.intp)
    covered = np.flatnonzero(rows >= 0)
    return cells.take(rows[covered]), covered


def gathered(coverings: Sequence[Covering], routes: Table, role: str, label: str) -> Cells:
    """One cell for each route: a blank if none covers it."""
    if len(coverings) == 1 and len(coverings[0][1]) == len(routes):
        return coverings[0][0]
    absent = blanks(len(routes), lambda route: f"{label}, no row {_between(routes, route)}")
    every = joined([absent, *(cells for cells, _ in coverings)])
    picked, start = np.arange(len(routes)), len(routes)
    for cells, covered in coverings:
        for at in np.flatnonzero(picked[covered] >= len(routes))[:1].tolist():
            other = every.place(int(picked[covered[at]]))
            raise InputError(f"{cells.place(at)} and {other} both give {role}: delete one")
        picked[covered] = start + np.arange(len(covered))
        start += len(covered)
    return every.take(picked)


def _spellings(routes: Table, listed: Table, column: str) -> list[str]:
    """The routes' names. Two that differ only in case stay apart if the list has both as well."""
    exact = set(listed.columns[column].distinct_text()[0])
    names = routes.columns[column].distinct_text()[0]
    plain = {name_key(name): name for name in names}
    plain |= {name_key(name): name for name in names if name in exact}
    return [name for name in names if name in exact or plain[name_key(name)] == name]


def _keys(table: Table, indexes: Mapping[str, SiteIndex]) -> Iterator[tuple[int, ...]]:
    """Each row's names, however they are spelled, with -1 for one that no route has."""
    keys = []
    for column, index in indexes.items():
        names, codes = table.columns[column].distinct_text()
        keys.append(np.array(list(map(index.find, names)), np.intp)[codes].tolist())
    return zip(*keys, strict=True)


def _between(table: Table, row: int) -> str:
    origin, destination = (quoted(table.columns[end].values[row]) for end in SITE_COLUMN.values())
    return f"from {origin} to {destination}"
