"""The one way from a description to the tables of a problem, however it was drafted."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.reading.drafting.description import Description, Part
from surehaul.reading.formats.cells import quoted
from surehaul.reading.options import Options
from surehaul.reading.problems.distances import all_pairs
from surehaul.reading.problems.modes import count_distinct, with_modes
from surehaul.reading.tables import route_columns
from surehaul.reading.tables.data_rows import data_rows
from surehaul.reading.tables.ends import Ends
from surehaul.reading.tables.headings import heading_key
from surehaul.reading.tables.merging import blanks, merged, renamed, stacked
from surehaul.reading.tables.node_tables import split_nodes
from surehaul.reading.tables.numerals import decimal_mark
from surehaul.reading.tables.site_names import SiteIndex, name_key
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import NAME_COLUMN, SITE_RANGES, role_named


def follow(
    description: Description, options: Options, notes: list[str], verbatim: bool
) -> dict[str, Table]:
    """The routes, supply and demand tables, and that of hubs if there is one."""
    parts = {role: [part.rows for part in each] for role, each in description.tables.items()}
    parts = parts if verbatim else data_rows(parts, notes)
    legs = _told_apart(parts.pop("routes"), description.legs, notes)
    for nodes in parts.pop("nodes", ()):
        split = split_nodes(nodes, Ends(legs), decimal_mark(options.decimal), not options.no_hubs)
        for role, table in split.items():
            parts[role] = [*parts.get(role, ()), table]
    tables = {
        role: merged(parts[role], name) for role, name in NAME_COLUMN.items() if parts.get(role)
    }
    for figures in parts.get("figures", ()):
        tables = _with_figures(tables, figures, Ends(legs))
    tables["supply"] = _less_throughputs(tables)
    legs = legs or [all_pairs(tables, notes)]
    routes = with_modes(stacked(legs), options)
    for role, each in description.columns.items():
        routes = _with_column(routes, legs, description.legs, role, each, options)
    return {"routes": routes, **tables}


def _told_apart(legs: list[Table], parts: Sequence[Part], notes: list[str]) -> list[Table]:
    """Legs between the same sites are modes, named by their titles, sheets or order."""
    if len(legs) < 2 or all("mode" in leg for leg in legs):
        return legs
    if count_distinct(stacked(legs)) == sum(map(count_distinct, legs)):
        return legs
    for names in (
        [part.title for part in parts],
        [part.sheet.name for part in parts],
        [str(count) for count in range(1, len(parts) + 1)],
    ):
        if all(names) and len(set(names)) == len(names):
            break
    notes.append(
        "Some routes are given more than once, and are taken as parallel, by the modes "
        f"{name_list(list(map(quoted, names)))}."
    )
    return [
        leg
        if "mode" in leg
        else leg.with_column("mode", blanks(len(leg), leg.columns["origin"].place, name), "mode")
        for leg, name in zip(legs, names, strict=True)
    ]


def _with_figures(tables: dict[str, Table], figures: Table, ends: Ends) -> dict[str, Table]:
    """Each row of `figures` goes to the table that lists its site. A hub's go to the hubs."""
    keys = list(map(name_key, figures.text("site")))
    listed = {role: set(map(name_key, t.text(NAME_COLUMN[role]))) for role, t in tables.items()}
    stocked = listed["supply"] | listed["demand"]
    listed["hubs"] = listed.get("hubs", set()) | (set(ends.relays) - stocked)
    for name in figures.columns.keys() - {"site"}:
        roles = list(NAME_COLUMN) if name not in SITE_RANGES else [SITE_RANGES[name]]
        roles = ["hubs", "supply"] if name in ("cost", "fixed_cost") else roles
        left = np.array([bool(text) for text in figures.text(name)], bool)
        for role in roles:
            own = listed[role] | (ends.names if name == "throughput" else set())
            rows = left & np.array([key in own for key in keys], bool)
            left &= ~rows | (name not in SITE_RANGES)
            if rows.any():
                column = NAME_COLUMN[role]
                table = figures.without(*figures.columns.keys() - {"site", name})
                table = renamed(table.take(np.flatnonzero(rows)), site=column)
                whole = merged([*([tables[role]] if role in tables else []), table], column)
                tables = {**tables, role: replace(whole, label=tables.get(role, whole).label)}
        for row in np.flatnonzero(left)[:1].tolist() if name in SITE_RANGES else ():
            table = tables.get(roles[-1], tables["supply"])
            index = SiteIndex(next(iter(table.columns.values())).text())
            cause = index.why_not(figures.text("site")[row], f"the {roles[-1]} table")
            raise InputError(f"{figures.place(row, 'site')}: {cause}")
    return tables


