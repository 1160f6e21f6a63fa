"""Finds matrices on a sheet, wherever they are and whatever stands around them.

Each cell is given a kind, and empty rows and columns are set aside. From every cell that could be
the corner between the two lines of names, one walk goes right and another down. The two walks are
the same code on the transposed kinds, so a "line" below is a row or a column. Where two
readings cover the same cells, the likelier one is kept.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from surehaul.base.arrays import Mask
from surehaul.reading.formats.cells import Grid, Positions, cell_text
from surehaul.reading.tables.headings import Vocabulary
from surehaul.reading.tables.kinds import (
    BLANK,
    FIGURE,
    MARK,
    NUMBER,
    RELATIONS,
    SIDES,
    SUPPLY,
    TEXT,
    TOTAL,
    Kinds,
    kinds_of,
)
from surehaul.reading.tables.matrix import Edge, Matrix, rough_figures
from surehaul.reading.tables.numerals import is_number

_MOST_CORNERS = 1000
_SUMMING = re.compile(r"\b(?:totals?|sum|shipped|received|sent|supplied|(?:in|out)flow)\b", re.I)


def find_matrices(grid: Grid, vocabularies: Mapping[str, Vocabulary]) -> list[Matrix]:
    rows, columns = (np.flatnonzero(grid.filled.any(axis=axis)) for axis in (1, 0))
    if len(rows) < 2 or len(columns) < 2:
        return []
    names = grid.values[np.ix_(rows, columns)]
    kinds = kinds_of(names, vocabularies)
    row_gaps, column_gaps = (np.diff(kept, prepend=-2) > 1 for kept in (rows, columns))
    kept = ~_units_rows(kinds, names)
    rows, row_gaps, kinds, names = rows[kept], row_gaps[kept], kinds[kept], names[kept]
    corners = _corners(kinds, row_gaps, column_gaps)
    strong = (np.roll(kinds, -1, axis=0) > NUMBER) & (np.roll(kinds, -1, axis=1) > NUMBER)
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
        if tall.side or wide.side or (body == NUMBER).sum() > (body >= TEXT).sum():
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


def _units_rows(kinds: Kinds, names: NDArray[Any]) -> Mask:
    """Rows such as "$/t, $/t, t": no figure, and few words or one repeated, under a label."""
    labelled, figures = (np.count_nonzero(m, axis=1) for m in (kinds >= SUPPLY, kinds == NUMBER))
    repeats = np.count_nonzero((names[:, 1:] == names[:, :-1]) & (kinds[:, 1:] == TEXT), axis=1)
    filled = np.count_nonzero(kinds, axis=1)
    under = ((kinds == BLANK) | (np.roll(kinds, 1, axis=0) > TOTAL)).all(axis=1)
    sparse = under & (2 * filled < np.roll(filled, 1)) & (np.roll(figures, 1) == 0)
    units: Mask = ((repeats > 0) | sparse) & (labelled + figures == 0) & (np.roll(labelled, 1) > 0)
    return units


def _corners(kinds: Kinds, row_gaps: Mask, column_gaps: Mask) -> Mask:
    """Cells with a name or label to their right and below, and no word diagonally."""
    labelled = _labelled(kinds)[:-1, :-1]
    corners = np.zeros(kinds.shape, bool)
    corners[:-1, :-1] = (
        (kinds[:-1, 1:] != BLANK)
        & (kinds[1:, :-1] != BLANK)
        & (((kinds[1:, 1:] < TEXT) & (kinds[:-1, :-1] != NUMBER)) | labelled)
    )
    # A number just above or to the left shows a cell to be within some table, not at its corner.
    corners[1:] &= (kinds[:-1] != NUMBER) | row_gaps[1:, None]
    corners[:, 1:] &= (kinds[:, :-1] != NUMBER) | column_gaps[None, 1:]
    # So does a full row just above, as in a list of routes, unless labels say otherwise.
    listed = (kinds[:-1, :-1] != BLANK) & (kinds[:-1, 1:] != BLANK) & ~row_gaps[1:, None]
    corners[1:, :-1] &= ~listed | _labelled(kinds)[1:, :-1]
    # The last columns of a list of routes have another column of names just before them.
    words = kinds > NUMBER
    paired = words & np.roll(words, -1, axis=0) & np.roll(words, -2, axis=0)
    corners[:, 1:] &= ~paired[:, :-1] | column_gaps[None, 1:] | _labelled(kinds)[:, 1:]
    return corners


def _labelled(kinds: Kinds) -> Mask:
    """Cells with a margin's label in their row, and one in their column."""
    labels = kinds >= SUPPLY
    return np.outer(labels.any(axis=1), labels.any(axis=0))


