"""Columns of products or periods: refused in one problem, or split into one for each value."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.reading.drafting.description import Description, Part
from surehaul.reading.formats.cells import Cells, quoted
from surehaul.reading.options import Options
from surehaul.reading.problems.modes import count_distinct, with_modes
from surehaul.reading.tables.choices import Ambiguity, as_flags
from surehaul.reading.tables.headings import heading_key, heading_words
from surehaul.reading.tables.matrix import rough_figures
from surehaul.reading.tables.site_names import name_key
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import NAMES, SITE_COLUMN, is_total

# These head many other things, so they count only in demand, or where rows would repeat.
_PERHAPS = {
    "product": re.compile(r"(?:item|material|grade|goods?|crop|part)(?: (?:name|id|code|no))?"),
    "period": re.compile(r"(?:day|week|month|quarter|season|year|scenario)(?: (?:id|no|number))?"),
}
# What holds once for all that passes, and so could not be given to each product in full.
_SHARED = {
    "routes": ("capacity", "minimum"),
    "supply": ("supply", "fixed_cost"),
    "demand": ("demand",),
    "hubs": ("throughput", "fixed_cost"),
    "nodes": ("net", "supply", "demand"),
    "figures": ("throughput", "fixed_cost"),
}
_MOST_VALUES = 10_000


def check_single(description: Description, options: Options) -> None:
    """Several products, or periods, in one problem would stand in for each other."""
    for name in _PERHAPS:
        columns = [
            (part, heading)
            for role, part in description.parts
            if part.table is not None
            for heading in _headings(role, part.table, name, options)
        ]
        for key in dict.fromkeys(heading_key(heading) for _, heading in columns):
            alike = [(part, heading) for part, heading in columns if heading_key(heading) == key]
            values = _values([part.rows.unread[heading]() for part, heading in alike])
            if len(values) > 1:
                raise _several(
                    *alike[0], name, list(values.values()), _are_legs(alike, description)
                )


def _are_legs(columns: list[tuple[Part, str]], description: Description) -> bool:
    return all(part in description.legs for part, _ in columns)


def _several(part: Part, heading: str, name: str, values: list[str], rates: bool) -> Ambiguity:
    """`rates` says that only the routes have the column."""
    past = " If these are past shipments, `surehaul estimate` makes a problem of them."
    return Ambiguity.offering(
        f"{part.label}: {quoted(heading)} holds several values "
        f"({name_list(list(map(quoted, values)), 4)}), which one plan would mix up. Solve each "
        f"apart with `surehaul batch INPUT {as_flags({'by': heading})} --out FOLDER`, or one with "
        f"{as_flags({'only': f'{heading}=VALUE'})}.{past * (rates and name == 'period')} If they "
        f"may stand in for each other, use --column {name}=-",
        [*({"only": f"{heading}={value}"} for value in values[:20]), {"columns": {name: "-"}}],
    )


def split(description: Description, by: str, options: Options) -> dict[str, Description]:
    """A description for each value of a column. A part without it, or a blank, is for all."""
    columns = {
        part: found
        for role, part in description.parts
        if part.table is not None and (found := _column(role, part.table, by, options))
    }
    values = _values([cells for _, cells in columns.values()])
    if not values:
        headings = [h for _, part in description.parts if part.table for h in part.table.unread]
        others = name_list([quoted(heading) for heading in dict.fromkeys(headings)], 20)
        raise InputError(
            f"no table has a column {quoted(by)} with values to solve apart"
            + (f". The unread columns are {others}" if others else "")
        )
    if len(values) > _MOST_VALUES:
        raise InputError(
            f"{quoted(by)} has {len(values):,} values, over the limit of {_MOST_VALUES:,}"
        )
    rows = {part: _rows_by_value(cells) for part, (_, cells) in columns.items()}
    texts = (text for _, cells in columns.values() for text in cells.distinct_text()[0])
    totals = list(map(quoted, dict.fromkeys(filter(is_total, texts))))
    notes = [*description.notes]
    notes += [f"Skipped as totals: the rows whose {quoted(by)} is {name_list(totals)}."] * bool(
        totals
    )
    each = {}
    for key, value in values.items():

        def narrowed(part: Part, key: str = key) -> Part:
            if part not in rows:
                return part
            own = np.sort([*rows[part].get(key, ()), *rows[part].get("", ())]).astype(np.intp)
            table = part.rows.take(own)
            unread = {
                text: cells for text, cells in table.unread.items() if text != columns[part][0]
            }
            return replace(part, table=replace(table, unread=unread))

        tables, extras = (
            {role: list(map(narrowed, parts)) for role, parts in group.items()}
            for group in (description.tables, description.columns)
        )
        each[value] = _connected(Description(tables, extras, notes=notes), description)
    words = heading_words(by)
    if not (
        _PERHAPS["period"].fullmatch(words)
        or "period" in options.asides("demand").candidates([by])
        or "date" in words
    ):
        _check_unshared(description, each, rows, by)
    return each


def _headings(role: str, table: Table, name: str, options: Options) -> list[str]:
    table_role = role if role in (*SITE_COLUMN, "hubs") else "supply" if role in NAMES else "routes"
    found = options.aside(table_role, table, name)
    if found or options.asides(table_role).chosen.get(name) == "":
        return found
    found = [text for text in table.unread if _PERHAPS[name].fullmatch(heading_words(text))]
    if found and role != "demand":
        table = with_modes(table, options) if table_role == "routes" else table
        return found if count_distinct(table) < len(table) else []
    return found


def _column(role: str, table: Table, by: str, options: Options) -> tuple[str, Cells] | None:
    """By its heading, or by what it holds: "product" also finds "SKU"."""
    key = heading_key(by)
    headings = [text for text in table.unread if heading_key(text) == key]
    if not headings and key in _PERHAPS:
        headings = _headings(role, table, key, options)
    if headings:
        return headings[0], table.unread[headings[0]]()
    return (
        (by, table.columns["mode"]) if heading_key(table.headings.get("mode", "")) == key else None
    )


def _values(columns: list[Cells]) -> dict[str, str]:
    values: dict[str, str] = {}
    for cells in columns:
        for text in cells.distinct_text()[0]:
            if text and not is_total(text):
                values.setdefault(name_key(text), text)
    return values


def _rows_by_value(cells: Cells) -> dict[str, list[int]]:
    texts, codes = cells.distinct_text()
    keys = list(map(name_key, texts))
    rows: dict[str, list[int]] = {}
    for row, code in enumerate(codes.tolist()):
        rows.setdefault(keys[code], []).append(row)
    return rows


def _listed(description: Description, *roles: str) -> set[str]:
    return {
        name_key(name)
        for role in roles
        for part in description.tables.get(role, ())
        for name in part.rows.text(NAMES[role])
    }


def _connected(own: Description, whole: Description) -> Description:
    """Less the routes from sites that supply only other values, or to those that need only them."""
    hubs = _listed(whole, "hubs") | (whole.relays - _listed(whole, "supply", "demand"))
    lost = [
        _listed(whole, side, "nodes") - _listed(own, side, "nodes") - hubs for side in SITE_COLUMN
    ]

    def kept(part: Part) -> Part:
        if part.table is None:
            return part
        gone = np.zeros(len(part.table), bool)
        for names, end in zip(lost, SITE_COLUMN.values(), strict=True):
            texts, codes = part.table.columns[end].distinct_text()
            gone |= np.array([name_key(text) in names for text in texts], bool)[codes]
        return replace(part, table=part.table.take(np.flatnonzero(~gone)))

    while True:
        own.tables["routes"] = list(map(kept, own.legs))
        left, reached = (
            {name_key(n) for leg in own.legs for n in leg.rows.columns[end].distinct_text()[0]}
            for end in SITE_COLUMN.values()
        )
        stranded = (hubs - _listed(own, "hubs", "nodes")) & (left ^ reached)
        if not stranded:
            own.columns = {role: list(map(kept, parts)) for role, parts in own.columns.items()}
            return own
        lost = [names | stranded for names in lost]


def _check_unshared(
    whole: Description,
    each: Mapping[str, Description],
    rows: Mapping[Part, Mapping[str, list[int]]],
    by: str,
) -> None:
    """A limit on a row without the column is refused if two values could draw on it."""
    users: dict[tuple[str, ...], list[str]] = {}
    for value, own in each.items():
        pairs = {pair for leg in own.legs for pair in _pairs(leg.rows)}
        for key in {*pairs, *((name,) for pair in pairs for name in pair)}:
            users.setdefault(key, []).append(value)
    for role, part in whole.parts:
        if part.table is None:
            if role in _SHARED["routes"] and len(each) > 1:
                raise _shared(part.label, role, list(each), by)
            continue
        table = part.table
        keys = [(name_key(n),) for n in table.text(NAMES[role])] if role in NAMES else _pairs(table)
        for name in (n for n in _SHARED.get(role, _SHARED["routes"]) if n in table):
            figures = rough_figures(table.columns[name].values)
            for row in rows[part].get("", ()) if part in rows else range(len(table)):
                if figures[row] and len(values := users.get(keys[row], [])) > 1:
                    raise _shared(
                        table.place(row, name), table.headings.get(name, name), values, by
                    )


def _pairs(routes: Table) -> list[tuple[str, ...]]:
    return list(
        zip(*(map(name_key, routes.text(end)) for end in SITE_COLUMN.values()), strict=True)
    )


def _shared(place: str, limit: str, values: list[str], by: str) -> InputError:
    return InputError(
        f"{place}: {name_list(list(map(quoted, values)), 4)} would have to share this "
        f"{quoted(limit)}, so they cannot be solved apart. Give its table a {quoted(by)} column, "
        "with each one's part"
    )
