"""Dates as people type them. Day and month order is settled for a whole history at once.

General date parsers decide cell by cell, so they read 01/02 and 13/02 in different orders. They
also make up a missing year, and know no weeks, quarters or spreadsheet day numbers.
"""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import cache

from surehaul.base.errors import InputError
from surehaul.history.short_dates import (
    Counted,
    Place,
    Yearless,
    read_counted,
    read_yearless,
    week_start,
)

ORDERS = ("dmy", "mdy", "ymd")
_ORDER_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
# How each month's name starts in English, German, French, Spanish, Portuguese, Italian or Dutch.
_MONTHS = (
    "jan jän ene gen", "feb fév fev", "mar mär mrz mrt maa", "apr avr abr", "may mai mag mei",
    "jun juin giu", "jul juil lug", "aug aoû aou ago", "sep set", "oct okt out ott", "nov",
    "dec dez déc dic",
)  # fmt: skip
# A time takes all that follows it, such as a zone, but for a last year. Or it comes first.
_TIME = re.compile(
    r"^\d{1,2}:\d\d[:\d]*(?: ?[ap]m)?|[t\s]\d{1,2}:\d\d.*?(?=\s(?:19|20|21)\d\d$|$)", re.DOTALL
)
_FILLER = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\b|(?<=\d)(?:st|nd|rd|th)\b|\bde\b")
_WEEK = re.compile(r"(?<![a-z])(?:week|wk|cw|kw|semaine|semana)(?![a-z])")
_COUNTED = re.compile(
    r"(?P<year>\d{4})(?:\W+|_)?(?P<number>\d\d?)|(?P<first>\d\d?)\W+(?P<last>\d{4})"
)
_PARTS = re.compile(r"[0-9]+|[^\W\d_]+")
_SERIAL = re.compile(r"[2-7][0-9]{4}(?:[.,][0-9]+)?")  # a spreadsheet's days, 1954 to 2119
_YEARS = range(1950, 2200)  # outside them, a date is a placeholder such as 9999-12-31


def read_dates(
    texts: Iterable[str], order: str | None, place: Place, weekly: bool = False
) -> tuple[dict[str, date], list[str]]:
    """The date of each text that is one, and notes on what the column as a whole settled.

    `place` words where a text is first found. `weekly` says that the periods are weeks.
    """
    if order is not None and order not in (*ORDERS, "my"):
        raise InputError(f"the date order must be one of {', '.join(ORDERS)}, my, not {order!r}")
    months, order = order == "my", None if order == "my" else order
    bare = {text: _TIME.sub("", text.strip().lower()) for text in texts if len(text) < 100}
    # Many timestamps share a day.
    reading = cache(lambda text: _yearless(text) or _readings(text, order))
    counted, dates, doubtful, yearless = _counted(bare), {}, {}, {}
    for text in [text for text in bare if text not in counted]:
        found = reading(bare[text])
        if isinstance(found, Yearless):
            yearless[text] = found._replace(as_year=None) if ":" in text else found
        elif "" in found:
            dates[text] = found[""]
        elif found:
            doubtful[text] = found
    notes = []
    if doubtful:
        order = order or _only_order(doubtful, place)
        dates |= _in_order(doubtful, order, place)
        notes.append(f"Read dates with the {_ORDER_WORDS[order]}.")
    spans, about_spans = read_counted(counted, weekly, place)
    dates |= {text: day for text, day in spans.items() if day}
    days, about_days = read_yearless(yearless, set(dates.values()), months, place)
    dates |= {text: day for text, day in days.items() if day}
    return dates, list(filter(None, [*notes, about_spans, about_days]))


def _counted(bare: dict[str, str]) -> dict[str, Counted]:
    found = {}
    for text, short in bare.items():
        if parts := _COUNTED.fullmatch(short):
            year, number = (
                int(parts["year"] or parts["last"]),
                int(parts["number"] or parts["first"]),
            )
            if year in _YEARS and number <= 53:
                found[text] = Counted(year, number)
    # 20244 is a week beside 202410, and a spreadsheet's day by itself.
    return {} if all(_SERIAL.fullmatch(bare[text]) for text in found) else found


