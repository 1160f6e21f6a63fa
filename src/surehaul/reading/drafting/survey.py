"""The lists and matrices on an input's sheets, each found once, and how to point at them."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from surehaul.base.arrays import Mask
from surehaul.reading.drafting.description import Description, Part, Pointer
from surehaul.reading.formats.cells import Grid
from surehaul.reading.formats.loading import Sheet
from surehaul.reading.options import Options
from surehaul.reading.tables.discovery import Found, find_tables
from surehaul.reading.tables.headings import Vocabulary, heading_key
from surehaul.reading.tables.leftovers import Area, overlap
from surehaul.reading.tables.matrix import Matrix
from surehaul.reading.tables.matrix_tables import matrix_role
from surehaul.reading.tables.regions import Region
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.tableau import find_matrices
from surehaul.reading.tables.vocabulary import is_profit

_Choice = TypeVar("_Choice")


@dataclass(eq=False)
class Survey:
    label: str  # of the whole input
    sheets: Sequence[Sheet]
    given: Mapping[str, Sequence[Pointer]]  # by table or column
    preferred: Sequence[Sheet]  # those that `--sheet` picks
    options: Options
    sources: Mapping[Sheet, str]  # what to write before a range, such as "Plan!"
    _lists: dict[Sheet, list[Found]] = field(default_factory=dict)
    _matrices: dict[Sheet, list[Matrix]] = field(default_factory=dict)

    @property
    def words(self) -> Mapping[str, Vocabulary]:
        return self.options.vocabularies

    @property
    def searched(self) -> Sequence[Sheet]:
        """The input's sheets, or if there is no input, those of the routes."""
        return self.sheets or self.given_sheets("routes")

    def given_sheets(self, *roles: str) -> list[Sheet]:
        pointers = [pointer for role in roles for pointer in self.given.get(role, ())]
        return list(dict.fromkeys(sheet for pointer in pointers for sheet in pointer.sheets))

    def pool(self, role: str, sheets: Sequence[Sheet] | None = None) -> Sequence[Sheet]:
        """Where a table may be. If a sheet has its name and is faulty, no other may stand in."""
        pool = self.searched if sheets is None else sheets
        named = [sheet for sheet in pool if heading_key(sheet.name) == role]
        return [*dict.fromkeys([s for s in pool if s in self.preferred] + named)] if named else pool

    def lists(self, sheets: Iterable[Sheet]) -> list[Found]:
        sheets = dict.fromkeys(sheets)
        for sheet in sheets.keys() - self._lists.keys():
            self._lists[sheet] = find_tables(sheet, self.words)
        return [found for sheet in sheets for found in self._lists[sheet]]

    def matrices(self, sheets: Iterable[Sheet]) -> list[Matrix]:
        grids = dict.fromkeys(sheet for sheet in sheets if isinstance(sheet, Grid))
        for grid in grids.keys() - self._matrices.keys():
            self._matrices[grid] = find_matrices(grid, self.words)
        return [matrix for grid in grids for matrix in self._matrices[grid]]

    def seen_matrices(self, sheet: Sheet) -> list[Matrix]:
        """Those of a sheet that has been searched for them."""
        return self._matrices.get(sheet, [])

    def role(self, matrix: Matrix) -> str | None:
        return matrix_role(matrix, self.words["routes"])

    def chosen_title(self, matrix: Matrix, role: str) -> str:
        """The title that `--column` chose a matrix by, if it did."""
        chosen = self.words["routes"].chosen.get(role, "")
        names = map(heading_key, [*matrix.titles, matrix.grid.name])
        return chosen if chosen and heading_key(chosen) in names else ""

    def profit_word(self, matrix: Matrix) -> str:
        """The title, or else the sheet's name, that calls a matrix profits."""
        if self.options.released or self.chosen_title(matrix, "mean"):
            return ""
        sheet = [] if self.role(matrix) == "mean" else [matrix.grid.name]
        return next(filter(is_profit, [*matrix.titles, *sheet]), "")

    def pointing_at(self, found: Found | Matrix) -> str:
        """The source for one list or matrix: its sheet if a list is alone there, or its range."""
        if isinstance(found, Matrix):
            return self.sources.get(found.grid, "") + Region.of(found.grid, found.area).corners
        source = self.sources.get(found.sheet, "")
        if not isinstance(found.sheet, Grid) or len(self.lists([found.sheet])) == 1:
            return source
        rows, columns = found.area
        last = int(np.flatnonzero(found.sheet.filled[rows, columns].any(axis=1))[-1])
        area = slice(rows.start, rows.start + last + 1), columns
        return source + Region.of(found.sheet, area).open_ended

    def between(self, first: str, last: str) -> str:
        """The source for the cells from one place to another, if both are on one sheet."""
        for sheet, source in self.sources.items():
            cell = re.compile(rf"{re.escape(sheet.label)}, row \d+ \(cell (\w+)\)")
            if (start := cell.fullmatch(first)) and (end := cell.fullmatch(last)):
                return f"{source}{start[1]}:{end[1]}"
        return ""

    def everywhere(self, sheet: Sheet) -> Area:
        height, width = sheet.values.shape if isinstance(sheet, Grid) else (0, 0)
        return slice(0, height), range(width)

    def list_part(self, found: Found, words: Vocabulary, source: str = "") -> Part:
        table = Table.of(found.block, words)
        return Part(
            found.sheet, [found.area], self.placed(table, found), None, source, None, found.title
        )

    def placed(self, table: Table, found: Found) -> Table:
        """A table that shares its sheet is known by its row."""
        shared = len(self.lists([found.sheet])) > 1 or self.seen_matrices(found.sheet)[1:]
        return replace(table, label=start_of(found)) if shared else table


def best_of(
    choices: Sequence[_Choice], rank: Callable[[_Choice], tuple[bool, ...]]
) -> list[_Choice]:
    ranks = [rank(choice) for choice in choices]
    top = max(ranks, default=None)
    return [choice for choice, own in zip(choices, ranks, strict=True) if own == top]


def start_of(found: Found | Matrix) -> str:
    if isinstance(found, Matrix):
        return found.place
    return found.block.label + ("" if found.sheet is found.block else f", row {found.header + 1}")


def is_taken(description: Description, sheet: Sheet, area: Area) -> bool:
    if not isinstance(sheet, Grid):
        return sheet in description.sheets
    return any(overlap(area, taken) for taken in description.areas(sheet))


def free_cells(grid: Grid, areas: Iterable[Area]) -> Mask:
    free = grid.filled.copy()
    for rows, columns in areas:
        free[rows, list(columns)] = False
    return free
