"""A matrix on a sheet: site names along two edges, and perhaps supply and demand in margins."""

from dataclasses import dataclass, field, replace
from itertools import permutations
from typing import Any

import numpy as np

from surehaul.reading.formats.cells import Cells, Grid, Positions, cell_text
from surehaul.reading.tables.blocks import title_above

NO_ROUTE = frozenset(["", "-", "--", "–", "—", "−", "x", "×", "m", "n/a", "na", "inf", "∞"])


@dataclass(frozen=True)
class Edge:
    """The rows, or the columns, of a matrix, as positions in its grid."""

    head: int  # the line across them that holds their names
    sites: list[int] = field(default_factory=list)
    margins: dict[int, int] = field(default_factory=dict)  # line -> the cross line of its label
    side: str | None = None  # what the labels say the margins hold: "supply" or "demand"
    totals: list[int] = field(default_factory=list)
    unnamed: list[int] = field(default_factory=list)  # lines of numbers with no name
    empty: list[int] = field(default_factory=list)  # last lines with only a name: maybe sites
    beyond: list[int] = field(default_factory=list)  # lines like a site's, but past the margin

    @property
    def lines(self) -> list[int]:
        return [*self.sites, *self.margins, *self.totals, *self.unnamed]

    def placed(self, lines: Positions, cross: Positions) -> "Edge":
        return replace(
            self,
            head=int(cross[self.head]),
            sites=lines[self.sites].tolist(),
            margins={int(lines[line]): int(cross[at]) for line, at in self.margins.items()},
            totals=lines[self.totals].tolist(),
            unnamed=lines[self.unnamed].tolist(),
            empty=lines[self.empty].tolist(),
            beyond=lines[self.beyond].tolist(),
        )


@dataclass(frozen=True, eq=False)
class Matrix:
    """A margin among the `columns` holds a figure for each of the `rows`, and the reverse."""

    grid: Grid
    rows: Edge
    columns: Edge
    transposed: bool = False

    def flipped(self) -> "Matrix":
        return Matrix(self.grid, self.columns, self.rows, not self.transposed)

    def cells(self, rows: Any, columns: Any) -> Cells:
        down, across = (columns, rows) if self.transposed else (rows, columns)
        return self.grid.cells(np.asarray(down, np.intp), np.asarray(across, np.intp))

    def line(self, column: int) -> Cells:
        """One cell for each row's site."""
        return self.cells(self.rows.sites, column)

    @property
    def row_names(self) -> Cells:
        return self.line(self.rows.head)

    @property
    def body(self) -> Cells:
        rows, columns = self.rows.sites, self.columns.sites
        return self.route_cells(np.repeat(rows, len(columns)), np.tile(columns, len(rows)))

    def route_cells(self, rows: Positions, columns: Positions) -> Cells:
        """Cells of the body, where a merged cell gives its value to each route that it covers."""
        if not self.grid.merged:
            return self.cells(rows, columns)
        height, width = self.grid.values.shape[:: -1 if self.transposed else 1]
        holders = np.arange(height * width).reshape(height, width)
        site_rows, site_columns = set(self.rows.sites), set(self.columns.sites)
        for corners in self.grid.merged:
            (top, left), (bottom, right) = (at[::-1] if self.transposed else at for at in corners)
            if top in site_rows and left in site_columns:
                holders[top : bottom + 1, left : right + 1] = holders[top, left]
        return self.cells(*np.divmod(holders[rows, columns], width))

    @property
    def area(self) -> tuple[slice, range]:
        """The rows and columns of its grid that it takes up, with names, margins and totals."""
        down, across = (
            [other.head, *edge.lines, *other.margins.values()]
            for edge, other in permutations((self.rows, self.columns))
        )
        down, across = (across, down) if self.transposed else (down, across)
        return slice(min(down), max(down) + 1), range(min(across), max(across) + 1)

    @property
    def place(self) -> str:
        return self.cells([self.columns.head], self.rows.head).place(0)

    @property
    def titles(self) -> list[str]:
        """What its corner says, and then what stands above it."""
        upright = self.flipped() if self.transposed else self
        top = min(upright.columns.head, *upright.rows.lines)
        span = range(upright.rows.head, max(upright.columns.lines) + 1)
        corner = cell_text(self.grid.values[upright.columns.head, upright.rows.head])
        return [text for text in (corner, title_above(self.grid, top, span)) if text]
