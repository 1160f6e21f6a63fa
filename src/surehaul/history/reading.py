"""Reads a shipment history. A row that cannot be used is set aside with its reason."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from surehaul.base.arrays import Floats, Ints, Mask
from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.history.dates import read_dates
from surehaul.history.options import HistoryOptions
from surehaul.history.periods import NUMBERED, checked_period, period_number
from surehaul.history.rates import PeriodRates
from surehaul.history.scores import on_time_scores, rating_scores
from surehaul.history.shipments import History, LeftOut
from surehaul.reading.formats.cells import cell_text, quoted
from surehaul.reading.tables.site_names import name_key
from surehaul.reading.tables.table import Table, read_table
from surehaul.reading.tables.vocabulary import is_total, vocabularies

_SCORES = ("due_date", "on_time", "rating")
_COLUMNS = ("origin", "destination", "quantity", "total_cost", "rate", "date", *_SCORES)
# Within these, every rate and its square are far inside what the solver takes.
_SMALLEST, _LARGEST = 1e-12, 1e15
_NO_DAY = -1


def read_history(options: HistoryOptions) -> History:
    """Dates and scores are read only if their columns are named."""
    given = vars(options)
    chosen = {name: given[name] for name in _COLUMNS if given.get(name) is not None}
    period, date_order = options.period, options.date_order
    preference_scale = given.get("preference_scale")
    cell_options = {name: given[name] for name in ("sheet", "encoding", "decimal")}
    _check_choices(chosen, period, date_order, preference_scale)
    period = checked_period("month" if period is None else period) if "date" in chosen else None
    table = _table(options.history, chosen, cell_options)
    rows = _Rows(table)
    origin_names, origin = rows.names("origin")
    destination_names, destination = rows.names("destination")
    quantity = rows.amounts("quantity", "quantity", zero_allowed=False)
    if "rate" in table:
        cost = rows.amounts("rate", "rate") * quantity
    else:
        cost = rows.amounts("total_cost", "cost")
    days, numbered = rows.days(date_order) if period else ({}, False)
    used = rows.usable()

    when = np.arange(len(used))
    if numbered:
        period, when = NUMBERED, days["date"][used]
    elif period:
        distinct, position = np.unique(days["date"][used], return_inverse=True)
        when = np.array([period_number(day, period) for day in distinct.tolist()])[position]
    scores = None
    if "due_date" in table:
        due = days["due_date"][used]
        scores = np.where(due == _NO_DAY, np.nan, days["date"][used] <= due)
    elif "on_time" in table:
        scores = on_time_scores(table.take(used))
    elif "rating" in table:
        scores = rating_scores(table.take(used), preference_scale)

    origins, origin = _sorted_sites(origin_names, origin[used])
    destinations, destination = _sorted_sites(destination_names, destination[used])
    pairs, route = np.unique(origin * len(destinations) + destination, return_inverse=True)
    return History(
        table.label,
        origins,
        destinations,
        *np.divmod(pairs, len(destinations)),
        rates=PeriodRates.of_shipments(len(pairs), route, when, quantity[used], cost[used]),
        period=period,
        shipment_route=route,
        shipment_period=when,
        scores=scores,
        whole_quantities=bool((quantity[used] % 1 == 0).all()),
        notes=(*table.notes, *_score_notes(table, scores), *_cost_notes(cost[used])),
        left_out=rows.left_out(),
        files=tuple(table.files),
    )


def _check_choices(
    chosen: Mapping[str, str], period: str | None, order: str | None, scale: float | None
) -> None:
    for name, heading in chosen.items():
        if not isinstance(heading, str) or not heading.strip():
            raise InputError(f"{_flag(name)} must name a column, not {heading!r:.60}")
        same = [
            _flag(other)
            for other, text in chosen.items()
            if name_key(str(text)) == name_key(heading)
        ]
        if len(same) > 1:
            raise InputError(
                f"{name_list(same)} name the same column, {quoted(heading)}: each needs its own"
            )
    for rivals in (("total_cost", "rate"), _SCORES):
        if len(given := [_flag(name) for name in rivals if name in chosen]) > 1:
            raise InputError(f"give only one of {name_list(given)}")
    for name, value, needed in (
        ("period", period, "date"),
        ("date_order", order, "date"),
        ("due_date", chosen.get("due_date"), "date"),
        ("preference_scale", scale, "rating"),
    ):
        if value is not None and needed not in chosen:
            raise InputError(f"{_flag(name)} needs {_flag(needed)} COLUMN")


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _table(source: Any, chosen: Mapping[str, str], cell_options: Mapping[str, Any]) -> Table:
    sites = vocabularies({})["routes"].aliases
    # A bare "cost" is never guessed at: it is a total in some files and a rate in others.
    aliases = {
        "origin": sites["origin"],
        "destination": sites["destination"],
        "quantity": ("qty", "units", "volume", "weight"),
        "rate" if "rate" in chosen else "total_cost": (),
        **{name: () for name in ("date", *_SCORES) if name in chosen},
    }
    return read_table(
        source,
        aliases,
        columns=chosen,
        option=lambda name: f"{_flag(name)} COLUMN",
        name="history",
        **cell_options,
    )


class _Rows:
    """Reads columns, and remembers the first thing wrong with each row."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._faults: list[tuple[str, str]] = []  # (column, reason)
        self._fault = np.full(len(table), -1)

    def _rule_out(self, column: str, bad: Mask, reason: str) -> None:
        self._fault[bad & (self._fault < 0)] = len(self._faults)
        self._faults.append((column, reason))

    def names(self, column: str) -> tuple[list[str], Ints]:
        """Spellings that differ only in case or spacing are one site, under the commonest."""
        texts, codes = self.table.columns[column].distinct_text()
        totals = np.array([is_total(text) for text in texts], bool)[codes]
        if totals.any() and "date" in self.table:  # with a date, Total is a company
            totals &= np.array([not text for text in self.table.text("date")], bool)
        self._rule_out(column, totals, "it is a total")
        blank = np.array([not text for text in texts], bool)
        self._rule_out(column, blank[codes], f"the {column} is blank")
        commonest: dict[str, int] = {}
        for code in np.argsort(-np.bincount(codes), kind="stable").tolist():
            commonest.setdefault(name_key(texts[code]), code)
        main = [commonest[name_key(text)] for text in texts]
        merged = [
            f"{quoted(text)} as {quoted(texts[main[code]])}"
            for code, text in enumerate(texts)
            if main[code] != code
        ]
        if merged:
            self.table.notes.append(f"Took {name_list(merged, 3)}.")
        return texts, np.array(main, np.int64)[codes]

    def amounts(self, column: str, noun: str, zero_allowed: bool = True) -> Floats:
        numbers = self.table.numbers(column)
        values = numbers.values
        for bad, cause in (
            (numbers.blank, "is blank"),
            (numbers.bad | numbers.percent, "is not a number"),
            (values < 0, "is negative"),
            ((values == 0) & (not zero_allowed), "is 0"),
            ((values > _LARGEST) | ((values > 0) & (values < _SMALLEST)), "is out of range"),
        ):
            self._rule_out(column, bad, f"the {noun} {cause}")
        return np.where(self._fault < 0, values, 0.0)

    def days(self, order: str | None) -> tuple[dict[str, Ints], bool]:
        """Each date column as day numbers, and whether they are periods' own numbers instead."""
        table = self.table
        cells = {name: table.columns[name] for name in ("date", "due_date") if name in table}
        distinct = {name: column.distinct_text() for name, column in cells.items()}

        def place(text: str) -> str:
            name = next(name for name, (texts, _) in distinct.items() if text in texts)
            texts, codes = distinct[name]
            return cells[name].place(int(np.argmax(codes == texts.index(text))))

        every_text = dict.fromkeys(text for texts, _ in distinct.values() for text in texts)
        dates, order_words = read_dates(every_text, order, place)
        known = {text: day.toordinal() for text, day in dates.items()}
        if order_words:
            table.notes.append(f"Read dates with the {order_words}.")
        numbered = not any(text in known for text in distinct["date"][0])
        if numbered:
            known = {text: int(text) for text in every_text if text.isdecimal() and len(text) < 5}
            table.notes.append("The date column holds plain numbers: each is one period.")
        days = {
            name: np.array([known.get(text, _NO_DAY) for text in texts], np.int64)[codes]
            for name, (texts, codes) in distinct.items()
        }
        texts, codes = distinct["date"]
        self._rule_out("date", np.array([not t for t in texts], bool)[codes], "the date is blank")
        self._rule_out("date", days["date"] == _NO_DAY, "the date cannot be read")
        return days, numbered

    def usable(self) -> Ints:
        used = np.flatnonzero(self._fault < 0)
        if not len(self.table):
            raise InputError(f"{self.table.label}: there are no shipments under the headings")
        if not len(used):
            commonest = self._faults[int(np.bincount(self._fault).argmax())][1]
            row = next(row for row in self.left_out() if row.reason == commonest)
            raise InputError(
                f"no row of the history can be used. {row.place}: {row.reason}"
                + (f" ({quoted(row.cell)})" if row.cell else "")
            )
        return used

    def left_out(self) -> tuple[LeftOut, ...]:
        rows = []
        for row in np.flatnonzero(self._fault >= 0).tolist():
            column, reason = self._faults[self._fault[row]]
            cells = self.table.columns[column]
            rows.append(LeftOut(cells.place(row), reason, cell_text(cells.values[row])))
        return tuple(rows)


def _sorted_sites(names: list[str], codes: Ints) -> tuple[tuple[str, ...], Ints]:
    """The names in use, sorted so that the order of the rows changes nothing."""
    order = sorted(np.unique(codes).tolist(), key=lambda code: name_key(names[code]))
    positions = np.zeros(len(names), np.int64)
    positions[order] = np.arange(len(order))
    return tuple(names[code] for code in order), positions[codes]


def _score_notes(table: Table, scores: Floats | None) -> list[str]:
    if scores is None or not (missing := int(np.isnan(scores).sum())):
        return []
    heading = quoted(next(table.headings[name] for name in _SCORES if name in table))
    if missing == len(scores):
        raise InputError(f"{table.label}: no usable row has a value that can be read in {heading}")
    return [f"Shipments with no readable {heading} count for cost only: {missing:,}."]


def _cost_notes(cost: Floats) -> list[str]:
    free = int((cost == 0).sum())
    if not free:
        return []
    return [f"Shipments that cost 0 are taken as free: {free:,}. Blank the cost if it is unknown."]
