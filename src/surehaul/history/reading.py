"""Reads a shipment history. A row that cannot be used is set aside with its reason."""

import numpy as np

from surehaul.base.arrays import Floats, Indexes, Ints, Mask
from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.history.columns import SCORES, flag, history_table
from surehaul.history.dates import read_dates
from surehaul.history.options import HistoryOptions
from surehaul.history.periods import NUMBERED, checked_period, period_number
from surehaul.history.rates import PeriodRates
from surehaul.history.scores import on_time_scores, rating_scores
from surehaul.history.shipments import History, LeftOut
from surehaul.reading.formats.cells import cell_text, quoted
from surehaul.reading.tables.site_names import name_key
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import is_total

# Within these, every rate and its square are far inside what the solver takes.
_SMALLEST, _LARGEST = 1e-12, 1e15
_NO_DAY = -1
_ABOUT_TIME = ("date", "period", "date_order", "due_date", "window")


def read_history(options: HistoryOptions) -> History:
    period = checked_period("month" if options.period is None else options.period)
    table = history_table(options)
    timed = [name for name in _ABOUT_TIME if getattr(options, name, None) is not None]
    if "date" not in table and (needing := [name for name in timed if name != "date"]):
        raise InputError(f"{flag(needing[0])} needs --date COLUMN")
    rows = _Rows(table)
    labels = [rows.names(column) for column in ("origin", "destination", "mode") if column in table]
    quantity, cost = rows.quantities_and_costs(options.keep_free)
    days: dict[str, Ints] = {}
    numbered = False
    if "date" in table:
        try:
            days, numbered = rows.days(options.date_order, period)
        except InputError as error:
            raise (
                error if timed else InputError(f"{error}. Or ignore the dates, with --date -")
            ) from None
    used = rows.usable()

    when = days["date"][used] if days else np.arange(len(used))
    if days and not numbered:
        distinct, position = np.unique(when, return_inverse=True)
        when = np.array([period_number(day, period) for day in distinct.tolist()])[position]
    dated = bool(days)
    if dated and not timed and when.min() == when.max():
        table.notes.append(f"All dates lie in one {period}, so they were not used.")
        dated, when = False, np.arange(len(used))
    scores = _scores(table.take(used), {name: day[used] for name, day in days.items()}, options)

    names, codes = zip(*(_sorted_names(texts, codes[used]) for texts, codes in labels), strict=True)
    shape = tuple(map(len, names))
    keys, route = np.unique(np.ravel_multi_index(codes, shape), return_inverse=True)
    route_origin, route_destination, *route_mode = np.unravel_index(keys, shape)
    modes = names[2] if route_mode and any(names[2]) else ()
    return History(
        table.label,
        names[0],
        names[1],
        route_origin,
        route_destination,
        modes,
        route_mode[0] if modes else keys[:0],
        rates=PeriodRates.of_shipments(len(keys), route, when, quantity[used], cost[used]),
        period=(NUMBERED if numbered else period) if dated else None,
        shipment_route=route,
        shipment_period=when,
        scores=scores,
        whole_quantities=bool((quantity[used] % 1 == 0).all()),
        notes=(*table.notes, *_score_notes(table, scores)),
        left_out=rows.left_out(),
        files=tuple(table.files),
    )


def _scores(table: Table, days: dict[str, Ints], options: HistoryOptions) -> Floats | None:
    if "due_date" in table:
        return np.where(days["due_date"] == _NO_DAY, np.nan, days["date"] <= days["due_date"])
    if "rating" in table:
        return rating_scores(table, getattr(options, "preference_scale", None))
    return on_time_scores(table) if "on_time" in table else None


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
        if column != "mode":
            self._check_sites(column, texts, codes)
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

    def _check_sites(self, column: str, texts: list[str], codes: Indexes) -> None:
        totals = np.array([is_total(text) for text in texts], bool)[codes]
        if totals.any() and "date" in self.table:  # with a date, Total is a company
            totals &= np.array([not text for text in self.table.text("date")], bool)
        self._rule_out(column, totals, "it is a total")
        blank = np.array([not text for text in texts], bool)[codes]
        if "lane" in self.table:
            self._rule_out("lane", blank, "the lane does not name two ends")
        self._rule_out(column, blank, f"the {column} is blank")

    def quantities_and_costs(self, keep_free: bool) -> tuple[Floats, Floats]:
        table, quantity = self.table, np.ones(len(self.table))
        if "quantity" in table:
            quantity = self._amounts("quantity", "quantity", zero_allowed=False)
        else:
            table.notes.append("With no quantity column, each row counts as one unit.")
        column, noun = ("rate", "rate") if "rate" in table else ("total_cost", "cost")
        cost = self._amounts(column, noun, zero_allowed=keep_free)
        if (
            not keep_free
            and (self._fault == self._faults.index((column, f"the {noun} is 0"))).any()
        ):
            table.notes.append("A cost of 0 was taken as unknown. --keep-free takes it as free.")
        return quantity, cost * quantity if column == "rate" else cost

    def _amounts(self, column: str, noun: str, zero_allowed: bool) -> Floats:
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

    def days(self, order: str | None, period: str) -> tuple[dict[str, Ints], bool]:
        """Each date column as day numbers, and whether they are periods' own numbers instead."""
        table = self.table
        cells = {name: table.columns[name] for name in ("date", "due_date") if name in table}
        distinct = {name: column.distinct_text() for name, column in cells.items()}

        def place(text: str) -> str:
            name = next(name for name, (texts, _) in distinct.items() if text in texts)
            texts, codes = distinct[name]
            return cells[name].place(int(np.argmax(codes == texts.index(text))))

        every_text = dict.fromkeys(text for texts, _ in distinct.values() for text in texts)
        dates, notes = read_dates(every_text, order, place, weekly=period == "week")
        known = {text: day.toordinal() for text, day in dates.items()}
        table.notes.extend(notes)
        numbered = not any(text in known for text in distinct["date"][0])
        if numbered:
            known = {text: int(text) for text in every_text if text.isdecimal() and len(text) < 5}
            if not known and len(table):
                text = next(filter(None, distinct["date"][0]), "")
                raise InputError(
                    f"no row of the history can be used. {place(text)}: the date cannot be read "
                    f"({quoted(text)})"
                )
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


def _sorted_names(names: list[str], codes: Ints) -> tuple[tuple[str, ...], Ints]:
    """The names in use, sorted so that the order of the rows changes nothing."""
    order = sorted(np.unique(codes).tolist(), key=lambda code: name_key(names[code]))
    positions = np.zeros(len(names), np.int64)
    positions[order] = np.arange(len(order))
    return tuple(names[code] for code in order), positions[codes]


def _score_notes(table: Table, scores: Floats | None) -> list[str]:
    if scores is None or not (missing := int(np.isnan(scores).sum())):
        return []
    heading = quoted(next(table.headings[name] for name in SCORES if name in table))
    if missing == len(scores):
        raise InputError(f"{table.label}: no usable row has a value that can be read in {heading}")
    return [f"Shipments with no readable {heading} count for cost only: {missing:,}."]
