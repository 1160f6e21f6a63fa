"""Looks into a workbook for what calamine cannot tell in time, or at all.

Calamine lays a sheet out as a full rectangle, so one stray cell far away would exhaust memory
before any limit could be checked. And it gives an error such as #N/A, or a formula that was never
calculated, as a blank, which here would mean "no route" or "no limit".
"""

import html
import io
import posixpath
import re
import struct
import zipfile
from bisect import bisect
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat

from surehaul.files.formats import limits
from surehaul.model.errors import InputError

UNCALCULATED = "=formula with no saved result"

_CELL = rb"<(?:\w+:)?c\s"
_FILLED = rb"[^>]*(?<!/)>(?!</)"
_COLUMNS = re.compile(_CELL + rb"[^>]*?\br=.([A-Z]+)" + _FILLED)
_ROWS = re.compile(_CELL + rb"[^>]*?\br=.[A-Z]+(\d+)" + _FILLED)
_ERRORS = re.compile(_CELL + rb"""([^>]*\bt=["']e["'][^>]*)(?<!/)>(.*?)</(?:\w+:)?c>""", re.DOTALL)
_FORMULAS = re.compile(_CELL + rb"([^>]*)(?<!/)>(\s*<(?:\w+:)?f\b.*?)</(?:\w+:)?c>", re.DOTALL)
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)<")
_ADDRESS = re.compile(rb"\br=.([A-Z]+)(\d+)")

_XLS_SHEET = re.compile(rb"\x09\x08[\x08\x10]\x00\x00[\x05\x06]\x10\x00")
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
    """Only errors: the format itself keeps a sheet small enough."""
    surveys = [Survey() for _ in names]
    starts = [match.start() for match in _XLS_SHEET.finditer(data)]
    for pattern in _XLS_ERROR_RECORDS:
        for match in pattern.finditer(data):
            sheet = bisect(starts, match.start()) - 1
            row, column = struct.unpack("<HH", match[1])
            if 0 <= sheet < len(names) and column < 256 and match[2][0] in _XLS_ERRORS:
                surveys[sheet].faults[row, column] = _XLS_ERRORS[match[2][0]]
    return dict(zip(names, surveys, strict=True))


def _survey_xlsx(archive: zipfile.ZipFile, members: dict[str, str]) -> dict[str, Survey]:
    book = archive.read(members["xl/workbook.xml"])
    # Libraries that cannot calculate store 0 for each formula, and ask Excel to redo them all.
    stale = re.search(rb"fullCalcOnLoad=.(1|true)", book) is not None
    links = ElementTree.fromstring(archive.read(members["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    surveys = {}
    for sheet in ElementTree.fromstring(book).iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        target = targets.get(link, "").lower().removeprefix("xl/")
        member = members.get(posixpath.normpath(posixpath.join("/xl", target))[1:])
        if member:
            surveys[sheet.get("name", "")] = _survey_xlsx_sheet(archive.read(member), stale)
    return surveys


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
        if (span := int(attributes.get("table:number-rows-spanned", 1))) > 1:
            sheet.merged.append(((self.row, first), (self.row + span - 1, first)))
        # A formula whose result is empty text has no value type, so that is no fault here.
        if attributes.get("calcext:value-type") == "error":
            for row in range(self.row, sheet.height):
                sheet.faults |= {(row, column): "#ERROR" for column in range(first, self.column)}
