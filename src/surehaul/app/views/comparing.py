"""Step 3: two scenarios side by side."""

import math
from typing import Any

from surehaul.answers.comparison import changes
from surehaul.app.desk import Desk, Solved
from surehaul.app.views.deciding import infeasible_view, stop_view
from surehaul.app.work import AS_READ
from surehaul.base.errors import InputError
from surehaul.base.text import money_text, satisfaction_text
from surehaul.model.ladders import ladders, staircases
from surehaul.model.plan import OPTIMAL_GAP
from surehaul.results.endings import Infeasible
from surehaul.results.plan import Plan
from surehaul.wording.decision import extra_text
from surehaul.wording.sites import switch_words
from surehaul.wording.standing import proof_text
from surehaul.wording.strain import strain_summary

_MOST_DIFFERENCES = 5000
_UNTIDIED = "These are the plans before tidying."


def comparison_view(desk: Desk) -> dict[str, Any]:
    """The scenario to compare with comes first. With no scenario yet, there is only one side."""
    work = desk.work
    names = list(dict.fromkeys([work.against, work.scenario]))
    sides, plans = zip(*(_side(desk, name) for name in names), strict=True)
    view: dict[str, Any] = {"sides": sides}
    if (after := plans[-1]) is None:
        return view
    view |= {"headline": f"{sides[-1]['name']}: set aside {money_text(after.budget)}"}
    remarks = [strain_summary(after), _UNTIDIED * ("tidy" in work.description.solving)]
    if len(plans) == 1 or (before := plans[0]) is None:
        return view | {"paragraphs": remarks}
    rows = changes(before, after)
    return view | {
        "paragraphs": [_against(before, after, sides[0]["name"]), *remarks],
        "differenceCount": len(rows),
        "differences": [[*row, row.mode] for row in rows[:_MOST_DIFFERENCES]],
    }


def _against(before: Plan, after: Plan, name: str) -> str:
    same = math.isclose(before.budget, after.budget, rel_tol=OPTIMAL_GAP)
    extra = "the same as" if same else f"{extra_text(after.budget, before.budget)} than"
    said = f"That is {extra} “{name}”"
    levels = [
        f"{name} {words(new)} instead of {words(old)}"
        for name, words in (("preference", "{:g}".format), ("satisfaction", satisfaction_text))
        if (new := getattr(after, name)) != (old := getattr(before, name))
    ]
    said += f", at {' and '.join(levels)}" if levels else ""
    switch = switch_words(before.open_sites, after.open_sites)
    return f"{said}. It {switch}." if switch else f"{said}."


def _side(desk: Desk, scenario: str | None) -> tuple[dict[str, Any], Plan | None]:
    side: dict[str, Any] = {"name": scenario or AS_READ}
    try:
        solved = desk.solved(desk.work, scenario)
    except Infeasible as error:
        return side | infeasible_view(error), None
    except InputError as error:
        return side | {"error": desk.work.plain(str(error))}, None
    side |= stop_view(solved.frontier)
    if not solved.frontier:
        return side, None
    return side | _frontier(solved), solved.frontier[solved.chosen]


def _frontier(solved: Solved) -> dict[str, Any]:
    """The staircase of the chosen plan's satisfaction, and that plan's figures."""
    frontier, chosen = solved
    plan = frontier[chosen]
    levels = zip(ladders(frontier), staircases(frontier), strict=True)
    climb = next(climb for ladder, climb in levels if chosen in ladder)
    figures = {
        "Budget": money_text(plan.budget),
        "Expected cost": money_text(plan.mean),
        "Margin for risk": money_text(plan.budget - plan.mean),
        "Preference": f"{plan.preference:g}",
        "Satisfaction": satisfaction_text(plan.satisfaction),
        "Shipments": f"{len(plan.routes):,}",
        "Proof": proof_text(plan),
    }
    points = {
        index: [frontier[index].preference, frontier[index].budget] for index in (*climb, chosen)
    }
    return {
        "steps": [[index, *points[index]] for index in climb],
        "chosen": [chosen, *points[chosen]],
        "figures": figures,
    }


def sites(desk: Desk) -> dict[str, Any]:
    """What a change can name, and the quantities as they were read."""
    problem = desk.loaded(desk.work).problem
    relays = problem.relays_only.tolist()
    origins = zip(problem.origins, problem.supply.tolist(), relays, strict=False)
    ends = problem.destinations, problem.demand.tolist(), relays[len(problem.origins) :]
    limits = [None if limit == math.inf else limit for limit in problem.throughput.tolist()]
    return {
        "origins": problem.origins,
        "destinations": problem.destinations,
        "modes": [mode for mode in problem.modes if mode],
        "supply": [[name, held] for name, held, relay in origins if not relay],
        "demand": [[name, need] for name, need, relay in zip(*ends, strict=True) if not relay],
        "throughput": list(zip(problem.hubs, limits, strict=True)),
    }
