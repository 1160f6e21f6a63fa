"""Ranges of cells, as a spreadsheet writes them: A2:E6, or A2:C down to the end of a table."""

import re
from dataclasses import dataclass

import numpy as np

from surehaul.base.errors import InputError
from surehaul.reading.formats.cells import PROGRAM, Block, Grid, address, cell_at
from surehaul.reading.tables.leftovers import Area

RANGE = re.compile(
    r"\$?([A-Z]{1,3})(?:\$?([1-9]\d{0,7}))?(?::\$?([A-Z]{1,3})(?:\$?([1-9]\d{0,7}))?)?",
    re.IGNORECASE | re.ASCII,
)


@dataclass(frozen=True, eq=False)
class Region:
    grid: Grid
    rows: range
    columns: range

    @classmethod
    def of(cls, grid: Grid, area: Area) -> "Region":
        rows, columns = area
        return cls(grid, range(rows.start, rows.stop), range(min(columns), max(columns) + 1))

    @property
    def area(self) -> Area:
        return slice(self.rows.start, self.rows.stop), self.columns

    @property
    def corners(self) -> str:
        first, last = (address(self.rows[at], self.columns[at]) for at in (0, -1))
        return f"{first}:{last}"

    @property
    def open_ended(self) -> str:
        """As a range that takes in rows added below, if an empty row ends it now."""
        below = self.grid.filled[self.rows.stop : self.rows.stop + 1, self.columns]
        gaps = not self.grid.filled[self.area].any(axis=1).all()
        return self.corners if below.any() or gaps else self.corners.rstrip("0123456789")

    @property
    def place(self) -> str:
        return f"{self.grid.label}, cells {self.corners}"


def is_range(text: str) -> bool:
    """A bare "DC" is a name, and "A1" a cell."""
    parts = RANGE.fullmatch(text.strip())
    return parts is not None and bool(parts[2] or parts[3])


def region_at(grid: Grid, text: str) -> Region:
    """The filled part of a range. With no last row, it ends at the first empty one."""
    parts = RANGE.fullmatch(text.strip())
    assert parts is not None
    top, left = cell_at(parts[1] + (parts[2] or "1"))
    last_row = parts[4] if parts[3] else parts[2]
    bottom, right = cell_at((parts[3] or parts[1]) + (last_row or "99999999"))
    (top, bottom), (left, right) = sorted((top, bottom)), sorted((left, right))
    filled = grid.filled[top : bottom + 1, left : right + 1]
    rows = np.flatnonzero(filled.any(axis=1))
    if not len(rows):
        raise InputError(f"{grid.label}: the range {text.strip()} is empty")
    if parts[2] and not last_row:
        rows = rows[: int(np.argmax(np.diff(rows, append=rows[-1] + 2) > 1)) + 1]
    # Empty lines at the edges of a closed range stay: they may be sites without routes.
    first, last = (0, len(filled) - 1) if last_row else (int(rows[0]), int(rows[-1]))
    return Region(grid, range(top + first, top + last + 1), range(left, left + filled.shape[1]))


def as_grid(sheet: Grid | Block) -> Grid:
    """A table that names its own columns, laid out with its headings in the first row."""
    if isinstance(sheet, Grid):
        return sheet
    columns = [sheet.column(at).values for at in range(len(sheet.headings))]
    values = np.full((1 + max(map(len, columns), default=0), len(columns)), "", object)
    for at, cells in enumerate(columns):
        values[:, at] = [sheet.headings[at], *("" if c != c else c for c in cells.tolist())]
    return Grid(sheet.label, sheet.name, values, PROGRAM)
