"""Finds matrices on a sheet, wherever they are and whatever stands around them.

Each cell is given a kind, and empty rows and columns are set aside. From every cell that could be
the corner between the two lines of names, one walk goes right and another down. The two walks are
the same code on the transposed kinds, so a "line" below is a row or a column. Where two
readings cover the same cells, the likelier one is kept.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from surehaul.base.arrays import Mask
from surehaul.reading.formats.cells import Grid, Positions, cell_text
from surehaul.reading.tables.headings import Vocabulary, heading_keys
from surehaul.reading.tables.matrix import NO_ROUTE, Edge, Matrix
from surehaul.reading.tables.numerals import is_number
from surehaul.reading.tables.vocabulary import is_total

_BLANK, _NUMBER, _MARK, _TEXT, _TOTAL, _SUPPLY, _DEMAND = range(7)
_SIDES = {_SUPPLY: "supply", _DEMAND: "demand"}
_RELATIONS = frozenset(["<=", ">=", "=", "==", "≤", "≥", "<", ">"])
_SUMS = frozenset(
    [
        "shipped",
        "totalshipped",
        "received",
        "totalreceived",
        "sent",
        "totalsent",
        "used",
        "delivered",
        "totaldelivered",
        "totalin",
        "totalout",
        "rowtotal",
        "columntotal",
        "quantity",
        "qty",
    ]
)
_MOST_CORNERS = 1000
Kinds = NDArray[np.int8]


def find_matrices(grid: Grid, vocabularies: Mapping[str, Vocabulary]) -> list[Matrix]:
    rows, columns = (np.flatnonzero(grid.filled.any(axis=axis)) for axis in (1, 0))
    if len(rows) < 2 or len(columns) < 2:
        return []
    names = grid.values[np.ix_(rows, columns)]
    kinds = _kinds(names, vocabularies)
    row_gaps, column_gaps = (np.diff(kept, prepend=-2) > 1 for kept in (rows, columns))
    kept = ~_units_rows(kinds, names)
    rows, row_gaps, kinds, names = rows[kept], row_gaps[kept], kinds[kept], names[kept]
    corners = _corners(kinds, row_gaps, column_gaps)
    strong = (np.roll(kinds, -1, axis=0) > _NUMBER) & (np.roll(kinds, -1, axis=1) > _NUMBER)
    strong |= _labelled(kinds)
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
            # The true corner may be one step in. Any deeper, it takes words to make one likely.
            near = corners[top : top + 2, left : left + 2].copy()
            area = slice(top, max(tall.lines) + 1), slice(left, max(wide.lines) + 1)
            corners[area] &= strong[area]
            corners[top : top + 2, left : left + 2] = near
    ranks = {matrix: _likelihood(matrix) for matrix in matrices}
    # A reading that has lost to a likelier one must not take a third down with it.
    standing: list[Matrix] = []
    for matrix in sorted(matrices, key=ranks.__getitem__, reverse=True):
        if not any(ranks[other] > ranks[matrix] and _overlap(matrix, other) for other in standing):
            standing.append(matrix)
    return [matrix for matrix in matrices if matrix in standing]


def _likelihood(matrix: Matrix) -> tuple[int, ...]:
    edges = matrix.rows, matrix.columns
    return (
        sum(edge.side is not None for edge in edges),
        not any(edge.side and any(line > edge.sites[0] for line in edge.unnamed) for edge in edges),
        sum(_are_names(way.row_names.text()) for way in (matrix, matrix.flipped())),
        sum(len(edge.lines) > len(edge.sites) for edge in edges),
        len(matrix.rows.sites) * len(matrix.columns.sites),
    )


def _are_names(texts: list[str]) -> int:
    """2 for words or 1, 2, 3; 1 for a mixture; 0 for what could as well be figures."""
    words = sum(not is_number(text) for text in texts)
    if words == len(texts) or texts == [str(count + 1) for count in range(len(texts))]:
        return 2
    return int(words > 0)


def _overlap(one: Matrix, other: Matrix) -> bool:
    return all(
        first.sites[0] <= second.sites[-1] and second.sites[0] <= first.sites[-1]
        for first, second in ((one.rows, other.rows), (one.columns, other.columns))
    )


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


def _units_rows(kinds: Kinds, names: NDArray[Any]) -> Mask:
    """Rows such as "$/t, $/t, t": one word repeated, and no figure, under a row with a label."""
    labelled, figures = (np.count_nonzero(m, axis=1) for m in (kinds >= _SUPPLY, kinds == _NUMBER))
    repeats = np.count_nonzero((names[:, 1:] == names[:, :-1]) & (kinds[:, 1:] == _TEXT), axis=1)
    units: Mask = (repeats > 0) & (labelled + figures == 0) & (np.roll(labelled, 1) > 0)
    return units


def _corners(kinds: Kinds, row_gaps: Mask, column_gaps: Mask) -> Mask:
    """Cells with a name or label to their right and below, and no word diagonally."""
    labelled = _labelled(kinds)[:-1, :-1]
    corners = np.zeros(kinds.shape, bool)
    corners[:-1, :-1] = (
        (kinds[:-1, 1:] != _BLANK)
        & (kinds[1:, :-1] != _BLANK)
        & (((kinds[1:, 1:] < _TEXT) & (kinds[:-1, :-1] != _NUMBER)) | labelled)
    )
    # A number just above or to the left shows a cell to be within some table, not at its corner.
    corners[1:] &= (kinds[:-1] != _NUMBER) | row_gaps[1:, None]
    corners[:, 1:] &= (kinds[:, :-1] != _NUMBER) | column_gaps[None, 1:]
    # So does a full row just above, as in a list of routes, unless labels say otherwise.
    listed = (kinds[:-1, :-1] != _BLANK) & (kinds[:-1, 1:] != _BLANK) & ~row_gaps[1:, None]
    corners[1:, :-1] &= ~listed | _labelled(kinds)[1:, :-1]
    # The last columns of a list of routes have another column of names just before them.
    words = kinds > _NUMBER
    paired = words & np.roll(words, -1, axis=0) & np.roll(words, -2, axis=0)
    corners[:, 1:] &= ~paired[:, :-1] | column_gaps[None, 1:] | _labelled(kinds)[:, 1:]
    return corners


def _labelled(kinds: Kinds) -> Mask:
    """Cells with a margin's label in their row, and one in their column."""
    labels = kinds >= _SUPPLY
    return np.outer(labels.any(axis=1), labels.any(axis=0))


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
        edge = Edge(head)
        if corner:
            self._leading(edge, corner - 1, cross)
        crossing = np.array(cross.lines, np.intp)
        closed = False  # a margin after the sites ends them
        for line in range(corner + 1, len(self.kinds)):
            kind, cells = self.kinds[line, head], self.kinds[line, crossing]
            numbers = (cells == _NUMBER).any()
            label = self._label(line, head)
            if label is not None and numbers and not (closed and self.gaps[line]):
                edge.margins[line] = label
                closed = bool(edge.sites)
            elif closed:
                margins = self.kinds[line, list(cross.margins)]
                if kind in (_MARK, _TEXT) and not self.gaps[line] and _NUMBER in margins:
                    edge.beyond.append(line)
                break
            elif kind >= _SUPPLY or self._starts_block(corner, line, head, crossing):
                break
            elif kind == _TOTAL:
                edge.totals.append(line)
            elif kind == _BLANK:
                edge.unnamed.extend([line] if numbers else [])
            elif self._next_block(edge, corner, line):
                break
            else:
                edge.sites.append(line)
        # Titles and remarks that follow have a name and nothing else.
        while not closed and edge.sites and not self.kinds[edge.sites[-1], crossing].any():
            edge.empty.append(edge.sites.pop())
        sides = {_SIDES[int(self.kinds[line, at])] for line, at in edge.margins.items()}
        return replace(edge, side=" and ".join(sorted(sides)) or None)

    def _leading(self, edge: Edge, line: int, cross: Edge) -> None:
        """Take the line before the names as a margin, if it is one."""
        figures = self.kinds[line, cross.sites] == _NUMBER
        earlier = line and not self.gaps[line] and _NUMBER in self.kinds[line - 1, cross.sites]
        if earlier or not figures.any():
            return  # if anything, it is the end of another table
        label = self._label(line, edge.head)
        if label is not None:
            edge.margins[line] = label
        elif self.kinds[line, edge.head] == _BLANK and figures.mean() >= 0.5:
            edge.unnamed.append(line)

    def _label(self, line: int, head: int) -> int | None:
        """Where a line's label is. In headings of two levels, it may be on the outer one."""
        at = head - 1 if head and self.kinds[line, head] == _BLANK else head
        return at if self.kinds[line, at] >= _SUPPLY else None

    def _starts_block(self, corner: int, line: int, head: int, crossing: Positions) -> bool:
        """Whether a line is the title or the headings of something else."""
        kind, gap, cells = self.kinds[line, head], self.gaps[line], self.kinds[line, crossing]
        words, numbers = (cells >= _TEXT).any(), (cells == _NUMBER).any()
        if kind == _BLANK:
            return bool(words and (gap or not numbers))
        if gap:
            return bool((words and not numbers) or not cells.any() or (cells >= _SUPPLY).any())
        if numbers or not words or kind == _TOTAL:
            return False
        if (cells >= _SUPPLY).any() or set(self.names[line, crossing]) & (
            set(self.names[corner, crossing]) - {""}
        ):
            return True
        # If more of the matrix follows, this is a site whose figures are faulty.
        following = self.kinds[line + 1 : line + 2, crossing]
        return _NUMBER not in following or bool(self.gaps[line + 1])

    def _next_block(self, edge: Edge, corner: int, line: int) -> bool:
        """Whether a named line belongs to another table. If so, cut the edge back to the gap."""
        trailing = bool(edge.unnamed) and edge.unnamed[-1] == line - 1 > corner
        again = (
            bool(edge.sites) and self.names[line, edge.head] == self.names[edge.sites[0], edge.head]
        )
        if trailing and self.gaps[line]:
            return True
        gaps = [at for at in range(corner + 2, line + 1) if self.gaps[at]] if again else []
        if not gaps:
            return False
        for lines in (edge.sites, edge.totals, edge.unnamed):
            lines[:] = [kept for kept in lines if kept < gaps[-1]]
        return True
