"""Finds the routes, supply and demand tables on a sheet: alone, stacked or side by side."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from surehaul.base.arrays import Mask
from surehaul.base.errors import InputError
from surehaul.reading.formats.cells import Block, Cells, Grid, cell_text
from surehaul.reading.formats.loading import Sheet
from surehaul.reading.tables.blocks import block_under, row_text, title_above
from surehaul.reading.tables.headings import VAGUE, Vocabulary, heading_key, heading_words
from surehaul.reading.tables.leftovers import Area
from surehaul.reading.tables.numerals import is_number
from surehaul.reading.tables.vocabulary import (
    ROUTE_RANGES,
    SITE_COLUMN,
    TABLES,
    role_named,
    role_titled,
)

_SITES = set(SITE_COLUMN.values())
_DIRECTED = re.compile(r"\b(?:from|to|orig\w*|dest\w*|source|target|src|dst|tail|head|start|end)\b")
_SAMPLE = 200
_FIGURES = {"mean", "per_distance", "supply", "demand"}


@dataclass(frozen=True, eq=False)
class Found:
    """A table with a column of sites."""

    sheet: Sheet
    block: Block
    roles: tuple[str, ...]  # the tables whose required columns it has: perhaps none
    title: str = ""
    header: int = 0  # its row of headings, in a grid
    area: Area = (slice(0), ())  # its rows, and its columns that have headings

    @property
    def undecided(self) -> bool:
        """Whether the same two columns could be supply or demand, as `site, quantity` could."""
        return len(self.roles) > 1 and len(set(filter(None, self.block.headings))) < 4

    def within(self, columns: Sequence[int], vocabularies: Mapping[str, Vocabulary]) -> "Found":
        """The table that some of its columns make."""
        placed = [at for at, text in enumerate(self.block.headings) if text]
        kept = [at for at, column in zip(placed, self.area[1], strict=True) if column in columns]
        block = replace(
            self.block,
            headings=[self.block.headings[at] for at in kept],
            column=lambda at: self.block.column(kept[at]),
            heading_place=lambda at: self.block.heading_place(kept[at]),
        )
        roles = [role for role in _roles(list(block.headings), vocabularies) if role in self.roles]
        return replace(self, block=block, roles=tuple(roles), area=(self.area[0], columns))


@dataclass(eq=False)
class _Header:
    row: int
    columns: range
    roles: tuple[str, ...]
    end: int


def find_tables(sheet: Sheet, vocabularies: Mapping[str, Vocabulary]) -> list[Found]:
    if isinstance(sheet, Block):
        return [Found(sheet, sheet, _roles(list(sheet.headings), vocabularies))]
    headers = _headers(sheet, vocabularies)
    found = []
    for header in headers:
        end = _end(sheet, header)
        block = block_under(sheet, header.row, header.columns, end)
        area = slice(header.row, end), list(compress(header.columns, block.headings))
        title = title_above(sheet, header.row, header.columns)
        roles = header.roles if all(block.headings) else _borne_out(block, header, vocabularies)
        found.append(Found(sheet, block, roles, title, header.row, area))
    return [_narrowed(table) for table in found]


def is_result(headings: Iterable[str]) -> bool:
    """Whether these head an earlier result of ours."""
    keys = set(map(heading_key, headings))
    return "plan" in keys and bool(keys & {"quantity", "budget"})


def _end(grid: Grid, header: _Header) -> int:
    """A table ends at the next one, or at the title of a matrix such as "sd"."""
    span = slice(header.columns.start, header.columns.stop)
    counts = grid.filled[header.row : header.end, span].sum(axis=1)
    digits = np.count_nonzero(grid.starts_with_digit[header.row + 1 : header.end, span], axis=1) > 0
    apart = (counts[1:] == 1) | ((counts[1:] > 1) & (counts[:-1] == 0))
    for row in (header.row + 1 + np.flatnonzero(apart & ~digits)).tolist():
        texts = list(filter(None, row_text(grid, row, span)))
        if not texts or any(map(is_number, texts)):
            continue
        role = role_titled(texts[0])
        # A list without costs may also stand above the matrix of costs.
        costs = "routes" not in header.roles and (
            role == "mean" or not grid.filled[row, span.start]
        )
        cornered = len(texts) > 1 and not grid.filled[row, span.start]
        if costs or cornered or role in ROUTE_RANGES:
            # Rows of data go on under a mere remark, but a matrix opens with its names.
            below = np.flatnonzero(counts[row + 1 - header.row :])[:1].tolist()
            if len(texts) > 1 or (below and not _is_data(grid, row + 1 + below[0], span)):
                return int(row)
    last = int(np.flatnonzero(counts)[-1])
    titled = last > 1 and counts[last] == 1 and not counts[last - 1] and not digits[last - 1]
    return header.row + last if titled and header.end < len(grid.values) else header.end


def _borne_out(
    block: Block, header: _Header, vocabularies: Mapping[str, Vocabulary]
) -> tuple[str, ...]:
    """Titles in one row pass for headings with gaps, but have no column of figures under them."""
    for role in header.roles:
        found = vocabularies[role].candidates(block.headings)
        at = next(found[name][0] for name in found if name in _FIGURES)
        try:
            cells = block.column(at).values[:_SAMPLE]
        except InputError:
            break  # which reading it will report
        if 2 * sum(map(is_number, cells)) <= sum(bool(cell_text(cell)) for cell in cells):
            return ()
    return header.roles


def _is_data(grid: Grid, row: int, span: slice) -> bool:
    texts = row_text(grid, row, span)
    return bool(texts[0]) and any(map(is_number, texts))


def _narrowed(table: Found) -> Found:
    """A title, or the sheet's name, settles what an undecided table is."""
    for name in (table.title, table.sheet.name):
        role = role_named(name)
        if table.undecided and role in table.roles:
            return replace(table, roles=(role,))
    return table


