"""Dates in two parts, which only the rest of their column can explain: 202404 and Jan 26."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from surehaul.base.errors import InputError

Place = Callable[[str], str]
_LATE_WEEK = 40
_NEAR = timedelta(45)


class Counted(NamedTuple):
    """A year with the number of a month or of a week."""

    year: int
    number: int


class Yearless(NamedTuple):
    """A month's name with two digits, which are a day or a year."""

    month: int
    number: int
    as_year: date | None  # None if they must be a day
    spaced: bool  # Jan 26, where a spreadsheet writes a month as Jan-26


def week_start(year: int, week: int) -> date | None:
    """Week 0, and week 53 of a year with 52, are the parts of weeks that some calendars count."""
    if not (0 <= week <= 53 and 1 < year < 9999):
        return None
    return date.fromisocalendar(year, 1, 1) + timedelta(weeks=week - 1)


def read_counted(
    texts: Mapping[str, Counted], weekly: bool, place: Place
) -> tuple[dict[str, date | None], str]:
    """Months, unless one is over 12 or the periods are weeks. Also a note, if they are weeks."""
    over = next((text for text, each in texts.items() if each.number > 12), None)
    # Weeks run on to the end of a year before the next starts. Months, or 13 periods, do not.
    last = dict(sorted(texts.values()))
    whole_years = all(number >= _LATE_WEEK for number in list(last.values())[:-1])
    if over and not (whole_years or weekly):
        raise InputError(
            f"{place(over)}: {over!r} is no month, yet the other dates do not look like weeks. "
            "Correct it, or give --period week if they are"
        )
    if over or (weekly and whole_years and texts):
        note = f"Read dates such as {over or next(iter(texts))} as a year and a week."
        return {text: week_start(*each) for text, each in texts.items()}, note
    return {text: date(*each, 1) if each.number else None for text, each in texts.items()}, ""


def read_yearless(
    texts: Mapping[str, Yearless], others: Collection[date], months: bool, place: Place
) -> tuple[dict[str, date | None], str]:
    """`others` are the column's whole dates, and `months` the user's word. Also a note."""
    if not texts:
        return {}, ""
    first = next(iter(texts))
    if months or (not any(day.day > 1 for day in others) and _are_months(texts.values(), others)):
        note = f"Read dates such as {first} as a month and a year."
        return {text: each.as_year for text, each in texts.items()}, note
    span = (min(others) - _NEAR, max(others) + _NEAR) if others else None
    dates: dict[str, date | None] = {}
    for text, each in texts.items():
        fitting = _within(each, *span) if span else set()
        if len(fitting) != 1:
            doubt, advice = "has no year", ""
            if each.as_year:
                doubt = f"is ambiguous: it could be {each.as_year:%B %Y}, or a day with no year"
                advice = ", or give --date-order my if they are months"
            raise InputError(f"{place(text)}: {text!r} {doubt}. Add the year to the dates{advice}")
        dates[text] = fitting.pop()
    return dates, f"Took the year of dates such as {first} from the other dates."


def _are_months(texts: Collection[Yearless], others: Collection[date]) -> bool:
    """Days that are taken for years leave gaps between the months, or reach into the future."""
    starts = [each.as_year for each in texts if each.as_year]
    if len(starts) < len(texts):
        return False
    if any(each.number > 31 for each in texts):
        return True
    if not others and len({each.number for each in texts}) == 1:
        return not any(each.spaced for each in texts)
    months = sorted({12 * day.year + day.month for day in (*starts, *others)})
    gaps = [later - earlier for earlier, later in pairwise(months)] or [1]
    unbroken = len(gaps) * min(*gaps, 3) >= 0.9 * sum(gaps)
    return unbroken and max(starts) <= date.today() + _NEAR


def _within(text: Yearless, first: date, last: date) -> set[date]:
    readings = {text.as_year} if text.as_year else set()
    for year in range(first.year, last.year + 1):
        with suppress(ValueError):
            readings.add(date(year, text.month, text.number))
    return {day for day in readings if first <= day <= last}
