"""What the report's script is given: the network once, and each plan by itself."""

import math
from typing import Any

import numpy as np

from surehaul.answers.confidence import budget_by_confidence, risk_ladder, risk_saving
from surehaul.answers.exposure import chance_if_correlated, under_risk
from surehaul.answers.opening import site_switches
from surehaul.answers.resolving import solve_work
from surehaul.answers.worth import has_prices, site_worth, worth_places, worth_work
from surehaul.base.text import confidence_text, money_text, satisfaction_text
from surehaul.model.ladders import landmarks, next_up
from surehaul.report.overview import overview_of
from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan
from surehaul.wording.answers import (
    best_budget_text,
    change_text,
    held_text,
    knock_on_text,
    saving_text,
)
from surehaul.wording.chances import chance_text, promise
from surehaul.wording.decision import step_text
from surehaul.wording.sites import candidates, choice_words, cost_words
from surehaul.wording.standing import proof_text
from surehaul.wording.strain import strain_words
from surehaul.wording.tidiness import dust_words, tidy_words

# The work allowed for each kind of extra answer, over all plans: a second or two each.
CONFIDENCE_WORK = 2_500_000
EXACT_WORTH_WORK = 3_000_000
ESTIMATED_WORTH_WORK = 2_500_000
SWITCH_WORK = 4_000_000
SOLVES_FOR_CONFIDENCE = 7


class PageData:
    """The overview, and a record for each plan, which the page parses only when it is chosen."""

    def __init__(self, frontier: Frontier) -> None:
        self.frontier = frontier
        self._used = np.unique(np.concatenate([plan.routes for plan in frontier]))
        self._above = next_up(frontier)
        self.overview = overview_of(frontier, self._used)

    def records(self) -> list[dict[str, Any]]:
        frontier, opening = self.frontier, self.overview["opening"]
        # Work goes first to the plans that the decision names, then to those after the opening one.
        queue = [opening, *landmarks(frontier), *range(opening, len(frontier)), *range(opening)]
        named_once = dict.fromkeys(index for index in queue if index is not None)
        turns = {index: turn for turn, index in enumerate(named_once, 1)}
        return [self.record(index, turns[index]) for index in range(len(frontier))]

    def record(self, index: int, turn: int = 1, may_solve: bool = True) -> dict[str, Any]:
        """The later its `turn`, the less work is left for solving it again."""
        plan, above = self.frontier[index], self._above[index]
        may_solve = may_solve and self.frontier.complete
        return {
            # Differences keep the numbers short.
            "routeGaps": np.diff(np.searchsorted(self._used, plan.routes), prepend=0).tolist(),
            "lots": plan.lots.tolist(),
            "links": plan.links.tolist(),
            "above": above,
            "text": _texts(self.frontier, index, above),
            "correlations": _correlations(plan),
            **_confidence(plan, turn, may_solve),
            **_worth(plan, turn, may_solve),
            "switches": _switches(plan, turn, may_solve),
        }


def _texts(frontier: Frontier, index: int, above: int | None) -> dict[str, str]:
    """Keyed by the `data-text` attribute of the elements that show them."""
    plan = frontier[index]
    return {
        "budget": money_text(plan.budget),
        "mean": money_text(plan.mean),
        "margin": money_text(plan.budget - plan.mean),
        "sd": money_text(plan.sd),
        "preference": f"{plan.preference:g}",
        "satisfaction": satisfaction_text(plan.satisfaction),
        "chance": chance_text(plan.chance_within(plan.budget), plan),
        "proof": proof_text(plan),
        "promise": promise(plan),
        "strain": strain_words(plan, 3),
        "step": step_text(frontier, index, above),
        "costs": cost_words(plan.problem, plan.costs),
        "fixed": money_text(plan.costs.fixed),
        "open": choice_words(plan),
        "tidy": tidy_words(plan),
        "dust": dust_words(plan),
    }


def _correlations(plan: Plan) -> list[list[str]]:
    return [
        [
            f"{row.correlation:g}" + " (planned)" * (row.correlation == plan.risk.correlation),
            chance_text(row.chance, plan),
            money_text(row.budget),
        ]
        for row in chance_if_correlated(plan)
    ]


def _confidence(plan: Plan, turn: int, may_solve: bool) -> dict[str, Any]:
    """A run that was stopped had no time to spare, so its report solves nothing."""
    ladder = risk_ladder(plan.risk)
    columns = {
        "Confidence": [confidence_text(risk.confidence) for risk in ladder],
        "Keeping this plan": [money_text(under_risk(plan, risk).budget) for risk in ladder],
    }
    saving = None
    if may_solve and turn * SOLVES_FOR_CONFIDENCE * solve_work(plan) <= CONFIDENCE_WORK:
        columns["Planning again"] = [
            best_budget_text(row.best) for row in budget_by_confidence(plan)
        ]
        found = risk_saving(plan)
        saving = saving_text(plan, found.baseline, found.exact)
    if plan.risk.learnt:
        columns["Held before"] = list(map(held_text, ladder))
    return {"confidences": [list(columns), *zip(*columns.values(), strict=True)], "saving": saving}


def _switches(plan: Plan, turn: int, may_solve: bool) -> list[tuple[str, str]] | None:
    work = turn * len(candidates(plan.problem)) * solve_work(plan)
    if not may_solve or not 0 < work <= SWITCH_WORK:
        return None
    return [
        (change_text(row.change, row.exact), knock_on_text(row.site, plan, row.best))
        for row in site_switches(plan)
    ]


def _as_shown(change: float) -> float:
    """Without the digits that the page leaves out, which would only swell the file."""
    return round(change, 2) if abs(change) >= 1 else float(f"{change:.2g}")


def _worth(plan: Plan, turn: int, may_solve: bool) -> dict[str, Any]:
    """By site, and then by hub. A tidy plan's are those of the plan that it was made from."""
    problem = plan.problem
    searches = 4 + int(np.isfinite(problem.throughput).sum())
    estimate_work = 500 + 3 * len(plan.prices) + searches * len(problem.mean) // 16
    priced = has_prices(plan) or (may_solve and turn * solve_work(plan) <= ESTIMATED_WORTH_WORK)
    if not priced or (turn > 1 and turn * estimate_work > ESTIMATED_WORTH_WORK):
        return {"worth": None}
    rows = site_worth(plan, solve=may_solve and turn * worth_work(plan) <= EXACT_WORTH_WORK)
    placed = dict(zip(worth_places(plan), rows, strict=True))
    worth: list[float | None] = [0] * (problem.graph.sites + len(problem.hubs))
    for place, row in placed.items():
        worth[place] = None if row.change == math.inf else _as_shown(row.change)
    return {"worth": worth, "exactSites": [place for place, row in placed.items() if row.exact]}
