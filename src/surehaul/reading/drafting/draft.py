"""The order in which the parts of an input are settled. Each step uses the names found before."""

from collections.abc import Sequence
from dataclasses import replace

from surehaul.base.errors import InputError
from surehaul.reading.drafting import further, legs, margins
from surehaul.reading.drafting.description import Description, Part
from surehaul.reading.drafting.evidence import Evidence
from surehaul.reading.drafting.extras import add_extras
from surehaul.reading.drafting.pointing import pointed_site_part, with_stand_ins
from surehaul.reading.drafting.routes import route_parts
from surehaul.reading.drafting.sites import SiteSearch
from surehaul.reading.drafting.survey import Survey
from surehaul.reading.formats.cells import quoted
from surehaul.reading.formats.loading import Sheet
from surehaul.reading.tables import matrix_tables as matrices
from surehaul.reading.tables.matrix import Matrix
from surehaul.reading.tables.merging import renamed
from surehaul.reading.tables.site_names import name_key
from surehaul.reading.tables.vocabulary import SITE_COLUMN, SITE_RANGES, role_named


def draft(survey: Survey, description: Description) -> None:
    """Fill in `description`, which on an error holds what was settled by then."""
    description.tables["routes"] = with_stand_ins(route_parts(survey))
    if description.legs[1:]:
        _turn_upright(survey, description)
    search = SiteSearch(survey, description)
    add_named_sites(search)
    for side in _lacking(description):
        if not _has_margin(description, side) and (part := search.listed(side, survey.pool(side))):
            description.add(side, part)
    _turn_upright(survey, description)
    for side in _lacking(description):
        parts = margins.margin_parts(survey, description, side)
        description.tables[side] = parts
    for side in _lacking(description):
        if part := search.loose(side, survey.pool(side)):
            description.add(side, part)
    if not survey.options.released:
        _take_nodes(search)
    _require_sites(search)
    _turn_upright(survey, description, last=True)
    description.tables["routes"] = [_with_table(survey, leg) for leg in description.legs]
    if not (survey.options.released or survey.options.no_hubs or "hubs" in survey.given):
        description.tables["hubs"] = margins.hub_parts(survey, description)
        for part in further.hub_tables(search, survey.pool("hubs"), given=False):
            description.add("hubs", replace(part, source=survey.sources.get(part.sheet, "")))
    add_extras(survey, description)
    if not survey.options.released:
        further.add_site_figures(search)


def add_named_sites(search: SiteSearch) -> None:
    """The tables and columns of sites that the user names."""
    survey, description = search.survey, search.description
    for name in (*SITE_COLUMN, "hubs", *SITE_RANGES):
        for sheets, region in survey.given.get(name, ()):
            if region is not None:
                parts = [pointed_site_part(survey, description, region, name)]
            elif name == "hubs":
                parts = further.hub_tables(search, survey.pool(name, sheets), given=True)
            elif name in SITE_RANGES:
                parts = [further.named_figure(search, sheets, name)]
            else:
                pool = survey.pool(name, sheets)
                part = search.listed(name, pool) or search.loose(name, pool)
                part = part or further.node_part(search, [], pool) or _again(description, pool)
                parts = [part or search.by_name_alone(name, pool)]
            for part in parts:
                description.add("figures" if name in SITE_RANGES else name, part)


def _again(description: Description, sheets: Sequence[Sheet]) -> Part | None:
    """One table of nodes may be named as both the supply and the demand."""
    return next(
        (p for p in description.tables.get("supply", ()) if [p.sheet] == list(sheets)), None
    )


def _lacking(description: Description) -> list[str]:
    return [side for side in SITE_COLUMN if not description.tables.get(side)]


def _has_margin(description: Description, side: str) -> bool:
    """A labelled margin outranks a list of sites, unless it is about hubs."""
    hubs = description.relays if description.legs[1:] else set()
    for matrix in (leg.matrix for leg in description.legs if leg.matrix is not None):
        upright = matrices.along(matrices.upright(matrix), side)
        ways = [matrix, matrix.flipped()] if description.legs[1:] else [upright]
        labelled = (
            w for w in ways if w.columns.margins and (w is upright or w.columns.side == side)
        )
        if any(not way.keys[0] <= hubs for way in labelled):
            return True
    return False


