import pytest
import typer

from surehaul.cli.common.values import (
    level_count,
    parse_confidence,
    parse_levels,
    parse_number,
    parse_share,
)


@pytest.mark.parametrize(
    ("typed", "value"),
    [("0.95", 0.95), ("95", 0.95), ("95%", 0.95), (" 99.9 %", 0.999), ("50", 0.5), (0.95, 0.95)],
)
def test_confidence_is_a_share_or_a_percentage(typed, value):
    assert parse_confidence(typed) == value


@pytest.mark.parametrize(
    "typed", ["1", "100", "0.95%", "9.5", "0.49", "-95", "nan", "inf", "1e999999999", "", "high"]
)
def test_other_confidences_are_refused(typed):
    with pytest.raises(typer.BadParameter):
        parse_confidence(typed)


def test_a_share_over_one_needs_its_percent_sign():
    assert [parse_share(typed) for typed in ("0.3", "30%", "1", "150%")] == [0.3, 0.3, 1, 1.5]
    with pytest.raises(typer.BadParameter, match="write 30%"):
        parse_share("30")


def test_levels_are_a_count_or_all():
    assert [level_count(parse_levels(typed)) for typed in ("3", "ALL")] == [3, "all"]
    for typed in ("0", "-1", "2.5", "some", "²"):
        with pytest.raises(typer.BadParameter):
            parse_levels(typed)


def test_commas_are_taken_only_between_thousands():
    typed = ("1,000", "323,515.79", "1,000,000", "1e3", " 2.5 ")
    assert list(map(parse_number, typed)) == [1000, 323515.79, 1e6, 1000, 2.5]
    for doubtful in ("1,5", "0,500", "1.000,50", "1,0000", "1000,000", "$5", "5k", ""):
        with pytest.raises(typer.BadParameter, match="point for decimals"):
            parse_number(doubtful)
