import io
import math
import zipfile

import openpyxl

from surehaul.writing.workbook_writer import Field, WorkbookWriter
from tests.networks import AWKWARD_NAMES

FIELDS = [Field("Name", 20, "@"), Field("Figure", 12, "0.00")]
NAMES = [*AWKWARD_NAMES, " padded ", "a<b>&c", "bell\a", "_x0041_", "{0}", "two\nlines", "😀"]
FIGURES = [0.1 + 0.2, 1e-300, 1e22, -7, 3.0, 2**53]


def table(rows):
    with WorkbookWriter() as writer:
        writer.add_table("Table", FIELDS, rows)
    return writer.content


def test_a_table_is_written_just_as_the_library_writes_its_cells():
    rows = [(NAMES[row % len(NAMES)], FIGURES[row % len(FIGURES)]) for row in range(600)]
    with WorkbookWriter() as plain:
        sheet = plain.book.add_worksheet("Table")
        sheet.set_row(0, 30)
        plain.write_headings(sheet, 0, FIELDS)
        for line, row in enumerate(rows, 1):
            plain.write_row(sheet, line, row)

    def cells(content):
        text = zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml").decode()
        assert '<dimension ref="A1:B601"/>' in text
        return text.partition("<sheetData>")[2].partition("</sheetData>")[0]

    assert cells(table(rows)) == cells(plain.content)


def test_what_has_no_value_is_a_blank_cell():
    content = table([("", 1), (None, 2), ("a", None), ("b", math.inf), ("c", math.nan)])
    rows = list(openpyxl.load_workbook(io.BytesIO(content))["Table"].values)[1:]
    assert rows == [(None, 1), (None, 2), ("a", None), ("b", None), ("c", None)]
