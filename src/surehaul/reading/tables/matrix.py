"""A matrix on a sheet: site names along two edges, and perhaps supply and demand in margins."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import permutations
from typing import Any

import numpy as np

from surehaul.base.arrays import Floats
from surehaul.reading.formats.cells import Cells, Grid, Objects, Positions, cell_text, objects
from surehaul.reading.tables.blocks import row_text, title_above
from surehaul.reading.tables.numerals import is_number, read_numbers
from surehaul.reading.tables.site_names import name_key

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
    figures: dict[int, int] = field(default_factory=dict)  # as margins, for the costs of sites
    named: bool = True  # if not, `head` is only where its first figures are
    names: Cells | None = None  # given to an edge that has none

    @property
    def lines(self) -> list[int]:
        return [*self.sites, *self.margins, *self.figures, *self.totals, *self.unnamed]

    def placed(self, lines: Positions, cross: Positions) -> "Edge":
        return replace(
            self,
            head=int(cross[self.head]),
            sites=lines[self.sites].tolist(),
            margins={int(lines[line]): int(cross[at]) for line, at in self.margins.items()},
            figures={int(lines[line]): int(cross[at]) for line, at in self.figures.items()},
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
        return self.line(self.rows.head) if self.rows.names is None else self.rows.names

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
    def body_area(self) -> tuple[slice, list[int]]:
        down, across = (self.columns, self.rows) if self.transposed else (self.rows, self.columns)
        return slice(down.sites[0], down.sites[-1] + 1), across.sites

    @property
    def place(self) -> str:
        return self.cells([self.columns.head], self.rows.head).place(0)

    @property
    def titles(self) -> list[str]:
        """What its corner says, and then what stands above it."""
        upright = self.flipped() if self.transposed else self
        top = min(upright.columns.head, *upright.rows.lines)
        span = range(upright.rows.head, max(upright.columns.lines) + 1)
        row, column = upright.columns.head, upright.rows.head
        for first, last in self.grid.merged:
            if first[0] <= row <= last[0] and first[1] <= column <= last[1]:
                row, column = first
        title = title_above(self.grid, top, span)
        if top and not title:
            # The title may share its row with a word over the names, such as "Shops".
            texts = row_text(self.grid, top - 1, slice(max(span.start - 1, 0), span.stop))
            words = list(filter(None, texts))
            if len(words) == 2 and any(texts[: 1 + (span.start > 0)]) and not is_number(words[1]):
                title = words[0]
        corner = cell_text(self.grid.values[row, column])
        named = upright.rows.named and upright.columns.named
        return [text for text in dict.fromkeys([corner if named else "", title]) if text]

    @cached_property
    def figures(self) -> Floats:
        """Its body, roughly."""
        return rough_figures(self.body.values).reshape(len(self.rows.sites), -1)

    @cached_property
    def keys(self) -> tuple[set[str], set[str]]:
        """The names of its rows and of its columns."""
        rows, columns = ({*map(name_key, way.row_names.text())} for way in (self, self.flipped()))
        return rows, columns


def rough_figures(values: Objects) -> Floats:
    """A rough reading, only to recognise sums: what is no number counts as 0."""
    listed = values.ravel().tolist()
    rough = {cell: _rough(cell) for cell in dict.fromkeys(listed)}
    figures = np.fromiter(map(rough.__getitem__, listed), np.float64, len(listed))
    return np.clip(figures, -1e150, 1e150).reshape(values.shape)


def _rough(cell: Any) -> float:
    if not is_number(cell):
        return 0.0
    try:
        return float(cell)
    except (ValueError, OverflowError):
        one = Cells(objects([cell]), str)
        values = (float(read_numbers(one, mark).values[0]) for mark in ".,")
        return next((value for value in values if value == value), 0.0)
