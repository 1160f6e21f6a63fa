import csv
import io
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from surehaul.reading.formats.formula_guard import guarded, unguarded
from surehaul.writing.csv_text import csv_bytes, csv_text


@pytest.mark.parametrize("name", ["=1+1", "+1", "-A1", "@SUM(A1)", "\t1", "\r1", " =1", "'=1"])
def test_what_a_spreadsheet_would_compute_is_marked_as_text(name):
    assert list(csv.reader(io.StringIO(csv_text([name], [[name]]), newline=""))) == [
        ["'" + name],
        ["'" + name],
    ]


@pytest.mark.parametrize("name", ["Lyon", "'s-Hertogenbosch", "A=B", ""])
def test_other_names_are_left_alone(name):
    assert guarded(name) == unguarded(name) == name


@settings(derandomize=True, database=None)
@given(st.text("'=+-@ \t\ra", max_size=5))
def test_the_mark_can_be_undone(text):
    assert unguarded(guarded(text)) == text


def test_numbers_stay_numbers_at_full_precision():
    row = [-1.5, 0.1 + 0.2, 20.0, 1e32, 7, None, math.nan]
    assert csv_text(["a"], [row]) == "a\r\n-1.5,0.30000000000000004,20,1e+32,7,,\r\n"


def test_a_byte_order_mark_comes_only_when_excel_needs_it():
    assert csv_bytes(["a"], [["Bern"]]) == b"a\r\nBern\r\n"
    assert csv_bytes(["a"], [["Zürich"]]) == "a\r\nZürich\r\n".encode("utf-8-sig")