def _yearless(text: str) -> Yearless | None:
    plain = _FILLER.sub("", text)
    parts = _PARTS.findall(plain)
    if len(parts) != 2:
        return None
    digits, name = sorted(parts)
    if not (digits.isdecimal() and len(digits) <= 2 and (month := _month_named(name))):
        return None
    # A weekday or an ordinal shows a day, and so does a number before the name.
    as_year = _date([digits, name, "1"], "ymd") if plain == text and parts[0] == name else None
    return Yearless(month, int(digits), as_year, spaced=" " in text and "'" not in text)


def _in_order(doubtful: dict[str, dict[str, date]], order: str, place: Place) -> dict[str, date]:
    for text, readings in doubtful.items():
        if order not in readings:
            raise InputError(
                f"{place(text)}: {text!r} is not a date with the {_ORDER_WORDS[order]}, "
                f"as --date-order {order} says"
            )
    return {text: readings[order] for text, readings in doubtful.items()}


def _only_order(doubtful: dict[str, dict[str, date]], place: Place) -> str:
    orders = [order for order in ORDERS if all(order in each for each in doubtful.values())]
    if not orders:
        likeliest = max(ORDERS, key=lambda order: sum(order in each for each in doubtful.values()))
        odd = next(text for text, each in doubtful.items() if likeliest not in each)
        raise InputError(
            f"{place(odd)}: {odd!r} cannot have the {_ORDER_WORDS[likeliest]}, as other dates "
            "do. Write them all in one order"
        )
    # Days that are taken for years scatter over decades, which gives that order away.
    years = {order: {each[order].year for each in doubtful.values()} for order in orders}
    orders = [order for order in orders if len(years[order]) <= 5 + min(map(len, years.values()))]
    for text, each in doubtful.items():
        if len({each[order] for order in orders}) > 1:
            meanings = " or ".join(f"{each[order]:%d %B %Y}".lstrip("0") for order in orders)
            options = " or ".join(f"--date-order {order}" for order in orders)
            raise InputError(f"{place(text)}: {text!r} could be {meanings}. Give {options}")
    return orders[0]


def _readings(text: str, order: str | None) -> dict[str, date]:
    """The date under each order that fits, or under "" if the text itself shows the order."""
    text = _WEEK.sub("w", _FILLER.sub("", text)).strip(", ")
    if len(text) > 40:
        return {}
    if _SERIAL.fullmatch(text):
        return {"": date(1899, 12, 30) + timedelta(int(text[:5]))}
    parts = [part for part in _PARTS.findall(text) if part not in "年月日"]
    if len(text) == 8 and text.isdecimal():
        parts = [text[:4], text[4:6], text[6:]]
    if len(parts) == 3 and all(map(str.isdecimal, parts)) and len(parts[0]) <= 2:
        readings = {each: _date(parts, each) for each in ORDERS}
    else:
        readings = {"": _evident_date(parts, order)}
    return {each: day for each, day in readings.items() if day and day.year in _YEARS}


def _evident_date(parts: list[str], order: str | None) -> date | None:
    """A date with its year first, a month's name, or no day. A span stands for its first day."""
    match parts:
        case [year, "q", quarter] | ["q", quarter, year] if quarter in ("1", "2", "3", "4"):
            return _date([year, str(3 * int(quarter) - 2), "1"], "ymd")
        case [year, "w", week] | ["w", week, year]:
            return week_start(int(year), int(week)) if (year + week).isdecimal() else None
        case [year, month] if len(year) == 4 and year.isdecimal():
            return _date([year, month, "1"], "ymd")
        case [month, year] if len(year) == 4:
            return _date([year, month, "1"], "ymd")
        case [first, _, _] if first.isalpha():
            return _date(parts, "mdy")
        case [first, _, last]:
            year_first = len(first) == 4 or (order == "ymd" and len(last) <= 2)
            return _date(parts, "ymd" if year_first else "dmy")
    return None


def _date(parts: list[str], order: str) -> date | None:
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    try:
        century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
        return date(century + int(year), _month_named(month) or int(month), int(day))
    except (ValueError, OverflowError):
        return None


def _month_named(text: str) -> int:
    """0 if the text names none."""
    for number, starts in enumerate(_MONTHS, 1):
        if text.startswith(tuple(starts.split())):
            return number
    return 0
