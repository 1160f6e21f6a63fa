"""Figures beside the names of sites, down a sheet or across it, whatever heads the names."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise

import numpy as np

from surehaul.base.arrays import Mask
from surehaul.reading.formats.cells import Block, Cells, Grid, cell_text
from surehaul.reading.formats.loading import Sheet
from surehaul.reading.tables.blocks import check_widths, title_above
from surehaul.reading.tables.compounds import LOOSE, NET
from surehaul.reading.tables.headings import VAGUE, Vocabulary, heading_words
from surehaul.reading.tables.numerals import is_number
from surehaul.reading.tables.regions import Region
from surehaul.reading.tables.site_names import name_key
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import NAME_COLUMN, is_total, role_named

_MOST_BLOCKS = 200
_SAMPLE = 200


@dataclass(frozen=True, eq=False)
class SiteBlock:
    sheet: Sheet
    names: Cells
    heading: str  # of the names
    headings: Sequence[str]  # of the other lines
    line: Callable[[int], Cells]
    title: str = ""
    regions: Sequence[Region] = ()  # of the names, and then of each other line

    @property
    def region(self) -> Region | None:
        """From its names to its last line."""
        if not self.regions:
            return None
        rows = [row for each in self.regions for row in (each.rows[0], each.rows[-1])]
        columns = [at for each in self.regions for at in (each.columns[0], each.columns[-1])]
        return Region.of(self.regions[0].grid, (slice(min(rows), max(rows) + 1), columns))

    @property
    def place(self) -> str:
        return self.region.place if self.region else self.sheet.label

    @cached_property
    def keys(self) -> set[str]:
        return {name_key(n) for n in self.names.distinct_text()[0] if n and not is_total(n)}

    @cached_property
    def numeric(self) -> list[int]:
        """The lines that hold figures."""
        lines = range(len(self.headings))
        return [at for at in lines if any(map(is_number, self.line(at).values[:_SAMPLE]))]

    def with_heading(self, at: int, heading: str) -> "SiteBlock":
        return replace(self, headings=[*self.headings[:at], heading, *self.headings[at + 1 :]])

    def titled(self, words: Mapping[str, Vocabulary]) -> "SiteBlock":
        """A lone line of figures goes by the word over its names, its title or its sheet."""
        if len(self.numeric) != 1 or _figure_named(self.headings[self.numeric[0]], words):
            return self
        if re.fullmatch(NET, heading_words(self.headings[self.numeric[0]])):
            return self
        for text in (self.heading, self.title, self.sheet.name):
            if _figure_named(text, words):
                own = self.headings[self.numeric[0]]
                return self.with_heading(self.numeric[0], f"{text} ({own})" if own else text)
        return self

    def loosely(self, role: str, words: Vocabulary) -> Vocabulary:
        """`words`, or looser ones if those find no figure for this role."""
        (figure,) = LOOSE[role]
        if figure in words.candidates(self.headings):
            return words
        return replace(words, compounds={**words.compounds, **LOOSE[role]})

    def holds(self, side: str, words: Vocabulary) -> bool:
        """Whether a line is plainly supply, or demand. A mere quantity needs a title to say so."""
        said = side in map(role_named, (self.heading, self.title, self.sheet.name))
        loose = self.loosely(side, words)
        return any(
            name == side and (said or rank != VAGUE)
            for at in self.numeric
            for rank, name in loose.meanings(self.headings[at])
        )

    def table(self, role: str, words: Vocabulary) -> Table:
        column = NAME_COLUMN[role]
        name = words.chosen.get(column) or column
        # Its names are known already, so no other heading may pass for them.
        others = [
            at
            for at, text in enumerate(self.headings)
            if all(meaning != column for _, meaning in words.meanings(text))
        ]
        block = Block(
            self.place,
            self.sheet.name,
            [name, *(self.headings[at] for at in others)],
            lambda at: self.line(others[at - 1]) if at else self.names,
            lambda at: f"line {others[at - 1] + 2}" if at else "its names",
        )
        table = Table.of(block, words)
        heading = column if self.heading in ("", *self.headings) else self.heading
        return replace(table, headings={**table.headings, column: heading})


def lines_block(
    grid: Grid, across: bool, sites: Sequence[int], head: int | None, lines: Sequence[int]
) -> SiteBlock:
    """The block whose names are in `lines[0]`. Its sites are rows, or columns if `across`."""
    values, positions = grid.values.T if across else grid.values, np.array(sites, np.intp)

    def cells(line: int) -> Cells:
        if not across and head is not None and grid.filled[head, lines[-1]]:
            check_widths(grid, head, positions)
        return grid.cells(line, positions) if across else grid.cells(positions, line)

    def region(line: int) -> Region:
        spans = range(sites[0] if head is None else head, sites[-1] + 1), range(line, line + 1)
        return Region(grid, *(spans[::-1] if across else spans))

    if head is not None and head < sites[0] - 2:  # other rows lie between
        regions = lines_block(grid, across, sites, None, lines).regions
    else:
        regions = list(map(region, lines))
    heading, *headings = ("" if head is None else cell_text(values[head, at]) for at in lines)
    block = SiteBlock(
        grid, grid.cells(*((lines[0], positions) if across else (positions, lines[0]))), heading,
        headings, lambda at: cells(lines[at + 1]), "", regions,
    )  # fmt: skip
    whole = block.region
    assert whole is not None
    bare = head is not None and not any([heading, *headings])
    top, columns = whole.rows[0] + (bare and not across), whole.columns[bare and across :]
    return replace(block, title=title_above(grid, top, columns))


def site_blocks(sheet: Sheet, known: Collection[str], free: Mask | None = None) -> list[SiteBlock]:
    """The blocks whose names are among the `known` keys, and whose figures are in `free` cells."""
    if isinstance(sheet, Block):
        return [block] if (block := named_by_content(sheet, known)) else []
    free = sheet.filled.copy() if free is None else free & sheet.filled
    if not free.any():
        return []
    named, numeric = _classes(sheet, known, free)
    blocks = []
    for across in (False, True):
        masks = [mask.T if across else mask for mask in (named, numeric, free, sheet.filled)]
        for sites, lines in islice(_runs(*masks), _MOST_BLOCKS):
            last = (lines[0], sites[-1]) if across else (sites[-1], lines[0])
            if sites[1:] and not named[last] and role_named(cell_text(sheet.values[last])):
                sites = sites[:-1]
            block = lines_block(sheet, across, sites, sites[0] - 1 if sites[0] else None, lines)
            if _is_plausible(block, known):
                blocks.append(block)
    # A matrix shows both ways, and one name is not a block where it is part of a longer one.
    kept: list[SiteBlock] = []
    for block in sorted(blocks, key=lambda block: len(block.names) == 1):
        cells = [region.area for region in block.regions[1:]]
        if any((free[area] & numeric[area]).any() for area in cells):
            kept.append(block)
            for area in cells if len(block.names) > 1 else ():
                free[area] = False
    return kept


def named_by_content(block: Block, known: Collection[str]) -> SiteBlock | None:
    """A table, by its column that holds the most of the `known` sites."""
    counts = [
        len({name_key(cell_text(cell)) for cell in block.column(at).values[:_SAMPLE]} & {*known})
        for at in range(len(block.headings))
    ]
    if not any(counts):
        return None
    best = counts.index(max(counts))
    others = [at for at in range(len(counts)) if at != best]
    headings = [block.headings[at] for at in others]
    return SiteBlock(
        block, block.column(best), block.headings[best], headings, lambda i: block.column(others[i])
    )


def _figure_named(text: str, words: Mapping[str, Vocabulary]) -> bool:
    meanings = (pair for role in NAME_COLUMN for pair in words[role].meanings(text))
    return any(rank != VAGUE and name not in NAME_COLUMN.values() for rank, name in meanings)


def _classes(grid: Grid, known: Collection[str], free: Mask) -> tuple[Mask, Mask]:
    """Where the known names are, and the numbers."""
    coded = any(key[:1].isdigit() for key in known)
    wordy = grid.filled if coded else grid.filled & ~grid.starts_with_digit
    # Only cells in line with a free one can label it.
    wordy = wordy & (free.any(axis=1, keepdims=True) | free.any(axis=0))
    texts, which = Cells(grid.values[wordy], str, grid.dialect).distinct_text()
    named, numeric = np.zeros(wordy.shape, bool), grid.starts_with_digit.copy()
    named[wordy] = np.array([name_key(text) in known for text in texts], bool)[which]
    numeric[wordy] = np.array(list(map(is_number, texts)), bool)[which]
    return named, numeric


def _runs(
    named: Mask, numeric: Mask, free: Mask, filled: Mask
) -> Iterator[tuple[range, list[int]]]:
    """Each stretch of names down a column, with that column and the free ones beside it."""
    for column in np.flatnonzero(named[:, :-1].any(axis=0)).tolist():
        # A mistyped or idle site is no known name, but has a figure as the others do.
        like = filled[:, column] & ~numeric[:, column] & numeric[:, column + 1]
        # Names that were read may still label figures that were not, but as a stretch apart.
        stretch = (named[:, column] | (like & free[:, column])) * (1 + free[:, column])
        edges = np.flatnonzero(np.diff(stretch, prepend=0, append=0)).tolist()
        for start, stop in pairwise(edges):
            rows = slice(start, stop)
            # Codes are names only at the edge of a table.
            inner = numeric[rows, column].all() and column and numeric[rows, column - 1].any()
            if inner or not named[rows, column].any():
                continue
            lines = list(_beside(column, named[rows], numeric[rows], free[rows], filled[rows]))
            if (numeric[rows][:, lines] & free[rows][:, lines]).any():
                yield range(start, stop), [column, *lines]


def _beside(column: int, named: Mask, numeric: Mask, free: Mask, filled: Mask) -> Iterator[int]:
    borrowed = not free[:, column].any()
    gap = False
    for line in range(column + 1, named.shape[1]):
        figures = 2 * int(numeric[:, line].sum()) > len(numeric)
        if not filled[:, line].any():
            if gap or not (borrowed or line == column + 1):
                return
            gap = True
        elif (named[:, line] & ~numeric[:, line]).any() or (gap and not figures):
            return
        elif not free[:, line].any():
            if gap or not borrowed:
                return
        elif figures or not borrowed:
            yield line
        elif numeric[:, line].any():
            return


def _is_plausible(block: SiteBlock, known: Collection[str]) -> bool:
    """Figures may equal the codes of sites by chance, but not in a whole line under a heading."""
    texts = block.names.distinct_text()[0][:_SAMPLE]
    if not all(map(is_number, texts)):
        return 2 * len(block.keys & {*known}) >= len(block.keys)
    return len(texts) == len(block.names) > 1 and not is_number(block.heading)
