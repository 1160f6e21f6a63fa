"""Reads the sheets of XLSX, XLS and ODS workbooks into grids."""

import io

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum

from surehaul.base.errors import InputError
from surehaul.base.text import printable
from surehaul.reading.formats import limits
from surehaul.reading.formats.cells import WORKBOOK, Grid, Percentage, quoted
from surehaul.reading.formats.workbook_surveys import (
    UNCALCULATED,
    Survey,
    survey_archive,
    survey_xls,
)


def workbook_grids(data: bytes, label: str) -> list[Grid]:
    try:
        return _grids(data, label)
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    # Calamine's panics, on some damaged files, do not derive from Exception.
    except BaseException as error:
        if isinstance(error, PasswordError) or "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError(f"{label}: the workbook has a password. Save it without") from None
        raise InputError(f"{label}: the workbook is damaged: {quoted(error)}") from None


def _grids(data: bytes, label: str) -> list[Grid]:
    archive = data.startswith(b"PK")
    surveys = survey_archive(data, label) if archive else {}
    for name, survey in surveys.items():
        limits.check_cells(_place(label, name), survey.height, survey.width)
    cells = sum(survey.height * survey.width for survey in surveys.values())
    limits.check_limit(label, cells, limits.MOST_CELLS, "cells")
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    names = [s.name for s in workbook.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
    surveys = surveys if archive else survey_xls(data, names)
    return [
        _grid(workbook.get_sheet_by_name(name), surveys.get(name, Survey()), _place(label, name))
        for name in names
    ]


def _grid(sheet: CalamineSheet, survey: Survey, place: str) -> Grid:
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
        if values[cell] == "" or fault == UNCALCULATED:
            values[cell] = fault
    for cell in survey.percentages:
        if cell[0] < read[0] and cell[1] < read[1] and isinstance(values[cell], int | float):
            values[cell] = Percentage(values[cell])
    merged = sheet.merged_cell_ranges or survey.merged
    return Grid(place, sheet.name, values, WORKBOOK, merged=merged)


def _spelled(cell: object) -> object:
    return str(cell).upper() if isinstance(cell, bool) else cell


def _place(label: str, name: str) -> str:
    return f"{label}, sheet {printable(name)}"
