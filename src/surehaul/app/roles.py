"""What cells can be said to be, and how saying so becomes options of `read` or `estimate`."""

from collections.abc import Mapping
from typing import Any

from surehaul.base.errors import InputError
from surehaul.reading.formats.cells import address
from surehaul.reading.problems.inspection import Inspection, Mark, SheetView

TABLES = {
    "routes": "Routes and their costs",
    "supply": "Supply",
    "demand": "Demand",
    "hubs": "Hubs",
}
_ROUTE_FIGURES = {
    "sd": "Spread of cost (sd)",
    "variance": "Variance of cost",
    "cv": "Spread as a share (cv)",
    "preference": "Preference",
    "capacity": "Route capacity",
    "minimum": "Route minimum",
    "distance": "Distance",
    "per_distance": "Rate per distance",
}
_SITE_FIGURES = {
    "max_supply": "Most supply, stretched",
    "min_demand": "Least demand",
    "cost": "Site cost per unit",
    "fixed_cost": "Fixed cost",
    "throughput": "Throughput",
}
LABELS = {
    **{"origin": "Origin", "destination": "Destination", "hub": "Hub", "mode": "Mode"},
    **{"mean": "Route cost", "supply": "Supply", "demand": "Demand"},
    **{"latitude": "Latitude", "longitude": "Longitude"},
    **{"site": "Site", "net": "Supply less demand"},
    **{"shipments": "Solver's shipments", "open": "Solver's open sites"},
    **dict.fromkeys(("objective", "constraints", "workings"), "Solver's formulas"),
    **_ROUTE_FIGURES,
    **_SITE_FIGURES,
}
_COLUMNS = {
    "routes": ("origin", "destination", "mode", "mean", *_ROUTE_FIGURES),
    "supply": ("origin", "supply", "max_supply", "cost", "fixed_cost", "latitude", "longitude"),
    "demand": ("destination", "demand", "min_demand", "latitude", "longitude"),
    "hubs": ("hub", "throughput", "cost", "fixed_cost", "latitude", "longitude"),
}
# Each menu is groups of roles with their labels.
RANGE_MENU = {"Tables": TABLES, "For each route": _ROUTE_FIGURES, "For each site": _SITE_FIGURES}
COLUMN_MENU = {
    f"In the {table}": {f"{table}.{name}": LABELS[name] for name in names}
    for table, names in _COLUMNS.items()
}
HISTORY_COLUMNS = {
    **{name: LABELS[name] for name in ("origin", "destination")},
    **{"date": "Date", "quantity": "Quantity", "rate": "Rate for one unit"},
    **{"total_cost": "Total cost", "lane": "Lane (A → B)", "mode": "Mode or carrier"},
    **{"due_date": "Due date", "on_time": "On time", "rating": "Rating"},
}
_ROWS_SEARCHED = 50


def range_option(
    sheet: SheetView, box: list[int], role: str, present: Mapping[str, Any]
) -> dict[str, Any]:
    """The option that gives these cells that role, beside those that have it in `present`."""
    top, left, bottom, right = box if list(map(type, box)) == [int] * 4 else [-1] * 4
    if not (0 <= top <= bottom < sheet.height and 0 <= left <= right < sheet.width):
        raise InputError("those cells are not all on the sheet")
    if not any(role in group for group in RANGE_MENU.values()):
        raise InputError("say what the cells are")
    before = (present if role in TABLES else present.get("ranges", {})).get(role) or []
    new = f"{sheet.source}{address(top, left)}:{address(bottom, right)}"
    sources = list(dict.fromkeys([*(before if isinstance(before, list) else [before]), new]))
    option = {role: sources if len(sources) > 1 else new}
    return option if role in TABLES else {"ranges": option}


def column_option(seen: Inspection, sheet: int, column: int, role: str) -> dict[str, Any]:
    """The option that gives a column that role, or with "-" leaves it out."""
    marks = [mark for mark in seen.marks if mark.sheet == sheet]
    if role == "-":
        here = [mark for mark in marks if mark.left == column == mark.right]
        if not here:
            raise InputError("that column is not read as it is")
        return {"columns": {f"{mark.table}.{mark.column}": "-" for mark in here}}
    if not any(role in group for group in COLUMN_MENU.values()):
        raise InputError("say what the column is")
    table = [mark for mark in marks if mark.table == role.partition(".")[0]]
    return {"columns": {role: heading(seen.sheets[sheet], column, table)}}


def heading(sheet: SheetView, column: int, table: list[Mark]) -> str:
    text = headings(sheet, table)[1].get(column)
    if not text:
        raise InputError("that column has no heading. Select its cells instead")
    return text


def headings(sheet: SheetView, table: list[Mark]) -> tuple[int, dict[int, str]]:
    """The row above a table that was read, or else the first of the fullest, and its texts."""
    tops = [mark.top for mark in table if mark.left == mark.right and mark.top]
    start = min(tops) - 1 if tops else 0
    rows = sheet.rows(start, start + (1 if tops else _ROWS_SEARCHED)) or [[]]
    fullest = max(rows, key=lambda row: sum(map(bool, row)))
    return start + rows.index(fullest), {at: text for at, text in enumerate(fullest) if text}
