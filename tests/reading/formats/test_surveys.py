"""What calamine alone would get wrong, in each kind of workbook."""

import re
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

from surehaul import read
from surehaul.reading.formats.loading import Loader
from surehaul.reading.formats.number_formats import Look, look_of_format
from tests.reading.formats.test_workbooks import KINDS, rewrite, with_percentage
from tests.reading.inputs import ROUTES, TABLES, is_network, refusal, save, with_column
from tests.reading.libreoffice import saved_again

EURO, DOLLAR, POUND = "[$€-407]#,##0.00", "[$$-409]#,##0.00", '"£"#,##0.00'
UNCALCULATED = '(cell F2): capacity "=formula with no saved result" is not a number'


def with_capacity(path, cell):
    return save(path, **(TABLES | {"routes": with_column(ROUTES, "capacity", cell, *[""] * 4)}))


def formatted(path, **codes):
    """The network, with a number format for some cells of its routes."""
    if path.suffix == ".xlsx":
        book = openpyxl.load_workbook(save(path, **TABLES))
        for cell, code in codes.items():
            book["routes"][cell].number_format = code
    else:
        book = xlwt.Workbook()
        for name, rows in TABLES.items():
            sheet = book.add_sheet(name)
            for down, row in enumerate(rows):
                for across, value in enumerate(row):
                    code = codes.get(f"{'ABCDE'[across]}{down + 1}", "General")
                    sheet.write(down, across, value, xlwt.easyxf(num_format_str=code))
    book.save(path)
    return path


def edited(path, pattern, replacement):
    """Changes the XML of the first sheet."""
    member = "xl/worksheets/sheet1.xml"
    with zipfile.ZipFile(path) as archive:
        xml = archive.read(member)
    assert re.search(pattern, xml)
    rewrite(path, member, xml, re.sub(pattern, replacement, xml))
    return path


@pytest.mark.parametrize(
    ("code", "look"),
    [
        ('_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)', Look("$")),
        ("#,##0.00\\ [$€-407];[Red]\\-#,##0.00\\ [$€-407]", Look("€")),
        ('#,##0.00\\ "zł"', Look("zł")),
        ("\\C\\H\\F\\ 0", Look("CHF")),
        ("[$USD]\\ 0", Look("$")),
        ("[$R-1C09]\\ 0", Look("R")),
        ("[$$-en-CA]0", Look("$", "CA")),
        ("0\\ [$kr-414]", Look("kr", "NO")),
        ('General" €/t"', Look("€")),
        ("0.0%", Look("%")),
        ("_-* #,##0.00\\ _€_-", None),  # only as wide as a euro sign
        ("[$-409]0.00", None),
        ('0" crates"', None),
        ('0.0"%"', None),
    ],
)
def test_what_a_number_format_means(code, look):
    assert look_of_format(code) == look


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_currencies_as_number_formats_do_not_mix(tmp_path, kind):
    path = tmp_path / f"a.{kind}"
    assert is_network(read(formatted(path, C2=EURO, C3='0" €"', D2=EURO)))
    assert is_network(read(formatted(path, C2=DOLLAR, C3='"$"0')))
    message = refusal(formatted(path, C2=EURO, C4=POUND))
    assert '(cell C4): "£4.25" is in another currency than "€1207.5" at' in message
    assert '"$11" (CA) is in another currency than "$1207.5" (US)' in refusal(
        formatted(path, C2=DOLLAR, C3="[$$-1009]0")
    )
    assert "another currency" in refusal(formatted(path, C2=DOLLAR, D2=EURO))


def test_a_format_clashes_with_a_currency_in_text(tmp_path):
    book = openpyxl.load_workbook(path := formatted(tmp_path / "a.xlsx", C2=EURO))
    book["routes"]["C3"] = "$11"
    book.save(path)
    assert '"$11" is in another currency than "€1207.5"' in refusal(path)


def test_currencies_in_ods(tmp_path):
    path = save(tmp_path / "a.ods", **TABLES)
    rewrite(path, "content.xml", b"<text:p>11<", "<text:p>£11.00<".encode())
    remark = "<office:annotation><text:p>was 5 €</text:p></office:annotation><text:p>4.25<"
    rewrite(path, "content.xml", b"<text:p>4.25<", remark.encode())
    assert is_network(read(path))
    euros = b'"currency" office:currency="EUR" office:value="6"'
    rewrite(path, "content.xml", b'"float" office:value="6"', euros)
    assert '(cell C5): "€6" is in another currency than "£11"' in refusal(path)


