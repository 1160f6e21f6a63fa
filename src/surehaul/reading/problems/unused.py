"""Accounts for the figures that were not read: listed, cautioned or refused."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np

from surehaul.base.text import name_list
from surehaul.reading.drafting.description import Description, Part
from surehaul.reading.drafting.evidence import Evidence, is_matrix
from surehaul.reading.drafting.survey import Survey, free_cells, is_taken, start_of
from surehaul.reading.formats.cells import Grid, cell_text, quoted
from surehaul.reading.formats.loading import Sheet
from surehaul.reading.tables.choices import leaving_out
from surehaul.reading.tables.discovery import is_result
from surehaul.reading.tables.headings import Vocabulary, heading_words
from surehaul.reading.tables.kinds import FIGURE, TEXT, TOTAL, kind_of
from surehaul.reading.tables.leftovers import Area, leftovers, overlap
from surehaul.reading.tables.matrix import Matrix
from surehaul.reading.tables.matrix_tables import extent
from surehaul.reading.tables.numerals import is_number
from surehaul.reading.tables.site_blocks import SiteBlock, site_blocks
from surehaul.reading.tables.site_names import name_key
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import (
    NAME_COLUMN,
    SPREADS,
    is_profit,
    is_total,
    role_titled,
)

_MAY_COUNT = re.compile(
    r"(?!.*\b(?:total|last|previous|old|(?:min|max|minimum|maximum) (?:cost|rate|price))\b)"
    r"(?:.*\b(?:costs?|fees?|tolls?|surcharges?|charges?|duty|tax|penalty|handling|making|capacity"
    r"|throughput|limit|loss|yield)\b.*|(?:min|minimum|max|maximum) .+)"
)
_LARGEST_SEARCHED = 200_000  # cells of a sheet, for its solved tables


def passed_over(
    survey: Survey, description: Description, tables: Mapping[str, Table], refused: Collection[str]
) -> list[str]:
    """Every block of numbers that shares a sheet with the problem and was not read.

    One that is headed like one of the `refused` columns, which the routes lack, is refused.
    """
    routes, chosen = tables["routes"], survey.words["routes"].chosen
    held = {*routes.columns, *chosen, *(SPREADS if routes.columns.keys() & {*SPREADS} else ())}
    lacking = set(refused) - held
    places = []
    by_matrix = any(leg.matrix for leg in description.legs)
    for grid in (sheet for sheet in description.sheets if isinstance(sheet, Grid)):
        areas = description.areas(grid)
        margins = [a for _, part in description.parts if part.margin_of for a in part.areas]
        for found in () if by_matrix else survey.lists([grid]):
            if found.roles and not is_taken(description, grid, found.area):
                heading = quoted(next(filter(None, found.block.headings)))
                places.append(f"{start_of(found)} (the table headed {heading})")
                areas.append(found.area)
        for matrix in survey.seen_matrices(grid):
            # One that takes in cells which were read is a misreading of them.
            read = (area for area in areas if area not in margins)
            if is_matrix(matrix, survey) and not any(overlap(matrix.area, a) for a in read):
                if survey.role(matrix) != "solution":
                    words = [word for title in matrix.titles for word in title.split()]
                    _check_unneeded(extent(matrix), words, lacking, tables)
                places.append(extent(matrix))
                areas.append(matrix.area)
        for block in leftovers(grid, areas):
            # Beside names from one end of the routes only, a capacity is that of a site.
            keys = set(map(name_key, block.words))
            ends = {end for leg in description.legs for end in (0, 1) if keys & leg.ends[end]}
            sited = len(ends) == 1 or bool(keys & description.relays)
            words = [
                word for word in block.words if not (sited and role_titled(word) == "capacity")
            ]
            _check_unneeded(block.place, words, lacking, tables)
            places.append(block.place)
    return places


def labelled(survey: Survey, description: Description) -> list[str]:
    """The unread blocks that name the problem's own sites, less solved tables and their spend."""
    places = [
        place for _, part in description.parts for place in _continued(survey, description, part)
    ]
    names = description.names
    for sheet in dict.fromkeys([*description.sheets, *survey.sheets]):
        blocks = _unread(sheet, description, description.areas(sheet), names)
        if blocks and isinstance(sheet, Grid) and sheet.values.size <= _LARGEST_SEARCHED:
            areas = [*description.areas(sheet), *_solved_areas(survey, description, sheet)]
            blocks = _unread(sheet, description, areas, names)
        places += [_worded(block) for block in blocks if not _is_plan(block, survey.words)]
    return places


def unused_caution(places: Sequence[str]) -> list[str]:
    if not places:
        return []
    return [
        f"Caution: these figures are about the problem's own sites, but were not used: "
        f"{name_list(places, 4)}. If they count, point at them with --routes, --hubs or --range."
    ]