def _less_throughputs(tables: Mapping[str, Table]) -> Table:
    """Rows of the supply table that the user points at as hubs are no supply as well."""
    supply, hubs = tables["supply"], tables.get("hubs")
    if hubs is None or "throughput" not in hubs:
        return supply
    limits = {
        hubs.place(row, "throughput") for row, text in enumerate(hubs.text("throughput")) if text
    }
    kept = [row for row in range(len(supply)) if supply.place(row, "supply") not in limits]
    return supply.take(np.array(kept, np.intp))


def _with_column(
    routes: Table,
    legs: Sequence[Table],
    costs: Sequence[Part],
    role: str,
    parts: Sequence[Part],
    options: Options,
) -> Table:
    """The routes, with a column from matrices or second lists."""
    starts = np.cumsum([0, *map(len, legs)])
    parallel = "mode" in routes and count_distinct(routes.without("mode")) < len(routes)
    paired = parallel and len(parts) == len(legs) > 1
    relays = len(legs) > 1 or (bool(Ends(legs).relays) and not (costs and costs[0].matrix))
    coverings, heading = [], role
    for position, part in enumerate(parts):
        own = [position] if paired else range(len(legs))
        if part.matrix is None:
            listed = part.rows
            if role not in listed:
                text = next(iter(options.aside("routes", listed, role)), None)
                if text is None:
                    raise InputError(f"{listed.label}: there is no {role} column")
                listed = listed.with_column(role, listed.unread[text](), text)
            heading = listed.headings[role]
            listed = with_modes(listed, options)
            cells, rows = route_columns.from_list(
                listed, legs[position] if paired else routes, role
            )
            coverings.append((cells, rows + starts[position if paired else 0]))
            parallel &= "mode" not in listed
            continue
        heading = _stated(part, role, options)
        if relays:
            route_columns.check_names(part.matrix, routes)
        for at in own:
            matrix = costs[at].matrix if costs else None
            lying = bool(matrix and matrix.transposed)
            cells, rows = route_columns.from_matrix(part.matrix, legs[at], role, lying, not relays)
            coverings.append((cells, rows + starts[at]))
    if role in routes:
        given = np.flatnonzero([bool(text) for text in routes.text(role)])
        if len(legs) == 1:
            raise InputError(
                f"{parts[0].label} and a column of {routes.label} both give {role}: delete one"
            )
        coverings.append((routes.columns[role].take(given), given))
    cells = route_columns.gathered(coverings, routes, role, parts[0].label)
    routes = routes.with_column(role, cells, heading)
    if parallel and not paired and role in ("capacity", "minimum"):
        _check_unshared(routes, role)
    return routes


def _check_unshared(routes: Table, role: str) -> None:
    limited = routes.take(
        np.flatnonzero([any(map(str.isdigit, text)) for text in routes.text(role)])
    )
    first: dict[str, int] = {}
    for row in range(len(limited)):
        if first.setdefault(place := limited.place(row, role), row) != row:
            raise InputError(
                f"{place}: this {role} is for a lane with several modes, which cannot share one. "
                "Give each mode its own, in a list with a mode column"
            )


def _stated(part: Part, role: str, options: Options) -> str:
    """A matrix's heading: the title that chose it, or one that may state a unit."""
    assert part.matrix is not None
    chosen = options.vocabularies["routes"].chosen.get(role, "")
    titles = part.matrix.titles
    if chosen and heading_key(chosen) in map(heading_key, [*titles, part.sheet.name]):
        return chosen
    stating = [title for title in titles if role_named(title) == role or role.endswith("distance")]
    return stating[-1 if role.endswith("distance") else 0] if stating else role
