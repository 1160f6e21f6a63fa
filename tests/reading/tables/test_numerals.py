import random

import numpy as np
import pytest

from surehaul import InputError, read
from surehaul.reading.formats.cells import Cells, objects
from surehaul.reading.tables.numerals import read_numbers
from tests.reading.inputs import is_network, notes, refusal, save_folder


def numbers(*texts, mark=None, dialect=";"):
    return read_numbers(Cells(objects(texts), lambda row: f"row {row + 1}", dialect), mark)


@pytest.mark.parametrize(
    ("text", "value"),
    {
        "7.5": 7.5, "7,5": 7.5, ".5": 0.5, "5.": 5, "+5": 5, " 5\xa0": 5, "1e3": 1000,
        "1,5E+03": 1500, "1.234E+03": 1234, "0.125": 0.125, "0,125": 0.125, "1234.567": 1234.567,
        "1,234.5": 1234.5, "1.234,5": 1234.5, "1,234,567": 1234567, "1.234.567": 1234567,
        "1 234": 1234, "1\u202f234,5": 1234.5, "1’234.5": 1234.5, "12,34,567": 1234567,
        "$7.50": 7.5, "7,50 €": 7.5, "USD 7": 7, "R$ 7,5": 7.5, "7 zł": 7, "-$7": -7, "$-7": -7,
        "(7.5)": -7.5, "7-": -7, "−7": -7, "57%": 0.57, "0,7 %": 0.007, "１２．５": 12.5, "'7": 7,
    }.items(),
)  # fmt: skip
def test_numbers_as_people_write_them(text, value):
    assert numbers(text).values.tolist() == [value]


@pytest.mark.parametrize(
    "text",
    [
        *("nan", "inf", "1_000", "0x10", "1.2.3", "1,23,4", "12 34", "1/2", "10²", "5 kg", "5k"),
        *("--5", "5-7", "-", ".", "e5", "$", "$5%", "2024-01-02", "01.02.2024", "1\n2", True),
    ],
)
def test_what_is_not_a_number(text):
    result = numbers("1", text, "")
    assert result.bad.tolist() == [False, True, False]
    assert result.blank.tolist() == [False, False, True]
    assert np.isnan(result.values[1:]).all()


@pytest.mark.parametrize(
    ("text", "dialect"), [("1.234", ";"), ("1,234", ";"), ("1,234", ","), ("1.234", "workbook")]
)
def test_a_separator_that_could_mean_two_things(text, dialect):
    with pytest.raises(InputError, match=r"row 2: .*--decimal"):
        numbers("5", text, dialect=dialect)
    other = ".,".replace(text[1], "")
    assert numbers(text, mark=text[1]).values[0] == 1.234
    assert numbers(text, mark=other).values[0] == 1234


def test_the_rest_of_a_column_settles_it():
    assert numbers("1.234", "7,5").values.tolist() == [1234, 7.5]
    assert numbers("1.234", "7.5").values.tolist() == [1.234, 7.5]
    assert numbers("1,234", "2,000,000").values.tolist() == [1234, 2e6]
    assert numbers("1.234", dialect=",").values.tolist() == [1.234]


def test_other_tables_settle_it_only_if_they_are_written_alike(tmp_path):
    problem = read(save_folder(tmp_path, supply='origin,supply\nGießen,"4,000"\nLe Havre,5500'))
    assert is_network(problem)
    assert 'Read "4,000" as 4000, since' in notes(problem)
    save_folder(tmp_path, supply="origin;supply\nGießen;4.000\nLe Havre;5500")
    assert "supply.csv, row 2 (cell B2)" in refusal(tmp_path)


def test_a_column_keeps_to_one_mark_and_one_currency():
    with pytest.raises(
        InputError, match=r"row 1 has a decimal point, .* row 2 has a decimal comma"
    ):
        numbers("7.5", "1,23")
    with pytest.raises(InputError, match=r"row 2: .* another currency"):
        numbers("$7", "€8")
    assert numbers("$7", "8 USD").values.tolist() == [7, 8]
    assert numbers("7.5", mark=",").bad.all()


def test_the_fast_way_agrees_with_the_careful_one():
    def outcome(texts, mark):
        try:
            return np.nan_to_num(numbers(*texts, mark=mark).values, nan=-1.5).tolist()
        except InputError:
            return "refused"

    rng = random.Random(1)
    for _ in range(5000):
        texts = ["".join(rng.choices("0001123.,e-", k=rng.randint(0, 7))) for _ in range(2)]
        mark = rng.choice([None, None, ".", ","])
        # A leading space changes no value, but rules out the fast way.
        assert outcome(texts, mark) == outcome([f" {text}" for text in texts], mark), texts
