"""Reads one table, from any supported file or data frame, by what its columns mean.

table = read_table(path, {"origin": ("from",), "quantity": ()}, columns={"quantity": "Kg"})
table.text("origin"), table.numbers("quantity").values, table.place(0, "quantity")
"""

from bisect import bisect_right
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.reading.formats.cells import PROGRAM, Block, Cells, Grid, Positions, quoted
from surehaul.reading.formats.loading import Loader, Sheet
from surehaul.reading.tables.blocks import block_under, likeliest_header
from surehaul.reading.tables.choices import Ambiguity
from surehaul.reading.tables.headings import Vocabulary, heading_key
from surehaul.reading.tables.numerals import Numbers, decimal_mark, read_numbers


@dataclass(frozen=True, eq=False)
class Table:
    """Rows count from 0, and leave out titles, headings and empty rows."""

    label: str  # its file and sheet
    columns: Mapping[str, Cells]  # those found, by standard name
    headings: Mapping[str, str]  # what the source calls each of them
    unread: Mapping[str, Callable[[], Cells]] = field(default_factory=dict)  # its other columns
    decimal: str | None = None
    notes: list[str] = field(default_factory=list)  # what was assumed; `numbers` may add to it
    files: Sequence[Path] = ()

    @classmethod
    def of(cls, block: Block, vocabulary: Vocabulary) -> "Table":
        found = vocabulary.match(block)
        used = set(found.values())
        return cls(
            block.label,
            {name: block.column(position) for name, position in found.items()},
            {name: block.headings[position] for name, position in found.items()},
            {
                text: partial(block.column, at)
                for at, text in enumerate(block.headings)
                if text and at not in used
            },
        )

    @property
    def ignored(self) -> list[str]:
        return list(self.unread)

    def with_column(self, name: str, cells: Cells, heading: str) -> "Table":
        return replace(
            self,
            columns={**self.columns, name: cells},
            headings={**self.headings, name: heading},
            unread={text: column for text, column in self.unread.items() if text != heading},
        )

    def without(self, *names: str) -> "Table":
        return replace(
            self,
            columns={name: cells for name, cells in self.columns.items() if name not in names},
            headings={name: text for name, text in self.headings.items() if name not in names},
        )

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def __contains__(self, column: str) -> bool:
        return column in self.columns

    def text(self, column: str) -> list[str]:
        """Trimmed text, with "" for a blank."""
        return self.columns[column].text()

    def numbers(self, column: str) -> Numbers:
        """Numbers, with masks of the blank and the bad cells. Ambiguous ones raise InputError."""
        numbers = read_numbers(self.columns[column], self.decimal, self.columns.values())
        if numbers.note and numbers.note not in self.notes:
            self.notes.append(numbers.note)
        return numbers

    def values(self, column: str) -> list[Any]:
        """Cells as stored: text, or the numbers and dates of a workbook or frame. "" is blank."""
        return ["" if value != value else value for value in self.columns[column].values.tolist()]

    def place(self, row: int, column: str) -> str:
        """Where a user finds a cell: 'costs.xlsx, sheet May, row 8 (cell C8)'."""
        return self.columns[column].place(row)

    def take(self, rows: Positions) -> "Table":
        def taken(column: Callable[[], Cells]) -> Cells:
            return column().take(rows)

        return replace(
            self,
            columns={name: cells.take(rows) for name, cells in self.columns.items()},
            unread={text: partial(taken, column) for text, column in self.unread.items()},
        )


def joined(runs: Sequence[Cells]) -> Cells:
    """One run of cells after another."""
    if len(runs) == 1:
        return runs[0]
    starts = np.cumsum([0, *map(len, runs)]).tolist()

    def place(row: int) -> str:
        run = bisect_right(starts, row, hi=len(runs)) - 1
        return runs[run].place(row - starts[run])

    dialect = next((run.dialect for run in runs if run.dialect != PROGRAM), PROGRAM)
    return Cells(np.concatenate([run.values for run in runs]), place, dialect)


def read_table(
    source: Any,
    aliases: Mapping[str, Sequence[str]],
    *,
    optional: Collection[str] = (),
    columns: Mapping[str, str | None] | None = None,
    option: Callable[[str], str] = Vocabulary.option,
    name: str = "the table",
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Table:
    """The table in `source` (a path, a data frame or a list of records) that has these columns.

    `aliases` gives each column's standard name and other headings that it may have; all but the
    `optional` ones must be there. `columns` holds the headings that the user chose, and `option`
    words the flag that chooses one. `name` stands for a table in memory in messages, and is the
    sheet to prefer if several fit.
    """
    chosen = {key: text for key, text in (columns or {}).items() if text is not None}
    required = [key for key in aliases if key not in optional]
    vocabulary = Vocabulary(aliases, required, chosen=chosen, option=option)
    mark = decimal_mark(decimal)
    loader = Loader(encoding)
    sheets = loader.sheets(source, name)
    if sheet is not None:
        sheets = sheets_named(sheets, sheet)
    table = Table.of(best_block(sheets, vocabulary, name), vocabulary)
    return replace(table, decimal=mark, notes=loader.notes, files=loader.files)


def sheets_named(sheets: Sequence[Sheet], name: str) -> list[Sheet]:
    """The sheets that `--sheet` picks."""
    named = [sheet for sheet in sheets if sheet.name == name] or [
        sheet for sheet in sheets if sheet.name.strip().casefold() == str(name).strip().casefold()
    ]
    if not named:
        present = name_list([quoted(sheet.name) for sheet in sheets], 20)
        raise InputError(f"--sheet: there is no sheet {quoted(name)}, only {present}")
    return named


def best_block(sheets: Sequence[Sheet], vocabulary: Vocabulary, name: str) -> Block:
    """The one sheet that has the required columns, or else the one that lacks the fewest."""
    if not sheets:
        raise InputError(f"{name}: the workbook has no sheets")
    filled = [sheet for sheet in sheets if isinstance(sheet, Block) or sheet.filled.any()]
    blocks = [_whole_block(sheet, vocabulary) for sheet in filled or sheets]
    fitting = [block for block in blocks if not vocabulary.missing(block.headings)]
    fitting = [
        block for block in fitting if heading_key(block.name) == heading_key(name)
    ] or fitting
    if len(fitting) > 1:
        places = name_list([f"({block.label})" for block in fitting])
        cause = f"{places} could each be the table to read. Choose with --sheet NAME"
        raise Ambiguity.among(cause, [{"sheet": block.name} for block in fitting])
    return min(fitting or blocks, key=lambda block: len(vocabulary.missing(block.headings)))


def _whole_block(sheet: Sheet, vocabulary: Vocabulary) -> Block:
    if not isinstance(sheet, Grid):
        return sheet
    height, width = sheet.values.shape
    return block_under(sheet, likeliest_header(sheet, vocabulary), range(width), height)
