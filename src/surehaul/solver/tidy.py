"""Fewer shipments: for nothing among plans that tie, or for a share of the budget."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from surehaul.base.arrays import Floats, Indexes, Ints
from surehaul.kernel.compiling import announcing
from surehaul.kernel.tidy import layout
from surehaul.kernel.tidy.gather import gather
from surehaul.kernel.tidy.prune import prune
from surehaul.model.problem import Problem
from surehaul.model.question import Untidy
from surehaul.model.risk import Risk
from surehaul.results.plan import Plan
from surehaul.solver.level import Found, LevelSolver
from surehaul.solver.plan_check import checked_plan
from surehaul.solver.warm_flow import Stopped, WarmFlow

_MOST_PRUNINGS = 3
# The kernel's running totals may be off by this share of a budget.
_NOISE = 1e-12


def load_tidying(on_compile: Callable[[], None] | None, prunes: bool) -> None:
    """Load these loops from their cache, or else call `on_compile` and compile them."""
    if (prune if prunes else gather).overloads:  # type: ignore[union-attr]
        return
    nothing = layout.allocate(np.zeros(0, layout.ARC), 1, np.ones(1, np.uint8))
    with announcing(on_compile):
        gather(nothing)
        if prunes:
            prune(nothing, 1.0)


def has_linear_costs(sd: Floats, risk: Risk) -> bool:
    """Whether loads on these routes may be split for no reason. Independent risk gives one."""
    return not (risk.multiplier * (1 - risk.correlation) and sd.all())


def fewest_of_ties(flow: WarmFlow, solve: LevelSolver) -> Found:
    """Solve, and merge the shipments that it costs nothing to merge."""
    found = solve(flow)
    plan = found.plan
    if not has_linear_costs(plan.problem.sd[plan.routes], plan.risk):
        return found
    allowances = plan.problem.site_limits.allowances(plan.exact_satisfaction)
    tidying = _Tidying(flow, plan, allowances, plan.budget * (1 + _NOISE))
    gather(tidying.support)
    return found._replace(plan=tidying.fewer())


def tidied(flow: WarmFlow, solve: LevelSolver, share: float) -> Found:
    """Solve, and drop shipments while the budget stays within `share` of the proven floor."""
    found = solve(flow)
    plan = found.plan
    found = found._replace(untidy=Untidy(len(plan.routes), plan.budget))
    ceiling = found.floor.budget * (1 + share) * (1 - _NOISE)
    if not ceiling > plan.budget:
        return found
    # A search for sites often ends at its limit. Tidying takes a moment, so its plan gets it too.
    overtime = found.stopped and len(plan.problem.graph.gates.node)
    tidier = WarmFlow(plan.problem) if overtime else flow
    tidier.set_level(flow.allowances, flow.min_preference)
    try:
        with suppress(Stopped):
            tidying = _Tidying(tidier, plan, flow.allowances, ceiling)
            fee = gather(tidying.support)
            plan = tidying.fewer()
            for _ in range(_MOST_PRUNINGS):
                plan = _rebalanced(tidier, plan)
                tidying = _Tidying(tidier, plan, flow.allowances, ceiling)
                fee = prune(tidying.support, fee / 2)
                before, plan = plan, tidying.fewer()
                if plan is before:
                    break
            else:
                plan = _rebalanced(tidier, plan)
    finally:
        tidier.close(None)
        tidier.set_costs(plan.problem.graph.cost)
    # Prices on the few routes that are left would say little of what a lot is worth.
    plan = replace(plan, prices=found.plan.prices)
    return found._replace(plan=plan, stopped=found.stopped or bool(tidier.stop[0]))


class _Tidying:
    """A plan's arcs in the kernel's form, and then an arc for what each of its origins keeps."""

    def __init__(self, flow: WarmFlow, plan: Plan, allowances: Ints, ceiling: float) -> None:
        self._flow, self._plan, self._ceiling = flow, plan, ceiling
        problem = plan.problem
        self._arcs, lots = _flow_of(plan)
        self.support = _support(problem, self._arcs, lots, allowances, flow.stop)
        self.support.nodes["price"][:-1] = plan.prices
        state = self.support.state[0]
        state["multiplier"], state["correlation"] = plan.risk.multiplier, plan.risk.correlation
        state["ceiling"] = (ceiling - plan.costs.fixed) / problem.unit

    def fewer(self) -> Plan:
        """The plan that the kernel has left, if it has fewer shipments."""
        plan, lots = self._plan, self.support.arcs["flow"][: len(self._arcs)]
        if lots[: len(plan.routes)].all():
            return plan
        used = lots > 0
        made = checked_plan(self._flow, plan.risk, self._arcs[used], lots[used], plan.prices)
        return made if made.budget <= self._ceiling * (1 + _NOISE / 2) else plan


def _rebalanced(flow: WarmFlow, plan: Plan) -> Plan:
    """The best loads on this plan's arcs, which wins back some of the allowance."""
    graph, risk = plan.problem.graph, plan.risk
    closed = np.ones(len(graph.tail), bool)
    closed[_flow_of(plan)[0]] = False
    flow.close(closed)
    steepness = risk.multiplier * plan.problem.unit / plan.sd if plan.sd else 0.0
    if risk.correlation:
        spread = float(graph.sd[plan.routes] @ plan.lots)
        flow.set_costs(graph.cost + steepness * risk.correlation * spread * graph.sd)
    flow.solve(steepness * (1 - risk.correlation) / 2)
    made = checked_plan(flow, risk, *flow.shipments(), flow.prices())
    return made if made.budget <= plan.budget * (1 + _NOISE / 4) else plan


def _flow_of(plan: Plan) -> tuple[Indexes, Ints]:
    return plan.problem.graph.join(plan.routes, plan.lots.astype(np.int64), plan.links)


def _support(
    problem: Problem, arcs: Indexes, lots: Ints, allowances: Ints, stop: NDArray[np.uint8]
) -> layout.Support:
    graph, m = problem.graph, len(problem.origins)
    tail, head = graph.tail[arcs], graph.head[arcs]
    minimum, capacity = (limits[arcs] for limits in graph.ranges())
    records = np.zeros(len(arcs) + m, layout.ARC)
    used, kept = records[: len(arcs)], records[len(arcs) :]
    used["tail"], used["head"], used["flow"], used["lower"] = tail, head, lots, minimum
    used["cost"], used["sd"] = graph.cost[arcs], graph.sd[arcs]
    used["counts"] = (arcs < graph.routes) & (minimum == 0)
    # No arc can carry more than its origin has, or than its destination is getting.
    totals = np.zeros(graph.nodes, np.int64)
    np.add.at(totals, tail, lots)
    np.add.at(totals, head, lots)
    kept["tail"], kept["head"] = np.arange(m), graph.nodes
    kept["flow"], kept["upper"] = allowances[:m] - totals[:m], allowances[:m]
    totals[:m], totals[graph.sites :] = (
        allowances[:m],
        totals[m : graph.sites].sum() + lots.max(initial=0),
    )
    used["upper"] = np.minimum(capacity, np.minimum(totals[tail], totals[head]))
    return layout.allocate(records, graph.nodes + 1, stop)
