"""What one more lot of supply, demand or throughput does to the least budget."""

import math
from typing import NamedTuple

import numpy as np

from surehaul.answers.rerouting import estimated_changes
from surehaul.answers.resolving import allowances, solve_again, solve_changed, solve_work
from surehaul.base.lots import MOST_LOTS, as_quantity, limit_lots
from surehaul.results.endings import Infeasible
from surehaul.results.plan import Plan

CHEAP_WORK = 3_000_000
# The prices of a plan further than this from proven say little.
MOST_GAP_FOR_PRICES = 1e-3
# A difference of two budgets counts only if their doubt is under this share of a lot's cost.
MOST_DOUBT = 1e-3
ROUNDING = 1e-14


class SiteWorth(NamedTuple):
    role: str  # "origin", "destination", or "hub" for its throughput
    site: str
    change: float  # in the budget: at most 0 for supply; inf for demand that cannot be served
    exact: bool  # False for an estimate


def site_worth(plan: Plan, *, solve: bool | None = None) -> list[SiteWorth]:
    """For one more lot (the problem's `unit`) at each of `plan.site_use`, then of `plan.hub_use`.

    The plan's preference holds, and with shortage the lot is added to the site's limit at the
    plan's satisfaction. `solve=True` solves again for each site, and `False` estimates from the
    plan's prices. The default solves again if that takes no more than a few seconds.
    """
    problem = plan.problem
    if solve is None:
        solve = worth_work(plan) <= CHEAP_WORK
    base = priced(plan)
    sides = {"origin": problem.origins, "destination": problem.destinations, "hub": problem.hubs}
    sites = [(role, site) for role, names in sides.items() for site in names]
    changes = estimated_changes(base, allowances(plan))
    # Whether a lot can get there at all does not depend on prices, but it may on which sites open.
    certain = (changes == math.inf) & (problem.most_open is None)
    certain[problem.graph.sites :] = problem.throughput == math.inf
    rows = []
    for index in worth_places(plan):
        row = SiteWorth(*sites[index], float(changes[index]), bool(certain[index]))
        rows.append(_solved(row, index, plan, base) if solve and not row.exact else row)
    return rows


def worth_places(plan: Plan) -> list[int]:
    """Where each row of `site_worth` stands among the origins, the destinations and the hubs."""
    listed = np.append(~plan.problem.relays_only, np.ones(len(plan.problem.hubs), bool))
    places: list[int] = np.flatnonzero(listed).tolist()
    return places


def worth_work(plan: Plan) -> int:
    """The work of solving again for every site."""
    return len(worth_places(plan)) * solve_work(plan)


def has_prices(plan: Plan) -> bool:
    """A tidy plan has none: its routes are not those that the least budget would choose."""
    tidied = plan.claim is not None and plan.claim.untidy is not None and plan.status != "optimal"
    return len(plan.prices) > 0 and plan.gap <= MOST_GAP_FOR_PRICES and not tidied


def priced(plan: Plan) -> Plan:
    """The plan itself if its prices can be trusted, or else the best on its terms."""
    return plan if has_prices(plan) else solve_again(plan, plan.risk)


def _solved(estimate: SiteWorth, index: int, plan: Plan, base: Plan) -> SiteWorth:
    problem = plan.problem
    try:
        if estimate.role == "hub":
            hub, throughput = index - problem.graph.sites, problem.throughput.copy()
            lots = np.minimum(limit_lots(throughput[[hub]], problem.unit) + 1, MOST_LOTS)
            throughput[[hub]] = as_quantity(lots, problem.unit)
            changed = solve_changed(plan, throughput=throughput)
        else:
            raised = allowances(plan).copy()
            raised[index] += 1 if estimate.role == "origin" else -1
            changed = solve_changed(plan, limits=raised.clip(-MOST_LOTS, MOST_LOTS))
    except Infeasible:
        return estimate._replace(change=math.inf, exact=True)
    return estimate if changed is None else _measured(estimate, base, changed)


def _measured(estimate: SiteWorth, base: Plan, changed: Plan) -> SiteWorth:
    """The difference of two budgets, unless their gaps or rounding could swamp one lot."""
    budget = max(base.budget, changed.budget)
    doubt = (max(base.gap, changed.gap) + ROUNDING) * budget
    swamped = doubt * float(changed.lots.sum(dtype=np.float64)) > MOST_DOUBT * budget
    if swamped and estimate.change < math.inf:
        return estimate
    change = changed.budget - base.budget
    return estimate._replace(
        change=change if abs(change) > doubt else 0.0,
        exact=base.status == changed.status == "optimal" and not swamped,
    )
