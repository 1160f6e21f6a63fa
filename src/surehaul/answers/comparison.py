"""How plans relate: the steps up in preference, and what changes between two plans."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from surehaul.answers.route_rows import RouteRow
from surehaul.base.lots import amounts
from surehaul.model.ladders import next_up
from surehaul.model.plan import Shipment
from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan


class HeldShipment(RouteRow, Shipment):
    """A shipment at the plan's own preference."""


class Step(NamedTuple):
    """From a plan to the cheapest one of higher preference, at its level of satisfaction."""

    before: Plan
    after: Plan
    extra_budget: float
    held_back_by: list[HeldShipment]


class _Change(NamedTuple):
    origin: str
    destination: str
    before: float
    after: float


class Change(RouteRow, _Change):
    """A route's quantity in each of two plans."""


def steps(frontier: Frontier) -> list[Step]:
    """One step for each plan that has a more preferred plan above it, cheapest first."""
    frontier = Frontier.of(frontier)
    return [
        Step(plan, frontier[above], frontier[above].budget - plan.budget, held_back_by(plan))
        for plan, above in zip(frontier, next_up(frontier), strict=True)
        if above is not None
    ]


def held_back_by(plan: Plan) -> list[HeldShipment]:
    """The shipments that set the plan's preference, largest first. Empty at preference 1."""
    if plan.preference == 1:
        return []
    least = plan.problem.preference[plan.routes] == plan.preference
    held = replace(plan, routes=plan.routes[least], lots=plan.lots[least])
    rows = (
        HeldShipment(*row).by(mode) for row, mode in zip(held.shipments, held.modes, strict=True)
    )
    return sorted(rows, key=lambda row: -row.quantity)


def changes(before: Plan, after: Plan) -> list[Change]:
    """The routes whose quantity differs, largest change first.

    Routes match by name, so the plans may come from two versions of a problem. If only one of
    those has modes, each lane's modes are added up.
    """
    by_mode = bool(before.problem.modes and after.problem.modes)
    old, new = (_quantities(plan, by_mode) for plan in (before, after))
    changed = [
        Change(*route[:2], old.get(route, 0), new.get(route, 0)).by(route[2])
        for route in old | new
        if old.get(route) != new.get(route)
    ]
    return sorted(changed, key=lambda row: -abs(row.after - row.before))


def _quantities(plan: Plan, by_mode: bool) -> dict[tuple[str, str, str], float]:
    lots: Counter[tuple[str, str, str]] = Counter()
    for row, mode, count in zip(plan.shipments, plan.modes, plan.lots.tolist(), strict=True):
        lots[row.origin, row.destination, mode if by_mode else ""] += count
    return dict(zip(lots, amounts(np.array(list(lots.values())), plan.problem.unit), strict=True))
