"""Decides which matrix holds what, and turns matrices into the three tables."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from surehaul.base.errors import InputError
from surehaul.reading.formats.cells import Block, Cells, cell_text, quoted
from surehaul.reading.tables.blocks import check_widths
from surehaul.reading.tables.headings import Vocabulary, heading_key
from surehaul.reading.tables.matrix import NO_ROUTE, Matrix, rough_figures
from surehaul.reading.tables.numerals import is_number
from surehaul.reading.tables.regions import Region
from surehaul.reading.tables.site_names import SiteIndex
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import (
    NAME_COLUMN,
    ROUTE_EXTRAS,
    SITE_COLUMN,
    is_fixed_cost,
    role_named,
    role_titled,
)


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
        if is_fixed_cost(title):
            return "fixed_cost"
        if announced := role_titled(title):
            by_distance = announced == "mean" and "per_distance" in routes.candidates([title])
            return "per_distance" if by_distance else announced
    if is_fixed_cost(matrix.grid.name):
        return "fixed_cost"
    if announced := role_titled(matrix.grid.name, ["solution", "distance"]):
        return announced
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
    lines = [line for line in [*edge.totals, *outside] if not is_sum(matrix, line)]
    lines = [line for line in lines if _has_figures(matrix, line)]
    # "Total cost, 515" under a tableau is no rival to a full margin.
    return [line for line in lines if all(map(is_number, matrix.line(line).values))] or lines


def along(matrix: Matrix, side: str) -> Matrix:
    """An upright matrix, turned so that its rows are the sites of "supply" or "demand"."""
    return matrix if side == "supply" else matrix.flipped()


def has_margins(matrix: Matrix) -> bool:
    return bool(margin_lines(matrix) and margin_lines(matrix.flipped()))


def looks_solved(matrix: Matrix) -> bool:
    """Whether the body is shipments: all zero, or meeting each demand within each supply."""
    matrix = upright(matrix)
    supply, demand = matrix.columns, matrix.rows
    if min(len(supply.sites), len(demand.sites)) < 2:
        return False
    if not matrix.figures.any():
        cells = set(matrix.body.values.tolist())
        return all(is_number(cell) or cell_text(cell).casefold() in NO_ROUTE for cell in cells)
    sent = matrix.figures.sum(axis=1) - 1e-9
    within = all((sent <= rough_figures(matrix.line(at).values)).all() for at in supply.margins)
    return within and any(is_sum(matrix.flipped(), at) for at in demand.margins)


def margin_table(matrix: Matrix, role: str, vocabulary: Vocabulary) -> Table:
    """The supply, demand or hubs table in the margins beside the rows of a matrix."""
    edge, lines = matrix.columns, margin_lines(matrix)
    if role != "hubs" and edge.side not in (None, role):
        raise InputError(
            f"{matrix.place}: the margins of this matrix must be one of supply and, across it, "
            f"one of demand, but the {role} margin is labelled {edge.side}"
        )
    label_at = edge.margins | edge.figures
    lines = [*(lines if edge.margins or role != "hubs" else ()), *edge.figures]
    labels = matrix.cells([label_at.get(line, edge.head) for line in lines], lines)
    texts = zip(lines, labels.text(), strict=True)
    block = Block(
        matrix.grid.label,
        role,
        [NAME_COLUMN[role], *(text if line in label_at else role for line, text in texts)],
        lambda index: matrix.line(lines[index - 1]) if index else matrix.row_names,
        lambda index: labels.place(index - 1).rpartition("(")[2].rstrip(")"),
    )
    table = Table.of(block, vocabulary)
    line = lines[list(block.headings).index(table.headings[role]) - 1 if role in table else 0]
    if not edge.margins and role != "hubs":
        table.notes.append(f"The {role} margin has no label: check that it is the {role}.")
    return replace(table, label=line_region(matrix, line, line).place)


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


def count_known(cells: Cells, names: Sequence[str]) -> int:
    index = SiteIndex(names)
    return sum(index.find(name) >= 0 for name in cells.text())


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
            if line < way.rows.head or line in margin_lines(way) or is_sum(way, line):
                continue
            if not _has_figures(way, line) and line > edge.sites[-1]:
                continue
            place = way.cells([edge.head], line).place(0)
            raise InputError(f"{place}: a site's name is missing here, beside its figures")


def extent(matrix: Matrix) -> str:
    """Such as 'plan.xlsx, sheet May, cells C5:F7'."""
    return line_region(matrix, matrix.columns.sites[0], matrix.columns.sites[-1]).place


def line_region(matrix: Matrix, first: int, last: int) -> Region:
    """The cells of some columns, beside the sites of the rows."""
    spans = range(matrix.rows.sites[0], matrix.rows.sites[-1] + 1), range(first, last + 1)
    return Region(matrix.grid, *(spans[::-1] if matrix.transposed else spans))


def is_sum(matrix: Matrix, column: int) -> bool:
    """Whether a column holds the sums of the rows."""
    if len(matrix.columns.sites) < 2:
        return False
    sums = matrix.figures.sum(axis=1)
    stated = rough_figures(matrix.line(column).values)
    return bool(sums.any() and np.allclose(sums, stated, rtol=1e-9))


def _has_figures(matrix: Matrix, column: int) -> bool:
    """A line that has a figure only in the margin holds that margin's sum."""
    return any(map(is_number, matrix.line(column).values))
