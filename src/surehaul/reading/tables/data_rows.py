"""Sets aside the rows of a table that are not data: totals, footnotes and titles."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from surehaul.base.arrays import Floats, Mask
from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.reading.formats.cells import cell_text, quoted
from surehaul.reading.tables.numerals import is_number, read_numbers
from surehaul.reading.tables.site_names import name_key
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import NAME_COLUMN, NAMES, SITE_COLUMN, is_total

_CAPTION = re.compile(
    r".*[:=]|objective.*|(?:total|min|minimum|least|optimal)\b.* (?:costs?|spend)"
)


def data_rows(tables: Mapping[str, Sequence[Table]], notes: list[str]) -> dict[str, list[Table]]:
    """Each role's tables without such rows. A name that another table uses is always a site."""
    skipped: list[str] = []
    listed = {role: _keys(tables.get(role, ()), column) for role, column in NAME_COLUMN.items()}
    left, reached = (_keys(tables["routes"], end) for end in SITE_COLUMN.values())
    inner = listed["hubs"] | _keys(tables.get("nodes", ()), "site")
    inner |= {key for key in left & reached if not _ends_in_total(key)}
    legs = [_without(leg, _route_remarks(leg, listed, inner), skipped) for leg in tables["routes"]]
    used = {side: _keys(legs, end) for side, end in SITE_COLUMN.items()}
    kept = {"routes": legs}
    for role in (role for role in NAMES if role in tables):
        kept[role] = [
            _without(
                table,
                _site_remarks(table, role, used[role])
                if role in table
                else _name_remarks(table, NAMES[role], left | reached),
                skipped,
            )
            for table in tables[role]
        ]
    if skipped:
        notes.append(f"Skipped as totals or remarks: {name_list(skipped, 4)}.")
    return kept


def _keys(tables: Sequence[Table], column: str) -> set[str]:
    names = (name for table in tables for name in table.columns[column].distinct_text()[0])
    return set(map(name_key, names)) - {""}


def _route_remarks(routes: Table, listed: Mapping[str, set[str]], hubs: set[str]) -> Mask:
    blank, total, known, comment = [], [], [], []
    for side, column in SITE_COLUMN.items():
        names, codes = routes.columns[column].distinct_text()
        sites = listed[side] | hubs
        blank.append(np.array([not name for name in names], bool)[codes])
        total.append(np.array([_ends_in_total(name) for name in names], bool)[codes])
        known.append(np.array([name_key(name) in sites for name in names], bool)[codes])
        comment.append(np.array([name.startswith("#") for name in names], bool)[codes])
    figure = next((n for n in ("mean", "per_distance", "distance") if n in routes), "origin")
    remarks: Mask = (total[0] & blank[1]) | (blank[0] & total[1])
    strangers = ~known[0] & ~known[1]
    remarks |= total[0] & total[1] & strangers
    captions, origins = routes.columns["origin"].distinct_text()
    remarks |= strangers & np.array(list(map(_is_caption, captions)), bool)[origins]
    unnamed = (blank[0] & blank[1]) | (comment[0] & strangers)
    return remarks | _wordy(routes, figure, unnamed & ~remarks, strangers, remarks)


def _site_remarks(table: Table, side: str, used: set[str]) -> Mask:
    names = table.text(SITE_COLUMN[side])
    strangers = np.array([not name or name_key(name) not in used for name in names], bool)
    remarks: Mask = strangers & np.array([is_total(n) or _is_caption(n) for n in names], bool)
    remarks |= _subtotals(table, side, strangers, remarks)
    unnamed = strangers & np.array([name[:1] in ("", "#") for name in names], bool)
    # A name beside a word is a site with a bad figure, not a footnote.
    lone = np.array([not text for text in table.text(side)], bool)
    remarks |= _wordy(table, side, unnamed, strangers & lone, remarks)
    rest = np.flatnonzero(~remarks)
    if len(rest) > 2 and (not names[rest[-1]] or is_total(names[rest[-1]])):
        remarks[rest[-1]] = _ends_in_sum(table.take(rest), side)
    return remarks


def _name_remarks(table: Table, column: str, used: set[str]) -> Mask:
    """Where a site needs no figure, only its name tells it from a footnote."""
    names = table.text(column)
    remarks = [
        name_key(name) not in used
        and (is_total(name) or name[:1] in ("#", "*") or name.count(" ") > 4 or ": " in name)
        for name in names
    ]
    if len(names) > 2 and not names[-1]:
        remarks[-1] = any(_ends_in_sum(table, name) for name in table.columns if name != column)
    return np.array(remarks, bool)


def _subtotals(table: Table, side: str, strangers: Mask, totals: Mask) -> Mask:
    """Rows such as "North Total" that add up the rows just above them, or just below."""
    names = table.text(SITE_COLUMN[side])
    marked = np.zeros(len(table), bool)
    for row in np.flatnonzero(strangers & ~totals).tolist():
        marked[row] = _ends_in_total(names[row])
    if not marked.any():
        return marked
    figures = _figures(table, side)
    running = np.nancumsum(np.where(marked | totals, 0, figures))
    # Groups may be nested, so a sum may reach to any other total, or to either end.
    bounds = np.concatenate([[0], running[marked | totals], running[-1:]])
    for row in np.flatnonzero(marked).tolist():
        marked[row] = np.isclose(np.abs(bounds - running[row]), figures[row], rtol=1e-9).any()
    return marked


def _wordy(table: Table, figure: str, unnamed: Mask, strangers: Mask, skipped: Mask) -> Mask:
    """Rows with no figure that are `unnamed`, or are at the end and name no known site."""
    cells = table.columns[figure].values
    wordy = np.zeros(len(table), bool)
    for row in np.flatnonzero(unnamed).tolist():
        wordy[row] = not is_number(cells[row])
    for row in range(len(table) - 1, -1, -1):
        if not skipped[row]:
            if not strangers[row] or is_number(cells[row]):
                break
            wordy[row] = True
    return wordy


def _is_caption(name: str) -> bool:
    """What stands before a model's result, such as "Least spend:"."""
    return _CAPTION.fullmatch(name.casefold()) is not None


def _ends_in_total(name: str) -> bool:
    """'Total', or a pivot table's 'Leeds Total'."""
    return is_total(name) or (" " in name and is_total(name.rpartition(" ")[2]))


def _figures(table: Table, column: str) -> Floats:
    try:
        return read_numbers(table.columns[column], table.decimal, table.columns.values()).values
    except InputError:
        return np.full(len(table), np.nan)


def _ends_in_sum(table: Table, column: str) -> bool:
    figures = _figures(table, column)
    return bool(figures[-1] > 0 and np.isclose(figures[:-1].sum(), figures[-1], rtol=1e-9))


def _without(table: Table, remarks: Mask, skipped: list[str]) -> Table:
    if not remarks.any():
        return table
    for row in np.flatnonzero(remarks).tolist():
        for cells in table.columns.values():
            if cell_text(cells.values[row]):
                skipped.append(f"{quoted(cells.values[row])} at {cells.place(row)}")
                break
    return table.take(np.flatnonzero(~remarks))
