"""Dates as people type them. Day and month order is settled for a whole history at once.

General date parsers decide cell by cell, so they read 01/02 and 13/02 in different orders.
"""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, timedelta
from functools import cache

from surehaul.base.errors import InputError

ORDERS = ("dmy", "mdy", "ymd")
_ORDER_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
# How each month's name starts in English, German, French, Spanish, Portuguese, Italian or Dutch.
_MONTHS = (
    "jan jän ene gen", "feb fév fev", "mar mär mrz mrt maa", "apr avr abr", "may mai mag mei",
    "jun juin giu", "jul juil lug", "aug aoû aou ago", "sep set", "oct okt out ott", "nov",
    "dec dez déc dic",
)  # fmt: skip
_TIME = re.compile(r"[t\s]\d{1,2}:\d\d.*")
_FILLER = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\b|(?<=\d)(?:st|nd|rd|th)\b|\bde\b")
_PARTS = re.compile(r"[0-9]+|[^\W\d_]+")
_SERIAL = re.compile(r"[2-7][0-9]{4}(?:[.,][0-9]+)?")  # a spreadsheet's days, 1954 to 2119
_YEARS = range(1950, 2200)  # outside them, a date is a placeholder such as 9999-12-31


def read_dates(
    texts: Iterable[str], order: str | None, place: Callable[[str], str]
) -> tuple[dict[str, date], str | None]:
    """The date of each text that is one, and the order in words if some date depended on it.

    `place` words where a text is first found.
    """
    if order is not None and order not in ORDERS:
        raise InputError(f"the date order must be one of {', '.join(ORDERS)}, not {order!r}")
    dates: dict[str, date] = {}
    doubtful: dict[str, dict[str, date]] = {}
    readings_of = cache(_readings)  # many timestamps share a day
    for text in texts:
        readings = readings_of(_TIME.sub("", text.strip().lower()), order)
        if "" in readings:
            dates[text] = readings[""]
        elif readings:
            doubtful[text] = readings
    if not doubtful:
        return dates, None
    order = order or _only_order(doubtful, place)
    for text, readings in doubtful.items():
        if order not in readings:
            raise InputError(
                f"{place(text)}: {text!r} is not a date with the {_ORDER_WORDS[order]}, "
                f"as --date-order {order} says"
            )
        dates[text] = readings[order]
    return dates, _ORDER_WORDS[order]


def _only_order(doubtful: dict[str, dict[str, date]], place: Callable[[str], str]) -> str:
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
    text = _FILLER.sub("", text).strip(", ")
    if len(text) > 40:
        return {}
    if _SERIAL.fullmatch(text):
        return {"": date(1899, 12, 30) + timedelta(int(text[:5]))}
    parts = [part for part in _PARTS.findall(text) if part not in "年月日"]
    if len(parts) == 1 and len(text) in (6, 8) and text.isdecimal():
        parts = [part for part in (text[:4], text[4:6], text[6:]) if part]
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
        case [year, "w", week]:
            with suppress(ValueError, OverflowError):
                return date.fromisocalendar(int(year), int(week), 1)
        case [year, month] if len(year) == 4 and year.isdecimal():
            return _date([year, month, "1"], "ymd")
        case [month, year] if len(year) == 4 or month.isalpha():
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
        return date(century + int(year), _month(month), int(day))
    except (ValueError, OverflowError):
        return None


def _month(text: str) -> int:
    for number, starts in enumerate(_MONTHS, 1):
        if text.startswith(tuple(starts.split())):
            return number
    return int(text)
