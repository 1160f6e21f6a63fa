"""Finds hubs, tables of nodes, and the costs of sites that stand apart from their tables."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from surehaul.base.errors import InputError
from surehaul.reading.drafting.description import Part
from surehaul.reading.drafting.sites import SiteSearch
from surehaul.reading.drafting.survey import is_taken
from surehaul.reading.formats.cells import Grid
from surehaul.reading.formats.loading import Sheet
from surehaul.reading.tables.discovery import Found
from surehaul.reading.tables.kinds import site_figure
from surehaul.reading.tables.leftovers import overlap
from surehaul.reading.tables.node_tables import node_table
from surehaul.reading.tables.site_blocks import SiteBlock, lines_block, named_by_content
from surehaul.reading.tables.site_names import name_key
from surehaul.reading.tables.table import Table, best_block
from surehaul.reading.tables.vocabulary import (
    NAME_COLUMN,
    NAMES,
    SITE_COLUMN,
    SITE_RANGES,
    role_named,
)


def hub_tables(search: SiteSearch, sheets: Sequence[Sheet], given: bool) -> list[Part]:
    """The lists of hubs on these sheets, and the whole of each sheet that is called hubs."""
    survey, description, words = search.survey, search.description, search.words["hubs"]
    parts = [
        Part(found.sheet, [found.area], survey.placed(search.table(found, "hubs"), found))
        for found in survey.lists(sheets)
        if "routes" not in found.roles
        and not is_taken(description, found.sheet, found.area)
        and search.is_of_hubs(found)
        and (given or _are_unlisted(search, search.keys(found, "hubs"), found))
    ]
    for sheet in sheets:
        unread = sheet not in description.sheets and all(sheet is not p.sheet for p in parts)
        if unread and (role_named(sheet.name) == "hubs" or (given and len(sheets) == 1)):
            parts.append(_whole_sheet(search, sheet))
    if given and not parts:
        blocks = [block for block in search.blocks(sheets) if search.are_hubs(block.keys)]
        parts = [search.block_part(block, "hubs", words) for block in blocks]
        return parts or [_whole_sheet(search, sheets[0])]
    return parts


def _whole_sheet(search: SiteSearch, sheet: Sheet) -> Part:
    survey, words = search.survey, search.words["hubs"]
    area = survey.everywhere(sheet)
    block = best_block([sheet], words, "hubs")
    if isinstance(sheet, Grid) and name_key(block.headings[0]) in search.description.names:
        rows = [row for row in range(len(sheet.values)) if sheet.filled[row].any()]
        bare = lines_block(sheet, False, rows, None, range(len(block.headings)))
        bare = bare.with_heading(0, "throughput") if len(bare.headings) == 1 else bare
        if len(bare.headings) < 2:
            return Part(sheet, [area], bare.table("hubs", words))
    return Part(sheet, [area], search.table(Found(sheet, block, (), area=area), "hubs"))


def _are_unlisted(search: SiteSearch, keys: set[str], found: Found | None = None) -> bool:
    """Names with a supply or a demand are hubs only if a table says so by its name."""
    if found and "hubs" in (role_named(found.sheet.name), role_named(found.title)):
        return True
    return all(keys.isdisjoint(_listed(search, side)) for side in SITE_COLUMN)


def _listed(search: SiteSearch, role: str) -> set[str]:
    parts = search.description.tables.get(role, ())
    return {name_key(name) for part in parts for name in part.rows.text(NAME_COLUMN[role])}


def node_part(search: SiteSearch, parts: Sequence[Part], sheets: Sequence[Sheet]) -> Part | None:
    """One table for both supply and demand: one of `parts`, or else any on these sheets."""
    legs = search.description.legs
    left, reached = ({key for leg in legs for key in leg.ends[end]} for end in (0, 1))
    for part in parts or _unread_tables(search, sheets):
        table = node_table(part.rows, search.words) if len(part.rows) else None
        keys = set(map(name_key, table.text("site"))) if table else set()
        if table and (not legs or (keys & left and keys & reached)):
            return replace(part, table=table, source=search.survey.sources.get(part.sheet, ""))
    return None


def _unread_tables(search: SiteSearch, sheets: Sequence[Sheet]) -> Iterator[Part]:
    """Those that name the routes' sites: whole lists, and then any other block."""
    description = search.description
    for found in search.survey.lists(sheets):
        if all(found.block.headings) and not is_taken(description, found.sheet, found.area):
            block = named_by_content(found.block, description.names)
            if block is not None and "routes" not in found.roles:
                yield replace(_figures_part(block, {}), sheet=found.sheet, areas=[found.area])
    yield from (_figures_part(block, {}) for block in search.blocks(sheets))


