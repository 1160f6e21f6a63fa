"""An input that is a shipment history: which sheet holds it, and which columns are read."""

from dataclasses import replace

from surehaul.app.desk import Desk
from surehaul.app.work import Work, merged
from surehaul.base.errors import InputError
from surehaul.history.columns import history_table
from surehaul.history.options import EstimateOptions
from surehaul.model.limits import LIMITS
from surehaul.reading.problems.inspection import Inspection
from surehaul.reading.problems.refusals import IsHistory
from surehaul.reading.tables.vocabulary import role_named


def recognise_history(desk: Desk) -> None:
    """Take the input for a history if the reader says that it is one, unless the user says not."""
    work = desk.work
    if work.description.history is not None or work.no_history:
        return
    seen = desk.inspection(work)
    if seen.error is None or not seen.sheets:
        return
    # Beside a table of supply or demand, the reader takes any list of routes for a problem's.
    index = history_sheet(work, seen)
    alone = replace(work, brought=seen.sheets[index].path) if _sides(seen) else work
    if any(isinstance(each.error, IsHistory) for each in (seen, desk.inspection(alone))):
        desk.work = as_history(work, seen, index)


def _sides(seen: Inspection) -> dict[str, str]:
    """Files called supply and demand, which give a history one period's quantities."""
    files = {role_named(sheet.path.stem): str(sheet.path) for sheet in seen.sheets if sheet.path}
    return {name: files[name] for name in ("supply", "demand") if name in files}


def as_history(work: Work, seen: Inspection, index: int) -> Work:
    sheet, reading = seen.sheets[index], work.description.reading
    options = {name: reading.get(name) for name in ("encoding", "decimal")} | _sides(seen)
    if sum(each.path == sheet.path for each in seen.sheets) > 1:
        options["sheet"] = sheet.name
    limits = {name: value for name, value in reading.items() if name in LIMITS}
    found = work.describing(input=sheet.path, history=merged({}, options), reading=limits)
    return replace(found, no_history=False)


def history_sheet(work: Work, seen: Inspection) -> int:
    """The one that the description names, or else the longest."""
    description = work.description
    wanted = (description.history or {}).get("sheet")

    def fit(index: int) -> tuple[bool, bool, bool, int]:
        sheet = seen.sheets[index]
        is_side = str(sheet.path) in _sides(seen).values()
        return sheet.path == description.input, sheet.name == wanted, not is_side, sheet.height

    return max(range(len(seen.sheets)), key=fit, default=0)


def columns_read(desk: Desk) -> dict[str, str]:
    """The heading of each column that `estimate` finds. Empty if it does not find enough."""
    description = desk.work.description
    options = EstimateOptions(description.input, **description.history or {})
    try:
        return desk.jobs.need(
            ("columns", *desk.reading_key(desk.work)),
            "Reading",
            lambda _: dict(history_table(options).headings),
        )
    except InputError:
        return {}
