"""Turns the range that a user points at into a part of the description."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from surehaul.base.errors import InputError
from surehaul.base.text import counted, name_list
from surehaul.reading.drafting.description import Description, Part
from surehaul.reading.drafting.survey import Survey
from surehaul.reading.formats.cells import Cells, objects
from surehaul.reading.tables.blocks import title_above
from surehaul.reading.tables.choices import Ambiguity
from surehaul.reading.tables.matrix import Edge, Matrix
from surehaul.reading.tables.matrix_tables import check_shape
from surehaul.reading.tables.merging import renamed
from surehaul.reading.tables.pointed_lists import pointed_routes, pointed_sites
from surehaul.reading.tables.pointed_matrices import pointed_matrix
from surehaul.reading.tables.regions import Region
from surehaul.reading.tables.site_blocks import SiteBlock
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import NAME_COLUMN, SITE_RANGES


def pointed_part(survey: Survey, region: Region, figure: str) -> Part:
    """A list or a matrix that gives `figure` for routes."""
    grid, words = region.grid, survey.words["routes"]
    block = pointed_routes(region, survey.words, figure)
    if block is not None:
        priced = figure == "mean" and survey.options.per_distance is None
        priced &= "distance" not in survey.options.asides("routes").candidates(block.headings)
        table = Table.of(block, words if priced else replace(words, required=words.required[:2]))
        title = title_above(grid, region.rows[0], region.columns)
        return Part(grid, [region.area], table, None, "", region, title)
    matrix = _as_found(survey, region)
    return Part(
        grid, [region.area, matrix.area], None, matrix, "", region, "".join(matrix.titles[-1:])
    )


def _as_found(survey: Survey, region: Region) -> Matrix:
    """The matrix as a search finds it, with its margins, if that is what the range holds."""
    found = survey.matrices([region.grid])
    for matrix in found:
        if Region.of(matrix.grid, matrix.area).corners == region.corners:
            return matrix
    pointed = pointed_matrix(region, survey.words)
    for matrix in found:
        edges = zip((matrix.rows, matrix.columns), (pointed.rows, pointed.columns), strict=True)
        if all((own.head, own.sites, True) == (e.head, e.sites, e.named) for own, e in edges):
            with suppress(InputError):
                check_shape(matrix)
                return matrix
    return pointed


def with_stand_ins(legs: Sequence[Part]) -> list[Part]:
    """Edges without names get O1, H1 and D1, each leg going on from the one before."""
    named: list[Part] = []
    reached: Cells | None = None
    for count, leg in enumerate(legs, 1):
        if (matrix := leg.matrix) is not None:
            follows = reached is not None and len(reached) == len(matrix.rows.sites)
            prefix = "D" if count == len(legs) else "H" if len(legs) == 2 else f"H{count}-"
            rows = _named(matrix, reached if follows else None, "O")
            matrix = replace(matrix, rows=rows, columns=_named(matrix.flipped(), None, prefix))
            reached = matrix.flipped().row_names
        named.append(replace(leg, matrix=matrix))
    return named


def _named(matrix: Matrix, names: Cells | None, prefix: str) -> Edge:
    if matrix.rows.named:
        return matrix.rows
    texts = objects([f"{prefix}{at + 1}" for at in range(len(matrix.rows.sites))])
    return replace(matrix.rows, names=names or Cells(texts, matrix.row_names.place))


def named_like(matrix: Matrix, legs: Sequence[Part], position: int) -> Matrix:
    """A matrix beside the costs takes the names that it lacks from a leg of its shape."""
    if matrix.rows.named and matrix.columns.named:
        return matrix
    shapes = [leg.matrix for leg in [*legs[position:], *legs[:position]] if leg.matrix is not None]
    lying = [shape.flipped() if shape.transposed else shape for shape in shapes]
    for way in [*lying, *(shape.flipped() for shape in lying)]:
        pairs = ((matrix, way), (matrix.flipped(), way.flipped()))
        if all(
            own.keys[0] == other.keys[0]
            if own.rows.named
            else len(own.rows.sites) == len(other.rows.sites)
            for own, other in pairs
        ):
            rows, columns = (_named(own, other.row_names, "") for own, other in pairs)
            return replace(matrix, rows=rows, columns=columns)
    size = f"{len(matrix.rows.sites)} by {len(matrix.columns.sites)}"
    raise InputError(
        f"{Region.of(matrix.grid, matrix.area).place}: these {size} figures have no site names "
        "beside them, and no matrix of costs has that shape. Point at a range with the names"
    )


def pointed_site_part(survey: Survey, description: Description, region: Region, name: str) -> Part:
    """The table of a role, or one of its columns such as "fixed_cost"."""
    legs = description.legs
    real = {
        key
        for leg in legs
        for end, keys in enumerate(leg.ends)
        if leg.matrix is None or (leg.matrix.columns if end else leg.matrix.rows).named
        for key in keys
    }
    block, named = pointed_sites(region, survey.words, real, listing=name == "hubs")
    role = SITE_RANGES.get(name, name)
    if not block.numeric and name != "hubs":
        raise InputError(f"{region.place}: there are no figures here for the {name}")
    if not named:
        block = replace(block, names=_in_order(description, block, role, region), heading="")
        description.notes.append(
            f"No names stand beside {region.place}, so they are taken in the order of the costs."
        )
    elif block.keys.isdisjoint(real):
        _lend_names(description, block, role)
    words = survey.words[role]
    if name in SITE_RANGES:
        table = _with_figure(survey, block, role, name, name)
        table = table.without(*table.columns.keys() - {NAME_COLUMN[role], name})
        table = replace(renamed(table, **{NAME_COLUMN[role]: "site"}), unread={})
        table = replace(table, headings={name: table.headings[name]})
    elif role == "hubs" and (
        words.candidates(block.headings).keys() - {"hub"} or not block.numeric
    ):
        table = block.table(role, words)
    else:
        table = _with_figure(survey, block, role, "throughput" if role == "hubs" else role, name)
    areas = [region.area, *(each.area for each in block.regions[1:])]
    return Part(region.grid, areas, replace(table, label=region.place), None, "", region)


def _with_figure(survey: Survey, block: SiteBlock, role: str, figure: str, name: str) -> Table:
    """The one line of figures is what the user says that it is, whatever heads it."""
    words = survey.words[role]
    words = replace(words, required=(NAME_COLUMN[role], figure))
    if figure in words.candidates(block.headings):
        return block.table(role, words)
    if len(block.numeric) > 1:
        source = survey.sources.get(block.sheet, "")
        ranges = [block.regions[at + 1].corners for at in block.numeric]
        choices = [{name: source + each} for each in ranges]
        raise Ambiguity.among(
            f"{block.place}: {name_list(ranges, 4)} could each be the {figure}. Point at one",
            [{"ranges": choice} for choice in choices] if name in SITE_RANGES else choices,
        )
    heading = block.headings[block.numeric[0]]
    table = block.with_heading(block.numeric[0], figure).table(role, words)
    return replace(table, headings={**table.headings, figure: heading or figure})


def _edges(description: Description, role: str) -> list[Matrix]:
    """The matrices, turned so that their rows could be this role's sites, likeliest first."""
    lying = [leg.matrix for leg in description.legs if leg.matrix is not None]
    if role == "hubs":
        return [matrix.flipped() for matrix in lying[:-1]]
    if len(lying) != 1:
        return [matrix if role == "supply" else matrix.flipped() for matrix in lying][
            :: -1 if role == "demand" else 1
        ]
    other = "demand" if role == "supply" else "supply"
    used = [set(part.rows.text(NAME_COLUMN[other])) for part in description.tables.get(other, ())]
    ways = [lying[0], lying[0].flipped()][:: -1 if role == "demand" else 1]
    return [way for way in ways if set(way.row_names.text()) not in used]


