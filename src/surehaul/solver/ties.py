"""The most preferred of the plans that tie for the least budget."""

import math
from collections.abc import Iterator

import numpy as np

from surehaul.solver.cover import Bound, holes
from surehaul.solver.dominance import TIE
from surehaul.solver.level import Found, LevelSolver, costs_at, multiplier_at
from surehaul.solver.warm_flow import Blocked, Stopped, WarmFlow

_MOST_DESTINATIONS = 8
_FAR = 1e150  # the cost of no way at all, whose square is still finite


def most_preferred(flow: WarmFlow, solve: LevelSolver) -> Found:
    """Solve, and then again at higher levels for as long as the budget stays the same."""
    first = best = solve(flow)
    if first.stopped or not _may_tie(flow, first):
        return first
    asked, preference = flow.min_preference, flow.problem.preference
    levels = np.unique(preference[preference > first.plan.preference])
    try:
        while len(levels):
            # Ties may run through thousands of levels: after one success, halve the range.
            at = 0 if best is first else len(levels) // 2
            flow.set_level(flow.allowances, float(levels[at]))
            rival = _if_tied(flow, solve, first.plan.budget)
            if rival is None:
                levels = levels[:at]
            else:
                best = first._replace(plan=rival.plan)
                levels = levels[levels > rival.plan.preference]
    except Stopped:
        best = best._replace(stopped=True)
    flow.set_level(flow.allowances, asked)
    return best


def _if_tied(flow: WarmFlow, solve: LevelSolver, budget: float) -> Found | None:
    try:
        rival = solve(flow)
    except Blocked:
        return None
    if rival.plan.budget <= budget * (1 + TIE):
        return rival
    if rival.stopped:
        raise Stopped
    return None


def _may_tie(flow: WarmFlow, found: Found) -> bool:
    """False if the search's own bounds show that doing without the worst routes costs more.

    That spares most problems a second search.
    """
    plan, problem = found.plan, flow.problem
    if plan.preference >= 1:
        return False
    if not (found.bounds and plan.budget):
        return True
    fixed = plan.costs.fixed if problem.has_site_costs else 0.0
    target = (plan.budget * (1 + 2 * TIE) - fixed) / problem.unit
    for bounds in _without_worst(flow, found):
        left = holes(bounds, target)
        if not left or left[-1][1] < _least_s(flow):
            return False
    return True


def _without_worst(flow: WarmFlow, found: Found) -> Iterator[list[Bound]]:
    """Ways to raise the bounds for the plans that do without this one's worst routes."""
    plan, graph, bounds = found.plan, flow.problem.graph, found.bounds
    costs = costs_at(graph, plan.risk, found.floor.angle)
    is_worst = graph.preference[plan.routes] == plan.preference
    # A bound counts on what each route gains by its load. The riskiest route gains most.
    at = (graph.sd[plan.routes] * plan.lots * is_worst).argmax()
    route, load = plan.routes.item(at), plan.lots.item(at)
    tail, head, sd = graph.tail.item(route), graph.head.item(route), graph.sd.item(route)
    if is_worst[at] and sd:
        cost, multiplier = costs.item(route), multiplier_at(plan.risk, found.floor.angle)
        gains = [bound.prices.item(head) - bound.prices.item(tail) - cost for bound in bounds]
        yield [
            _without_load(bound, gain, sd, load, multiplier) if gain > 0 else bound
            for bound, gain in zip(bounds, gains, strict=True)
        ]
    # At certain costs a load gains nothing, but a destination's next way may cost more.
    is_left_without = graph.node_allowances(flow.allowances) < 0
    is_left_without[graph.head[plan.routes[~is_worst]]] = False
    for destination in np.flatnonzero(is_left_without)[:_MOST_DESTINATIONS].tolist():
        ways = np.flatnonzero(graph.head == destination)
        ways = ways[graph.preference[ways] > plan.preference]
        landed = [
            (bound.prices[graph.tail[ways]] + costs[ways]).min(initial=_FAR) for bound in bounds
        ]
        yield [
            _raised(bound, cost - bound.prices[destination])
            for bound, cost in zip(bounds, landed, strict=True)
        ]


def _without_load(bound: Bound, gain: float, sd: float, load: int, multiplier: float) -> Bound:
    """A line loses the route's term, and a cone the route's part of its norm."""
    steepness = bound.weight * sd * sd * load
    if bound.kind == "line":
        return _raised(bound, (gain - steepness) * load)
    square = (multiplier - bound.slope) ** 2 - (min(gain, 2 * steepness) / sd) ** 2
    return bound._replace(slope=multiplier - math.sqrt(max(square, 0.0)))


def _raised(bound: Bound, rise: float) -> Bound:
    return Bound(bound.intercept + rise, *bound[1:]) if rise > 0 else bound


def _least_s(flow: WarmFlow) -> float:
    """No plan has less risk than all needs spread evenly over every route, at the least sd."""
    problem = flow.problem
    needs = -np.delete(flow.allowances[len(problem.origins) :], problem.hub_destination)
    return float(problem.sd.min() * needs.sum() / math.sqrt(len(problem.sd)))
