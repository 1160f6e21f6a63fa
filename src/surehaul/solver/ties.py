"""The most preferred of the plans that tie for the least budget."""

from collections.abc import Iterator

import numpy as np

from surehaul.solver.cover import Bound, holes
from surehaul.solver.dominance import TIE
from surehaul.solver.level import Found, LevelSolver, costs_at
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
    lines = [bound for bound in found.bounds if bound.kind == "line"]
    cones = [bound for bound in found.bounds if bound.kind == "cone"]
    for rises in _rises(flow, found, lines):
        raised = [
            Bound(line.intercept + max(rise, 0.0), *line[1:])
            for line, rise in zip(lines, rises, strict=True)
        ]
        if not holes(cones + raised, target):
            return False
    return True


def _rises(flow: WarmFlow, found: Found, lines: list[Bound]) -> Iterator[list[float]]:
    """Ways to show by how much each line rises once the plan's worst routes are closed."""
    plan, graph = found.plan, flow.problem.graph
    costs = costs_at(graph, plan.risk, found.floor.angle)
    is_worst = graph.preference[plan.routes] == plan.preference
    # A line counts on what each route gains by its load. The riskiest route gains most.
    at = (graph.sd[plan.routes] * plan.lots * is_worst).argmax()
    if is_worst[at]:
        route, load = plan.routes.item(at), plan.lots.item(at)
        tail, head, cost = graph.tail.item(route), graph.head.item(route), costs.item(route)
        risk = graph.sd.item(route) ** 2 * load
        yield [
            (line.prices.item(head) - line.prices.item(tail) - cost - line.weight * risk) * load
            for line in lines
        ]
    # At certain costs a load gains nothing, but a destination's next way may cost more.
    is_left_without = graph.node_allowances(flow.allowances) < 0
    is_left_without[graph.head[plan.routes[~is_worst]]] = False
    for destination in np.flatnonzero(is_left_without)[:_MOST_DESTINATIONS].tolist():
        ways = np.flatnonzero(graph.head == destination)
        ways = ways[graph.preference[ways] > plan.preference]
        landed = [(line.prices[graph.tail[ways]] + costs[ways]).min(initial=_FAR) for line in lines]
        yield [cost - line.prices[destination] for cost, line in zip(landed, lines, strict=True)]
