"""A result as columns, from which the CSV, the workbook and the data frames are made."""

from collections.abc import Sequence
from typing import Any, TypeVar

from surehaul.display.frames import Columns
from surehaul.model.frontier import Frontier
from surehaul.model.ladders import next_up
from surehaul.model.plan import Plan
from surehaul.model.risk import Risk
from surehaul.wording.words import strained_sites, total_strain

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
        columns[name] = [total_strain(uses, role) for uses in strained]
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


def step_columns(result: Frontier) -> Columns:
    """For each plan, the number of the plan one step up and what that adds. None at the top."""
    steps = list(zip(result, next_up(result), strict=True))
    return {
        "to": [None if above is None else above + 1 for _, above in steps],
        "cost": [
            None if above is None else result[above].budget - plan.budget for plan, above in steps
        ],
    }


def evenly_spaced(items: Sequence[_Item], most: int) -> list[_Item]:
    """At most `most` of the items, the first and the last among them."""
    if len(items) <= most:
        return list(items)
    return [items[round(step * (len(items) - 1) / (most - 1))] for step in range(most)]
