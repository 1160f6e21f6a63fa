"""Reads the sheets of XLSX, XLS and ODS workbooks into grids."""

import io

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum

from surehaul.files import limits
from surehaul.files.cells import WORKBOOK, Grid
from surehaul.model.errors import InputError
from surehaul.model.text import printable


def workbook_grids(data: bytes, label: str) -> list[Grid]:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = []
        for entry in workbook.sheets_metadata:
            if entry.typ == SheetTypeEnum.WorkSheet:
                sheet = workbook.get_sheet_by_name(entry.name)
                place = f"{label}, sheet {printable(entry.name)}"
                rows = sheet.to_python(skip_empty_area=False)
                limits.check_cells(place, len(rows), len(rows[0]) if rows else 0)
                values = np.array(rows, object) if rows else np.empty((0, 0), object)
                grids.append(Grid(place, entry.name, values, WORKBOOK))
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{label}: the workbook cannot be read: {error}") from None
    return grids
