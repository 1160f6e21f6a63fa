"""Looks into a workbook for what calamine cannot tell in time, or at all.

Calamine lays a sheet out as a full rectangle, so one stray cell far away would exhaust memory
before any limit could be checked. And it gives an error such as #N/A, or a formula that was never
calculated, as a blank, which here would mean "no route" or "no limit". Nor does it say which
numbers are shown as percentages.
"""

import html
import io
import posixpath
import re
import struct
import zipfile
from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from xml.etree import ElementTree
from xml.parsers import expat

from surehaul.base.errors import InputError
from surehaul.reading.formats import limits

UNCALCULATED = "=formula with no saved result"

_CELL = rb"<(?:\w+:)?c\s"
_FILLED = rb"[^>]*(?<!/)>(?!</)"
_COLUMNS = re.compile(_CELL + rb"[^>]*?\br=.([A-Z]+)" + _FILLED)
_ROWS = re.compile(_CELL + rb"[^>]*?\br=.[A-Z]+(\d+)" + _FILLED)
_ERRORS = re.compile(_CELL + rb"""([^>]*\bt=["']e["'][^>]*)(?<!/)>(.*?)</(?:\w+:)?c>""", re.DOTALL)
_FORMULAS = re.compile(_CELL + rb"([^>]*)(?<!/)>(\s*<(?:\w+:)?f\b.*?)</(?:\w+:)?c>", re.DOTALL)
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)<")
_ADDRESS = re.compile(rb"\br=.([A-Z]+)(\d+)")
_LITERALS = re.compile(r'"[^"]*"|[\\_*].')  # in a number format
_PERCENT_FORMATS = ("9", "10")  # built in

_XLS_SHEET = re.compile(rb"\x09\x08[\x08\x10]\x00\x00[\x05\x06]\x10\x00")
_XLS_BOOK = b"\x09\x08\x10\x00\x00\x06\x05\x00"
_XLS_FORMAT, _XLS_STYLE, _XLS_RUN = 0x41E, 0xE0, 0xBD  # the FORMAT, XF and MULRK records
_XLS_NUMBERS = (0x203, 0x27E, 0x06, _XLS_RUN)  # NUMBER, RK and FORMULA
_XLS_ERRORS = {
    0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!",
    0x1D: "#NAME?", 0x24: "#NUM!", 0x2A: "#N/A",
}  # fmt: skip
# A BOOLERR record that holds an error, and a FORMULA record whose result is one.
_XLS_ERROR_RECORDS = (
    re.compile(rb"\x05\x02\x08\x00(....)..(.)\x01", re.DOTALL),
    re.compile(rb"\x06\x00..(....)..\x02.(.)...\xff\xff", re.DOTALL),
)


@dataclass
class Survey:
    """Of one sheet."""

    height: int = 0
    width: int = 0
    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)
    percentages: list[tuple[int, int]] = field(default_factory=list)


