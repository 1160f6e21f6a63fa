"""Surveys an ODS workbook, whose rows and cells may each stand for many."""

import re
from xml.parsers import expat

from surehaul.reading.formats import limits
from surehaul.reading.formats.cells import Cell, Formula, cells_in
from surehaul.reading.formats.number_formats import PERCENT, look_of_text
from surehaul.reading.formats.surveys import UNCALCULATED, SheetSurvey, Survey

_CELLS = ("table:table-cell", "table:covered-table-cell")
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|#NV|Err:\d+")
_SHEET = r"\$?('(?:[^']|'')*'|[^.:']*)"
_REFERENCE = re.compile(rf"{_SHEET}\.([^:]*)(?::{_SHEET}\.(.*))?")
_PIECES = re.compile(r""""[^"]*"|\[((?:'[^']*'|[^\]'])*)\]|[;~|]""")


def survey_ods(xml: bytes, label: str) -> Survey:
    surveyor = _Surveyor(label)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = surveyor.start
    parser.EndElementHandler = surveyor.end
    parser.CharacterDataHandler = surveyor.shown.append
    parser.Parse(xml, True)
    return surveyor.survey


class _Surveyor:
    def __init__(self, label: str) -> None:
        self.label = label
        self.survey = Survey()
        self.name = ""
        self.sheet = SheetSurvey()
        self.formulas: dict[Cell, Formula] = {}
        self.row = self.rows = self.column = 0
        self.cell: dict[str, str] = {}
        self.shown: list[str] = []  # the text of that cell, with an entry for each paragraph
        self.spaces = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            self.cell, self.spaces = attributes, 0
            self.shown.clear()
        elif tag == "text:p":
            self.shown.append("")
        elif tag == "text:s":
            self.spaces += int(attributes.get("text:c", 1))
        elif tag == "table:table-row":
            self.row += self.rows
            self.rows, self.column = int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag == "table:table":
            self.name, self.formulas = attributes.get("table:name", ""), {}
            self.sheet = self.survey.sheets.setdefault(self.name, SheetSurvey())
            self.sheet.formulas = self.formulas.copy
            self.row = self.rows = 0
        elif tag in ("table:named-range", "table:named-expression"):
            cells = attributes.get("table:cell-range-address")
            text = f"[{cells}]" if cells else attributes.get("table:expression", "")
            name = attributes.get("table:name", "").casefold()
            self.survey.definitions.names[self.name, name] = _as_in_excel(text)

    def end(self, tag: str) -> None:
        if tag in _CELLS:
            first = self.column
            self.column += int(self.cell.get("table:number-columns-repeated", 1))
            if self.shown or "office:value-type" in self.cell or "table:formula" in self.cell:
                self._filled((self.row, first), (self.row + self.rows - 1, self.column - 1))
        elif tag == "table:table":
            self.name = ""
        elif tag.startswith(("office:annotation", "draw:")):  # its text is not the cell's
            self.shown.clear()

    def _filled(self, first: Cell, last: Cell) -> None:
        sheet, cell, shown = self.sheet, self.cell, "".join(self.shown).strip()
        kind, formula = cell.get("office:value-type"), cell.get("table:formula")
        if not (kind or formula or shown):
            return
        sheet.height, sheet.width = last[0] + 1, max(sheet.width, self.column)
        limits.check_cells(self.label, sheet.height, sheet.width)
        size = len(cell.get("office:string-value", shown)) + self.spaces
        sheet.text_bytes += size * self.rows * (self.column - first[1])
        if (corner := self._spanned(first, "")) != first:
            sheet.merged.append((first, corner))
        # Some programs store an error as the number 0, and only show what it is.
        error = _ERROR.fullmatch(shown) if formula else None
        if error or "error" in (kind, cell.get("calcext:value-type")):
            sheet.faults |= dict.fromkeys(cells_in(first, last), shown if error else "#ERROR")
        elif not (kind or self.shown):  # a result of empty text still has its paragraph
            sheet.faults |= dict.fromkeys(cells_in(first, last), UNCALCULATED)
        elif kind == "percentage":
            sheet.looks[PERCENT] += cells_in(first, last)
        elif kind != "string" and (look := look_of_text(shown, cell.get("office:currency", ""))):
            sheet.looks[look] += cells_in(first, last)
        if formula:
            array = "table:number-matrix-rows-spanned" in cell
            last = self._spanned(first, "matrix-") if array else last
            limits.check_cells(self.label, last[0] + 1, last[1] + 1)
            text = _as_in_excel(formula)
            for at in cells_in(first, last):
                self.formulas[at] = Formula(text, first if array else at, array)

    def _spanned(self, first: Cell, kind: str) -> Cell:
        down, across = (
            int(self.cell.get(f"table:number-{kind}{lines}-spanned", 1))
            for lines in ("rows", "columns")
        )
        return first[0] + down - 1, first[1] + across - 1


def _as_in_excel(formula: str) -> str:
    """`of:=SUM([$Plan.A1:.B2];[.C1])` is `SUM(Plan!A1:B2,C1)`."""

    def translated(piece: re.Match[str]) -> str:
        if piece[1] is None:
            return {";": ",", "~": ",", "|": ";"}.get(piece[0], piece[0])
        parts = _REFERENCE.fullmatch(piece[1])
        if parts is None or "#REF!" in piece[1]:
            return "#REF!"
        sheet, first, other_sheet, last = parts.groups()
        sheets = f"{sheet}:{other_sheet}" if other_sheet and other_sheet != sheet else sheet
        return f"{sheets}{'!' * bool(sheets)}{first}{':' * bool(last)}{last or ''}"

    return _PIECES.sub(translated, re.sub(r"^(?:\w+:)?=", "", formula))
