"""A result as columns, from which the CSV, the workbook and the data frames are made."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, TypeVar

from surehaul.files.results.words import strained_sites
from surehaul.files.writing.columns import Columns
from surehaul.model.frontier import Frontier
from surehaul.model.plan import Plan
from surehaul.model.risk import Risk

_Item = TypeVar("_Item")


def run_settings(result: Frontier) -> dict[str, Any]:
    """What every output records beside its plans."""
    return risk_settings(result.risk) | {"complete": result.complete}


def risk_settings(risk: Risk) -> dict[str, Any]:
    return {"confidence": risk.confidence, "risk": risk.measure, "correlation": risk.correlation}


def plan_columns(result: Frontier) -> Columns:
    """One row for each plan, numbered from 1. `short` and `stretched` are totals over sites."""
    figures = ("preference", "satisfaction", "budget", "mean", "sd", "status", "gap")
    columns: Columns = {"plan": list(range(1, len(result) + 1))}
    columns |= {name: [getattr(plan, name) for plan in result] for name in figures}
    strained = [strained_sites(plan) for plan in result]
    for name, role in (("short", "destination"), ("stretched", "origin")):
        totals = (sum((u.strain for u in uses if u.role == role), 0.0) for uses in strained)
        columns[name] = [round(total, 9) for total in totals]
    return columns


def shipment_columns(plan: Plan) -> Columns:
    """One row for each shipment, with its route's figures for one unit."""
    problem, shipments = plan.problem, plan.shipments
    return {
        "origin": [shipment.origin for shipment in shipments],
        "destination": [shipment.destination for shipment in shipments],
        "quantity": [shipment.quantity for shipment in shipments],
        "route_mean": problem.mean[plan.routes].tolist(),
        "route_sd": problem.sd[plan.routes].tolist(),
        "route_preference": problem.preference[plan.routes].tolist(),
        "expected_cost": (problem.mean[plan.routes] * plan.quantities).tolist(),
    }


def ladders(result: Frontier) -> list[list[int]]:
    """Plan indexes, cheapest first, for each searched level of satisfaction, highest first."""
    levels: dict[int, list[int]] = {}
    for index, plan in enumerate(result):
        level = bisect_right(result.claim.levels, plan.exact_satisfaction)
        levels.setdefault(level, []).append(index)
    return [levels[level] for level in sorted(levels, reverse=True)]


def step_costs(result: Frontier, ladder: Sequence[int]) -> dict[int, float]:
    """For each plan of a ladder but the first, how much more it costs than the one before."""
    return {upper: result[upper].budget - result[lower].budget for lower, upper in pairwise(ladder)}


def evenly_spaced(items: Sequence[_Item], most: int) -> list[_Item]:
    """At most `most` of the items, the first and the last among them."""
    if len(items) <= most:
        return list(items)
    return [items[round(step * (len(items) - 1) / (most - 1))] for step in range(most)]
