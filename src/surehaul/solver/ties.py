"""The most preferred of the plans that tie for the least budget."""

import math

import numpy as np

from surehaul.solver.cover import holes
from surehaul.solver.dominance import TIE
from surehaul.solver.level import Found, LevelSolver, costs_at
from surehaul.solver.warm_flow import Blocked, Stopped, WarmFlow

_MOST_DESTINATIONS = 8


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
                best, levels = (
                    first._replace(plan=rival.plan),
                    levels[levels > rival.plan.preference],
                )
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
    plan, graph = found.plan, flow.problem.graph
    if plan.preference >= 1:
        return False
    if not (found.bounds and plan.budget):
        return True
    costs = costs_at(graph, plan.risk, found.floor.angle)
    fixed = plan.costs.fixed if len(graph.gates.node) else 0.0
    target = (plan.budget * (1 + 2 * TIE) - fixed) / flow.problem.unit
    is_worst = graph.preference[plan.routes] == plan.preference
    worst, lots = plan.routes[is_worst], plan.lots[is_worst]

    def leaves_room(rises: list[float]) -> bool:
        raised = [
            bound._replace(intercept=bound.intercept + max(rise, 0.0))
            if bound.kind == "line"
            else bound
            for bound, rise in zip(found.bounds, rises, strict=True)
        ]
        return bool(holes(raised, target))

    # A line bound counts on what each route gains by its load. Take away the riskiest one's.
    at = (graph.sd[worst] * lots).argmax()
    arc, load = worst[at], float(lots[at])
    tail, head, cost, sd = (
        int(graph.tail[arc]),
        int(graph.head[arc]),
        costs.item(arc),
        graph.sd.item(arc),
    )
    if not leaves_room(
        [
            (
                bound.prices.item(head)
                - bound.prices.item(tail)
                - cost
                - bound.weight * sd * sd * load
            )
            * load
            for bound in found.bounds
        ]
    ):
        return False
    # At certain costs a load gains nothing, but a destination may have no other way as good.
    served = np.zeros(graph.nodes, bool)
    served[graph.head[plan.routes[~is_worst]]] = True
    served[: graph.sites] |= flow.allowances >= 0
    served[graph.sites :] = True
    heads = graph.head[worst]
    for destination in heads[~served[heads]][:_MOST_DESTINATIONS].tolist():
        ways = np.flatnonzero(graph.head == destination)
        ways = ways[graph.preference[ways] > plan.preference]
        lacks = [
            (bound.prices[graph.tail[ways]] + costs[ways]).min(initial=math.inf)
            - bound.prices[destination]
            for bound in found.bounds
        ]
        if not len(ways) or not leaves_room(lacks):
            return False
    return True
