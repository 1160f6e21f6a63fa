"""Finds the blocks of numbers that are left on a sheet once its tables have been taken out."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from surehaul.base.arrays import Mask
from surehaul.reading.formats.cells import Grid, address, cell_text
from surehaul.reading.tables.blocks import title_above
from surehaul.reading.tables.numerals import is_number

Area = tuple[slice, Sequence[int]]  # rows and columns


@dataclass(frozen=True)
class Leftover:
    place: str
    words: list[str]  # its title, headings and names


def overlap(one: Area, other: Area) -> bool:
    rows = one[0].start < other[0].stop and other[0].start < one[0].stop
    return rows and not set(one[1]).isdisjoint(other[1])


def without(grid: Grid, areas: Iterable[Area]) -> Grid:
    values = grid.values.copy()
    for rows, columns in areas:
        values[rows, columns] = ""
    return replace(grid, values=values)


def leftovers(grid: Grid, areas: Iterable[Area]) -> Iterator[Leftover]:
    """Each group of cells outside `areas`, between empty rows and columns, that has a number."""
    left = grid.filled.copy()
    for taken in areas:
        left[taken] = False
    for band in _runs(left, axis=1):
        for columns in _runs(left[band.start : band.stop], axis=0):
            area = slice(band.start, band.stop), slice(columns.start, columns.stop)
            cells, filled = grid.values[area], left[area]
            if not any(map(is_number, cells[filled])):
                continue
            top, bottom = (band.start + np.flatnonzero(filled.any(axis=1))[[0, -1]]).tolist()
            corners = dict.fromkeys([address(top, columns[0]), address(bottom, columns[-1])])
            words = dict.fromkeys(cells[filled & ~grid.starts_with_digit[area]].tolist())
            title = title_above(grid, top, columns)
            above = slice(max(top - 3, 0), top)
            unread = map(cell_text, grid.values[above][left[above]])
            yield Leftover(
                f"{grid.label}, cell{'s' * (len(corners) > 1)} {':'.join(corners)}",
                [*map(cell_text, words), title if title in unread else ""],
            )


def _runs(filled: Mask, axis: int) -> list[range]:
    """The stretches of rows (axis 1) or columns (axis 0) that hold something."""
    edges = np.flatnonzero(np.diff(filled.any(axis=axis), prepend=False, append=False)).tolist()
    return list(map(range, edges[::2], edges[1::2]))
