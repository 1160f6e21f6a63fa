"""Decides which matrix holds what, and turns matrices into the three tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from surehaul.base.arrays import Floats
from surehaul.base.errors import InputError
from surehaul.reading.formats.cells import Block, Cells, address, cell_text, objects, quoted
from surehaul.reading.tables.blocks import check_widths
from surehaul.reading.tables.headings import Vocabulary, heading_key
from surehaul.reading.tables.matrix import NO_ROUTE, Matrix
from surehaul.reading.tables.numerals import is_number, read_numbers
from surehaul.reading.tables.site_names import SiteIndex
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import ROUTE_EXTRAS, SITE_COLUMN, role_named, role_titled


def matrix_role(matrix: Matrix, routes: Vocabulary) -> str | None:
    """The routes column that a matrix holds, or "solution", if its title or sheet says."""
    names = [*matrix.titles, matrix.grid.name]
    for role, heading in routes.chosen.items():
        if (
            heading
            and role not in SITE_COLUMN.values()
            and heading_key(heading) in map(heading_key, names)
        ):
            return role
    sheet = role_named(matrix.grid.name)
    if sheet in ROUTE_EXTRAS:
        return sheet
    for title in matrix.titles:
        if announced := role_titled(title):
            return announced
    if role_titled(matrix.grid.name, ["solution"]):
        return "solution"
    return "mean" if sheet == "routes" else None


def upright(matrix: Matrix) -> Matrix:
    """`matrix` with origins as its rows, if its margins are labelled."""
    turn = matrix.columns.side == "demand" or matrix.rows.side == "supply"
    return matrix.flipped() if turn else matrix


def margin_lines(matrix: Matrix) -> list[int]:
    """The columns that may hold a figure for each row: labelled, or else not sums of the rows."""
    edge = matrix.columns
    if edge.margins:
        return list(edge.margins)
    outside = [line for line in edge.unnamed if not edge.sites[0] < line < edge.sites[-1]]
    lines = [line for line in [*edge.totals, *outside] if not _is_sum(matrix, line)]
    # "Total cost, 515" under a tableau is no rival to a full margin.
    return [line for line in lines if all(map(is_number, matrix.line(line).values))] or lines


def along(matrix: Matrix, side: str) -> Matrix:
    """An upright matrix, turned so that its rows are the sites of "supply" or "demand"."""
    return matrix if side == "supply" else matrix.flipped()


def has_margins(matrix: Matrix) -> bool:
    return bool(margin_lines(matrix) and margin_lines(matrix.flipped()))


def looks_solved(matrix: Matrix) -> bool:
    """Whether the body is shipments: it meets each demand and keeps within each supply."""
    matrix = upright(matrix)
    supply, demand = matrix.columns, matrix.rows
    demands = [*demand.margins, *demand.totals, *demand.unnamed]
    if min(len(supply.sites), len(demand.sites)) < 2 or not demands:
        return False
    sent = _figures(matrix.body).reshape(len(demand.sites), -1).sum(axis=1)
    within = all((sent <= _figures(matrix.line(at)) + 1e-9).all() for at in supply.margins)
    meets = any(_is_sum(matrix.flipped(), at) for at in demand.margins)
    body = matrix.body.values.tolist()
    unread = (cell for cell in set(body) if not is_number(cell))
    empty = not _figures(matrix.body).any() and all(
        cell_text(c).casefold() in NO_ROUTE for c in unread
    )
    return (within and meets) or empty


def margin_table(matrix: Matrix, side: str, vocabulary: Vocabulary) -> Table:
    """The supply or demand table in the margin of an upright matrix."""
    matrix = along(matrix, side)
    edge, lines = matrix.columns, margin_lines(matrix)
    if edge.side not in (None, side):
        raise InputError(
            f"{matrix.place}: the margins of this matrix must be one of supply and, across it, "
            f"one of demand, but the {side} margin is labelled {edge.side}"
        )
    labels = matrix.cells([edge.margins.get(line, edge.head) for line in lines], lines)
    if not edge.margins and len(lines) > 1:
        raise InputError(
            f"{labels.place(0)} and {labels.place(1)} could each head the {side}: "
            f'write "{side.title()}" in one of them'
        )
    block = Block(
        matrix.grid.label,
        side,
        [SITE_COLUMN[side], *(labels.text() if edge.margins else [side])],
        lambda index: matrix.line(lines[index - 1]) if index else matrix.row_names,
        lambda index: labels.place(index - 1).rpartition("(")[2].rstrip(")"),
    )
    table = Table.of(block, vocabulary)
    line = lines[list(block.headings).index(table.headings[side]) - 1]
    if not edge.margins:
        table.notes.append(f"The {side} margin has no label: check that it is the {side}.")
    return replace(table, label=_span(matrix, line, line))


def routes_table(matrix: Matrix) -> Table:
    """One row for each cell of an upright matrix that is a route."""
    check_shape(matrix)
    body = matrix.body
    cells = body.values.tolist()
    absent = {c for c in set(cells) if isinstance(c, str) and c.strip().casefold() in NO_ROUTE}
    kept = np.flatnonzero([cell not in absent for cell in cells])
    origins, destinations = np.divmod(kept, len(matrix.columns.sites))
    columns = {
        "origin": matrix.row_names.take(origins),
        "destination": matrix.flipped().row_names.take(destinations),
        "mean": body.take(kept),
    }
    return Table(extent(matrix), columns, {})


def matching_cells(matrix: Matrix, routes: Table, role: str, transposed: bool) -> Cells:
    """The cell of `matrix` for each route, by site name. A tie takes the way the costs lie."""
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
            if position < 0
        ]
        lines.append(np.array(side.rows.sites)[positions[codes]])
    if faults:
        raise InputError.listing(faults)
    return best.route_cells(lines[0], lines[1])


def count_known(cells: Cells, names: Sequence[str]) -> int:
    index = SiteIndex(names)
    return sum(index.find(name) >= 0 for name in cells.text())


def facing(matrix: Matrix, tables: Mapping[str, Table]) -> Matrix:
    """`matrix` with origins as its rows, going by its labels or else by the site tables."""
    if matrix.rows.side or matrix.columns.side:
        return upright(matrix)
    return max((matrix, matrix.flipped()), key=lambda way: known_sites(way, tables))


def known_sites(matrix: Matrix, tables: Mapping[str, Table]) -> int:
    """How many of the names on an upright matrix the supply and demand tables have."""
    return sum(
        count_known(way.row_names, tables[side].text(column))
        for way, (side, column) in zip((matrix, matrix.flipped()), SITE_COLUMN.items(), strict=True)
        if side in tables
    )


def check_shape(matrix: Matrix) -> None:
    """Refuse a matrix in which a line of figures would be dropped or shifted unseen."""
    flat = matrix.flipped() if matrix.transposed else matrix
    if flat.grid.widths is not None and (flat.columns.margins or not flat.rows.unnamed):
        check_widths(flat.grid, flat.columns.head, np.array(flat.rows.lines))
    for way in (matrix, matrix.flipped()):
        edge = way.columns
        for line in edge.beyond:
            name = way.cells([edge.head], line)
            raise InputError(
                f"{name.place(0)}: {quoted(name.values[0])} lies beyond the margin. If it is a "
                "site, move it beside the others, and if not, set it apart with an empty line"
            )
        for line in edge.unnamed:
            # Figures before the names, or beyond a labelled margin, are row numbers or remarks.
            if line < way.rows.head or line in margin_lines(way) or _is_sum(way, line):
                continue
            place = way.cells([edge.head], line).place(0)
            raise InputError(f"{place}: a site's name is missing here, beside its figures")


def extent(matrix: Matrix) -> str:
    """Such as 'plan.xlsx, sheet May, cells C5:F7'."""
    return _span(matrix, matrix.columns.sites[0], matrix.columns.sites[-1])


def _span(matrix: Matrix, first: int, last: int) -> str:
    ends = (matrix.rows.sites[0], first), (matrix.rows.sites[-1], last)
    cells = [address(*(end[::-1] if matrix.transposed else end)) for end in ends]
    return f"{matrix.grid.label}, cells {':'.join(cells)}"


def _figures(cells: Cells) -> Floats:
    """A rough reading, only to recognise sums: what is no number counts as 0."""
    listed = cells.values.tolist()
    rough = {cell: _rough(cell) for cell in dict.fromkeys(listed)}
    return np.fromiter(map(rough.__getitem__, listed), np.float64, len(listed))


def _rough(cell: Any) -> float:
    if not is_number(cell):
        return 0.0
    try:
        return float(cell)
    except (ValueError, OverflowError):
        one = Cells(objects([cell]), str)
        values = (float(read_numbers(one, mark).values[0]) for mark in ".,")
        return next((value for value in values if value == value), 0.0)


def _is_sum(matrix: Matrix, column: int) -> bool:
    """Whether a column holds the sums of the rows."""
    if len(matrix.columns.sites) < 2:
        return False
    sums = _figures(matrix.body).reshape(len(matrix.rows.sites), -1).sum(axis=1)
    return bool(sums.any() and np.allclose(sums, _figures(matrix.line(column)), rtol=1e-9))
