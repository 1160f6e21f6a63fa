"""The `risk` table: what `estimate` learnt, as rows of an item, a number and a text."""

from collections.abc import Mapping
from typing import Any

from surehaul.base.errors import InputError
from surehaul.reading.formats.cells import Block, Grid, quoted
from surehaul.reading.formats.records import memory_block
from surehaul.reading.tables.blocks import row_text
from surehaul.reading.tables.headings import Vocabulary, heading_key
from surehaul.reading.tables.table import Table, best_block

FORMAT = 1
HEADINGS = ("learnt", "value", "text")
_TEXTS = ("period", "last_period", "forecast")
_PERIODS = ("day", "week", "month", "quarter", "year", "period")
# The least and the most that each number may be.
_NUMBERS = {"correlation": (0, 1), "priced": (0, 1), "rates_total": (0, 1e300)}
_LISTS = {"score": (-1e12, 1e12), "needed": (0, 1)}
_FIELDS = {"score": "scores"}


def risk_columns(fields: Mapping[str, Any]) -> dict[str, list[Any]]:
    """The table of the keywords of `Learnt`. A blank number is None."""
    rows: list[tuple[str, float | None, str]] = [("format", FORMAT, "")]
    rows += [(item, None, fields[item]) for item in _TEXTS if fields[item]]
    rows += [(item, fields[item], "") for item in _NUMBERS if fields[item] is not None]
    rows += [(item, value, "") for item in _LISTS for value in fields[_FIELDS.get(item, item)]]
    return dict(zip(HEADINGS, map(list, zip(*rows, strict=True)), strict=True))


def is_risk_table(sheet: Grid | Block) -> bool:
    """Its headings decide, since a planner's own table may well be called risk."""
    if isinstance(sheet, Block):
        headings = list(sheet.headings)
    else:
        headings = row_text(sheet, 0) if len(sheet.values) else []
    return set(HEADINGS[:2]) <= set(map(heading_key, headings))


def read_risk_table(source: Any) -> dict[str, Any]:
    """The keywords of `Learnt`, from a sheet, a data frame, columns or records."""
    sheet = source if isinstance(source, Grid | Block) else memory_block(source, "risk", "risk")
    words = Vocabulary(dict.fromkeys(HEADINGS, ()), HEADINGS[:2], option=lambda name: "its heading")
    table = Table.of(best_block([sheet], words, "risk"), words)
    items, values = table.text("learnt"), table.numbers("value").values.tolist()
    texts = table.text("text") if "text" in table else [""] * len(table)
    _check_format(table, dict(zip(items, values, strict=True)))

    def refusal(row: int, column: str, cause: str) -> InputError:
        return InputError(f"{table.place(row, column)}: {cause}. `surehaul estimate` writes it")

    fields: dict[str, Any] = {_FIELDS.get(item, item): [] for item in _LISTS}
    for row, (item, value, text) in enumerate(zip(items, values, texts, strict=True)):
        if item not in (*_TEXTS, *_NUMBERS, *_LISTS, "format"):
            raise refusal(row, "learnt", f"{quoted(item)} is no item of a risk table")
        ends = _NUMBERS.get(item) or _LISTS.get(item)
        if ends and not ends[0] <= value <= ends[1]:
            raise refusal(row, "value", f"{item} must be a number from {ends[0]:g} to {ends[1]:g}")
        if item == "period" and text not in _PERIODS:
            raise refusal(row, "learnt", f"the period must be one of {', '.join(_PERIODS)}")
        if item in _LISTS:
            fields[_FIELDS.get(item, item)].append(value)
        elif item in fields:
            raise refusal(row, "learnt", f"{item} is given twice")
        else:
            fields[item] = text if item in _TEXTS else value
    del fields["format"]
    return fields


def _check_format(table: Table, values: Mapping[str, float]) -> None:
    if values.get("format", 0) > FORMAT:
        raise InputError(
            f"{table.label}: this risk table has format {values['format']:g}, and this version "
            f"reads up to {FORMAT}. Upgrade Surehaul, or run `surehaul estimate` again"
        )
    if values.get("format") != FORMAT or "correlation" not in values:
        raise InputError(
            f"{table.label}: a risk table needs a row with format {FORMAT}, and one with the "
            "correlation. `surehaul estimate` writes it"
        )
