"""Where a plan's risk lies, and how its budget fares if costs move together."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from surehaul.answers.route_rows import RouteRow
from surehaul.base.arguments import share
from surehaul.base.arrays import Floats
from surehaul.model.risk import Risk
from surehaul.results.plan import Plan

CORRELATIONS = (0.0, 0.1, 0.2, 0.5, 1.0)


class _RouteRisk(NamedTuple):
    origin: str
    destination: str
    quantity: float
    mean: float  # the shipment's expected cost
    sd: float  # of the shipment's cost
    share: float  # of the plan's variance, and so of its budget's margin over expected cost


class RouteRisk(RouteRow, _RouteRisk):
    """One shipment's part in the risk."""


class CorrelatedChance(NamedTuple):
    correlation: float
    chance: float  # that the plan stays within its present budget
    budget: float  # what the same plan would need at its present confidence


def risk_by_route(plan: Plan) -> list[RouteRisk]:
    """Every shipment, riskiest first. Shares sum to 1, or are all 0 when the cost is certain."""
    spreads = route_spreads(plan)
    means = plan.problem.mean[plan.routes] * plan.quantities
    figures = np.column_stack([means, spreads, plan.risk_shares]).tolist()
    rows = [
        RouteRisk(*route, *row).by(mode)
        for route, mode, row in zip(plan.shipments, plan.modes, figures, strict=True)
    ]
    return sorted(rows, key=lambda row: -row.share)


def chance_if_correlated(
    plan: Plan, correlations: Iterable[float] | None = None
) -> list[CorrelatedChance]:
    """How often the budget holds if every two routes' costs have each of these correlations.

    Under "history", only the plan's sd changes: costs stray by as many sds as they did before.
    """
    if correlations is None:
        correlations = sorted({*CORRELATIONS, plan.risk.correlation})
    rows = []
    for correlation in correlations:
        risk = replace(plan.risk, correlation=share(correlation, "correlation"))
        priced = under_risk(plan, risk)
        rows.append(
            CorrelatedChance(risk.correlation, priced.chance_within(plan.budget), priced.budget)
        )
    return rows


def under_risk(plan: Plan, risk: Risk) -> Plan:
    """The same shipments, priced under other risk settings. Nothing is proven of them there."""
    sd = risk.total_sd(route_spreads(plan))
    budget = plan.mean + risk.multiplier * sd if sd else plan.mean
    return replace(plan, risk=risk, sd=sd, budget=budget, gap=1.0, claim=None)


def route_spreads(plan: Plan) -> Floats:
    return plan.problem.sd[plan.routes] * plan.quantities
