"""Finds supply, demand and hubs: as lists, as margins, or as figures beside the sites' names."""

from collections.abc import Sequence
from dataclasses import replace

from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.reading.drafting.description import Description, Part
from surehaul.reading.drafting.survey import Survey, best_of, free_cells, is_taken, start_of
from surehaul.reading.formats.cells import Grid
from surehaul.reading.formats.loading import Sheet
from surehaul.reading.tables import matrix_tables as matrices
from surehaul.reading.tables.choices import Ambiguity
from surehaul.reading.tables.discovery import Found, is_result
from surehaul.reading.tables.headings import Vocabulary
from surehaul.reading.tables.leftovers import overlap
from surehaul.reading.tables.site_blocks import SiteBlock, named_by_content, site_blocks
from surehaul.reading.tables.site_names import name_key
from surehaul.reading.tables.table import Table, best_block
from surehaul.reading.tables.vocabulary import NAME_COLUMN, TABLES, is_total, role_named


class SiteSearch:
    def __init__(self, survey: Survey, description: Description) -> None:
        self.survey, self.description = survey, description
        self.words = survey.words
        self.taken: set[Found] = set()
        self._narrow: dict[Found, Found] = {}

    def listed(self, side: str, sheets: Sequence[Sheet]) -> Part | None:
        """The list with this side's columns, if there is one."""
        survey, legs = self.survey, self.description.legs
        fitting = [
            found
            for found in map(self._trimmed, survey.lists(sheets))
            if side in found.roles
            and self._is_list(found)
            and (found in self.taken or not self._is_read(found, side))
        ]
        best = best_of(
            fitting,
            lambda found: (
                not (fitting[1:] and self.is_of_hubs(found)),
                found.sheet in survey.preferred,
                role_named(found.sheet.name) == side,
                len(found.roles) == 1,
                not self._is_compound(found, side),
                any(found.sheet is leg.sheet for leg in legs),
            ),
        )
        if best[1:]:
            best = [
                found for found in best if self.keys(found, side) & self.description.names
            ] or best
        if best[1:]:
            raise self._ambiguity(
                side, list(map(start_of, best)), list(map(survey.pointing_at, best))
            )
        if not best:
            return None
        found = best[0]
        if self.is_of_hubs(found) and any(
            block.holds(side, self.words[side]) and not self.are_hubs(block.keys)
            for block in self.blocks(sheets)
            if block.keys != self.keys(found, side)
        ):
            return None
        alone = [other for other in fitting if other.sheet is found.sheet] == best
        source = survey.sources.get(found.sheet, "")
        source = source if alone or not source else survey.pointing_at(found)
        self.taken.add(found)
        table = survey.placed(self.table(found, side), found)
        return Part(found.sheet, [found.area], table, None, source)

    def table(self, found: Found, role: str) -> Table:
        """Of several columns that name sites, such as a code and a town, routes show which."""
        words, column, known = self.words[role], NAME_COLUMN[role], self.description.names
        headed = words.candidates(found.block.headings).get(column, [])
        if not words.chosen.get(column) and not (
            len(headed) == 1 and self.keys(found, role) & known
        ):
            block = named_by_content(found.block, known)
            if (
                block
                and 2 * len(block.keys & known) > len(block.keys)
                and self._is_name(block, role)
            ):
                return block.table(role, words)
        return Table.of(found.block, words)

    def keys(self, found: Found, role: str) -> set[str]:
        at = self.words[role].candidates(found.block.headings).get(NAME_COLUMN[role], [0])[0]
        names = found.block.column(at).distinct_text()[0]
        return {name_key(name) for name in names if name and not is_total(name)}

    def is_of_hubs(self, found: Found) -> bool:
        """Whether a list of capacities is about sites that routes both reach and leave."""
        if self.survey.options.released or self.survey.options.no_hubs:
            return False
        if "hubs" in (role_named(found.sheet.name), role_named(found.title)):
            return True
        limited = "throughput" in self.words["hubs"].candidates(found.block.headings)
        return limited and self.are_hubs(self.keys(found, "supply"))

    def are_hubs(self, keys: set[str]) -> bool:
        """Whether routes reach and leave each of these sites that they name at all."""
        known = keys & self.description.names
        return bool(known) and known <= self.description.relays

    def blocks(self, sheets: Sequence[Sheet]) -> list[SiteBlock]:
        """The figures not yet read that stand beside the names of the routes' sites."""
        description, found = self.description, []
        for sheet in dict.fromkeys(sheets):
            if isinstance(sheet, Grid):
                free = free_cells(sheet, description.areas(sheet))
                found += site_blocks(sheet, description.names, free)
            elif sheet not in description.sheets:
                found += site_blocks(sheet, description.names)
        return [block.titled(self.words) for block in found if not is_result(block.headings)]

    def loose(self, side: str, sheets: Sequence[Sheet]) -> Part | None:
        """Figures that a label calls supply or demand, under any heading and either way round."""
        words = self.words[side]
        fitting = [block for block in self.blocks(sheets) if block.holds(side, words)]
        names = self.description.names
        best = best_of(
            fitting,
            lambda block: (
                not self.are_hubs(block.keys),
                len(block.keys & names) > 1,
                block.sheet in self.survey.preferred,
                role_named(block.sheet.name) == side,
                any(block.sheet is leg.sheet for leg in self.description.legs),
            ),
        )
        if best[1:]:
            raise self._ambiguity(side, [b.place for b in best], list(map(self._source, best)))
        if not best:
            return None
        part = self.block_part(best[0], side, best[0].loosely(side, words))
        return replace(part, source=self.survey.sources.get(part.sheet, ""))

    def block_part(self, block: SiteBlock, role: str, words: Vocabulary) -> Part:
        return Part(
            block.sheet, [region.area for region in block.regions], block.table(role, words)
        )

    def by_name_alone(self, side: str, sheets: Sequence[Sheet]) -> Part:
        """A table that only its name vouches for. If it lacks a column, that is the error."""
        words = self.words[side]
        named = [sheet for sheet in sheets if role_named(sheet.name) == side]
        block = best_block(named or sheets, words, side)
        sheet = next(sheet for sheet in sheets if sheet.label == block.label)
        found = Found(sheet, block, (), area=self.survey.everywhere(sheet))
        source = self.survey.sources.get(sheet, "")
        return Part(sheet, [found.area], self.table(found, side), source=source)

    def missing(self, sides: Sequence[str]) -> InputError:
        survey, side = self.survey, sides[0]
        words = self.words[side]
        for found in survey.lists(survey.pool(side)):
            lacking = words.missing(found.block.headings) == [side] and not found.roles
            if lacking and not is_taken(self.description, found.sheet, found.area):
                words.match(found.block)
        for leg in self.description.legs[:: 1 if side == "supply" else -1]:
            if leg.matrix is not None:
                return InputError(
                    f"{matrices.extent(leg.matrix)}: found a matrix, but no {' or '.join(sides)} "
                    "for it. With site names above and to its left, label its margin "
                    f'"{side.title()}", name the label with --column {side}=HEADING, or use '
                    f"--{side} FILE or --{side} RANGE"
                )
        return InputError(
            f"{survey.label}: found no {side} table (columns {name_list(words.required)}). Name "
            f"its file with --{side} FILE, its cells with --{side} RANGE, or its headings as in "
            f"{words.option(side)}"
        )

    def _trimmed(self, found: Found) -> Found:
        """Less a block that stands an empty column away, with sites in the headings' row."""
        if found not in self._narrow:
            own, names = found.area[1], self.description.names
            runs: dict[int, dict[int, str]] = {}
            headed = zip(own, filter(None, found.block.headings), strict=False)
            for count, (column, heading) in enumerate(headed):
                runs.setdefault(column - count, {})[column] = name_key(heading)
            columns = [
                at for run in runs.values() if len(names & {*run.values()}) < 2 for at in run
            ]
            whole = len(columns) in (0, len(found.area[1]))
            self._narrow[found] = found if whole else found.within(columns, self.words)
        return self._narrow[found]

    def _is_read(self, found: Found, side: str) -> bool:
        """A list is not used up by a range that points at some of its rows, or at one column."""
        tables = self.description.tables
        whole = Description(
            {role: tables.get(role, []) for role in TABLES}, self.description.columns
        )
        if is_taken(whole, found.sheet, found.area):
            return True
        hubs = {name_key(n) for part in tables.get("hubs", ()) for n in part.rows.text("hub")}
        return (
            is_taken(self.description, found.sheet, found.area) and self.keys(found, side) <= hubs
        )

    def _is_name(self, block: SiteBlock, role: str) -> bool:
        """Quantities may equal the codes of sites by chance."""
        return all(
            name == NAME_COLUMN[role] for _, name in self.words[role].meanings(block.heading)
        )

    def _source(self, block: SiteBlock) -> str:
        return self.survey.sources.get(block.sheet, "") + (
            block.region.corners if block.region else ""
        )

    def _ambiguity(self, side: str, places: list[str], sources: list[str]) -> Ambiguity:
        return Ambiguity.among(
            f"{name_list([f'[{place}]' for place in places], 4)} could each be the {side} table. "
            f"Choose with --{side} FILE, --{side} SHEET or --sheet NAME, and repeat --{side} to "
            "take several",
            [{side: source} for source in sources],
        )

    def _is_compound(self, found: Found, side: str) -> bool:
        words = self.words[side]
        return bool(replace(words, compounds={}).missing(found.block.headings))

    def _is_list(self, found: Found) -> bool:
        """'Plant, York, Bath, Supply' heads a tableau, though it has a supply table's columns."""
        return not any(
            matrix.columns.head == found.header
            and matrix.rows.side
            and matrix.columns.side
            and overlap(matrix.area, found.area)
            for matrix in self.survey.seen_matrices(found.sheet)
        )
