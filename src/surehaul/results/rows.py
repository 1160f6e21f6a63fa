"""A result as columns, described once for every output."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from surehaul.base.arrays import Indexes
from surehaul.base.lots import amounts, as_quantity
from surehaul.base.text import aligned_shares, money_text, percent_text, quantity_text
from surehaul.display.frames import Columns, as_records
from surehaul.model.flows import open_gates
from surehaul.model.frontier import AnyFrontier
from surehaul.model.ladders import next_up
from surehaul.model.plan import BarePlan
from surehaul.model.problem import Problem
from surehaul.model.risk import Risk
from surehaul.wording.sites import candidates
from surehaul.wording.strain import strained_sites, total_strain

_Item = TypeVar("_Item")
PLAN_FIGURES = ("preference", "satisfaction", "budget", "mean", "sd", "status", "gap")


class Column(NamedTuple):
    """Each output formats a column by its kind, and so needs no list of its own."""

    name: str  # in files and data frames
    kind: Literal["name", "quantity", "rate", "money", "share", "use"]
    brief: str  # its heading on a screen; empty to leave it out there
    values: list[Any]

    def texts(self, rows: Iterable[int]) -> list[str]:
        values = [self.values[row] for row in rows]
        if self.kind in ("name", "share"):
            return aligned_shares(values) if self.kind == "share" else values
        text = {"quantity": quantity_text, "use": percent_text}.get(self.kind, money_text)
        return ["" if value is None else text(value) for value in values]


def run_settings(result: AnyFrontier) -> dict[str, Any]:
    """What every output records beside its plans. Only a learnt multiplier needs recording."""
    learnt = {"multiplier": result.risk.multiplier} if result.risk.learnt else {}
    return risk_settings(result.risk) | {"complete": result.complete} | learnt


def risk_settings(risk: Risk) -> dict[str, Any]:
    return {"confidence": risk.confidence, "risk": risk.measure, "correlation": risk.correlation}


def record_document(risk: Risk) -> dict[str, Any] | None:
    """How often a budget learnt from history has held."""
    return risk.learnt.record(risk.confidence)._asdict() if risk.learnt else None


def plan_columns(result: AnyFrontier) -> Columns:
    """One row for each plan, numbered from 1. `short` and `stretched` are totals over sites."""
    columns: Columns = {"plan": list(range(1, len(result) + 1))}
    columns |= {name: [getattr(plan, name) for plan in result] for name in PLAN_FIGURES}
    strained = [strained_sites(plan) for plan in result]
    for name, role in (("short", "destination"), ("stretched", "origin")):
        columns[name] = [total_strain(uses, role) for uses in strained]
    further = list(map(further_figures, result))
    return columns | {name: [row[name] for row in further] for row in further[:1] for name in row}


def further_figures(plan: BarePlan) -> dict[str, Any]:
    """Those that only some plans have: the parts of the cost, open sites, and what tidying did."""
    figures: dict[str, Any] = {}
    if plan.problem.has_site_costs:
        figures |= {f"{part}_cost": cost for part, cost in plan.costs._asdict().items()}
    if candidates(plan.problem):
        figures["open_sites"] = "; ".join(plan.open_sites)
    if plan.claim and plan.claim.untidy:
        figures["shipments"] = len(plan.routes)
        figures |= {f"untidy_{name}": value for name, value in plan.claim.untidy._asdict().items()}
    return figures


def shipment_table(problem: Problem, routes: Indexes, lots: NDArray[Any]) -> list[Column]:
    """One row for each shipment, with its route's figures for one unit."""
    costs = problem.mean[routes] * as_quantity(lots, problem.unit)
    labels = problem.route_labels(routes)
    return [
        *(Column(name, "name", name, texts) for name, texts in labels.items()),
        Column("quantity", "quantity", "quantity", amounts(lots, problem.unit)),
        Column("route_mean", "rate", "rate", problem.mean[routes].tolist()),
        Column("route_sd", "rate", "", problem.sd[routes].tolist()),
        Column("route_preference", "share", "preference", problem.preference[routes].tolist()),
        Column("expected_cost", "money", "expected cost", costs.tolist()),
    ]


def hub_table(plan: BarePlan) -> list[Column]:
    """One row for each hub. A screen leaves out the columns that say nothing."""
    uses = plan.hub_use
    limits = [None if use.throughput == math.inf else use.throughput for use in uses]
    own = any(use.received != use.passed or use.sent != use.passed for use in uses)
    limited = any(limit is not None for limit in limits)
    passed = [use.passed for use in uses]
    shares = [done / limit if limit else None for done, limit in zip(passed, limits, strict=True)]
    handling = (plan.problem.hub_cost * passed).tolist()
    return [
        Column("hub", "name", "hub", [use.hub for use in uses]),
        Column("received", "quantity", "receives" * own, [use.received for use in uses]),
        Column("sent", "quantity", "sends" * own, [use.sent for use in uses]),
        Column("passed_on", "quantity", "passes on", passed),
        Column("throughput", "quantity", "throughput" * limited, limits),
        Column("use", "use", "use" * limited, shares),
        Column("handling_cost", "money", "handling cost" * any(handling), handling),
    ]


def opening_table(plan: BarePlan) -> list[Column]:
    """One row for each site to choose among. A hub with stock may be one twice."""
    graph = plan.problem.graph
    gates, is_open = graph.gates, open_gates(plan.problem, plan.routes, plan.links)
    states = np.select(
        [gates.kept, gates.closed, is_open], ["kept open", "kept closed", "open"], "closed"
    )
    return [
        Column("site", "name", "site", list(gates.names)),
        Column("role", "name", "", np.where(gates.node < graph.sites, "origin", "hub").tolist()),
        Column("state", "name", "state", states.tolist()),
        Column("fixed_cost", "money", "fixed cost", gates.cost.tolist()),
        Column("paid", "money", "", (gates.cost * is_open).tolist()),
    ]


def shipment_records(plan: BarePlan) -> list[dict[str, Any]]:
    """Each shipment's route and quantity, which is all that a file needs to hold a plan."""
    quantities = amounts(plan.lots, plan.problem.unit)
    return as_records(plan.problem.route_labels(plan.routes) | {"quantity": quantities})


def step_columns(result: AnyFrontier) -> Columns:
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
