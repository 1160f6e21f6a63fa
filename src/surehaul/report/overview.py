"""What the report's script is told once: the network, the risk, and each plan's main figures."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from surehaul.base.arrays import Indexes
from surehaul.base.lots import exact
from surehaul.display.frames import as_records
from surehaul.model.ladders import opening_plan, searched_level
from surehaul.model.learnt import Learnt
from surehaul.model.problem import Problem
from surehaul.report.land import land_picture, unwrapped
from surehaul.results.frontier import Frontier
from surehaul.wording.sites import candidates


def overview_of(frontier: Frontier, used: Indexes) -> dict[str, Any]:
    """Sites are numbered origins first. `used` are the routes that any plan uses."""
    problem, risk = frontier.problem, frontier.risk
    number = {name: site for site, name in enumerate(problem.origins)}
    figures = ("budget", "mean", "sd", "preference", "satisfaction")
    return {
        **_sites(problem),
        **_geography(problem),
        "routes": _routes(problem, used),
        "modes": problem.modes,
        "candidates": [number[name] for name in candidates(problem)],
        "closed": [number[name] for name in problem.closed],
        "unit": exact(problem.unit).as_integer_ratio(),
        "rigid": problem.site_limits.rigid,
        "measure": risk.measure,
        "correlation": risk.correlation,
        "history": _history(risk.learnt) if risk.learnt else None,
        "opening": opening_plan(frontier),
        "plans": [
            {name: getattr(plan, name) for name in figures}
            | {"level": float(searched_level(frontier, plan))}
            | {"open": [number[name] for name in plan.open_sites]}
            for plan in frontier
        ],
    }


def _sites(problem: Problem) -> dict[str, Any]:
    m = len(problem.origins)
    hubs = {
        "origin": problem.hub_origin.tolist(),
        "destination": (m + problem.hub_destination).tolist(),
        "throughput": [None if most == math.inf else most for most in problem.throughput.tolist()],
        "cost": problem.hub_cost.tolist(),
    }
    fixed = problem.fixed_cost.copy()
    fixed[problem.hub_origin] += problem.hub_fixed_cost
    return {
        "names": problem.origins + problem.destinations,
        "originCount": m,
        "targets": np.concatenate([problem.supply, problem.demand]).tolist(),
        "supplyCosts": problem.supply_cost.tolist(),
        "fixedCosts": fixed.tolist(),
        "hubs": as_records(hubs),
        "relaysOnly": np.flatnonzero(problem.relays_only).tolist(),
    }


def _routes(problem: Problem, used: Indexes) -> dict[str, Any]:
    return {
        "origin": problem.route_origin[used].tolist(),
        "destination": (problem.route_destination[used] + len(problem.origins)).tolist(),
        "mode": problem.route_mode[used].tolist() if problem.modes else [],
        **{name: getattr(problem, name)[used].tolist() for name in ("mean", "sd", "preference")},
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


@lru_cache(maxsize=4)
def _history(learnt: Learnt) -> dict[str, Any]:
    """The past scores, and the chance of staying within so many sds, as points to join.

    That chance is straight between scores. Beyond them it curves, so the points lie close.
    """
    scores = np.sort(learnt.scores or [0.0])
    spread = float(np.subtract(*np.percentile(scores, [75, 25]))) or 1.0
    tails = np.median(scores) + spread * np.sinh(np.linspace(-7, 7, 561))
    deviations = np.unique(np.concatenate([scores, np.nextafter(scores, -np.inf), tails])).tolist()
    return {
        "scores": learnt.scores,
        "period": learnt.period,
        "deviations": deviations,
        "chances": [round(learnt.chance(each), 8) for each in deviations],
    }
