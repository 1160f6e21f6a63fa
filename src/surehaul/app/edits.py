"""What the page may ask to be done. Each edit gives the new work, or raises InputError."""

from collections.abc import Callable, Collection
from dataclasses import replace
from itertools import count
from typing import Any

from surehaul.app import roles
from surehaul.app.desk import Desk
from surehaul.app.histories import as_history
from surehaul.app.work import AS_READ, Work, merged
from surehaul.base.errors import InputError
from surehaul.base.text import printable
from surehaul.describing.changes import Change
from surehaul.describing.keys import check_kind
from surehaul.model.limits import within_limits
from surehaul.model.question import Question

Edit = Callable[..., Work]
Options = dict[str, Any]
# A request can set only these. None of them can name a file.
_CELLS = ("encoding", "decimal")
_READING = ("cv", "preference_scale", "unit", "per_distance", *_CELLS)
_HISTORY = (*roles.HISTORY_COLUMNS, "period", "date_order", "headroom", "preference_scale", *_CELLS)
_SOLVING = ("confidence", "risk", "correlation", "tidy")
_LIMITS = ("allow_shortage", "allow_overtime", "most_open")
_LONGEST_NAME = 60


def _options(given: Options, allowed: Collection[str]) -> Options:
    if not given.keys() <= set(allowed):
        raise InputError("that option cannot be set here")
    for name, value in given.items():
        if value is not None:
            check_kind(name, value)
    return given


def _item(items: Any, index: int) -> Any:
    if not 0 <= index < len(items):
        raise InputError("that is no longer there: the page was out of date")
    return items[index]


def open_files(desk: Desk) -> Work:
    return desk.uploads.opened(desk.work)


def open_example(desk: Desk, name: str) -> Work:
    return desk.uploads.example(name, desk.work)


def set_reading(desk: Desk, options: Options) -> Work:
    return desk.work.setting("reading", _options(options, _READING))


def read_without_hubs(desk: Desk) -> Work:
    return desk.work.setting("reading", {"hubs": False})


def forget(desk: Desk, name: str, key: str | None = None) -> Work:
    return desk.work.setting("reading", {name: None if key is None else {key: None}})


def name_range(desk: Desk, sheet: int, box: list[int], role: str, more: bool = False) -> Work:
    seen, present = desk.inspection(desk.work), desk.work.description.reading
    if seen.reading is not None:
        present = merged(seen.reading.description, present)
    cells = _item(seen.sheets, sheet), box
    return desk.work.setting("reading", roles.range_option(*cells, role, present if more else {}))


def name_column(desk: Desk, sheet: int, column: int, role: str) -> Work:
    seen = desk.inspection(desk.work)
    _item(seen.sheets, sheet)
    return desk.work.setting("reading", roles.column_option(seen, sheet, column, role))


def settle_doubt(desk: Desk, choice: int) -> Work:
    return desk.work.setting("reading", _item(desk.inspection(desk.work).choices, choice))


def read_as_history(desk: Desk, sheet: int) -> Work:
    seen = desk.inspection(desk.work)
    _item(seen.sheets, sheet)
    return as_history(desk.work, seen, sheet)


def read_as_tables(desk: Desk) -> Work:
    work = desk.work.describing(input=desk.work.brought, history=None)
    return replace(work.setting("solving", {"risk": None}), no_history=True)


def set_history(desk: Desk, options: Options) -> Work:
    if desk.work.description.history is None:
        raise InputError("the input is not being read as a history")
    return desk.work.setting("history", _options(options, _HISTORY))


def set_solving(desk: Desk, options: Options) -> Work:
    options = _options(options, _SOLVING)
    if options.get("risk") == "history":  # which has a correlation of its own
        options["correlation"] = None
    work = desk.work.setting("solving", options)
    desk.risk(work)
    Question("solve", tidy=options.get("tidy"))
    return work


def set_limits(desk: Desk, options: Options) -> Work:
    work = desk.work.setting("reading", _options(options, _LIMITS))
    within_limits(desk.loaded(desk.work).problem, work.description.reading)
    return work


