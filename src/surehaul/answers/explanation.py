"""All the answers about one plan of a result, gathered for the `explain` command."""

import math
from dataclasses import dataclass, replace
from typing import Any

from surehaul.answers.comparison import changes, held_back_by
from surehaul.answers.confidence import (
    ConfidenceBudget,
    RiskSaving,
    budget_by_confidence,
    risk_saving,
)
from surehaul.answers.exposure import chance_if_correlated, risk_by_route
from surehaul.answers.opening import SiteSwitch, site_switches
from surehaul.answers.resolving import solve_again
from surehaul.answers.route_rows import route_records
from surehaul.answers.worth import SiteWorth, has_prices, site_worth
from surehaul.base.errors import InputError
from surehaul.base.text import counted
from surehaul.model.ladders import next_up, opening_plan
from surehaul.model.question import Question
from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan
from surehaul.results.rows import further_figures, record_document, run_settings
from surehaul.wording.sites import candidates

# The work that all of the searches with one site switched may share, when exactness is asked for.
EXACT_MINUTES = 30


@dataclass(frozen=True)
class Explanation:
    """The answers that take solving. A run that the user stopped has no time, and gets none."""

    frontier: Frontier
    index: int
    above: int | None  # the plan one step up
    other: int | None  # the plan to compare with
    money: float | None
    likeliest: Plan | None  # to stay within `money`
    confidences: list[ConfidenceBudget]
    saving: RiskSaving | None
    worth: list[SiteWorth]
    switches: list[SiteSwitch]

    @property
    def plan(self) -> Plan:
        return self.frontier[self.index]


def explain(
    frontier: Frontier,
    number: int | None = None,
    compare: int | None = None,
    money: float | None = None,
    solve_sites: bool | None = None,
) -> Explanation:
    """`number` and `compare` count plans from 1. The default comparison is the step up."""
    for option, given in (("--plan", number), ("--compare", compare)):
        if given is not None and not 1 <= given <= len(frontier):
            raise InputError(
                f"{option} {given}: there is no such plan. "
                f"The run found {counted(len(frontier), 'plan')}, numbered from 1"
            )
    index = opening_plan(frontier) if number is None else number - 1
    plan, above = frontier[index], next_up(frontier)[index]
    solving = frontier.claim.stopped in (None, "work limit")
    likeliest = None
    if money is not None:
        Question("solve", budget=money)  # checks the amount
        # The chance of a cvar budget is the normal distribution's.
        risk = replace(plan.risk, measure="normal") if plan.risk.measure == "cvar" else plan.risk
        likeliest = solve_again(plan, risk, money) if solving else None
    priced = solving or has_prices(plan)
    return Explanation(
        frontier,
        index,
        above,
        other=above if compare is None else compare - 1,
        money=money,
        likeliest=likeliest,
        confidences=budget_by_confidence(plan) if solving else [],
        saving=risk_saving(plan) if solving else None,
        worth=site_worth(plan, solve=solve_sites if solving else False) if priced else [],
        switches=site_switches(plan, minutes=EXACT_MINUTES if solve_sites else 1)
        if solving
        else [],
    )


def explanation_document(found: Explanation) -> dict[str, Any]:
    """The answers as JSON data, with null for a question that has no answer."""
    frontier, plan, saving = found.frontier, found.plan, found.saving

    def numbered(index: int) -> dict[str, Any]:
        extra = frontier[index].budget - plan.budget
        return {"plan": index + 1, **_figures(frontier[index]), "extra_budget": extra}

    comparison = None
    if found.other is not None:
        changed = changes(plan, frontier[found.other])
        comparison = {**numbered(found.other), "changes": route_records(changed)}
    return {
        "format": 1,
        **run_settings(frontier),
        "multiplier": plan.risk.multiplier,
        "record": record_document(plan.risk),
        "unit": plan.problem.unit,
        "plan_count": len(frontier),
        "plan": found.index + 1,
        **_figures(plan),
        "held_back_by": route_records(held_back_by(plan)),
        "step_up": None if found.above is None else numbered(found.above),
        "comparison": comparison,
        "money": _money_record(found),
        "budget_by_confidence": [
            {"confidence": row.confidence, "kept": row.kept, "best": _figures(row.best)}
            for row in found.confidences
        ],
        "risk_saving": saving
        and {**saving._asdict(), "baseline": _figures(saving.baseline), "exact": saving.exact},
        "risk_by_route": route_records(risk_by_route(plan)),
        "site_worth": [row._asdict() | {"change": _finite(row.change)} for row in found.worth],
        "hub_use": [
            use._asdict() | {"throughput": _finite(use.throughput)} for use in plan.hub_use
        ],
        "site_switches": [
            row._asdict() | {"change": _finite(row.change), "best": row.best and _figures(row.best)}
            for row in found.switches
        ],
        "chance_if_correlated": [row._asdict() for row in chance_if_correlated(plan)],
    }


def _money_record(found: Explanation) -> dict[str, Any] | None:
    if found.money is None:
        return None
    best = found.likeliest
    return {
        "amount": found.money,
        "chance": found.plan.chance_within(found.money),
        "likeliest": best and {**_figures(best), "chance": best.chance_within(found.money)},
    }


def _figures(plan: Plan) -> dict[str, Any]:
    names = ("budget", "mean", "sd", "preference", "satisfaction", "status", "gap")
    figures = {name: getattr(plan, name) for name in names} | further_figures(plan)
    return figures | ({"open_sites": plan.open_sites} if candidates(plan.problem) else {})


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