def named_figure(search: SiteSearch, sheets: Sequence[Sheet], name: str) -> Part:
    """One column of the sites, on sheets that the user names."""
    words = search.words[SITE_RANGES[name]]
    blocks = search.blocks(sheets)
    found = [
        (block, at) for block in blocks for at in words.candidates(block.headings).get(name, ())
    ]
    found = found or [(block, at) for block in blocks for at in block.numeric]
    if len(found) != 1:
        raise InputError(
            f"{sheets[0].label}: expected one line of {name} figures beside the names of sites. "
            f"Point at its cells with --range {name}=RANGE"
        )
    return _figures_part(found[0][0], {name: found[0][1]})


def add_site_figures(search: SiteSearch) -> None:
    """Costs and throughputs that have a block of their own join the sites by name."""
    survey, description = search.survey, search.description
    hubs = _listed(search, "hubs")
    if not survey.options.no_hubs:
        hubs |= description.relays - _listed(search, "supply") - _listed(search, "demand")
    senders = {key for leg in description.legs for key in leg.ends[0]}
    for block in search.blocks([*description.sheets, *survey.searched]):
        if _is_of_routes(search, block):
            continue
        known = block.keys & description.names
        lines = _figure_lines(search, block, known <= hubs) if known <= senders else {}
        places = survey.words["hubs"].candidates(block.headings)
        if survey.options.per_distance is not None and {"latitude", "longitude"} <= places.keys():
            lines |= {axis: places[axis][0] for axis in ("latitude", "longitude")}
        held = _held(search, known) | survey.given.keys()
        if lines := {name: at for name, at in lines.items() if name not in held}:
            description.add("figures", _figures_part(block, lines))


def _is_of_routes(search: SiteSearch, block: SiteBlock) -> bool:
    """Whether its names are just the last column of names in a list of routes."""
    region = block.region
    return any(
        search.words["routes"].missing(found.block.headings) in ([], ["mean"])
        and (region is None or overlap(found.area, region.area))
        and block.heading in found.block.headings
        and all(found.block.headings)
        for found in search.survey.lists([block.sheet])
    )


def _figure_lines(search: SiteSearch, block: SiteBlock, of_hubs: bool) -> dict[str, int]:
    """A figure that two lines could be is left to a caution."""
    # Beside shipments, a throughput is what they add up to.
    solved = not search.description.names.isdisjoint(map(name_key, block.headings))
    found: dict[str, list[int]] = {}
    for at in block.numeric:
        heading = block.headings[at]
        name = site_figure(heading, search.words)
        if name is None and "throughput" in search.words["hubs"].candidates([heading]):
            name = "throughput"
        elif solved and name != "fixed_cost":
            continue
        if name and (of_hubs or name != "throughput"):
            found.setdefault(name, []).append(at)
    return {name: lines[0] for name, lines in found.items() if len(lines) == 1}


def _figures_part(block: SiteBlock, lines: Mapping[str, int]) -> Part:
    """With no `lines`, all of the block, unread."""
    table = Table(
        block.place,
        {"site": block.names, **{name: block.line(at) for name, at in lines.items()}},
        {name: block.headings[at] for name, at in lines.items()},
        {} if lines else {h: partial(block.line, at) for at, h in enumerate(block.headings) if h},
    )
    regions = (
        [block.regions[at + 1] for at in lines.values()]
        if lines and block.regions
        else block.regions
    )
    return Part(block.sheet, [region.area for region in regions], table)


def _held(search: SiteSearch, keys: set[str]) -> set[str]:
    """The columns that these sites have already."""
    return {
        name
        for role, column in NAMES.items()
        for part in search.description.tables.get(role, ())
        if not keys.isdisjoint(map(name_key, part.rows.text(column)))
        for name in part.rows.columns
    }
