"""A reading to look at: the sheets, which cells were read as what, and which cells are bad."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from surehaul.base.errors import InputError
from surehaul.reading.formats.cells import Cells, Grid, cell_at, cell_text
from surehaul.reading.formats.loading import Sheet
from surehaul.reading.outcome import Reading
from surehaul.reading.problems.reading import Reader
from surehaul.reading.tables.choices import Keywords
from surehaul.reading.tables.matrix import Matrix
from surehaul.reading.tables.regions import as_grid
from surehaul.reading.tables.vocabulary import ROUTE_RANGES, SITE_RANGES

# What follows a sheet's label in the place of a cell, or of an entry of a table in memory.
_PLACE = re.compile(r", (?:row|record) (\d+) \((?:cell ([A-Z]+\d+)|(.*?))\)")
_TABLE_OF = {
    **dict.fromkeys(("supply", "cost", "fixed_cost", "max_supply", "open"), "supply"),
    **dict.fromkeys(("demand", "min_demand"), "demand"),
    "throughput": "hubs",
}


class Mark(NamedTuple):
    """Cells that were read as one column. Rows and columns count from 0, and ends are included."""

    sheet: int
    table: str
    column: str
    top: int
    left: int
    bottom: int
    right: int


class BadCell(NamedTuple):
    sheet: int
    row: int
    column: int
    message: str


@dataclass(frozen=True, eq=False)
class SheetView:
    _sheet: Sheet
    source: str  # what to write before a range on it
    path: Path | None

    @cached_property
    def _grid(self) -> Grid:
        return as_grid(self._sheet)

    @property
    def title(self) -> str:
        return self.source.removesuffix("!").replace("!", ", ") or self._sheet.name

    @property
    def name(self) -> str:
        return self._sheet.name

    @property
    def hidden(self) -> bool:
        return self._grid.hidden

    @property
    def height(self) -> int:
        return len(self._grid.values)

    @property
    def width(self) -> int:
        return int(self._grid.values.shape[1])

    def rows(
        self, start: int, stop: int, left: int = 0, right: int | None = None
    ) -> list[list[str]]:
        window = self._grid.values[start:stop, left:right].tolist()
        return [list(map(cell_text, row)) for row in window]

    def cell_in(self, text: str) -> tuple[int, int, int] | None:
        """The first cell of this sheet that a message names: where in it, its row and column."""
        sheet = self._sheet
        for label in re.finditer(rf"(?<![^\s\[(]){re.escape(sheet.label)}", text):
            place = _PLACE.match(text, label.end())
            if place and place[2]:
                return label.start(), *cell_at(place[2])
            if place and not isinstance(sheet, Grid) and place[3] in sheet.headings:
                return label.start(), int(place[1]), list(sheet.headings).index(place[3])
        return None


@dataclass(frozen=True, eq=False)
class Inspection:
    reading: Reading | None
    error: InputError | None
    sheets: Sequence[SheetView]
    marks: Sequence[Mark]

    @property
    def choices(self) -> Sequence[Keywords]:
        """The keywords of `read` that would each settle the error."""
        return getattr(self.error, "choices", ())

    def bad_cells(self, error: InputError | None) -> list[BadCell]:
        lines = [line.strip() for line in str(error or "").split("\n")]
        return [BadCell(*cell, line) for line in lines if (cell := _cell_in(self.sheets, line))]


def inspect_input(path: str | os.PathLike[str] | None = None, **keywords: Any) -> Inspection:
    """The keywords are those of `read_columns`. Bad input gives an `error`, not an exception."""
    try:
        reader = Reader(path, **keywords)
    except InputError as error:
        return Inspection(None, error, [], [])
    reader.loader.shortcut = None  # so that every row stands where the file has it
    try:
        reading, failure = reader.read(), None
    except InputError as error:
        reading, failure = None, error
    sources = reader.sources
    with suppress(InputError):
        sources.open_rest()
    homes = sources.all_homes
    sheets = [
        SheetView(s, sources.names.get(s, ""), homes[s]) for s in sources.sheets if s in homes
    ]
    return Inspection(reading, failure, sheets, list(dict.fromkeys(_marks(reader, sheets))))


def _marks(reader: Reader, sheets: Sequence[SheetView]) -> Iterator[Mark]:
    runs: list[tuple[str, str, Cells]] = []
    for role, part in reader.description.parts:
        table = "routes" if role in ROUTE_RANGES else role
        if part.matrix is not None:
            name = "mean" if role == "routes" else role
            name = list(part.table.columns)[-1] if part.table is not None else name
            runs += [(table, column, cells) for column, cells in _matrix_runs(part.matrix, name)]
        elif part.table is not None and not (reader.model and not part.areas):
            for name, cells in part.table.columns.items():
                own = SITE_RANGES.get(name, "supply") if role == "figures" else table
                runs.append(
                    (_TABLE_OF.get(name, "supply") if role == "nodes" else own, name, cells)
                )
    for table, name, cells in runs:
        ends = [_cell_in(sheets, cells.place(row)) for row in (0, len(cells) - 1) if len(cells)]
        if ends and ends[0] and ends[1]:
            (sheet, *first), (_, *last) = ends[0], ends[1]
            yield Mark(sheet, table, name, *map(min, first, last), *map(max, first, last))
    for name, ranges in reader.model.ranges.items() if reader.model else ():
        for grid, first_cell, last_cell in ranges:
            if cell := _cell_in(sheets, grid.place(*first_cell)):
                yield Mark(cell[0], _TABLE_OF.get(name, "routes"), name, *first_cell, *last_cell)


def _matrix_runs(matrix: Matrix, name: str) -> Iterator[tuple[str, Cells]]:
    rows, columns = matrix.rows.sites, matrix.columns.sites
    yield name, matrix.cells([rows[0], rows[-1]], [columns[0], columns[-1]])
    for column, way in (("origin", matrix), ("destination", matrix.flipped())):
        if way.rows.named and name in ("mean", "distance", "per_distance"):
            yield column, way.row_names


def _cell_in(sheets: Sequence[SheetView], text: str) -> tuple[int, int, int] | None:
    found = [(cell, at) for at, sheet in enumerate(sheets) if (cell := sheet.cell_in(text))]
    if not found:
        return None
    (_, row, column), at = min(found)
    return at, row, column