def _first_run(heads: Kinds, corner: int, gaps: Mask) -> list[int]:
    """A first guess at the columns, enough to judge the rows by."""
    end = corner + 2
    while end < len(heads) and heads[end] != BLANK and not gaps[end]:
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
            numbers = (cells == NUMBER).any()
            label = self._label(line, head)
            apart = self.gaps[line] and (closed or TEXT in self.kinds[line, cross.sites])
            if label is not None and numbers and not apart:
                edge.margins[line] = label
                closed = bool(edge.sites)
            elif kind == FIGURE and self._is_site_figure(edge, line, cross):
                edge.figures[line] = head
            elif closed:
                margins = self.kinds[line, list(cross.margins)]
                if kind in (MARK, TEXT) and not self.gaps[line] and NUMBER in margins:
                    edge.beyond.append(line)
                break
            elif kind >= SUPPLY or self._starts_block(edge, corner, line, crossing):
                break
            elif kind == TOTAL or (kind == TEXT and self._adds_up(edge, line, cross)):
                edge.totals.append(line)
            elif kind == BLANK:
                edge.unnamed.extend([line] if numbers else [])
            elif self._next_block(edge, corner, line):
                break
            else:
                edge.sites.append(line)
        # Titles and remarks that follow have a name and nothing else.
        while not closed and edge.sites and not self.kinds[edge.sites[-1], crossing].any():
            edge.empty.append(edge.sites.pop())
        sides = {SIDES[int(self.kinds[line, at])] for line, at in edge.margins.items()}
        return replace(edge, side=" and ".join(sorted(sides)) or None)

    def _is_site_figure(self, edge: Edge, line: int, cross: Edge) -> bool:
        """Not a label and its one value, nor a site called "Handling" that has a margin."""
        figures = self.kinds[line, cross.sites] == NUMBER
        lone = cell_text(self.names[line, edge.head]).isalpha() and not edge.margins
        sited = lone and NUMBER in self.kinds[line, list(cross.margins)]
        return bool(figures[1:].any() or figures.all()) and not sited

    def _adds_up(self, edge: Edge, line: int, cross: Edge) -> bool:
        """Whether a line sums those before it, and is called a sum or faces signs such as <=."""
        if len(edge.sites) < 2 or not cross.sites:
            return False
        signs = self.names[line + 1 : line + 2, cross.sites[0]].tolist()
        called = _SUMMING.search(cell_text(self.names[line, edge.head]))
        if not called and RELATIONS.isdisjoint(map(cell_text, signs)):
            return False
        figures = rough_figures(self.names[np.ix_([*edge.sites, line], cross.sites)])
        if not figures.any() and NUMBER in self.kinds[line, list(cross.margins)]:
            return False
        return bool(np.allclose(figures[:-1].sum(axis=0), figures[-1], rtol=1e-9))

    def _leading(self, edge: Edge, line: int, cross: Edge) -> None:
        """Take the line before the names as a margin, if it is one."""
        figures = self.kinds[line, cross.sites] == NUMBER
        earlier = line and not self.gaps[line] and NUMBER in self.kinds[line - 1, cross.sites]
        headed = line and self.gaps[line + 1] and not self.gaps[line]
        earlier = earlier or (headed and TEXT in self.kinds[line - 1, cross.sites])
        if earlier or not figures.any():
            return  # if anything, it is the end of another table
        label = self._label(line, edge.head)
        if label is not None:
            edge.margins[line] = label
        elif self.kinds[line, edge.head] == BLANK and figures.mean() >= 0.5:
            edge.unnamed.append(line)

    def _label(self, line: int, head: int) -> int | None:
        """Where a line's label is. In headings of two levels, it may be on the outer one."""
        at = head - 1 if head and self.kinds[line, head] == BLANK else head
        return at if self.kinds[line, at] >= SUPPLY else None

    def _starts_block(self, edge: Edge, corner: int, line: int, crossing: Positions) -> bool:
        """Whether a line is the title or the headings of something else."""
        kind, gap, cells = self.kinds[line, edge.head], self.gaps[line], self.kinds[line, crossing]
        words, numbers = (cells >= TEXT).any(), (cells == NUMBER).any()
        if kind == BLANK:
            if not RELATIONS.isdisjoint(map(cell_text, self.names[line, crossing[:1]].tolist())):
                return False
            return bool(words and (gap or not numbers))
        if gap:
            return bool((words and not numbers) or not cells.any() or (cells >= SUPPLY).any())
        if numbers or not words or kind == TOTAL:
            return False
        names = {*self.names[corner, crossing], *self.names[edge.sites, edge.head]} - {""}
        after_margin = bool(edge.sites) and edge.unnamed[-1:] == [line - 1]
        if (cells >= SUPPLY).any() or after_margin or names & set(self.names[line, crossing]):
            return True
        # If more of the matrix follows, this is a site whose figures are faulty.
        following = self.kinds[line + 1 : line + 2, crossing]
        return NUMBER not in following or bool(self.gaps[line + 1])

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