def column_cautions(survey: Survey, tables: Mapping[str, Table], notes: Sequence[str]) -> list[str]:
    """Unread columns of figures that are headed like a cost or a limit."""
    cautions = {}
    for role, table in tables.items():
        left_out = {name for name, text in survey.words[role].chosen.items() if not text}
        left_out |= {name for name, text in survey.options.asides(role).chosen.items() if not text}
        for heading, cells in table.unread.items():
            words = heading_words(heading)
            counts = _MAY_COUNT.fullmatch(words) or (role == "routes" and is_profit(heading))
            wanted = not any(name.replace("_", " ") in words for name in left_out)
            if (
                counts
                and wanted
                and not any(quoted(heading) in note for note in notes)
                and any(map(is_number, cells().values[:200]))
            ):
                cautions[heading] = (
                    f"Caution: {quoted(heading)} in {role} is not used. If it is a cost or a "
                    "limit, name its meaning with --column, or add it into a column that is read."
                )
    return list(cautions.values())


def _check_unneeded(
    place: str, words: list[str], lacking: Collection[str], tables: Mapping[str, Table]
) -> None:
    for word in words:
        role = role_titled(word) or ""
        sites = (tables[side].text(name) for side, name in NAME_COLUMN.items() if side in tables)
        if role in lacking and all(word not in names for names in sites):
            raise leaving_out(
                f"{place}: these figures are headed {quoted(word)}, but cannot be matched to "
                f"routes. Set them apart as a matrix titled {role}, with site names above and to "
                f"their left, or as a list headed origin, destination, {role}, or point at them "
                f"with --range {role}=RANGE. To read without them, use",
                role,
            )


def _unread(
    sheet: Sheet, description: Description, areas: list[Area], names: set[str]
) -> list[SiteBlock]:
    if isinstance(sheet, Grid):
        blocks = site_blocks(sheet, names, free_cells(sheet, areas))
    else:
        blocks = [] if sheet in description.sheets else site_blocks(sheet, names)
    return [
        block
        for block in blocks
        if block.numeric and (len(block.keys & names) > 1 or _is_worded(block))
    ]


def _is_worded(block: SiteBlock) -> bool:
    """One name is a sign of a site only if it could hardly be anything else."""
    return any(len(key) > 2 and not is_number(key) for key in block.keys)


def _solved_areas(survey: Survey, description: Description, grid: Grid) -> list[Area]:
    read = [leg.matrix for leg in description.legs if leg.matrix is not None]
    found: list[Matrix] = [m for m in survey.matrices([grid]) if is_matrix(m, survey)]
    others = [m for m in found if not is_taken(description, grid, m.body_area)]
    evidence = Evidence(survey, [*read, *others], description.names)
    return [m.area for m in others if evidence.is_solved(m) or evidence.is_derived(m)]


def _is_plan(block: SiteBlock, words: Mapping[str, Vocabulary]) -> bool:
    headings = [block.heading, *block.headings]
    titles = [block.title, block.sheet.name, *(block.headings[at] for at in block.numeric[:1])]
    figures = [block.headings[at] for at in block.numeric]
    shipped = heading_words(block.heading) == "to" or len(block.names) > len(block.keys) + 1
    sums = all(is_total(text) or (shipped and kind_of(text, words) == TOTAL) for text in figures)
    return sums or is_result(headings) or any(role_titled(t) == "solution" for t in titles)


def _worded(block: SiteBlock) -> str:
    lone = [block.headings[block.numeric[0]]] if len(block.numeric) == 1 else []
    label = next(filter(None, [*lone, block.title, block.heading]), "")
    return block.place + (f" ({quoted(label)})" if label else "")


def _continued(survey: Survey, description: Description, part: Part) -> Iterator[str]:
    """The next row or column, if a table goes on past the range that the user gave."""
    if (region := part.region) is None:
        return
    grid, rows, columns = region.grid, region.rows, region.columns
    free = free_cells(grid, description.areas(grid))
    lines = [(np.array([rows.stop]), np.array(columns), (rows.stop, max(columns[0] - 1, 0)))]
    if part.matrix is not None or len(rows) <= 2 < len(columns):
        lines.append(
            (np.array(rows), np.array([columns.stop]), (max(rows[0] - 1, 0), columns.stop))
        )
    for down, across, before in lines:
        if down[-1] >= free.shape[0] or across[-1] >= free.shape[1]:
            continue
        cells = grid.values[down, across][free[down, across]].tolist()
        names = [*cells[:1], grid.values[before]]
        name = next((n for n in names if cell_text(n) and not is_number(n)), "")
        if any(map(is_number, cells)) and kind_of(name, survey.words) in (TEXT, FIGURE):
            place = grid.place(int(down[0]), int(across[0]))
            yield f"{place} ({quoted(name)}, next to {region.corners})"
