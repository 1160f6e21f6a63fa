"""The user's work, and the library's answers about it. An answer still to come raises Pending."""

import json
import threading
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from surehaul.app.jobs import Job, Jobs, Key
from surehaul.app.uploads import Uploads
from surehaul.app.work import AS_READ, Work
from surehaul.base.errors import InputError
from surehaul.base.text import counted, gap_text, money_text
from surehaul.describing.changes import changed
from surehaul.describing.description import Description, Loaded
from surehaul.model.limits import LIMITS, within_limits
from surehaul.model.problem import Problem, problem_from
from surehaul.model.question import Question
from surehaul.model.risk import Risk, settle_risk
from surehaul.reading.problems.inspection import Inspection, inspect_input
from surehaul.results.endings import Interrupted
from surehaul.results.frontier import Frontier
from surehaul.solver.settings import Settings

_MOST_UNDONE = 200
COMPILING = "Compiling the solver for this machine. This happens once."


class Solved(NamedTuple):
    frontier: Frontier
    chosen: int  # the index of the chosen plan, if there is any


class Desk:
    def __init__(self, work: Work, home: Path) -> None:
        self.work = work
        self.earlier: list[Work] = []
        self.jobs, self.uploads = Jobs(), Uploads(home)
        self.compiling = threading.Event()
        self.lock = threading.RLock()  # held while a request looks at the work or changes it

    def change(self, work: Work, *, undoable: bool = True) -> None:
        if undoable and work != self.work:
            self.earlier = [*self.earlier[1 - _MOST_UNDONE :], self.work]
        self.work = work
        self.jobs.doubt()

    def warm_up(self) -> None:
        """Loads the solver while the user looks for a file."""

        def load() -> None:
            from surehaul.solver.warm_flow import load_kernel

            load_kernel(self.compiling.set)
            self.compiling.clear()

        threading.Thread(target=load, daemon=True).start()

    def inspection(self, work: Work) -> Inspection:
        description = work.description
        keywords = _without_limits(description).reading
        if description.history is not None:  # only its cells are wanted
            keywords = {name: description.history.get(name) for name in ("encoding", "decimal")}
        return self.jobs.need(
            ("inspection", *_stamp(work.brought), _text(keywords), work.confined),
            "Reading",
            lambda _: inspect_input(work.brought, confined=work.confined, **keywords),
        )

    def loaded(self, work: Work) -> Loaded:
        """The input as it was read, before shortages and choices of site."""
        description = _without_limits(work.description)
        seen = self.inspection(work) if description.history is None else None

        def load(job: Job) -> Loaded:
            if seen is None:
                found = description.load(lambda count, done: job.report(f"Period {count:,}", done))
            elif seen.reading is None:
                raise seen.error or InputError("nothing could be read")
            else:
                used = description.overridden(seen.reading.description)
                found = Loaded(problem_from(seen.reading), used, seen.reading.files)
            notes = tuple(map(work.plain, found.problem.notes))
            if notes == found.problem.notes:
                return found
            return replace(found, problem=found.problem.replacing(notes=notes))

        return self.jobs.need(
            ("loaded", *self.reading_key(work)), "Reading" if seen else "Estimating rates", load
        )

    def reading_key(self, work: Work) -> Key:
        description = _without_limits(work.description)
        options = [description.input, description.reading, description.history, work.confined]
        return (*_stamp(work.brought), _text(options))

    def problem(self, work: Work, scenario: str | None) -> Problem:
        read = self.loaded(work).problem
        return self.jobs.need(
            ("problem", *self._problem_key(work, scenario)),
            "Making the changes",
            lambda _: changed(
                within_limits(read, work.description.reading), work.changes(scenario)
            ),
        )

    def risk(self, work: Work) -> Risk:
        given = _picked(work, "confidence", "risk", "correlation")
        return settle_risk(self.loaded(work).problem.learnt, **given)

    def solved(self, work: Work, scenario: str | None) -> Solved:
        """Raises Infeasible if no plan exists."""
        question = Question("frontier", **_picked(work, "satisfaction_levels"))
        frontier = self._run(work, scenario, question, f"Solving “{scenario or AS_READ}”")
        return Solved(frontier, _chosen(frontier, work) if frontier else 0)

    def chosen_plan(self, work: Work) -> Frontier:
        """The chosen plan as a result of its own, tidied if that is wanted."""
        frontier, index = self.solved(work, work.scenario)
        plan, tidy = frontier[index], work.description.solving.get("tidy")
        if tidy is None:
            return Frontier.of(plan)
        satisfaction = None if plan.problem.site_limits.rigid else plan.satisfaction
        question = Question("solve", plan.preference, satisfaction, tidy=tidy)
        return self._run(work, work.scenario, question, "Tidying the plan") or Frontier.of(plan)

    def _run(self, work: Work, scenario: str | None, question: Question, doing: str) -> Frontier:
        problem, risk = self.problem(work, scenario), self.risk(work)
        settings = Settings(**_picked(work, "time_limit", "threads", "method"))
        return self.jobs.need(
            (question.kind, *self._problem_key(work, scenario), risk, question, settings),
            doing,
            lambda job: _solve(problem, risk, question, settings, job),
        )

    def _problem_key(self, work: Work, scenario: str | None) -> Key:
        limits = [work.description.reading.get(name) for name in LIMITS]
        return (*self.reading_key(work), _text(limits), work.changes(scenario))


def _solve(
    problem: Problem, risk: Risk, question: Question, settings: Settings, job: Job
) -> Frontier:
    from surehaul.solver.run import run

    search = ""

    def on_gap(budget: float, gap: float) -> None:
        nonlocal search
        search = f"; best budget {money_text(budget)}, proven within {gap_text(gap)}"

    watched = replace(
        settings,
        on_progress=lambda plans, done: job.report(
            f"{counted(plans, 'plan')} so far{search}", done
        ),
        on_gap=on_gap,
        on_compile=lambda: setattr(job, "detail", COMPILING),
    )
    try:
        return run(problem, risk, question, watched)
    except Interrupted as interruption:
        result = interruption.result
        return replace(result, claim=replace(result.claim, stopped="cancel"))


def _chosen(frontier: Frontier, work: Work) -> int:
    """The plan that `solve` would give for the work's least preference and satisfaction.

    After a change, either may be out of reach. The highest that can be had then stands in.
    """
    indexes = list(range(len(frontier)))
    for figure, default in (("preference", 0.0), ("satisfaction", 1.0)):
        values = {index: getattr(frontier[index], figure) for index in indexes}
        least = min(work.description.solving.get(f"min_{figure}", default), max(values.values()))
        indexes = [index for index in indexes if values[index] >= least]
    return indexes[0]


def _picked(work: Work, *names: str) -> dict[str, Any]:
    return {name: value for name, value in work.description.solving.items() if name in names}


def _without_limits(description: Description) -> Description:
    """But a history learns from past plans, which depend on the shortage that is allowed."""
    later = set(LIMITS) - ({"allow_shortage"} if description.history is not None else set())
    reading = {name: value for name, value in description.reading.items() if name not in later}
    return replace(description, reading=reading)


def _text(options: Any) -> str:
    return json.dumps(options, sort_keys=True, default=str)


def _stamp(path: Path | None) -> Iterator[tuple[Path, int, int]]:
    """Changes when the user saves the input again, so that the page never shows an old one."""
    with suppress(OSError):
        for file in [] if path is None else sorted(path.iterdir()) if path.is_dir() else [path]:
            if not file.name.startswith((".", "~$")):
                status = file.stat()
                yield file, status.st_mtime_ns, status.st_size
