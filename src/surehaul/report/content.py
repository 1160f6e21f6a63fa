"""What the report's script is given: the network once, and each plan by itself."""

import math
from typing import Any

import numpy as np

from surehaul.answers.confidence import budget_by_confidence, risk_ladder, risk_saving
from surehaul.answers.exposure import chance_if_correlated, under_risk
from surehaul.answers.resolving import solve_work
from surehaul.answers.worth import has_prices, site_worth, worth_work
from surehaul.base.arrays import Indexes
from surehaul.base.lots import exact
from surehaul.base.text import confidence_text, money_text, satisfaction_text
from surehaul.model.ladders import landmarks, next_up, opening_plan, searched_level
from surehaul.model.problem import Problem
from surehaul.report.land import land_picture, unwrapped
from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan
from surehaul.wording.answers import saving_text
from surehaul.wording.chances import chance_text, promise
from surehaul.wording.decision import step_text
from surehaul.wording.standing import proof_text
from surehaul.wording.strain import strain_words

# The work allowed for each kind of extra answer, over all plans: a second or two each.
CONFIDENCE_WORK = 2_500_000
EXACT_WORTH_WORK = 3_000_000
ESTIMATED_WORTH_WORK = 2_500_000
SOLVES_FOR_CONFIDENCE = 7


class PageData:
    """The overview, and a record for each plan, which the page parses only when it is chosen."""

    def __init__(self, frontier: Frontier) -> None:
        self.frontier = frontier
        self._used = np.unique(np.concatenate([plan.routes for plan in frontier]))
        self._above = next_up(frontier)
        self.overview = _network(frontier, self._used) | _plans(frontier)
        self.overview["opening"] = opening_plan(frontier)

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
            "above": above,
            "text": _texts(self.frontier, index, above),
            "correlations": _correlations(plan),
            **_confidence(plan, turn, may_solve),
            **_worth(plan, turn, may_solve),
        }


def _network(frontier: Frontier, used: Indexes) -> dict[str, Any]:
    problem = frontier.problem
    return {
        "names": problem.origins + problem.destinations,
        "originCount": len(problem.origins),
        "targets": np.concatenate([problem.supply, problem.demand]).tolist(),
        **_geography(problem),
        "unit": exact(problem.unit).as_integer_ratio(),
        "routes": {
            "origin": problem.route_origin[used].tolist(),
            "destination": (problem.route_destination[used] + len(problem.origins)).tolist(),
            "mean": problem.mean[used].tolist(),
            "sd": problem.sd[used].tolist(),
            "preference": problem.preference[used].tolist(),
        },
        "rigid": problem.site_limits.rigid,
        "measure": frontier.risk.measure,
        "correlation": frontier.risk.correlation,
    }


def _geography(problem: Problem) -> dict[str, Any]:
    """A map needs the place of every site."""
    places = problem.origin_coordinates, problem.destination_coordinates
    points = [side for side in places if side is not None and np.isfinite(side).all()]
    if len(points) < 2:
        return {"coordinates": None, "land": None}
    latitudes, longitudes = np.concatenate(points).T
    longitudes = unwrapped(longitudes)
    return {
        "coordinates": np.column_stack([latitudes, longitudes]).tolist(),
        "land": land_picture(latitudes, longitudes),
    }


def _plans(frontier: Frontier) -> dict[str, Any]:
    figures = ("budget", "mean", "sd", "preference", "satisfaction")
    return {
        "plans": [
            {name: getattr(plan, name) for name in figures}
            | {"level": float(searched_level(frontier, plan))}
            for plan in frontier
        ]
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
    rows = [
        [confidence_text(risk.confidence), money_text(under_risk(plan, risk).budget)]
        for risk in risk_ladder(plan.risk)
    ]
    if not may_solve or turn * SOLVES_FOR_CONFIDENCE * solve_work(plan) > CONFIDENCE_WORK:
        return {"confidences": rows, "saving": None}
    for row, solved in zip(rows, budget_by_confidence(plan), strict=True):
        row.append(money_text(solved.best.budget))
    return {"confidences": rows, "saving": saving_text(plan, risk_saving(plan).baseline)}


def _as_shown(change: float) -> float:
    """Without the digits that the page leaves out, which would only swell the file."""
    return round(change, 2) if abs(change) >= 1 else float(f"{change:.2g}")


def _worth(plan: Plan, turn: int, may_solve: bool) -> dict[str, Any]:
    problem = plan.problem
    estimate_work = 500 + 3 * len(plan.prices) + len(problem.mean) // 4
    if not has_prices(plan) or (turn > 1 and turn * estimate_work > ESTIMATED_WORTH_WORK):
        return {"worth": None}
    rows = site_worth(plan, solve=may_solve and turn * worth_work(plan) <= EXACT_WORTH_WORK)
    return {
        "worth": [None if row.change == math.inf else _as_shown(row.change) for row in rows],
        "exactSites": [
            site for site, row in enumerate(rows) if row.exact and row.change < math.inf
        ],
    }
