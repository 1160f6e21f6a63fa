"""Reads the sheets of XLSX, XLS and ODS workbooks into grids."""

import io
import zipfile

import numpy as np
from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from surehaul.base.errors import InputError
from surehaul.base.text import printable
from surehaul.reading.formats import limits
from surehaul.reading.formats.cells import (
    WORKBOOK,
    Grid,
    Money,
    Objects,
    Percentage,
    Workbook,
    quoted,
)
from surehaul.reading.formats.number_formats import PERCENT, Look
from surehaul.reading.formats.ods import survey_ods
from surehaul.reading.formats.surveys import SheetSurvey, Survey
from surehaul.reading.formats.xlsx import survey_xlsx


def workbook_grids(data: bytes, label: str) -> list[Grid]:
    try:
        return _grids(data, label)
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    # Calamine's panics, on some damaged files, do not derive from Exception.
    except BaseException as error:
        locked = isinstance(error, PasswordError) or "is encrypted" in str(error)
        if locked or "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError(f"{label}: the workbook has a password. Save it without") from None
        raise InputError(f"{label}: the workbook is damaged: {quoted(error)}") from None


def _grids(data: bytes, label: str) -> list[Grid]:
    survey = _survey(data, label)
    sheets = survey.sheets
    for name, sheet in sheets.items():
        limits.check_cells(_place(label, name), sheet.height, sheet.width)
    cells = sum(sheet.height * sheet.width for sheet in sheets.values())
    limits.check_limit(label, cells, limits.MOST_CELLS, "cells")
    limits.check_expanded(label, sum(sheet.text_bytes for sheet in sheets.values()))
    source = CalamineWorkbook.from_filelike(io.BytesIO(data))
    book = Workbook(label, survey.definitions, {name: s.formulas for name, s in sheets.items()})
    for about in source.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            name, place = about.name, _place(label, about.name)
            content, found = source.get_sheet_by_name(name), sheets.get(name, SheetSurvey())
            book.grids[name] = Grid(
                place,
                name,
                _values(content, found, place),
                WORKBOOK,
                merged=content.merged_cell_ranges or found.merged,
                hidden=about.visible != SheetVisibleEnum.Visible,
                workbook=book,
            )
    return list(book.grids.values())


def _survey(data: bytes, label: str) -> Survey:
    if not data.startswith(b"PK"):
        from surehaul.reading.formats.xls import survey_xls

        return survey_xls(data, label)
    archive = zipfile.ZipFile(io.BytesIO(data))
    limits.check_expanded(label, sum(member.file_size for member in archive.infolist()))
    members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def part(path: str) -> bytes:
        return archive.read(members[path]) if path in members else b""

    if "xl/workbook.xml" in members:
        return survey_xlsx(part, label)
    if "content.xml" in members:
        return survey_ods(part("content.xml"), label)
    raise InputError(f"{label}: this archive is not an XLSX or ODS workbook. Save it as one")


def _values(sheet: CalamineSheet, survey: SheetSurvey, place: str) -> Objects:
    rows = sheet.to_python(skip_empty_area=False)
    read = (len(rows), len(rows[0]) if rows else 0)
    reach = np.array([read, *((row + 1, column + 1) for row, column in survey.faults)]).max(axis=0)
    limits.check_cells(place, *reach.tolist())
    values = np.full(reach, "", object)
    for index, row in enumerate(rows):
        # True equals 1, so as a truth value it would pass for a number.
        truths = bool in map(type, row)
        values[index, : read[1]] = [_spelled(cell) for cell in row] if truths else row
    for cell, fault in survey.faults.items():
        values[cell] = fault
    for look, cells in survey.looks.items():
        for cell in cells:
            if cell[0] < read[0] and cell[1] < read[1] and isinstance(values[cell], int | float):
                values[cell] = _shown(values[cell], look)
    return values


def _shown(number: float, look: Look) -> float:
    if look == PERCENT:
        return Percentage(number)
    money = Money(number)
    money.look = look
    return money


def _spelled(cell: object) -> object:
    return str(cell).upper() if isinstance(cell, bool) else cell


def _place(label: str, name: str) -> str:
    return f"{label}, sheet {printable(name)}"
