"""Surveys an XLS workbook with xlrd, and takes from its records the formulas that xlrd skips."""

import io
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import xlrd

from surehaul.reading.formats import limits
from surehaul.reading.formats.cells import Cell, Formula
from surehaul.reading.formats.number_formats import BUILT_IN_FORMATS, look_of_format
from surehaul.reading.formats.surveys import UNCALCULATED, SheetSurvey, Survey
from surehaul.reading.formats.xls_formulas import formula_text

_SHEET, _FORMULA, _SHARED, _ARRAY, _CALCULATED_BY = 0x85, 0x06, 0x4BC, 0x221, 0x1C1
_BEGIN, _END = 0x809, 0x0A
_NO_RESULT = (bytes(8), b"\3\0\0\0\0\0\xff\xff")  # 0, and empty text


@dataclass
class _Records:
    """The formulas of one sheet, each from the length of its tokens on."""

    cells: dict[Cell, bytes] = field(default_factory=dict)
    groups: dict[Cell, tuple[bytes, bool]] = field(default_factory=dict)  # and if it is an array
    without_result: list[Cell] = field(default_factory=list)


def survey_xls(data: bytes, label: str) -> Survey:
    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    )
    stream = book.mem[book.base : book.base + book.stream_len]
    head = list(_records(stream, 0))
    starts = [struct.unpack_from("<IBB", body) for kind, body in head if kind == _SHEET]
    sheets = [_formula_records(stream, start) for start, _, kind in starts if kind == 0]
    # Libraries that cannot calculate give every formula one blank result, and sign no calculation.
    stale = all(kind != _CALCULATED_BY for kind, _ in head) and all(
        len(records.without_result) == len(records.cells) for records in sheets
    )
    survey = Survey()
    names = book.sheet_names()
    cells = 0
    for name, records in zip(names, sheets, strict=True):
        found = survey.sheets[name] = _survey_sheet(book, book.sheet_by_name(name))
        book.unload_sheet(name)
        cells += found.height * found.width
        limits.check_limit(label, cells, limits.MOST_CELLS, "cells")
        found.faults |= dict.fromkeys(records.without_result if stale else (), UNCALCULATED)
        found.formulas = partial(_formulas, book, records)
    for defined in book.name_obj_list:
        text = formula_text(book, defined.raw_formula[: defined.basic_formula_len], (0, 0))
        scope = names[defined.scope] if defined.scope >= 0 else ""
        survey.definitions.names[scope, defined.name.casefold()] = text
    return survey


def _survey_sheet(book: Any, sheet: Any) -> SheetSurvey:
    codes = BUILT_IN_FORMATS | {
        key: found.format_str or "" for key, found in book.format_map.items()
    }
    looks = [look_of_format(codes.get(style.format_key, "")) for style in book.xf_list]
    survey = SheetSurvey()
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if cell.ctype in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                continue
            survey.height, survey.width = row + 1, max(survey.width, column + 1)
            if cell.ctype == xlrd.XL_CELL_TEXT:
                survey.text_bytes += len(cell.value)
            elif cell.ctype == xlrd.XL_CELL_ERROR:
                survey.faults[row, column] = xlrd.error_text_from_code.get(cell.value, "#ERROR")
            elif cell.xf_index < len(looks) and (look := looks[cell.xf_index]):
                survey.looks[look].append((row, column))
    return survey


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records of the part that begins at `at`, less those of the charts within it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth < 1:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _formula_records(stream: bytes, start: int) -> _Records:
    records = _Records()
    cell = (0, 0)
    for kind, body in _records(stream, start):
        if kind == _FORMULA:
            cell = struct.unpack_from("<HH", body)
            records.cells[cell] = body[20:]
            if body[6:14] in _NO_RESULT:
                records.without_result.append(cell)
        elif kind in (_SHARED, _ARRAY):
            records.groups[cell] = body[12 if kind == _ARRAY else 8 :], kind == _ARRAY
    return records


def _formulas(book: Any, records: _Records) -> dict[Cell, Formula]:
    formulas = {}
    for cell, body in records.cells.items():
        anchor, array, origin = cell, False, None
        if body[2:3] == b"\1" and len(body) >= 7:  # it only points to its group's first cell
            first = struct.unpack_from("<HH", body, 3)
            body, array = records.groups.get(first, (b"", False))
            anchor, origin = (first, None) if array else (cell, cell)
        tokens = body[2 : 2 + int.from_bytes(body[:2], "little")]
        formulas[cell] = Formula(formula_text(book, tokens, origin), anchor, array)
    return formulas
