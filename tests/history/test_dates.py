from datetime import date

import pytest

from surehaul import InputError
from surehaul.history.dates import read_dates
from surehaul.history.periods import period_label, period_number


def dates(*texts, order=None):
    found = read_dates(texts, order, lambda text: f"row {texts.index(text) + 2}")[0]
    return [found.get(text) for text in texts]


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-05", "2024/3/5", "2024-03-05 00:00:00", "2024-03-05T23:10:00+02:00", "20240305",
        "5-Mar-24", "05MAR2024", "5 March 2024", "March 5th, 2024", "Tue, 5 Mar 2024", "45356",
        "Tuesday, March 5, 2024 2:30 PM", "5. März 2024", "5 de marzo de 2024", "45356.75",
        "2024年3月5日", "2024-Mar-05",
    ],
)  # fmt: skip
def test_dates_that_show_their_order(text):
    assert dates(text) == [date(2024, 3, 5)]


@pytest.mark.parametrize(
    "text", ["2024-04", "04/2024", "Apr-24", "202404", "2024-Q2", "Q2 2024", "2024-W14"]
)
def test_a_span_stands_for_its_first_day(text):
    assert dates(text) == [date(2024, 4, 1)]


@pytest.mark.parametrize(
    "text",
    [
        "",
        "Not captured",
        "2024-02-30",
        "31/31/2024",
        "9999-12-31",
        "1900-01-01",
        "5/3",
        "7",
        "²/²/²²",
    ],
)
def test_what_is_not_a_date(text):
    assert dates(text) == [None]


def test_an_open_order_is_an_error_that_the_option_settles():
    with pytest.raises(InputError, match=r"row 3.*1 February 2024 or 2 January 2024.*--date-order"):
        dates("01/01/2024", "01/02/2024")
    assert dates("01/02/2024", order="dmy") == [date(2024, 2, 1)]
    assert dates("01/02/2024", order="mdy") == [date(2024, 1, 2)]
    assert dates("01/02/03", order="ymd") == [date(2001, 2, 3)]


def test_one_date_settles_the_order_of_all():
    assert dates("01/02/2024", "13/02/2024")[0] == date(2024, 2, 1)
    assert dates("01/02/2024", "02/13/2024")[0] == date(2024, 1, 2)


def test_short_years_are_told_from_days_by_their_scatter():
    days = [date(2024, 3, day) for day in range(1, 29)]
    assert dates(*(f"{day:%d.%m.%y}" for day in days)) == days
    assert dates(*(f"{day:%y/%m/%d}" for day in days)) == days


def test_mixed_orders_are_an_error():
    with pytest.raises(InputError, match=r"row 4.*one order"):
        dates("13/01/2024", "14/01/2024", "01/15/2024")
    with pytest.raises(InputError, match=r"row 2.*month first"):
        dates("13/01/2024", order="mdy")


@pytest.mark.parametrize(
    ("period", "last", "following"),
    [
        ("day", "2023-12-31", "2024-01-01"),
        ("week", "2023-W52", "2024-W01"),
        ("month", "2023-12", "2024-01"),
        ("quarter", "2023-Q4", "2024-Q1"),
        ("year", "2023", "2024"),
    ],
)
def test_periods_turn_where_the_calendar_does(period, last, following):
    sunday = date(2023, 12, 31).toordinal()
    numbers = [period_number(day, period) for day in (sunday, sunday + 1)]
    assert numbers[1] == numbers[0] + 1
    assert [period_label(number, period) for number in numbers] == [last, following]


@pytest.mark.parametrize(
    "text",
    [
        "Fri Jan 26 10:30:00 2024", "Fri Jan 26 10:30:00 CET 2024", "10:30 26 Jan 2024",
        "Fri Jan 26 10:30:00 +0000 2024", "Fri Jan 26 2024 10:30:00 GMT+0100 (CET)",
        "Jan 26 10:30 AM 2024",
    ],
)  # fmt: skip
def test_a_time_does_not_hide_the_year(text):
    assert dates(text) == [date(2024, 1, 26)]


@pytest.mark.parametrize(
    "texts",
    [
        ["Jan 26"],
        ["26-Jan", "27-Feb"],
        ["Jan-26", "Jan-03", "Feb-11"],
        ["Fri Jan 26"],
        ["Jan 26th"],
        ["Jan 26 10:30"],
        [f"{month} {day}" for month in ("Jan", "Feb", "Mar") for day in (11, 12, 13)],
        ["Jan 26", "2023-01-05", "2024-03-05"],
    ],
)
def test_a_date_with_no_year_is_refused(texts):
    with pytest.raises(InputError, match=r"row 2.*Add the year"):
        dates(*texts)


def test_other_dates_may_settle_a_date_with_no_year():
    assert dates("Jan 26", "2024-01-05", "2024-08-05")[0] == date(2024, 1, 26)
    assert dates("Dec 30", "2024-01-05", "2024-08-05")[0] == date(2023, 12, 30)
    assert dates("Jan 24", "Dec 2023")[0] == date(2024, 1, 1)
    assert dates("Jan 24", "Dec 23", "Nov 23")[0] == date(2024, 1, 1)
    assert dates("Jan 26", order="my") == [date(2026, 1, 1)]


@pytest.mark.parametrize("form", ["2024{:02}", "2024-{:02}", "{}/2024", "2024{}", "KW {} 2024"])
def test_a_number_over_12_makes_weeks_of_all(form):
    assert dates(form.format(4), form.format(13)) == [date(2024, 1, 22), date(2024, 3, 25)]


def test_weeks_are_told_from_months():
    assert dates("202404", "202412")[0] == date(2024, 4, 1)
    assert dates("202352", "202404")[1] == date(2024, 1, 22)
    assert read_dates(["202404"], None, str, weekly=True)[0] == {"202404": date(2024, 1, 22)}
    with pytest.raises(InputError, match=r"row 3.*no month"):
        dates("202312", "202313", "202401")
