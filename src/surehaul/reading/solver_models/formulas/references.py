"""Finds the cells that a reference stands for, and says where cells are."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from surehaul.reading.formats.cells import Cell, Workbook, address, cell_at, cells_in
from surehaul.reading.solver_models.formulas.syntax import SheetError, Unreadable

_LAST_ROW, _LAST_COLUMN = 1_048_575, 16_383
_SHEET = re.compile(r"(?:'((?:[^']|'')+)'|([^'!]+))!")
_CORNER = re.compile(r"(?:(\$?)([A-Za-z]{1,3}))?(?:(\$?)([1-9]\d{0,6}))?")
_TABLE = re.compile(r"([^\[\]]*)\[(.*)\]", re.DOTALL)
_TABLE_PART = re.compile(r"\[((?:'.|[^\[\]'])*)\]")


class Spot(NamedTuple):
    """A cell of a workbook."""

    sheet: str
    row: int
    column: int

    @property
    def cell(self) -> Cell:
        return self.row, self.column

    def text(self, home: str) -> str:
        """Its address, as a formula on the sheet `home` would have it."""
        return Area(self.sheet, *self.cell, *self.cell).text(home)


class Area(NamedTuple):
    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top + 1, self.right - self.left + 1

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    def spots(self) -> Iterator[Spot]:
        corners = (self.top, self.left), (self.bottom, self.right)
        return (Spot(self.sheet, *cell) for cell in cells_in(*corners))

    def holds(self, cell: Cell) -> bool:
        return self.top <= cell[0] <= self.bottom and self.left <= cell[1] <= self.right

    def part(self, down: int, across: int, height: int = 1, width: int = 1) -> "Area":
        top, left = self.top + down, self.left + across
        if min(top, left) < 0 or min(height, width) < 1:
            raise SheetError("refers to cells off the sheet")
        return Area(self.sheet, top, left, top + height - 1, left + width - 1)

    def text(self, home: str) -> str:
        corners = dict.fromkeys([address(self.top, self.left), address(self.bottom, self.right)])
        return ("" if self.sheet == home else f"{self.sheet}!") + ":".join(corners)


def areas_of(spots: Iterable[Spot]) -> list[Area]:
    """Few rectangles that cover just these cells."""
    areas: list[Area] = []
    open_at: dict[tuple[str, int, int, int], int] = {}
    ordered = enumerate(sorted(set(spots)))
    for _, run in groupby(ordered, lambda entry: (*entry[1][:2], entry[1].column - entry[0])):
        (_, (sheet, row, left)), *rest = run
        right = left + len(rest)
        at = open_at[sheet, row, left, right] = open_at.get((sheet, row - 1, left, right), -1)
        if at < 0:
            open_at[sheet, row, left, right] = len(areas)
            areas.append(Area(sheet, row, left, row, right))
        else:
            areas[at] = areas[at]._replace(bottom=row)
    return areas


class References:
    def __init__(self, book: Workbook) -> None:
        self.book = book
        self._sheets = {name.casefold(): name for name in book.grids}
        shapes = [grid.values.shape for grid in book.grids.values()]
        self.reach = max(shape[0] for shape in shapes), max(shape[1] for shape in shapes)

    def resolve(self, text: str, at: Spot, shift: Cell = (0, 0)) -> Area | str:
        """The cells that `text` means in a formula at `at`, or the formula of a name."""
        if text.endswith("#REF!"):
            raise SheetError("refers to cells that were deleted (#REF!)")
        if text.startswith("#"):
            raise SheetError("holds an error")
        prefix = _SHEET.match(text)
        named = (prefix[1] or prefix[2]).replace("''", "'") if prefix else at.sheet
        rest = text[prefix.end() :].replace(prefix[0], "") if prefix else text
        sheet = self._sheets.get(named.casefold())
        names = self.book.definitions.names
        for scope in (sheet, "") if sheet or named == "[0]" else ():
            if (scope, rest.casefold()) in names:
                return names[scope or "", rest.casefold()]
        table = _TABLE.fullmatch(rest)
        name, inner = (table[1], table[2]) if table else (rest, "")
        if name.casefold() in self.book.definitions.tables:
            return self._table(name, inner, at.row)
        area = self._area(sheet, rest, shift) if sheet else None
        if area is None and ":" in text and "[" not in text:
            raise Unreadable(f"refers to {text}, which spans sheets or names")
        if area is None:
            raise SheetError(f"refers to {text}, which is not in this workbook")
        return area

    def _area(self, sheet: str, text: str, shift: Cell) -> Area | None:
        corners = [found for end in text.split(":") if (found := _CORNER.fullmatch(end))]
        rows = [int(c[4]) - 1 + shift[0] * (not c[3]) for c in corners if c[4]]
        columns = [cell_at(f"{c[2]}1")[1] + shift[1] * (not c[1]) for c in corners if c[2]]
        count = text.count(":") + 1
        if (len(rows), len(columns)) not in ((count, count), (2, 0), (0, 2)):
            return None
        # A whole line ends where the workbook's cells do.
        if not rows or (min(rows), max(rows)) == (0, _LAST_ROW):
            rows = [0, self.reach[0] - 1]
        if not columns or (min(columns), max(columns)) == (0, _LAST_COLUMN):
            columns = [0, self.reach[1] - 1]
        rows, columns = (
            [r % (_LAST_ROW + 1) for r in rows],
            [c % (_LAST_COLUMN + 1) for c in columns],
        )
        return Area(sheet, min(rows), min(columns), max(rows), max(columns))

    def _table(self, name: str, inner: str, row: int) -> Area:
        """Such as `Lanes[Cost]` or `Lanes[[#This Row],[From]:[To]]`."""
        table = self.book.definitions.tables[name.casefold()]
        parts = [part.casefold() for part in _TABLE_PART.findall(inner) or [inner] if part]
        first, last = table.rows.start, table.rows.stop - 1
        special = {
            "#this row": (row, row),
            "#data": (first, last),
            "#headers": (first - 1, first - 1),
            "#totals": (last + 1, last + 1),
            "#all": (first - 1, last),
        }
        rows = [end for part in parts for end in special.get(part, ())] or [first, last]
        headings = [re.sub("'(.)", r"\1", part) for part in parts if part not in special]
        if not set(headings) <= table.columns.keys() or not table.columns:
            raise Unreadable(f"refers to {name}[{inner}], which that table does not have")
        columns = [table.columns[heading] for heading in headings or table.columns]
        return Area(table.sheet, min(rows), min(columns), max(rows), max(columns))