UNADDRESSED = {
    "cells": (rb'(<c) r="\w+"', rb"\1"),
    "rows and cells": (rb'(<c|<row) r="\w+"', rb"\1"),
    "some cells": (rb'(<c) r="[BDF]\d+"', rb"\1"),
    "address last": (rb'<c r="(\w+)"([^>]*?)(/?)>', rb"<c\2 r='\1'\3>"),
}


@pytest.mark.parametrize("way", UNADDRESSED.values(), ids=UNADDRESSED)
def test_cells_without_the_usual_address(tmp_path, way):
    path = tmp_path / "a.xlsx"
    assert is_network(read(edited(save(path, **TABLES), *way)))
    assert '(cell F2): capacity "#N/A"' in refusal(edited(with_capacity(path, "#N/A"), *way))
    assert UNCALCULATED in refusal(edited(with_capacity(path, "=1+1"), *way))
    assert '(cell D2): sd "10%" cannot' in refusal(edited(with_percentage(path, "sd"), *way))
    mixed = formatted(path, C2=EURO, C4=POUND)
    assert '(cell C4): "£4.25" is in another' in refusal(edited(mixed, *way))


def test_a_far_cell_without_an_address_is_refused_in_time(tmp_path):
    far = b'<row r="1000000">' + b"<c/>" * 9_999 + b"<c><v>1</v></c></row></sheetData>"
    path = edited(save(tmp_path / "a.xlsx", **TABLES), b"</sheetData>", far)
    assert "1,000,000 rows by 10,000 columns is over the limit" in refusal(path)


def test_a_formula_marked_as_text_but_never_calculated(tmp_path):
    path = with_capacity(tmp_path / "a.xlsx", "=1+1")
    assert is_network(read(edited(path, rb"><f>1\+1</f><v ?/>", b' t="str"><f>""</f><v></v>')))
    assert UNCALCULATED in refusal(edited(path, rb"<v></v>", b""))


def test_every_cell_of_an_uncalculated_array_is_reported(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
        for name, rows in TABLES.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
        book.get_worksheet_by_name("routes").write_array_formula("D2:D6", "{=C2:C6/10}")
    assert refusal(path).count("formula with no saved result") == 5


def test_a_formula_that_was_never_calculated_in_xls(tmp_path):
    assert UNCALCULATED in refusal(with_capacity(tmp_path / "a.xls", xlwt.Formula("1+1")))


def test_formulas_in_ods(tmp_path):
    def with_cell(xml):
        path = with_capacity(tmp_path / "a.ods", "here")
        old = b'office:value-type="string"><text:p>here</text:p>'
        rewrite(path, "content.xml", old, b'table:formula="of:=1/0"' + xml)
        return path

    assert UNCALCULATED in refusal(with_cell(b">"))
    assert is_network(read(with_cell(b"><text:p/>")))
    zero = b' office:value-type="float" office:value="0"><text:p>#DIV/0!</text:p>'
    assert '(cell F2): capacity "#DIV/0!"' in refusal(with_cell(zero))


@pytest.mark.parametrize("kind", KINDS)
def test_as_libreoffice_saves_them(tmp_path, kind):
    (folder := tmp_path / "before").mkdir()
    hidden = openpyxl.load_workbook(save(folder / "hidden.xlsx", **TABLES))
    hidden["supply"].sheet_state = "hidden"
    hidden.save(folder / "hidden.xlsx")
    books = [
        with_capacity(folder / "blank.xlsx", '=IF(C2>0,"",1)'),
        with_capacity(folder / "error.xlsx", "=1/0"),
        formatted(folder / "mixed.xlsx", C2=EURO, C4=POUND),
        folder / "hidden.xlsx",
    ]
    blank, error, mixed, hidden = saved_again(books, kind, tmp_path)
    assert is_network(read(blank))
    assert '(cell F2): capacity "#DIV/0!"' in refusal(error)
    assert '"£4.25" is in another currency than "€1207.5"' in refusal(mixed)
    assert [grid.hidden for grid in Loader().open(hidden)] == [False, True, False]


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_marked(tmp_path, state):
    book = openpyxl.load_workbook(path := save(tmp_path / "a.xlsx", **TABLES))
    book["demand"].sheet_state = state
    book.save(path)
    assert [grid.hidden for grid in Loader().open(path)] == [False, False, True]
