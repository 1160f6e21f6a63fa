"""Step 4: the results as files, and the description that repeats them."""

import re
import shlex
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from surehaul.app.desk import Desk
from surehaul.app.work import Work, merged
from surehaul.base.errors import InputError
from surehaul.describing.toml_file import description_text
from surehaul.reading.formats.limits import read_bytes
from surehaul.results.endings import Infeasible
from surehaul.stored.options import problem_options
from surehaul.writing.api import render

DESCRIPTION = "surehaul.toml"
_RESULTS = ("frontier.xlsx", "plan.xlsx", "report.html")


def takeaway_view(desk: Desk) -> dict[str, Any]:
    work = desk.work
    try:
        frontier, chosen = desk.solved(work, work.scenario)
        plans = {"plans": len(frontier), "chosen": chosen, "complete": frontier.complete}
    except Infeasible:
        plans = {"plans": 0}
    scenario = f" --scenario {_quoted(work.scenario)}" if work.scenario else ""
    commands = [f"surehaul solve {DESCRIPTION}{scenario}"]
    commands += [f"surehaul batch {DESCRIPTION} --out results"] * bool(work.description.scenarios)
    return {
        **plans,
        "description": _description(desk, work),
        "commands": commands,
        "example": work.is_example and work.file_names[0],
    }


def download(desk: Desk, name: str) -> Callable[[], bytes]:
    """What makes the file. That may take a while, and needs the desk no longer."""
    work = desk.work
    if name == DESCRIPTION:
        return _description(desk, work).encode
    if name == "example" and work.is_example and (path := work.brought):
        return lambda: read_bytes(path)
    if name not in _RESULTS:
        raise InputError("there is no such download")
    result = desk.solved(work, work.scenario).frontier
    if not result:
        raise InputError("there is no plan to write")
    if name == "plan.xlsx":
        result = desk.chosen_plan(work)
    options = problem_options(work.description.reading)
    return lambda: render(result, name.rpartition(".")[2], options)


def _quoted(name: str) -> str:
    """Double quotes where they are safe, since Windows knows no others."""
    return f'"{name}"' if re.fullmatch(r"[\w .,+-]+", name) else shlex.quote(name)


def _level(desk: Desk, work: Work) -> dict[str, float]:
    """The chosen plan's, where a change has put the one that was asked for out of reach."""
    try:
        frontier, chosen = desk.solved(work, work.scenario)
    except Infeasible:
        return {}
    reached = {
        f"min_{figure}": getattr(plan, figure)
        for plan in frontier[chosen : chosen + 1]
        for figure in ("preference", "satisfaction")
    }
    asked = work.description.solving
    return {name: value for name, value in reached.items() if value < asked.get(name, 0)}


def _description(desk: Desk, work: Work) -> str:
    """For a file that lies beside the input. What was guessed of its layout is in it too."""
    guessed = desk.loaded(work).description.reading
    saved = replace(work.description, reading={**guessed, **work.description.reading})
    # The page has no control for a given budget, so what it showed did not follow one.
    saved = replace(saved, solving=merged(saved.solving, {"budget": None} | _level(desk, work)))
    if not work.confined:
        return description_text(saved, work.brought.resolve().parent if work.brought else Path())
    assert work.brought is not None
    assert saved.input is not None
    folder = work.uploads or work.brought.parent
    history = saved.history and {
        name: Path(value).relative_to(folder).as_posix() if name in ("supply", "demand") else value
        for name, value in saved.history.items()
    }
    # The names in `reading` are already those of files beside it.
    return description_text(
        replace(saved, input=saved.input.relative_to(folder), history=history), Path()
    )
