"""Formatted tables in an Excel workbook. Text stays text, and nothing is cut to fit."""

import io
from collections.abc import Iterable, Sequence
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from surehaul.base.errors import InputError
from surehaul.base.text import printable
from surehaul.writing.atomic import utf8

# Excel's limits.
MOST_ROWS = 1_048_576
MOST_CHARACTERS = 32_767

INK = "#1F4E79"
MONEY = "#,##0.00"
_HEADING = {"bold": True, "font_color": "white", "bg_color": INK, "valign": "top"}


class Field(NamedTuple):
    heading: str
    width: int = 13
    number_format: str = "General"  # "@" is text


def name_field(heading: str, names: Iterable[str]) -> Field:
    return Field(heading, min(max(10, len(heading), *map(len, names)) + 3, 45), "@")


class _Exact(float):
    """XlsxWriter formats 16 digits, one too few for every double to read back unchanged."""

    def __format__(self, specification: str) -> str:
        return repr(float(self)).removesuffix(".0")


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
            sheet = self.book.add_worksheet(name if count == 1 else f"{name} {count}")
            sheet.set_row(0, 30)  # so that the filter buttons sit under the headings
            self.write_headings(sheet, 0, fields)
            last = 0
            while row is not None and last < MOST_ROWS - 1:
                last += 1
                self.write_row(sheet, last, row)
                row = next(waiting, None)
            sheet.freeze_panes(1, 0)
            sheet.repeat_rows(0)
            sheet.autofilter(0, 0, last, len(fields) - 1)

    def write_headings(self, sheet: Any, line: int, fields: Sequence[Field]) -> None:
        """The head of a table, which also sets the format of its columns."""
        sheet.fit_to_pages(1, 0)
        for column, field in enumerate(fields):
            align = (
                {"align": "left", "indent": 1} if field.number_format == "@" else {"align": "right"}
            )
            body = self.book.add_format({"num_format": field.number_format, **align})
            sheet.set_column(column, column, field.width, body)
            sheet.write_string(line, column, field.heading, self.book.add_format(_HEADING | align))

    def write_row(self, sheet: Any, line: int, row: Sequence[Any], style: Any = None) -> None:
        for column, value in enumerate(row):
            if isinstance(value, str):
                text = utf8(value).decode()
                if value and sheet.write_string(line, column, text, style):
                    raise InputError(
                        f"'{printable(value[:30])}…' is longer than the {MOST_CHARACTERS:,} "
                        "characters that an Excel cell holds: write CSV or JSON instead"
                    )
            elif value is not None:
                sheet.write_number(line, column, _Exact(value), style)
