"""Cuts the rows under a row of headings out of a grid."""

from collections.abc import Sequence

import numpy as np

from surehaul.base.errors import MOST_FAULTS_SHOWN, InputError
from surehaul.reading.formats.cells import Block, Cells, Grid, Positions, address, cell_text, quoted
from surehaul.reading.tables.headings import Vocabulary

_MOST_TITLE_ROWS = 200


def row_text(grid: Grid, row: int, columns: Sequence[int] | slice = slice(None)) -> list[str]:
    return [cell_text(value) for value in grid.values[row, columns].tolist()]


def likeliest_header(grid: Grid, vocabulary: Vocabulary) -> int:
    """The first row that names every required column, or else the one that comes nearest."""
    rows = np.flatnonzero(grid.filled.any(axis=1))[:_MOST_TITLE_ROWS].tolist()
    if not rows:
        raise InputError(f"{grid.label}: it is empty")
    return int(
        min(rows, key=lambda r: (len(vocabulary.missing(row_text(grid, r))), _sparse(grid, r)))
    )


def block_under(grid: Grid, header: int, columns: range, end: int, start: int = 0) -> Block:
    """The rows from `header` to `end`, less those that are empty or repeat the headings."""
    span = slice(columns.start, columns.stop)
    headings = row_text(grid, header, span)
    rows = header + 1 + np.flatnonzero(grid.filled[header + 1 : end, span].any(axis=1))
    rows = rows[rows >= start]
    repeats = rows[~grid.starts_with_digit[rows, span].any(axis=1)]
    repeats = repeats[(grid.values[repeats, span] == grid.values[header, span]).all(axis=1)]
    rows = rows[~np.isin(rows, repeats)]

    def column(index: int) -> Cells:
        check_widths(grid, header, rows)
        return grid.cells(_merged_rows(grid, rows, columns[index]), columns[index])

    return Block(
        grid.label, grid.name, headings, column, lambda i: f"cell {address(header, columns[i])}"
    )


def check_widths(grid: Grid, header: int, rows: Positions) -> None:
    """Refuse rows that outrun their headings: an unquoted 1,200 shifts every later cell."""
    if grid.widths is None:
        return
    width = int(grid.widths[header])
    overrun = grid.filled[rows, width:].any(axis=1)
    # A trailing delimiter is harmless, unless the last column may be blank and hide a shift.
    if not grid.filled[rows[grid.widths[rows] == width], width - 1].all():
        overrun |= grid.widths[rows] > width
    long = rows[overrun]
    faults = [
        f"{grid.place(row, width)}: the row has {grid.widths[row]} cells, but there are {width} "
        "headings. Put quotes around a name or number that holds "
        + (quoted(grid.dialect) if grid.dialect.strip() else "a tab")
        for row in long[:MOST_FAULTS_SHOWN].tolist()
    ]
    if faults:
        raise InputError.listing(faults, len(long))


def _merged_rows(grid: Grid, rows: Positions, column: int) -> Positions:
    """`rows`, with each one inside a merged cell replaced by the row that holds its value."""
    if not grid.merged:
        return rows
    holders = np.arange(len(grid.values))
    for (top, left), (bottom, _) in grid.merged:
        if left == column:
            holders[top : bottom + 1] = top
    return holders[rows]


def _sparse(grid: Grid, row: int) -> bool:
    """Whether a row looks like a title rather than headings."""
    return int(grid.filled[row].sum()) < 2


def title_above(grid: Grid, row: int, columns: range) -> str:
    """The text that stands alone over these columns, a row or few above `row`."""
    span = slice(max(columns.start - 1, 0), columns.stop)
    for above in range(row - 1, max(row - 4, -1), -1):
        texts = [text for text in row_text(grid, above, span) if text]
        if texts:
            return texts[0] if len(texts) == 1 else ""
    return ""