def _roles(headings: list[str], vocabularies: Mapping[str, Vocabulary]) -> tuple[str, ...]:
    if is_result(headings):
        return ()
    fitting = tuple(role for role in TABLES if not vocabularies[role].missing(headings))
    routes = vocabularies["routes"]
    # Words such as "depot", "city" and "region" could be either end, or neither.
    ends = {
        name
        for text in headings
        for rank, name in routes.meanings(text)
        if rank < VAGUE or (rank > VAGUE and _DIRECTED.search(heading_words(text)))
    } & _SITES
    if "routes" in fitting:
        # `plant, city, capacity, cost` may as well list plants.
        return ("routes",) if "destination" in ends else fitting
    if ends == _SITES and not (len(fitting) == 2 and len(headings) >= 4):
        return ()  # shipments, or routes whose costs have an unknown heading
    return fitting


def _headers(grid: Grid, vocabularies: Mapping[str, Vocabulary]) -> list[_Header]:
    height, width = grid.values.shape
    sites, figures = _heading_cells(grid, vocabularies)
    counts = grid.filled.sum(axis=1)
    after_break = np.concatenate([[True], counts[:-1] < 2])[:height]
    headers: list[_Header] = []
    running: list[_Header] = []
    for row in np.flatnonzero(sites.any(axis=1) & (figures.any(axis=1) | after_break)).tolist():
        for columns, roles in _spans(grid, row, sites[row], vocabularies):
            texts = row_text(grid, row, columns)
            above = [h for h in running if _overlap(h.columns, columns) and h.row < row]
            if above and any(map(is_number, texts)) and not (roles and after_break[row]):
                continue  # data, in which a site is called "Plant"
            if not roles and not after_break[row]:
                continue
            again = any(row_text(grid, earlier.row, columns) == texts for earlier in above)
            if again and not role_named(title_above(grid, row, columns)):
                continue  # the same headings again, as at the top of a printed page
            for earlier in above:
                if _narrows(grid, earlier, columns, sites[earlier.row], vocabularies):
                    continue
                earlier.end = row
                running.remove(earlier)
            headers.append(_Header(row, columns, roles, height))
            running.append(headers[-1])
    # An empty column does not end a table unless another table lies beyond it.
    last_start = max((header.columns.start for header in headers), default=0)
    for header in headers:
        if header.columns.stop > last_start:
            stop = int(np.flatnonzero(grid.filled[header.row])[-1]) + 1
            header.columns = range(header.columns.start, min(stop, width))
    return headers


def _narrows(
    grid: Grid, header: _Header, later: range, sites: Mask, vocabularies: Mapping[str, Vocabulary]
) -> bool:
    """Whether a later table is only under a title beside `header`, which then lets go of it."""
    own = header.columns
    for part in (range(own.start, later.start), range(later.stop, own.stop)):
        filled = [at for at in part if grid.filled[header.row, at]]
        gap = part.stop - 1 if part.start == own.start else part.start
        if len(filled) > 1 and not grid.filled[header.row, gap] and sites[filled].any():
            columns = range(filled[0], filled[-1] + 1)
            if _roles(row_text(grid, header.row, columns), vocabularies) == header.roles:
                header.columns = columns
                return True
    return False


def _heading_cells(grid: Grid, vocabularies: Mapping[str, Vocabulary]) -> tuple[Mask, Mask]:
    """Where the words for a site are, and those for a cost, supply or demand."""
    chosen = [text for words in vocabularies.values() for text in words.chosen.values()]
    digits_too = any(text[:1].isdigit() for text in chosen)
    wordy = grid.filled if digits_too else grid.filled & ~grid.starts_with_digit
    texts, which = Cells(grid.values[wordy], str).distinct_text()
    kinds = []
    for text in texts:
        names = {name for role in TABLES for _, name in vocabularies[role].meanings(text)}
        kinds.append(1 if names & _SITES else 2 if names & _FIGURES else 0)
    codes = np.zeros(grid.values.shape, np.int8)
    codes[wordy] = np.array(kinds, np.int8)[which]
    return codes == 1, codes == 2


def _spans(
    grid: Grid, row: int, sites: Mask, vocabularies: Mapping[str, Vocabulary]
) -> Iterator[tuple[range, tuple[str, ...]]]:
    """The tables that a row heads. Runs of headings join across gaps until they make one."""
    edges = np.flatnonzero(np.diff(grid.filled[row], prepend=False, append=False)).tolist()
    start = None
    stop = 0
    for first, stop in zip(edges[::2], edges[1::2], strict=True):
        if start is None and not sites[first:stop].any():
            # Headings may come before the sites, but the figures of a neighbouring table may not.
            texts = row_text(grid, row, range(first, stop))
            if any(map(is_number, texts)) or not vocabularies["routes"].candidates(texts):
                continue
        start = first if start is None else start
        # A longer row than this is no table's headings, and looking again would be quadratic.
        if stop - start > 1000 and stop < edges[-1]:
            continue
        roles = _roles(row_text(grid, row, range(start, stop)), vocabularies)
        if roles:
            yield range(start, stop), roles
            start = None
    if start is not None and sites[start:stop].any() and grid.filled[row, start:stop].sum() > 1:
        yield range(start, stop), ()


def _overlap(one: range, other: range) -> bool:
    return one.start < other.stop and other.start < one.stop