def _in_order(description: Description, block: SiteBlock, role: str, region: Region) -> Cells:
    """The names for a bare line of figures: those that it is in line with, or just as many."""
    across = len(region.columns) > len(region.rows)
    ways = _edges(description, role)
    fitting = [way for way in ways if len(way.rows.sites) == len(block.names)]
    lines: Collection[int] = region.columns if across else region.rows
    for way in fitting:
        if way.grid is region.grid and way.transposed == across and {*way.rows.sites} <= {*lines}:
            return way.row_names
    if not fitting:
        sizes = f", and the costs are for {len(ways[0].rows.sites):,} sites" if ways else ""
        raise InputError(
            f"{region.place}: there are no names of sites beside these "
            f"{counted(len(block.names), 'figure')}{sizes}. Point at a range that has the names too"
        )
    return fitting[0].row_names


def _lend_names(description: Description, block: SiteBlock, role: str) -> None:
    """A matrix with no names takes them from its supply or demand, in their order."""
    names = block.names.take(np.flatnonzero([bool(text) for text in block.names.text()]))
    for way in _edges(description, role):
        if not way.rows.named and len(way.rows.sites) == len(names):
            old = way.rows.names
            for at, leg in enumerate(description.legs):
                if leg.matrix is not None:
                    rows, columns = (
                        replace(edge, names=names) if edge.names is old else edge
                        for edge in (leg.matrix.rows, leg.matrix.columns)
                    )
                    matrix = replace(leg.matrix, rows=rows, columns=columns)
                    description.legs[at] = replace(leg, matrix=matrix)
            description.notes.append(f"The costs have no names, so they follow {block.place}.")
            return