def survey_archive(data: bytes, label: str) -> dict[str, Survey]:
    """The sheets of an XLSX or ODS file, by name."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        expanded = sum(member.file_size for member in archive.infolist())
        limits.check_limit(label, expanded, limits.MOST_EXPANDED_BYTES, "bytes, once expanded,")
        members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        if "xl/workbook.xml" in members:
            return _survey_xlsx(archive, members)
        if "content.xml" in members:
            return _OdsSurveyor(label).survey(archive.read(members["content.xml"]))
    raise InputError(f"{label}: this archive is not an XLSX or ODS workbook. Save it as one")


def survey_xls(data: bytes, names: list[str]) -> dict[str, Survey]:
    """Only errors and percentages: the format itself keeps a sheet small enough."""
    surveys = [Survey() for _ in names]
    starts = [match.start() for match in _XLS_SHEET.finditer(data)]
    for pattern in _XLS_ERROR_RECORDS:
        for match in pattern.finditer(data):
            sheet = bisect(starts, match.start()) - 1
            row, column = struct.unpack("<HH", match[1])
            if 0 <= sheet < len(names) and column < 256 and match[2][0] in _XLS_ERRORS:
                surveys[sheet].faults[row, column] = _XLS_ERRORS[match[2][0]]
    for sheet, row, column in _xls_percentages(data):
        if 0 <= (index := bisect(starts, sheet) - 1) < len(names):
            surveys[index].percentages.append((row, column))
    return dict(zip(names, surveys, strict=True))


def _xls_percentages(data: bytes) -> Iterator[tuple[int, int, int]]:
    """The offset, row and column of each number whose style is a percentage."""
    formats = set(map(int, _PERCENT_FORMATS))
    styles: list[bool] = []
    at = data.find(_XLS_BOOK)
    while 0 <= at < len(data) - 4:
        kind, size = struct.unpack_from("<HH", data, at)
        record = data[at + 4 : at + 4 + size]
        words = struct.unpack_from(f"<{len(record) // 2}H", record)
        if kind == _XLS_FORMAT and len(record) > 5:
            code = record[5:].decode("utf-16-le" if record[4] & 1 else "latin-1", "replace")
            formats |= {words[0]} if "%" in _LITERALS.sub("", code) else set()
        elif kind == _XLS_STYLE and len(words) > 1:
            styles.append(words[1] in formats)
        elif kind in _XLS_NUMBERS:
            for step, style in enumerate(words[2:-1:3] if kind == _XLS_RUN else words[2:3]):
                if style < len(styles) and styles[style]:
                    yield at, words[0], words[1] + step
        at = at + 4 + size if kind else -1


def _survey_xlsx(archive: zipfile.ZipFile, members: dict[str, str]) -> dict[str, Survey]:
    book = archive.read(members["xl/workbook.xml"])
    # Libraries that cannot calculate store 0 for each formula, and ask Excel to redo them all.
    stale = re.search(rb"fullCalcOnLoad=.(1|true)", book) is not None
    links = ElementTree.fromstring(archive.read(members["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    styles = members.get("xl/styles.xml")
    percent_styles = _percent_styles(archive.read(styles)) if styles else []
    surveys = {}
    for sheet in ElementTree.fromstring(book).iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        target = targets.get(link, "").lower().removeprefix("xl/")
        member = members.get(posixpath.normpath(posixpath.join("/xl", target))[1:])
        if member:
            xml = archive.read(member)
            survey = surveys[sheet.get("name", "")] = _survey_xlsx_sheet(xml, stale)
            survey.percentages = _styled_cells(xml, percent_styles)
    return surveys


def _percent_styles(xml: bytes) -> list[bytes]:
    styles = ElementTree.fromstring(xml)
    codes: dict[str | None, str] = dict.fromkeys(_PERCENT_FORMATS, "%")
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[custom.get("numFmtId")] = _LITERALS.sub("", custom.get("formatCode", ""))
    return [
        b"%d" % index
        for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if "%" in codes.get(style.get("numFmtId"), "")
    ]


def _styled_cells(xml: bytes, styles: list[bytes]) -> list[tuple[int, int]]:
    if not styles:
        return []
    styled = rb"(?=[^>]*\bs=.(?:%b)[\"'])" % b"|".join(styles)
    found = re.findall(_CELL + styled + rb"[^>]*?" + _ADDRESS.pattern + _FILLED, xml)
    return [(int(row) - 1, _column_number(letters) - 1) for letters, row in found]


def _survey_xlsx_sheet(xml: bytes, stale: bool) -> Survey:
    survey = Survey(
        max(map(int, set(_ROWS.findall(xml))), default=0),
        max(map(_column_number, set(_COLUMNS.findall(xml))), default=0),
    )
    found = []
    for attributes, content in _FORMULAS.findall(xml) if re.search(rb"[<:]f[ >/]", xml) else ():
        value = _VALUE.search(content)
        empty_text = re.search(rb"\bt=.(inlineS|s)tr", attributes)
        if (value is None and not empty_text) or (stale and value and value[1] == b"0"):
            found.append((attributes, UNCALCULATED))
    for attributes, content in _ERRORS.findall(xml) if re.search(rb"t=.e[\"']", xml) else ():
        value = _VALUE.search(content)
        found.append((attributes, html.unescape(value[1].decode()) if value else "#ERROR"))
    for attributes, fault in found:
        if address := _ADDRESS.search(attributes):
            survey.faults[int(address[2]) - 1, _column_number(address[1]) - 1] = fault
    return survey


def _column_number(letters: bytes) -> int:
    """A is 1."""
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1]))


class _OdsSurveyor:
    """Follows the rows and cells of an ODS file, either of which may stand for many."""

    def __init__(self, label: str) -> None:
        self.label = label
        self.surveys: dict[str, Survey] = {}
        self.sheet = Survey()
        self.row = self.rows = self.column = 0

    def survey(self, xml: bytes) -> dict[str, Survey]:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.Parse(xml, True)
        return self.surveys

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.sheet = self.surveys.setdefault(attributes.get("table:name", ""), Survey())
            self.row = self.rows = 0
        elif tag == "table:table-row":
            self.row += self.rows
            self.rows, self.column = int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._cell(attributes)

    def _cell(self, attributes: dict[str, str]) -> None:
        sheet, first = self.sheet, self.column
        self.column += int(attributes.get("table:number-columns-repeated", 1))
        valued = "office:value-type" in attributes
        if not (valued or "table:formula" in attributes):
            return
        sheet.height, sheet.width = self.row + self.rows, max(sheet.width, self.column)
        limits.check_cells(self.label, sheet.height, sheet.width)
        down, across = (
            int(attributes.get(f"table:number-{lines}-spanned", 1)) for lines in ("rows", "columns")
        )
        if max(down, across) > 1:
            sheet.merged.append(((self.row, first), (self.row + down - 1, first + across - 1)))
        cells = range(self.row, sheet.height), range(first, self.column)
        if attributes.get("office:value-type") == "percentage":
            sheet.percentages += product(*cells)
        # A formula whose result is empty text has no value type, so that is no fault here.
        if attributes.get("calcext:value-type") == "error":
            sheet.faults |= dict.fromkeys(product(*cells), "#ERROR")
