"""Step 1: the sheets, what was read from them, and what the user has said of them."""

from collections.abc import Iterator, Mapping
from typing import Any

from surehaul.app import roles
from surehaul.app.desk import Desk
from surehaul.app.histories import columns_read, history_sheet
from surehaul.app.jobs import Cancelled
from surehaul.app.work import Work
from surehaul.base.errors import InputError
from surehaul.base.text import printable, quantity_text
from surehaul.model.problem import Problem, size_text
from surehaul.model.risk import settle_risk
from surehaul.reading.problems.inspection import Inspection, Mark
from surehaul.wording.chances import risk_words
from surehaul.wording.record import record_cautions

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_CELL = 200, 50, 300


def file_view(desk: Desk) -> dict[str, Any]:
    work = desk.work
    seen, history = desk.inspection(work), work.description.history
    view: dict[str, Any] = {
        "sheets": [
            {"title": work.plain(s.title), "hidden": s.hidden, "height": s.height, "width": s.width}
            for s in seen.sheets
        ],
        "marks": [mark._asdict() for mark in seen.marks],
        "labels": roles.LABELS,
        "menus": {"range": roles.RANGE_MENU, "column": roles.COLUMN_MENU},
        "corrections": list(_corrections(work)),
        "options": work.description.reading,
        "bad": [],
        "choices": [],
    }
    if history is not None:
        view |= _history(desk, seen)
    try:
        problem = desk.loaded(work).problem
    except Cancelled:
        return view | {"error": "You cancelled the estimate.", "cancelled": True}
    except InputError as error:
        view["error"] = work.plain(str(error))
        if history is None:
            view["bad"] = [
                cell._asdict() | {"message": work.plain(cell.message)}
                for cell in seen.bad_cells(error)
            ]
            view["choices"] = [
                "; ".join(words for *_, words in _in_words(work, choice)) for choice in seen.choices
            ]
        return view
    return view | _understood(work, problem)


def cells(desk: Desk, sheet: int, top: int, left: int) -> list[list[str]]:
    sheets = desk.inspection(desk.work).sheets
    if not (0 <= sheet < len(sheets) and top >= 0 and left >= 0):
        return []
    rows = sheets[sheet].rows(top, top + _MOST_ROWS, left, left + _MOST_COLUMNS)
    return [[printable(text[:_LONGEST_CELL]) for text in row] for row in rows]


def _understood(work: Work, problem: Problem) -> dict[str, Any]:
    supply, demand = (quantity_text(side.sum()) for side in (problem.supply, problem.demand))
    view: dict[str, Any] = {
        "summary": f"{size_text(problem)}. Supply totals {supply} and demand {demand}.",
        "notes": problem.notes,
    }
    if learnt := problem.learnt:
        risk = settle_risk(learnt, work.description.solving.get("confidence", 0.95))
        view["record"] = {
            "words": risk_words(risk),
            "cautions": record_cautions(risk),
            "held": [level <= risk.confidence for level in learnt.needed],
            "period": learnt.period,
        }
    return view


def _history(desk: Desk, seen: Inspection) -> dict[str, Any]:
    index = history_sheet(desk.work, seen)
    sheet = seen.sheets[index] if seen.sheets else None
    row, headings = roles.headings(sheet, []) if sheet else (0, {})
    options = {**(desk.work.description.history or {}), **columns_read(desk)}
    marks = [
        Mark(index, "history", name, row + 1, column, sheet.height - 1, column)._asdict()
        for name in roles.HISTORY_COLUMNS
        for column, text in headings.items()
        if sheet and text == options.get(name)
    ]
    return {
        "history": {"sheet": index, "headings": headings},
        "labels": roles.HISTORY_COLUMNS,
        "options": {name: value for name, value in options.items() if value != "-"},
        "marks": marks,
        "corrections": [],
    }


def _corrections(work: Work) -> Iterator[dict[str, Any]]:
    for name, key, words in _in_words(work, work.description.reading):
        if name in (*roles.TABLES, "ranges", "columns", "sheet", "only"):
            yield {"name": name, "key": key, "words": words}


def _in_words(work: Work, options: Mapping[str, Any]) -> Iterator[tuple[str, str | None, str]]:
    for name, value in options.items():
        for key, each in value.items() if isinstance(value, Mapping) else [(None, value)]:
            role = (key or name).rpartition(".")[2]
            label = roles.TABLES.get(role) or roles.LABELS.get(role, role.capitalize())
            said = " and ".join(map(str, each)) if isinstance(each, list | tuple) else str(each)
            if each is False or each == "-":
                said = "left out"
            elif name == "columns":
                said = f"the column “{said}”"
            yield name, key, printable(work.plain(f"{label}: {said}"))