def _turn_upright(survey: Survey, description: Description, last: bool = False) -> None:
    """Make origins the rows of each matrix of costs, going by labels and the sites' tables."""
    parts = description.legs
    listed = {
        side: {name_key(n) for part in description.tables.get(side, ()) for n in _names(part)}
        for side in SITE_COLUMN
    }
    lying = [part.matrix for part in parts if part.matrix is not None]
    if len(parts) == 1 and lying:
        parts[0] = replace(parts[0], matrix=_facing(lying[0], listed))
    elif lying:
        lying = [matrix.flipped() if matrix.transposed else matrix for matrix in lying]
        evidence = Evidence(survey, lying, description.names)
        listed = {side: listed[side] or evidence.listed[side] for side in listed}
        each = iter(lying)
        shapes = [part.ends if part.matrix is None else next(each) for part in parts]
        votes = legs.directions(shapes, listed)
        for at, (shape, flip) in enumerate(zip(shapes, legs.flips(shapes, votes), strict=True)):
            if isinstance(shape, Matrix):
                matrix = shape.flipped() if flip else shape
                parts[at] = replace(parts[at], matrix=matrix)
                if last and not votes[at]:
                    description.notes.append(_direction_caution(matrix))


def _direction_caution(matrix: Matrix) -> str:
    first, second = (quoted(way.row_names.text()[0]) for way in (matrix, matrix.flipped()))
    return (
        f"Caution: nothing shows which way goods move in {matrices.extent(matrix)}, so its "
        f"{'columns' if matrix.transposed else 'rows'} are taken as origins, as in the other legs: "
        f"from {first} to {second}."
    )


def _names(part: Part) -> list[str]:
    table = part.rows
    return next(table.text(name) for name in (*SITE_COLUMN.values(), "site") if name in table)


def _facing(matrix: Matrix, listed: dict[str, set[str]]) -> Matrix:
    if matrix.rows.side or matrix.columns.side:
        return matrices.upright(matrix)
    return max(
        (matrix, matrix.flipped()),
        key=lambda way: sum(len(a & b) for a, b in zip(way.keys, listed.values(), strict=True)),
    )


def _take_nodes(search: SiteSearch) -> None:
    """Where supply and demand are one table, or only one was found, it may list nodes."""
    tables = search.description.tables
    parts = [part for side in SITE_COLUMN for part in tables.get(side, ())]
    if len(parts) > 2 or (parts[1:] and not _same_names(*parts)):
        return
    if not parts[1:] and any(
        leg.matrix and leg.matrix.rows.side for leg in search.description.legs
    ):
        return
    nodes = further.node_part(search, parts, search.survey.searched)
    if nodes is not None:
        tables.update(nodes=[nodes], supply=[], demand=[])
    elif parts[1:] and _same_figures(*parts):
        raise InputError(
            f"{parts[0].label}: this table could be supply or demand. Head its quantities "
            '"supply" or "demand"'
        )


def _same_names(one: Part, other: Part) -> bool:
    places = [
        part.rows.place(0, name)
        for part in (one, other)
        for name in (*SITE_COLUMN.values(), "site")
        if name in part.rows and len(part.rows)
    ]
    return len(places) == 2 and places[0] == places[1] and one.sheet is other.sheet


def _same_figures(one: Part, other: Part) -> bool:
    if "supply" not in one.rows or "demand" not in other.rows:
        return True
    same = one.rows.place(0, "supply") == other.rows.place(0, "demand")
    return same and len(one.rows.columns) + len(one.rows.unread) < 4


def _require_sites(search: SiteSearch) -> None:
    description = search.description
    for side in [] if "nodes" in description.tables else _lacking(description):
        named = [sheet for sheet in search.survey.pool(side) if role_named(sheet.name) == side]
        if not named:
            raise search.missing(_lacking(description))
        description.add(side, search.by_name_alone(side, named))


def _with_table(survey: Survey, leg: Part) -> Part:
    """A matrix's routes, headed by its title, which may state a unit: "Rate per 100 kg"."""
    if leg.matrix is None:
        return leg
    role, options = survey.role(leg.matrix), survey.options
    rated = options.per_distance is not None or "per_distance" in survey.given
    column = "distance" if rated and role != "mean" else "mean"
    if role in ("distance", "per_distance") and not options.released:
        column = role
    titles = [
        title for title in leg.matrix.titles if column != "mean" or role_named(title) == "routes"
    ]
    heading = (
        survey.chosen_title(leg.matrix, column)
        or "".join(titles[-1:] if column != "mean" else titles[:1])
        or column
    )
    table = renamed(matrices.routes_table(leg.matrix), mean=column)
    return replace(leg, table=replace(table, headings={column: heading}))
