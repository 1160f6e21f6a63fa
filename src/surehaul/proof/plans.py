"""Checks that a plan is feasible and that its figures are right. No certificate is needed."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from surehaul.base.lots import MOST_LOTS_IN_TOTAL
from surehaul.base.text import printable, quantity_text
from surehaul.model.plan import net_lots
from surehaul.proof.facts import Network
from surehaul.results.plan import Plan

# How far a stated figure may be from the one recomputed here, which is good to about 1e-15.
FIGURE_TOLERANCE = 1e-12


def plan_faults(network: Network, plan: Plan) -> Iterator[str]:
    if plan.lots.sum(dtype=np.float64) > 2 * MOST_LOTS_IN_TOTAL:
        yield "it ships more than all origins can supply"
        return
    yield from _route_faults(network, plan)
    yield from _site_faults(network, plan)
    yield from _figure_faults(plan)


def _route_faults(network: Network, plan: Plan) -> Iterator[str]:
    problem, routes, lots = plan.problem, plan.routes, plan.lots.astype(np.int64)
    for bad, cause in (
        (routes[problem.preference[routes] == 0], "is closed"),
        (routes[lots > network.capacity[routes]], "carries more than its capacity"),
        (routes[lots < network.minimum[routes]], "carries less than its minimum"),
        (np.setdiff1d(network.forced, routes, assume_unique=True), "has a minimum but is unused"),
    ):
        for route in bad:
            yield f"route {problem.route_name(route)} {cause}"


def _site_faults(network: Network, plan: Plan) -> Iterator[str]:
    problem, limits = plan.problem, plan.problem.site_limits
    names = problem.origins + problem.destinations
    sent = net_lots(problem, plan.routes, plan.lots)

    def beyond(site: int, cause: str, limit: int) -> str:
        moved, allowed = (quantity_text(abs(lots) * problem.unit) for lots in (sent[site], limit))
        verb = "ships" if site < len(problem.origins) else "receives"
        return f"{printable(names[site])} {verb} {moved}, {cause} {allowed}"

    hard = limits.allowances(Fraction(0))
    for site in np.flatnonzero(sent > hard).tolist():
        cause = "but has only" if site < len(problem.origins) else "but needs at least"
        yield beyond(site, cause, hard[site])
    if (sent <= hard).all() and (achieved := limits.satisfaction(sent)) != plan.exact_satisfaction:
        yield f"its satisfaction is {achieved}, not the stated {plan.exact_satisfaction}"
    needs = network.needs(limits.allowances(plan.exact_satisfaction))
    for site in np.flatnonzero(-sent > needs).tolist():
        yield beyond(site, "but needs only", needs[site])


def _figure_faults(plan: Plan) -> Iterator[str]:
    problem, risk, lots = plan.problem, plan.risk, plan.lots.astype(np.float64)
    preference = float(problem.preference[plan.routes].min(initial=1.0))
    if preference != plan.preference:
        yield f"its preference is {preference!r}, not the stated {plan.preference!r}"
    spreads = (problem.sd[plan.routes] * lots).tolist()
    apart, together = math.hypot(*spreads), math.fsum(spreads)
    variance = (1 - risk.correlation) * apart**2 + risk.correlation * together**2
    mean = math.fsum((problem.mean[plan.routes] * lots).tolist()) * problem.unit
    sd = math.sqrt(variance) * problem.unit
    for name, actual, stated in (
        ("mean", mean, plan.mean),
        ("sd", sd, plan.sd),
        ("budget", mean + risk.multiplier * sd, plan.budget),
    ):
        if not math.isclose(actual, stated, rel_tol=FIGURE_TOLERANCE):
            near = math.isclose(actual, stated, rel_tol=1e-3)
            advice = " (figures must be at full precision)" if near else ""
            yield f"its {name} is {actual:.15g}, not the stated {stated:.15g}{advice}"
