"""What a result file records beside its shipments. What cannot be read counts as not recorded."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from surehaul.model.problem import Problem
from surehaul.model.risk import Risk, settle_risk
from surehaul.reading.formats.cells import Grid, cell_text
from surehaul.reading.formats.loading import Sheet

SETTINGS = ("confidence", "risk", "correlation")


def summary_settings(sheets: Sequence[Sheet]) -> dict[str, Any]:
    """What the first sheet of a result workbook records."""
    for sheet in _summaries(sheets):
        pairs = {cell_text(name).lower(): value for name, value in sheet.values[:20, :2]}
        if all(name in pairs for name in SETTINGS):
            return pairs
    return {}


def summary_plans(sheets: Sequence[Sheet]) -> dict[int, dict[Any, Any]]:
    """The row of each plan of a result workbook, by the plan's number and then by heading."""
    for sheet in _summaries(sheets):
        rows = {cell_text(row[0]): row for row in sheet.values}
        headings = rows.get("Plan", ())
        return {
            int(label): dict(zip(headings, row, strict=False))
            for label, row in rows.items()
            if label.isdecimal() and len(label) < 8
        }
    return {}


def recorded_risk(settings: Mapping[str, Any], problem: Problem) -> Risk | None:
    """Of a plan made under "history", only the confidence counts: the rest is the problem's."""
    # Settings that are absent or out of range leave the defaults, which the answer then states.
    with suppress(KeyError, TypeError, ValueError, OverflowError):
        confidence, measure = _number(settings["confidence"]), settings.get("risk", "normal")
        if measure == "history":
            return settle_risk(problem.learnt, confidence)
        return Risk.at_confidence(confidence, measure, _number(settings.get("correlation", 0)))
    return None


def recorded_share(value: Any) -> float | None:
    with suppress(TypeError, ValueError, OverflowError):
        return _number(value) if 0 <= _number(value) <= 1 else None
    return None


def _summaries(sheets: Sequence[Sheet]) -> list[Grid]:
    return [
        sheet
        for sheet in sheets
        if isinstance(sheet, Grid) and sheet.name == "Summary" and sheet.values.shape[1] > 1
    ]


def _number(value: Any) -> float:
    return value if isinstance(value, float) else float(cell_text(value).replace(",", "."))
