"""Puts tables together: legs one after another, and figures about sites by name."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.reading.formats.cells import Cells, cell_text, quoted
from surehaul.reading.tables.site_names import name_key
from surehaul.reading.tables.table import Table, joined


def blanks(count: int, place: Callable[[int], str], value: str = "") -> Cells:
    return Cells(np.full(count, value, object), place)


def stacked(tables: Sequence[Table]) -> Table:
    """All the rows. A table that lacks a column has blanks there, at the place of its row."""
    if len(tables) == 1:
        return tables[0]

    def empty(table: Table) -> Cells:
        return blanks(len(table), next(iter(table.columns.values())).place)

    def unread(heading: str) -> Cells:
        return joined([t.unread[heading]() if heading in t.unread else empty(t) for t in tables])

    names = dict.fromkeys(name for table in tables for name in table.columns)
    return Table(
        name_list(list(dict.fromkeys(table.label for table in tables))),
        {n: joined([t.columns[n] if n in t else empty(t) for t in tables]) for n in names},
        {name: text for table in reversed(tables) for name, text in table.headings.items()},
        {heading: partial(unread, heading) for table in tables for heading in table.unread},
        notes=[note for table in tables for note in table.notes],
    )


def merged(tables: Sequence[Table], column: str) -> Table:
    """One row for each name. Tables that both give a site's figure must agree on it."""
    whole = stacked(tables)
    if len(tables) == 1:
        return whole
    names = whole.text(column)
    homes = np.repeat(np.arange(len(tables)), list(map(len, tables))).tolist()
    groups: dict[tuple[str, int], list[int]] = {}
    seen: dict[tuple[str, int], int] = {}
    for row, (key, home) in enumerate(zip(map(name_key, names), homes, strict=True)):
        # A name that one table repeats stays repeated, and is reported as such.
        seen[key, home] = seen.get((key, home), -1) + 1
        groups.setdefault((key, seen[key, home]), []).append(row)
    firsts = np.array([rows[0] for rows in groups.values()], np.intp)
    columns = {column: whole.columns[column].take(firsts)}
    for name in whole.columns.keys() - {column}:
        cells, picked = whole.columns[name], []
        for rows in groups.values():
            first, *others = [row for row in rows if cell_text(cells.values[row])] or rows[:1]
            for row in others:
                if cell_text(cells.values[row]) != cell_text(cells.values[first]):
                    raise InputError(
                        f"{cells.place(row)}: the {name} of {quoted(names[row])} is "
                        f"{quoted(cells.values[row])} here, but {quoted(cells.values[first])} at "
                        f"{cells.place(first)}: keep one"
                    )
            picked.append(first)
        columns[name] = cells.take(np.array(picked, np.intp))
    return replace(whole.take(firsts), columns={name: columns[name] for name in whole.columns})


def renamed(table: Table, **names: str) -> Table:
    """`table` with other standard names for some columns."""
    return replace(
        table,
        columns={names.get(name, name): cells for name, cells in table.columns.items()},
        headings={names.get(name, name): text for name, text in table.headings.items()},
    )
