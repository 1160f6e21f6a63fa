"""Reads a range as a matrix, whether its site names are inside it, beside it, or absent."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from surehaul.base.errors import InputError
from surehaul.reading.formats.cells import cell_text
from surehaul.reading.tables import kinds as kind
from surehaul.reading.tables.headings import Vocabulary
from surehaul.reading.tables.matrix import Edge, Matrix
from surehaul.reading.tables.regions import Region

_FARTHEST_LABELS = 500  # lines


@dataclass(frozen=True, eq=False)
class Lines:
    """A grid by rows, or by columns: the same code then looks up a sheet and to the left."""

    values: NDArray[Any]
    words: Mapping[str, Vocabulary]

    def kinds(self, line: int, cross: Sequence[int]) -> kind.Kinds:
        return kind.kinds_of(self.values[line, list(cross)], self.words)

    def texts(self, line: int, cross: Sequence[int]) -> list[str]:
        return [cell_text(cell) for cell in self.values[line, list(cross)].tolist()]

    def are_words(self, line: int, cross: Sequence[int]) -> bool:
        """Whether a line is names rather than figures, a few of which may be faulty."""
        kinds = self.kinds(line, cross)
        return int((kinds >= kind.TEXT).sum()) > int((kinds == kind.NUMBER).sum())

    def are_codes(self, line: int, cross: Sequence[int]) -> bool:
        """Whether a line could be names that are numbers."""
        texts = self.texts(line, cross)
        labels = self.kinds(line, cross) >= kind.MARK
        named = all(text.isdecimal() or label for text, label in zip(texts, labels, strict=True))
        return named and len(set(texts)) == len(texts)

    def are_names(self, line: int, cross: Sequence[int]) -> bool:
        """Not a title, which is one word, nor units, which repeat."""
        texts = list(filter(None, self.texts(line, cross)))
        return self.are_words(line, cross) and 2 * len(set(texts)) > len(cross)

    def names_before(self, start: int, cross: Sequence[int], codes: bool = True) -> int | None:
        """The line of names that heads the lines from `start` on."""
        first = None  # of the figures that lead up to `start`
        for line in range(start - 1, max(start - _FARTHEST_LABELS, -1), -1):
            kinds = self.kinds(line, cross)
            if self.are_names(line, cross):
                return line
            if (kinds == kind.NUMBER).any():
                first = line
            elif first is not None or line < start - 2:
                break
            else:
                codes = False  # numbers are names only where they touch the figures
        return first if codes and first is not None and self.are_codes(first, cross) else None


def pointed_matrix(region: Region, words: Mapping[str, Vocabulary]) -> Matrix:
    """An edge with no names gets none: see `Edge.named`."""
    grid = region.grid
    down, across = Lines(grid.values, words), Lines(grid.values.T, words)
    filled = grid.filled[region.area]
    rows = [region.rows[at] for at in np.flatnonzero(filled.any(axis=1)).tolist()]
    columns = [region.columns[at] for at in np.flatnonzero(filled.any(axis=0)).tolist()]
    top, left = _heads_inside(down, across, rows, columns)
    rows = [row for row in region.rows if top is None or row > top]
    columns = [column for column in region.columns if left is None or column > left]
    if rows and columns:
        used = grid.filled[np.ix_(rows, columns)]
        if top is None:
            top = down.names_before(rows[0], np.array(columns)[used.any(axis=0)].tolist())
        if left is None:
            left = across.names_before(columns[0], np.array(rows)[used.any(axis=1)].tolist())
        tall, wide = _edge(down, rows, left, columns), _edge(across, columns, top, rows)
        body = grid.values[np.ix_(tall.sites, wide.sites)]
        if (kind.kinds_of(body, words) == kind.NUMBER).any():
            return Matrix(grid, tall, wide)
    raise InputError(
        f"{region.place}: expected a matrix of figures, or a list with a column each for origin "
        "and destination"
    )


def _heads_inside(
    down: Lines, across: Lines, rows: list[int], columns: list[int]
) -> tuple[int | None, int | None]:
    """The row and the column of the range that hold its names, if they do."""
    top, left = _last_wordy(down, rows, columns), _last_wordy(across, columns, rows)
    if min(len(rows), len(columns)) < 2 or (top is not None and left is not None):
        return top, left
    # Names that are numbers show by their corner, which is no figure, and by nothing heading them.
    row, column = rows[0] if top is None else top, columns[0] if left is None else left
    below, beside = [r for r in rows if r > row], [c for c in columns if c > column]
    corner = int(down.kinds(row, [column])[0])
    if corner in (kind.NUMBER, kind.MARK):
        return top, left
    above, before = (
        lines.names_before(line, cross) is None or (corner == kind.BLANK and other is not None)
        for lines, line, cross, other in ((down, row, beside, left), (across, column, below, top))
    )
    coded = down.are_codes(row, beside) and above, across.are_codes(column, below) and before
    if top is None and left is None:
        return (row, column) if all(coded) else (None, None)
    return (row if coded[0] else top), (column if coded[1] else left)


def _last_wordy(lines: Lines, own: list[int], cross: list[int]) -> int | None:
    """The last line of names before the figures begin. Titles may come first."""
    head = None
    for line in own[:-1]:
        rest = cross[1:] or cross
        if lines.are_names(line, rest):
            head = line
        elif (lines.kinds(line, rest) == kind.NUMBER).any():
            break
    return head


def _edge(lines: Lines, own: list[int], head: int | None, cross: list[int]) -> Edge:
    filled = {line for line in own if lines.kinds(line, cross).any()}
    if head is None:
        return Edge(cross[0], sorted(filled), named=False)
    edge = Edge(head)
    for line in own:
        label = kind.kind_of(lines.values[line, head], lines.words)
        numbers = line in filled and (lines.kinds(line, cross) == kind.NUMBER).any()
        if label in kind.SIDES and numbers:
            edge.margins[line] = head
        elif label == kind.FIGURE and numbers:
            edge.figures[line] = head
        elif label == kind.TOTAL:
            edge.totals.append(line)
        elif label == kind.BLANK:
            edge.unnamed.extend([line] if numbers else [])
        elif line in filled:
            edge.sites.append(line)
        elif label < kind.TOTAL:
            edge.empty.append(line)
    labels = (kind.kind_of(lines.values[line, head], lines.words) for line in edge.margins)
    return replace(edge, side=" and ".join(sorted({kind.SIDES[at] for at in labels})) or None)
