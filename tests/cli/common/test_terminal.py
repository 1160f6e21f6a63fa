import io
import re
import sys

import pytest
from rich.cells import cell_len

from surehaul.cli.common.terminal import Column, note, say, say_data, say_table

COLUMNS = [Column("Origin", text=True), Column("Quantity"), Column("Expected cost")]
ROWS = [["Llanfairpwllgwyngyll works", "1,234,567", "98,765,432.10"], ["東京", "5", "6.00"]]


@pytest.fixture
def screen(monkeypatch):
    """Replaces both streams, and returns a function that reads what they got, less styles."""

    def attach(width=None, encoding="utf-8"):
        stream = io.TextIOWrapper(io.BytesIO(), encoding)
        stream.isatty = lambda: width is not None
        monkeypatch.setenv("COLUMNS", str(width or 20))
        monkeypatch.setenv("TERM", "xterm")
        monkeypatch.setattr(sys, "stdout", stream)
        monkeypatch.setattr(sys, "stderr", stream)
        return lambda: re.sub(rb"\x1b\[[012]m", b"", stream.buffer.getvalue()).decode()

    return attach


@pytest.mark.parametrize("width", [None, 100])
def test_text_acts_neither_as_markup_nor_as_escape_codes(screen, width):
    shown = screen(width)
    name = "[/red]:smile:[link=x]\x1b[31m\x9b\r\u202e"
    say(name)
    note(name)
    say_table([Column(name, text=True)], [[name]])
    assert shown().count(r"[/red]:smile:[link=x]\x1b[31m\x9b\r\u202e") == 4
    assert "\x1b" not in shown()


@pytest.mark.parametrize("width", [16, 30, 38, 39, 45, 53, 80])
def test_a_narrow_terminal_loses_no_digit_and_no_letter(screen, width):
    shown = screen(width)
    say_table(COLUMNS, ROWS)
    assert max(map(cell_len, shown().splitlines())) <= width
    assert {"1,234,567", "98,765,432.10", "東京"} <= set(shown().split())
    assert "Llanfairpwllgwyngyllworks" in re.sub(r"[^A-Za-z]", "", shown())


def test_a_pipe_gets_one_line_for_each_row_and_sentence(screen):
    shown = screen()
    say_table(COLUMNS, ROWS)
    say("word " * 50)
    assert [line.split() for line in shown().splitlines()[2:]] == [
        " ".join(ROWS[0]).split(),
        ROWS[1],
        ["word"] * 50,
    ]


@pytest.mark.parametrize("width", [None, 80])
def test_an_ascii_terminal_gets_stand_ins(screen, width):
    shown = screen(width, "ascii")
    say("Zürich → Bern")
    say_table(COLUMNS, ROWS)
    assert shown().startswith(r"Z\xfcrich -> Bern")
    assert r"\u6771\u4eac" in shown()


def test_data_is_utf8_whatever_the_locale(screen):
    shown = screen(10, "ascii")
    say_data('{"origin": "Zürich"}')
    assert shown() == '{"origin": "Zürich"}\n'


def test_spare_columns_go_before_the_table_does(screen):
    shown = screen(20)
    columns = [
        Column("Plan"),
        Column("Sd", spare=True),
        Column("Budget"),
        Column("Mean", spare=True),
    ]
    say_table(columns, iter([["1", "2.0", "3,000.00", "4,000.00"]]))
    assert shown().splitlines()[-1].split() == ["1", "2.0", "3,000.00"]
