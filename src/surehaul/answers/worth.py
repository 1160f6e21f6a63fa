"""What one more lot of supply or demand does to the least budget."""

import math
from typing import NamedTuple

import numpy as np

from surehaul.answers.resolving import (
    allowances,
    solve_again,
    solve_aside,
    solve_work,
    with_allowances,
)
from surehaul.base.arrays import Floats, Indexes, Ints
from surehaul.base.lots import MOST_LOTS
from surehaul.model.plan import net_lots
from surehaul.model.question import Question
from surehaul.results.plan import Plan

CHEAP_WORK = 3_000_000
# The prices of a plan further than this from proven say little.
MOST_GAP_FOR_PRICES = 1e-3
# A difference of two budgets counts only if their doubt is under this share of a lot's cost.
MOST_DOUBT = 1e-3
ROUNDING = 1e-14


class SiteWorth(NamedTuple):
    role: str  # "origin" or "destination"
    site: str
    change: float  # in the budget: at most 0 for supply; inf for demand that cannot be served
    exact: bool  # False for an estimate


def site_worth(plan: Plan, *, solve: bool | None = None) -> list[SiteWorth]:
    """For one more lot (the problem's `unit`) at each site in turn: origins, then destinations.

    The plan's preference holds, and with shortage the lot is added to the site's limit at the
    plan's satisfaction. `solve=True` solves again for each site, and `False` estimates from the
    plan's prices. The default solves again if that takes no more than a few seconds.
    """
    problem = plan.problem
    if solve is None:
        solve = worth_work(plan) <= CHEAP_WORK
    base = plan if has_prices(plan) else solve_again(plan, plan.risk)
    limits = allowances(plan)
    roles = ["origin"] * len(problem.origins) + ["destination"] * len(problem.destinations)
    sites = zip(roles, problem.origins + problem.destinations, strict=True)
    rows = [
        # Whether a lot can get there at all does not depend on prices.
        SiteWorth(role, site, change, exact=change == math.inf)
        for (role, site), change in zip(sites, _estimates(base, limits).tolist(), strict=True)
    ]
    if not solve:
        return rows
    question = Question("solve", plan.preference)
    for index, row in enumerate(rows):
        if not row.exact:
            raised = limits.copy()
            raised[index] += 1 if row.role == "origin" else -1
            changed = with_allowances(problem, raised.clip(-MOST_LOTS, MOST_LOTS))
            rows[index] = _measured(row, base, solve_aside(changed, plan.risk, question))
    return rows


def worth_work(plan: Plan) -> int:
    """The work of solving again for every site."""
    return (len(plan.problem.origins) + len(plan.problem.destinations)) * solve_work(plan)


def has_prices(plan: Plan) -> bool:
    return len(plan.prices) > 0 and plan.gap <= MOST_GAP_FOR_PRICES


def _measured(estimate: SiteWorth, base: Plan, changed: Plan) -> SiteWorth:
    """The difference of two budgets, unless their gaps or rounding could swamp one lot."""
    budget = max(base.budget, changed.budget)
    doubt = (max(base.gap, changed.gap) + ROUNDING) * budget
    if doubt * float(changed.lots.sum(dtype=np.float64)) > MOST_DOUBT * budget:
        return estimate
    change = changed.budget - base.budget
    return estimate._replace(
        change=change if abs(change) > doubt else 0.0,
        exact=base.status == changed.status == "optimal",
    )


def _estimates(plan: Plan, limits: Ints) -> Floats:
    """Each site's price, corrected by the cheapest way to reroute one lot.

    Prices alone are not enough: where limits bind exactly, as when supply equals demand, a whole
    range of them fits the plan. They do make every rerouting cost non-negative, so that the
    search for cheapest paths ends even though the costs of single lots do not quite add up.
    """
    problem, prices = plan.problem, plan.prices
    m = len(problem.origins)
    tails, heads, costs = _moves(plan)
    costs = np.maximum(costs + prices[tails] - prices[heads], 0.0)
    spare = net_lots(problem, plan.routes, plan.lots) < limits
    to_serve = _cheapest_paths(np.where(spare, -prices, np.inf), tails, heads, costs) + prices
    to_relieve = _cheapest_paths(prices, heads, tails, costs) - prices
    change: Floats = np.maximum(to_serve, 0.0)
    change[:m] = np.where(spare, 0.0, to_relieve)[:m]
    change[np.abs(change) <= 1e-9 * np.abs(prices)] = 0.0
    change *= problem.unit
    return change


def _moves(plan: Plan) -> tuple[Indexes, Indexes, Floats]:
    """One lot more on each open route, and one lot less on each used one, as arcs with costs."""
    problem, risk = plan.problem, plan.risk
    lots = np.zeros(len(problem.mean))
    lots[plan.routes] = plan.lots
    minimum, capacity = problem.route_lots.ranges(len(lots))
    more = np.flatnonzero((problem.preference >= plan.preference) & (lots < capacity))
    less = np.flatnonzero(lots > minimum)
    routes = np.concatenate([more, less])
    sign = np.repeat([1.0, -1.0], [len(more), len(less)])

    spreads = problem.sd * lots
    total, sd = risk.total_sd(spreads), problem.sd[routes]
    covariance = (1 - risk.correlation) * spreads[routes] + risk.correlation * spreads.sum()
    growth = sd * (sd + 2 * sign * covariance)
    # The change in the plan's sd, in a form that does not subtract two near-equal roots.
    roots = np.sqrt(np.maximum(total * total + growth, 0.0)) + total
    costs = sign * problem.mean[routes] + risk.multiplier * growth / np.where(roots, roots, 1.0)

    origins = problem.route_origin[routes]
    destinations = problem.route_destination[routes] + len(problem.origins)
    forward = sign > 0
    return np.where(forward, origins, destinations), np.where(forward, destinations, origins), costs


def _cheapest_paths(start: Floats, tails: Indexes, heads: Indexes, costs: Floats) -> Floats:
    distance = start.copy()
    improved = np.isfinite(distance)
    while improved.any():
        arcs = np.flatnonzero(improved[tails])
        before = distance.copy()
        np.minimum.at(distance, heads[arcs], before[tails[arcs]] + costs[arcs])
        improved = distance < before
    return distance
