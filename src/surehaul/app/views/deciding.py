"""Step 2: the report's own page, with each plan's details fetched when it is chosen."""

import secrets
from contextlib import suppress
from typing import Any

from surehaul.app.desk import Desk
from surehaul.app.jobs import Cancelled, Pending
from surehaul.base.errors import InputError
from surehaul.report.content import PageData
from surehaul.report.markup import render
from surehaul.report.page import template_values
from surehaul.results.endings import Infeasible
from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan
from surehaul.wording.decision import decision
from surehaul.wording.standing import stop_text

CANCELLED = "You cancelled the search, so plans may be missing."
_TIDY_ADVICE = "Set “Tidy within” to 0.5% to look for far fewer."


class Page:
    """A tidy plan stands in for the chosen one in the details, but not in the proven frontier."""

    def __init__(self, frontier: Frontier, chosen: int, tidy: Plan | None) -> None:
        self.name = secrets.token_hex(8)
        plans = list(frontier)
        plans[chosen] = tidy or plans[chosen]
        self._data = PageData(
            Frontier(frontier.problem, frontier.risk, tuple(plans), frontier.claim)
        )
        self._figures = self._data.overview["plans"]
        overview = self._data.overview
        if tidy:
            overview = overview | {"plans": PageData(frontier).overview["plans"]}
        values = template_values(frontier, overview)
        headline, paragraphs = decision(Frontier.of(tidy) if tidy else frontier)
        if tidy and len(frontier) > 1:
            headline += f" for plan {chosen + 1}, tidied"
        self.parts = {
            "name": self.name,
            "headline": headline,
            "paragraphs": paragraphs,
            "body": render("body.html", **values),
            "terms": render("terms.html", **values),
            "overview": overview,
        }

    def record(self, index: int, *, may_solve: bool) -> dict[str, Any]:
        if not 0 <= index < len(self._figures):
            raise InputError(f"there is no plan {index + 1}")
        figures: dict[str, Any] = self._figures[index]
        record = self._data.record(index, may_solve=may_solve)
        if not may_solve and self._data.frontier.complete:
            record["saving"] = "Solving again…"
        if dust := record["text"]["dust"]:  # which ends with a command
            record["text"]["dust"] = f"{dust.partition('`')[0]}{_TIDY_ADVICE}"
        return figures | record


def decision_view(desk: Desk) -> dict[str, Any]:
    frontier, chosen = desk.solved(desk.work, desk.work.scenario)
    if not frontier:
        return {"headline": decision(frontier)[0], **stop_view(frontier)}
    shown = page(desk)
    record = shown.record(chosen, may_solve=False)
    stopped = stop_view(frontier) or stop_view(desk.chosen_plan(desk.work))
    return {**shown.parts, "chosen": chosen, "record": record, **stopped}


def page(desk: Desk) -> Page:
    work = desk.work
    frontier, chosen = desk.solved(work, work.scenario)
    if not frontier:
        raise InputError("there is no plan to show")
    tidy = desk.chosen_plan(work)[0] if "tidy" in work.description.solving else None
    key = "page", frontier, tidy and (chosen, tidy.claim and tidy.claim.untidy, tidy.budget)
    return desk.jobs.need(key, "Drawing", lambda _: Page(frontier, chosen, tidy))


def page_named(desk: Desk, name: str) -> Page | None:
    """None if the work has moved on since it was shown."""
    with suppress(Pending, Cancelled, InputError, Infeasible):
        if (shown := page(desk)).name == name:
            return shown
    return None


def stop_view(result: Frontier) -> dict[str, Any]:
    if result.claim.stopped == "cancel":
        return {"stopped": CANCELLED, "cancelled": True}
    return {} if result.complete else {"stopped": stop_text(result)}


def infeasible_view(error: Infeasible) -> dict[str, Any]:
    """The advice on flags gives way to a button."""
    cause, *advice = error.explanation.splitlines()
    return {
        "why": [cause, *(line for line in advice if "--" not in line)],
        "shortage": error.least_shortage,
    }


def controls(desk: Desk) -> dict[str, Any]:
    work = desk.work
    problem, risk = desk.loaded(work).problem, desk.risk(work)
    limits = ("allow_shortage", "allow_overtime", "most_open")
    return {
        "confidence": risk.confidence,
        "risk": risk.measure,
        "correlation": risk.correlation,
        "tidy": work.description.solving.get("tidy"),
        **{name: work.description.reading.get(name) for name in limits},
        "learnt": problem.learnt is not None,
        "certain": not problem.sd.any(),
        "sites": bool(problem.hubs or problem.fixed_cost.any()),
    }
