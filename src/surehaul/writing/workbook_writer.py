"""Formatted tables in an Excel workbook. Text stays text, and nothing is cut to fit."""

import io
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from surehaul.writing.table_sheet import Exact, TableSheet, cell_text

MOST_ROWS = 1_048_576  # Excel's limit

INK = "#1F4E79"
MONEY = "#,##0.00"
_HEADING = {"bold": True, "font_color": "white", "bg_color": INK, "valign": "top"}


class Field(NamedTuple):
    heading: str
    width: int = 13
    number_format: str = "General"  # "@" is text


def name_field(heading: str, names: Iterable[str]) -> Field:
    return Field(heading, min(max(10, len(heading), *map(len, names)) + 3, 45), "@")


class WorkbookWriter:
    """Use it in a `with` block, write each sheet from top to bottom, then take `content`."""

    content: bytes

    def __enter__(self) -> "WorkbookWriter":
        self._stream = io.BytesIO()
        self._scratch = TemporaryDirectory(prefix="surehaul-", ignore_cleanup_errors=True)
        # Rows go to scratch files as they come, which a long frontier needs.
        options = {"constant_memory": True, "use_zip64": True, "tmpdir": self._scratch.name}
        self.book = xlsxwriter.Workbook(self._stream, options)
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        with self._scratch:
            if error is not None:
                for sheet in self.book.worksheets():
                    sheet.row_data_fh.close()
                return
            try:
                self.book.close()
            except FileCreateError as failure:
                raise failure.args[0] from None  # the OSError that it wraps
        self.content = self._stream.getvalue()

    def add_table(self, name: str, fields: Sequence[Field], rows: Iterable[Sequence[Any]]) -> None:
        """A sheet of one table, which goes on in "name 2" and so on when full."""
        waiting = iter(rows)
        row, count = next(waiting, None), 0
        while row is not None or not count:
            count += 1
            sheet = self.book.add_worksheet(name if count == 1 else f"{name} {count}", TableSheet)
            sheet.set_row(0, 30)  # so that the filter buttons sit under the headings
            styles = self.write_headings(sheet, 0, fields)
            body = () if row is None else islice(chain([row], waiting), MOST_ROWS - 1)
            last = sheet.write_body(body, styles)
            row = next(waiting, None)
            sheet.freeze_panes(1, 0)
            sheet.repeat_rows(0)
            sheet.autofilter(0, 0, last, len(fields) - 1)

    def write_headings(self, sheet: Any, line: int, fields: Sequence[Field]) -> list[Any]:
        """The head of a table. It also sets the style of each column, and returns those."""
        styles = []
        sheet.fit_to_pages(1, 0)
        for column, field in enumerate(fields):
            align = (
                {"align": "left", "indent": 1} if field.number_format == "@" else {"align": "right"}
            )
            styles.append(self.book.add_format({"num_format": field.number_format, **align}))
            sheet.set_column(column, column, field.width, styles[-1])
            sheet.write_string(line, column, field.heading, self.book.add_format(_HEADING | align))
        return styles

    def write_row(self, sheet: Any, line: int, row: Sequence[Any], style: Any = None) -> None:
        for column, value in enumerate(row):
            if isinstance(value, str):
                if value:
                    sheet.write_string(line, column, cell_text(value), style)
            elif value is not None:
                sheet.write_number(line, column, Exact(value), style)
