"""Planning periods, numbered so that consecutive ones differ by 1."""

from datetime import date

from surehaul.base.errors import InputError

_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
PERIODS = ("day", "week", *_MONTHS_IN)
SEASONS = {"day": 7, "week": 52, "month": 12, "quarter": 4}  # periods until the like comes round
NUMBERED = "period"  # the history numbers its own periods


def checked_period(period: str) -> str:
    if period not in PERIODS:
        raise InputError(f"period must be one of {', '.join(PERIODS)}, not {period!r}")
    return period


def period_number(ordinal: int, period: str) -> int:
    """The period of the day with that `date.toordinal`."""
    if period in _MONTHS_IN:
        day = date.fromordinal(ordinal)
        return (12 * day.year + day.month - 1) // _MONTHS_IN[period]
    # Day 1 was a Monday, on which weeks start.
    return ordinal if period == "day" else (ordinal - 1) // 7


def period_label(index: int, period: str) -> str:
    match period:
        case "day":
            return date.fromordinal(index).isoformat()
        case "week":
            year, week, _ = date.fromordinal(7 * index + 1).isocalendar()
            return f"{year}-W{week:02}"
        case "month":
            return f"{index // 12}-{index % 12 + 1:02}"
        case "quarter":
            return f"{index // 4}-Q{index % 4 + 1}"
    return str(index)
