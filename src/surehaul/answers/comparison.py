"""How plans relate: the steps up in preference, and what changes between two plans."""

from dataclasses import replace
from typing import NamedTuple

from surehaul.model.ladders import next_up
from surehaul.model.plan import Shipment
from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan


class Step(NamedTuple):
    """From a plan to the cheapest one of higher preference, at its level of satisfaction."""

    before: Plan
    after: Plan
    extra_budget: float
    held_back_by: list[Shipment]


class Change(NamedTuple):
    """A route's quantity in each of two plans."""

    origin: str
    destination: str
    before: float
    after: float


def steps(frontier: Frontier) -> list[Step]:
    """One step for each plan that has a more preferred plan above it, cheapest first."""
    frontier = Frontier.of(frontier)
    return [
        Step(plan, frontier[above], frontier[above].budget - plan.budget, held_back_by(plan))
        for plan, above in zip(frontier, next_up(frontier), strict=True)
        if above is not None
    ]


def held_back_by(plan: Plan) -> list[Shipment]:
    """The shipments that set the plan's preference, largest first. Empty at preference 1."""
    if plan.preference == 1:
        return []
    least = plan.problem.preference[plan.routes] == plan.preference
    shipments = replace(plan, routes=plan.routes[least], lots=plan.lots[least]).shipments
    return sorted(shipments, key=lambda shipment: -shipment.quantity)


def changes(before: Plan, after: Plan) -> list[Change]:
    """The routes whose quantity differs, largest change first.

    Routes match by site name, so the plans may come from two versions of a problem.
    """
    old, new = ({row[:2]: row.quantity for row in plan.shipments} for plan in (before, after))
    rows = (Change(*route, old.get(route, 0), new.get(route, 0)) for route in old | new)
    changed = [row for row in rows if row.before != row.after]
    return sorted(changed, key=lambda row: -abs(row.after - row.before))
