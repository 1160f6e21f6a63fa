"""Reads a range as a list of routes or of sites, with its headings or without."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from surehaul.base.errors import InputError
from surehaul.reading.formats.cells import Block, address
from surehaul.reading.tables import kinds as kind
from surehaul.reading.tables.blocks import block_under
from surehaul.reading.tables.headings import Vocabulary
from surehaul.reading.tables.pointed_matrices import Lines
from surehaul.reading.tables.regions import Region
from surehaul.reading.tables.site_blocks import SiteBlock, lines_block
from surehaul.reading.tables.site_names import name_key
from surehaul.reading.tables.vocabulary import asides, is_profit

_SAMPLE = 200
_FARTHEST_NAMES = 200  # lines


def pointed_routes(region: Region, words: Mapping[str, Vocabulary], figure: str) -> Block | None:
    """The list of routes in a range, or None for a matrix. Three bare columns end in `figure`."""
    grid, columns = region.grid, region.columns
    down, across = Lines(grid.values, words), Lines(grid.values.T, words)
    rows = [row for row in region.rows[:_SAMPLE] if grid.filled[row, columns].any()]
    if not rows:
        return None

    def names_ends(row: int) -> bool:
        found = words["routes"].candidates(down.texts(row, columns))
        return all(len(found.get(end, ())) > 0 for end in ("origin", "destination"))

    wordy = [row for row in rows[:3] if kind.NUMBER not in down.kinds(row, columns)]
    header = next((row for row in wordy if names_ends(row)), wordy[-1] if wordy else None)
    data = [row for row in rows if header is None or row > header]
    if header is None:
        above = range(rows[0] - 1, max(rows[0] - 100_000, -1), -1)
        digits = np.count_nonzero(grid.starts_with_digit[:, columns], axis=1)
        header = next((row for row in above if not digits[row]), None)
        if header is not None and grid.filled[header, columns].sum() < len(columns):
            header = None
    full = [at for at in columns if data and grid.filled[data, at].all()]
    names = [at for at in full if across.are_words(at, data)]
    if not (header is not None and names_ends(header)) and len(names) < 2:
        return None
    if header is None:
        headings = [""] * len(columns)
        places = np.array([row for row in region.rows if grid.filled[row, columns].any()])
        block = Block(
            grid.label, grid.name, headings, lambda at: grid.cells(places, columns[at]),
            lambda at: f"cell {address(rows[0], columns[at])}",
        )  # fmt: skip
    else:
        block = block_under(grid, header, columns, region.rows.stop, region.rows.start)
    filled = [at for at in columns if grid.filled[data, at].any()]
    if len(filled) == 3 and filled[:2] == names and words["routes"].missing(block.headings):
        block = _in_order(block, [at - columns.start for at in filled], words["routes"], figure)
    return replace(block, label=region.place)


def pointed_sites(
    region: Region, words: Mapping[str, Vocabulary], known: Collection[str], listing: bool
) -> tuple[SiteBlock, bool]:
    """The sites and figures of a range, and whether any names were found for them.

    With `listing`, names alone will do.
    """
    grid = region.grid
    filled = grid.filled[region.area]
    rows = [region.rows[at] for at in np.flatnonzero(filled.any(axis=1)).tolist()]
    columns = [region.columns[at] for at in np.flatnonzero(filled.any(axis=0)).tolist()]
    # In each view a site is a line, and its name and figures lie along it.
    views = [
        (False, Lines(grid.values.T, words), rows, columns),
        (True, Lines(grid.values, words), columns, rows),
    ]
    if min(len(rows), len(columns)) == 1:
        # Blank figures at the ends of a single line still belong to their sites.
        views = [
            (across, lines, list(region.columns if across else region.rows), own)
            for across, lines, _, own in views
            if len(own) == 1
        ]
    scored = [
        (_score(lines, line, sites, known), -order, -at, across, line)
        for order, (across, lines, sites, own) in enumerate(views)
        for at, line in enumerate(own[:_SAMPLE])
        if len(own) > 1 or listing
    ]
    best = max(scored, default=None)
    if best is not None and best[0] > (0, 0) and (len(views) > 1 or best[0][1] or all(best[0][:1])):
        _, lines, sites, own = next(view for view in views if view[0] == best[3])
        return _block(region, best[3], lines, sites, [best[4], *(x for x in own if x != best[4])],
                      known), True  # fmt: skip
    for across, lines, sites, own in views:
        if (names := _names_beside(lines, sites, own, known)) is not None:
            return _block(region, across, lines, sites, [names, *own], known), True
    across, lines, sites, own = views[0]
    if len(own) > 1 and min(len(rows), len(columns)) > 1 and lines.are_codes(own[0], sites):
        return _block(region, across, lines, sites, own, known), True
    if len(own) > 1:
        raise InputError(f"{region.place}: expected the names of sites, or one line of figures")
    return _block(region, across, lines, sites, [own[0], own[0]], ()), False


def _in_order(block: Block, positions: Sequence[int], routes: Vocabulary, figure: str) -> Block:
    """Two columns of names and one of figures, whatever their headings leave open."""
    headings = list(block.headings)
    found = routes.candidates(headings)
    taken = {at for each in found.values() for at in each}
    ends = [end for end in ("origin", "destination") if end not in found]
    for at, end in zip((at for at in positions[:2] if at not in taken), ends, strict=False):
        headings[at] = end
    own = headings[positions[2]]
    other = is_profit(own) or "distance" in asides({}, "routes").candidates([own])
    if positions[2] not in taken and not (figure == "mean" and other):
        headings[positions[2]] = f"{figure} ({own})" if own else figure
    return replace(block, headings=headings)


def _score(
    lines: Lines, line: int, sites: Sequence[int], known: Collection[str]
) -> tuple[int, int]:
    """How many known names a line has, if they are most of it, and how many different words."""
    sites = sites[:_SAMPLE]
    texts, kinds = lines.texts(line, sites), lines.kinds(line, sites)
    count = len({name_key(text) for text in texts} & {*known})
    names = {text for text, own in zip(texts, kinds, strict=True) if own == kind.TEXT}
    return (
        count if 2 * count >= len(sites) and (names or count >= len(sites) - 1) else 0,
        len(names) if 2 * len(names) >= len(sites) and kind.NUMBER not in kinds else 0,
    )


def _names_beside(
    lines: Lines, sites: Sequence[int], own: Sequence[int], known: Collection[str]
) -> int | None:
    """The nearest line of the problem's own sites, before a line of figures or after it."""
    before = range(own[0] - 1, max(own[0] - _FARTHEST_NAMES, -1), -1)
    after = range(own[-1] + 1, min(own[-1] + 3, len(lines.values)))
    for side in (before, after):
        for line in side:
            count, words = _score(lines, line, sites, known)
            if count and (words or not line or kind.NUMBER not in lines.kinds(line - 1, sites)):
                return line
            if words:
                if not known and line == own[0] - 1:
                    return line
                break
    return None


def _block(
    region: Region,
    across: bool,
    lines: Lines,
    sites: Sequence[int],
    own: Sequence[int],
    known: Collection[str],
) -> SiteBlock:
    """`own` starts with the line of names. Headings are the first entries, or stand before."""
    turned = Lines(lines.values.T, lines.words)
    figures = own[1:]
    head = None
    for site in sites[: min(2, len(sites) - 1)]:
        name = turned.texts(site, own[:1])[0]
        if name_key(name) in known or kind.NUMBER in turned.kinds(site, figures):
            break
        if figures or lines.words["hubs"].meanings(name):
            head = site
    sites = [site for site in sites if head is None or site > head]
    sites = [site for site in sites if any(turned.texts(site, own))] or sites
    if head is None and figures:
        head = turned.names_before(sites[0], figures, codes=False)
    return lines_block(region.grid, across, sites, head, own)
