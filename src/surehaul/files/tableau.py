"""Finds matrices on a sheet: site names along two edges, perhaps supply and demand in margins.

Each cell is given a kind, and empty rows and columns are set aside. From every cell that could be
the corner between the two lines of names, one walk goes right and another down. The two walks are
the same code on the transposed kinds, so a "line" below is a row or a column.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from surehaul.files.blocks import title_above
from surehaul.files.cells import Cells, Grid, Positions, cell_text
from surehaul.files.headings import Vocabulary, heading_keys
from surehaul.files.numerals import is_number
from surehaul.files.vocabulary import is_total
from surehaul.model.arrays import Mask

NO_ROUTE = frozenset(["", "-", "--", "–", "—", "−", "x", "×", "m", "n/a", "na", "inf", "∞"])
_BLANK, _NUMBER, _MARK, _TEXT, _TOTAL, _SUPPLY, _DEMAND = range(7)
_SIDES = {_SUPPLY: "supply", _DEMAND: "demand"}
_RELATIONS = frozenset(["<=", ">=", "=", "==", "≤", "≥", "<", ">"])
_SUMS = frozenset(
    "shipped totalshipped received totalreceived sent totalsent used delivered totaldelivered "
    "totalin totalout rowtotal columntotal quantity qty".split()
)
_MOST_CORNERS = 1000
Kinds = NDArray[np.int8]


@dataclass(frozen=True)
class Edge:
    """The rows, or the columns, of a matrix, as positions in its grid."""

    head: int  # the line across them that holds their names
    sites: list[int] = field(default_factory=list)
    margins: dict[int, int] = field(default_factory=dict)  # line -> the cross line of its label
    side: str | None = None  # what the labels say the margins hold: "supply" or "demand"
    totals: list[int] = field(default_factory=list)
    unnamed: list[int] = field(default_factory=list)  # lines of numbers with no name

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
        return self.cells(np.repeat(rows, len(columns)), np.tile(columns, len(rows)))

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


def find_matrices(grid: Grid, vocabularies: Mapping[str, Vocabulary]) -> list[Matrix]:
    rows, columns = (np.flatnonzero(grid.filled.any(axis=axis)) for axis in (1, 0))
    if len(rows) < 2 or len(columns) < 2:
        return []
    kinds = _kinds(grid.values[np.ix_(rows, columns)], vocabularies)
    row_gaps, column_gaps = (np.diff(kept, prepend=-2) > 1 for kept in (rows, columns))
    names = grid.values[np.ix_(rows, columns)]
    corners = _corners(kinds, row_gaps, column_gaps)
    matrices = []
    for _ in range(_MOST_CORNERS):
        top, left = divmod(int(corners.argmax()), corners.shape[1])
        if not corners[top, left]:
            break
        corners[top, left] = False
        down, across = _Walk(kinds, names, row_gaps), _Walk(kinds.T, names.T, column_gaps)
        wide = Edge(top, _first_run(kinds[top], left, column_gaps))
        tall = down.edge(top, left, wide)
        wide = across.edge(left, top, tall)
        tall = down.edge(top, left, wide)
        if not (tall.sites and wide.sites):
            continue
        body = kinds[np.ix_(tall.sites, wide.sites)]
        if tall.side or wide.side or (body == _NUMBER).sum() > (body >= _TEXT).sum():
            matrices.append(Matrix(grid, tall.placed(rows, columns), wide.placed(columns, rows)))
            corners[top : max(tall.lines) + 1, left : max(wide.lines) + 1] &= (
                kinds[top : max(tall.lines) + 1, left : max(wide.lines) + 1] == _TEXT
            ) & (not (tall.side and wide.side))
    return matrices


def _kinds(values: NDArray[Any], vocabularies: Mapping[str, Vocabulary]) -> Kinds:
    cells = values.ravel().tolist()
    kinds = {cell: _kind(cell, vocabularies) for cell in dict.fromkeys(cells)}
    return np.fromiter(map(kinds.__getitem__, cells), np.int8, len(cells)).reshape(values.shape)


def _kind(cell: Any, vocabularies: Mapping[str, Vocabulary]) -> int:
    if is_number(cell):
        return _NUMBER
    text = cell_text(cell)
    if not text or text in _RELATIONS:
        return _BLANK
    if text.casefold() in NO_ROUTE:
        return _MARK
    for kind, side in _SIDES.items():
        meanings = vocabularies[side].meanings(text)
        if any(name.endswith(side) and rank < 3 for rank, name in meanings):
            return kind
    return _TOTAL if is_total(text) or heading_keys(text)[1] in _SUMS else _TEXT


def _corners(kinds: Kinds, row_gaps: Mask, column_gaps: Mask) -> Mask:
    """Cells with a name or label to their right and below, and no word diagonally."""
    labels = kinds >= _SUPPLY
    labelled = labels.any(axis=1)[:-1, None] & labels.any(axis=0)[None, :-1]
    corners = np.zeros(kinds.shape, bool)
    corners[:-1, :-1] = (
        (kinds[:-1, 1:] != _BLANK)
        & (kinds[1:, :-1] != _BLANK)
        & (((kinds[1:, 1:] < _TEXT) & (kinds[:-1, :-1] != _NUMBER)) | labelled)
    )
    # A number just above or to the left shows a cell to be within some table, not at its corner.
    corners[1:] &= (kinds[:-1] != _NUMBER) | row_gaps[1:, None]
    corners[:, 1:] &= (kinds[:, :-1] != _NUMBER) | column_gaps[None, 1:]
    return corners


def _first_run(heads: Kinds, corner: int, gaps: Mask) -> list[int]:
    """A first guess at the columns, enough to judge the rows by."""
    end = corner + 2
    while end < len(heads) and heads[end] != _BLANK and not gaps[end]:
        end += 1
    return list(range(corner + 1, end))


@dataclass(frozen=True, eq=False)
class _Walk:
    kinds: Kinds
    names: NDArray[Any]
    gaps: Mask  # whether an empty line comes before each line

    def edge(self, corner: int, head: int, cross: Edge) -> Edge:
        """The lines around line `corner`, whose names are at `head` in each."""
        crossing = self.kinds[:, cross.lines]
        numbers = (crossing == _NUMBER).any(axis=1)
        words = (crossing >= _TEXT).any(axis=1)
        edge = Edge(head)
        if corner and not self.gaps[corner]:
            self._leading(edge, corner - 1, cross)
        closed = False  # a margin after the sites ends them
        for line in range(corner + 1, len(self.kinds)):
            kind = self.kinds[line, head]
            label = self._label(line, head) if numbers[line] or kind != _BLANK else None
            if label is not None and not (closed and self.gaps[line]):
                edge.margins[line] = label
                closed = bool(edge.sites)
            elif closed or (words[line] and not numbers[line] and not self._amid(line, head)):
                break
            elif kind == _TOTAL:
                edge.totals.append(line)
            elif kind == _BLANK:
                if numbers[line]:
                    edge.unnamed.append(line)
            elif self._next_block(edge, corner, line):
                break
            else:
                edge.sites.append(line)
        if not closed:
            used = (crossing != _BLANK).any(axis=1)
            # Titles and notes that follow have a name and nothing else.
            while edge.sites and not used[edge.sites[-1]]:
                edge.sites.pop()
        sides = {_SIDES[int(self.kinds[line, at])] for line, at in edge.margins.items()}
        return replace(edge, side=" and ".join(sorted(sides)) or None)

    def _leading(self, edge: Edge, line: int, cross: Edge) -> None:
        """Take the line before the names as a margin, if it is one."""
        figures = self.kinds[line, cross.sites] == _NUMBER
        if not figures.any():
            return
        label = self._label(line, edge.head)
        if label is not None:
            edge.margins[line] = label
        elif self.kinds[line, edge.head] == _BLANK and figures.mean() >= 0.5:
            edge.unnamed.append(line)

    def _label(self, line: int, head: int) -> int | None:
        """Where a line's label is. In headings of two levels, it may be on the outer one."""
        at = head - 1 if head and self.kinds[line, head] == _BLANK else head
        return at if self.kinds[line, at] >= _SUPPLY else None

    def _amid(self, line: int, head: int) -> bool:
        """Whether a line with words for figures is a faulty site, since a margin follows it."""
        if self.gaps[line] or self.kinds[line, head] == _BLANK or line + 1 == len(self.kinds):
            return False
        return bool(self.kinds[line + 1, head] >= _SUPPLY and not self.gaps[line + 1])

    def _next_block(self, edge: Edge, corner: int, line: int) -> bool:
        """Whether a named line belongs to another table. If so, cut the edge back to the gap."""
        trailing = bool(edge.unnamed) and edge.unnamed[-1] == line - 1 > corner
        again = (
            bool(edge.sites) and self.names[line, edge.head] == self.names[edge.sites[0], edge.head]
        )
        if trailing and self.gaps[line]:
            return True
        gaps = np.flatnonzero(self.gaps[corner + 2 : line + 1]) + corner + 2 if again else []
        if not len(gaps):
            return False
        for lines in (edge.sites, edge.totals, edge.unnamed):
            lines[:] = [kept for kept in lines if kept < gaps[-1]]
        return True
