import pytest

from surehaul import read
from tests.reading.inputs import ROUTES, TABLES, csv_of, is_network, refusal, save_folder


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|"])
@pytest.mark.parametrize("mark", ".,")
def test_delimiters_line_endings_and_decimal_marks(tmp_path, delimiter, newline, mark):
    texts = {
        name: csv_of(rows, delimiter, newline, lambda cell: str(cell).replace(".", mark))
        for name, rows in TABLES.items()
    }
    assert is_network(read(save_folder(tmp_path, **texts)))


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\n" + csv_of(ROUTES, ";"),
        "Rates, invented\nMay, June\n\n" + csv_of(ROUTES, ";"),
        "Rates; invented\n" + csv_of(ROUTES),
        csv_of(ROUTES, ", "),
        csv_of([[f'"{cell}"' for cell in row] for row in ROUTES], " , "),
        csv_of([["", "", *row, ""] for row in ROUTES]),
        csv_of([[*row[:3], "", *row[3:]] for row in ROUTES]),
        csv_of([[row[2], "", *row[:2], *row[3:]] for row in ROUTES]),
        csv_of([[index or "", *row] for index, row in enumerate(ROUTES)]),
        csv_of([*ROUTES[:2], [], ["", "", ""], ["  "], ROUTES[0], *ROUTES[2:]]),
        csv_of(ROUTES).replace("007", '="007"'),
        csv_of(ROUTES).rstrip() + "\x1a",
    ],
)
def test_untidy_files(tmp_path, text):
    assert is_network(read(save_folder(tmp_path, routes=text)))


def test_an_unquoted_separator_is_not_read_as_two_cells(tmp_path):
    message = refusal(save_folder(tmp_path, supply="origin,supply\nGießen,4,000\nLe Havre,5500\n"))
    assert "supply.csv, row 2 (cell C2)" in message
    assert "quotes" in message


def test_a_blank_last_column_does_not_hide_a_shift(tmp_path):
    supply = "origin,supply,remark\nGießen,4,000,\nLe Havre,5500,\n"
    assert "row 2 (cell D2): the row has 4 cells" in refusal(save_folder(tmp_path, supply=supply))
    assert is_network(read(save_folder(tmp_path, routes=csv_of(ROUTES).replace("0.4", "0.4,"))))


def test_an_open_quote_does_not_swallow_rows(tmp_path):
    save_folder(tmp_path, routes=csv_of(ROUTES).replace("007", '"007'))
    assert "routes.csv, row 3: a quotation mark is not closed" in refusal(tmp_path)