def choose(desk: Desk, plan: int) -> Work:
    """By its preference and satisfaction, which outlast changes. Defaults are left unsaid."""
    frontier = desk.solved(desk.work, desk.work.scenario).frontier
    chosen = _item(frontier, plan)
    cheapest = next(each for each in frontier if each.satisfaction >= chosen.satisfaction)
    highest = max(each.satisfaction for each in frontier)
    level = {
        "min_preference": None if chosen is cheapest else chosen.preference,
        "min_satisfaction": None if chosen.satisfaction == highest else chosen.satisfaction,
    }
    return desk.work.setting("solving", level)


def add_change(desk: Desk, change: Options) -> Work:
    work = desk.work if desk.work.scenario is not None else new_scenario(desk)
    work = _with_changes(work, (*work.changes(work.scenario), Change.of(change)))
    desk.problem(work, work.scenario)
    return work


def remove_change(desk: Desk, index: int) -> Work:
    changes = desk.work.changes(desk.work.scenario)
    _item(changes, index)
    return _with_changes(desk.work, changes[:index] + changes[index + 1 :])


def _with_changes(work: Work, changes: tuple[Change, ...]) -> Work:
    return work.describing(scenarios={**work.description.scenarios, work.scenario: changes})


def new_scenario(desk: Desk, copy: bool = False) -> Work:
    work = desk.work
    names = (f"Scenario {number}" for number in count(1))
    name = next(name for name in names if name not in work.description.scenarios)
    started = replace(work, scenario=name, against=work.scenario if copy else None)
    return _with_changes(started, work.changes(work.scenario) if copy else ())


def rename_scenario(desk: Desk, name: str) -> Work:
    work, name = desk.work, " ".join(name.split())
    if not 0 < len(name) <= _LONGEST_NAME or name != printable(name):
        raise InputError(f"a scenario's name is 1 to {_LONGEST_NAME} letters")
    scenarios = work.description.scenarios
    taken = {AS_READ, *scenarios} - {work.scenario}
    if work.scenario is None or name.casefold() in {str(each).casefold() for each in taken}:
        raise InputError(f"there is a scenario called {name} already")
    renamed = {name if old == work.scenario else old: each for old, each in scenarios.items()}
    return replace(work.describing(scenarios=renamed), scenario=name)


def delete_scenario(desk: Desk) -> Work:
    work = desk.work
    kept = {old: each for old, each in work.description.scenarios.items() if old != work.scenario}
    return replace(work.describing(scenarios=kept), scenario=work.against, against=None)


def show_scenario(desk: Desk, name: str | None) -> Work:
    work = desk.work
    against = work.scenario if _known(work, name) == work.against else work.against
    return replace(work, scenario=name, against=against)


def compare_with(desk: Desk, name: str | None) -> Work:
    if _known(desk.work, name) == desk.work.scenario:
        raise InputError("choose another scenario to compare with")
    return replace(desk.work, against=name)


def _known(work: Work, name: str | None) -> str | None:
    if name is not None and name not in work.description.scenarios:
        raise InputError(f"there is no scenario {printable(name)}")
    return name


def undo(desk: Desk) -> Work:
    return desk.earlier.pop() if desk.earlier else desk.work


def cancel(desk: Desk) -> Work:
    desk.jobs.cancel()
    return desk.work


def retry(desk: Desk) -> Work:
    desk.jobs.retry()
    return desk.work


_UNDONE: tuple[Edit, ...] = (
    *(open_files, open_example, set_reading, forget, name_range, name_column, settle_doubt),
    *(read_as_history, read_as_tables, read_without_hubs, set_history, set_solving, set_limits),
    *(add_change, remove_change, new_scenario, rename_scenario, delete_scenario),
)
# Undo passes over these, which only look at the work.
LOOKS: tuple[Edit, ...] = (choose, show_scenario, compare_with, undo, cancel, retry)
EDITS = {edit.__name__: edit for edit in (*_UNDONE, *LOOKS)}
