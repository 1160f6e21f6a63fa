"""Cells as the file holds them, each with the place where a user finds it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from surehaul.base.arrays import Mask
from surehaul.base.text import printable
from surehaul.reading.formats.formula_guard import as_meant
from surehaul.reading.formats.number_formats import Look

Objects = NDArray[Any]
Positions = NDArray[np.intp]
Cell = tuple[int, int]  # row and column, from 0

# A dialect is a text file's delimiter, or one of these. Files of one dialect are taken to write
# their numbers alike.
WORKBOOK, PROGRAM = "workbook", "program"

_SPACES = [*range(9, 14), *range(28, 33), 0x85, 0xA0, 0x1680, *range(0x2000, 0x2060), 0x3000]


class Percentage(float):
    """A number that its workbook shows as a percentage: 0.1, shown as 10%."""


class Money(float):
    """A number that its workbook shows in a currency."""

    __slots__ = ("look",)
    look: Look


class Formula(NamedTuple):
    text: str  # as in Excel, without its "=". Empty if it could not be read
    anchor: Cell  # where it was written. In other cells, its relative references shift
    array: bool = False  # if so they do not: each cell shows its own part of the one result


class NamedTable(NamedTuple):
    """What formulas refer to as `Lanes[Cost]`."""

    sheet: str
    rows: range  # less those of headings and totals
    columns: Mapping[str, int]


@dataclass(frozen=True)
class Definitions:
    """What a workbook's formulas may call by name. Names are case-folded."""

    names: dict[tuple[str, str], str] = field(default_factory=dict)  # by (its sheet or "", name)
    tables: dict[str, NamedTable] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Workbook:
    """What lies behind the values of a workbook's sheets."""

    label: str
    definitions: Definitions
    formulas: Mapping[str, Callable[[], Mapping[Cell, Formula]]]  # by sheet, read when called
    grids: dict[str, "Grid"] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Cells:
    """A run of cells: doubles, or objects with "" for a blank."""

    values: Objects
    place: Callable[[int], str]
    dialect: str = PROGRAM

    def __len__(self) -> int:
        return len(self.values)

    def take(self, rows: Positions) -> "Cells":
        return replace(self, values=self.values[rows], place=lambda row: self.place(int(rows[row])))

    def text(self) -> list[str]:
        """Each cell as a name: trimmed, and 7 rather than 7.0."""
        names, codes = self.distinct_text()
        return [names[code] for code in codes.tolist()]

    def distinct_text(self, verbatim: bool = False) -> tuple[list[str], NDArray[np.int32]]:
        """The texts in order of appearance, and the index of each cell's text among them."""
        if verbatim not in self._texts:
            self._texts[verbatim] = self._as_texts(verbatim)
        texts, merged = self._texts[verbatim]
        return list(texts), merged[self._distinct[1]]

    @cached_property
    def _texts(self) -> dict[bool, tuple[list[str], NDArray[np.int32]]]:
        return {}

    def _as_texts(self, verbatim: bool) -> tuple[list[str], NDArray[np.int32]]:
        distinct, _ = self._distinct
        names = [
            value if verbatim and isinstance(value, str) else cell_text(value) for value in distinct
        ]
        if self.dialect not in (WORKBOOK, PROGRAM):
            names = [as_meant(name) for name in names]
        texts: dict[str, int] = {}
        merged = np.array([texts.setdefault(name, len(texts)) for name in names], np.int32)
        return list(texts), merged

    @cached_property
    def _distinct(self) -> tuple[list[Any], NDArray[np.int32]]:
        values = self.values.tolist()
        codes: dict[Any, int] = defaultdict(count().__next__)
        coded = np.fromiter(map(codes.__getitem__, values), np.int32, len(values))
        return list(codes), coded


@dataclass(frozen=True, eq=False)
class Block:
    """Columns under headings, which are not yet matched to a meaning."""

    label: str  # where it is, for messages
    name: str  # of its sheet, file or key
    headings: Sequence[str]
    column: Callable[[int], Cells]
    heading_place: Callable[[int], str]


@dataclass(frozen=True, eq=False)
class Grid:
    """A sheet or a delimited file, from cell A1."""

    label: str
    name: str
    values: Objects  # rows by columns
    dialect: str
    widths: Positions | None = None  # how many fields each row of a delimited file has
    merged: Sequence[tuple[Cell, Cell]] = field(default=())
    hidden: bool = False
    workbook: Workbook | None = None

    def place(self, row: int, column: int) -> str:
        return cell_place(self.label, row, column)

    def cells(self, rows: Positions | int, columns: Positions | int) -> Cells:
        """The cells at each (row, column). Either may be one number for all."""
        down, across = np.broadcast_arrays(rows, columns)
        return Cells(
            self.values[down, across],
            lambda index: self.place(int(down[index]), int(across[index])),
            self.dialect,
        )

    @cached_property
    def _initials(self) -> NDArray[np.uint32]:
        # One pass in C over millions of cells tells blanks and figures from words.
        initials: NDArray[np.uint32] = self.values.astype("U1").view(np.uint32)
        padded = ((initials > 0) & (initials <= ord(" "))) | (initials > ord("~"))
        padded[padded] = np.isin(initials[padded], _SPACES)
        trimmed = [str(value).strip()[:1] for value in self.values[padded].tolist()]
        initials[padded] = np.array(trimmed, dtype="U1").view(np.uint32)
        return initials

    @cached_property
    def filled(self) -> Mask:
        return self._initials > 0

    @cached_property
    def starts_with_digit(self) -> Mask:
        return (self._initials >= ord("0")) & (self._initials <= ord("9"))


def objects(values: Sequence[Any]) -> Objects:
    return np.fromiter(values, object, len(values))


def cell_text(value: Any) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, Percentage):
        return f"{value * 100:.15g}%"
    if isinstance(value, float):
        if value != value:
            return ""
        if value.is_integer() and abs(value) < 1e16:
            return str(int(value))
    return str(value)


def quoted(value: Any) -> str:
    """A cell's content for a message."""
    text = cell_text(value)
    return f'"{printable(text if len(text) <= 60 else text[:57] + "...")}"'


def cell_place(label: str, row: int, column: int) -> str:
    return f"{label}, row {row + 1} (cell {address(row, column)})"


def address(row: int, column: int) -> str:
    """(0, 0) is A1."""
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters, column = chr(ord("A") + letter) + letters, column - 1
    return f"{letters}{row + 1}"


def cell_at(text: str) -> Cell:
    """The inverse of `address`."""
    letters = text.rstrip("0123456789")
    column = 0
    for letter in letters.upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(text[len(letters) :]) - 1, column - 1


def cells_in(first: Cell, last: Cell) -> Iterator[Cell]:
    """The cells from one corner to the other, row by row."""
    return product(range(first[0], last[0] + 1), range(first[1], last[1] + 1))
