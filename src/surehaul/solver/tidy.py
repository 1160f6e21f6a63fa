"""Fewer shipments: for nothing among plans that tie, or for a share of the budget."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from surehaul.base.arrays import Floats, Indexes, Ints, frozen
from surehaul.kernel.compiling import announcing
from surehaul.kernel.tidy import layout
from surehaul.kernel.tidy.gather import gather
from surehaul.kernel.tidy.prune import prune
from surehaul.kernel.tidy.reassign import list_choices
from surehaul.model.flows import open_gates
from surehaul.model.gates import OPEN, first_states
from surehaul.model.question import Untidy
from surehaul.model.risk import Risk
from surehaul.results.plan import Plan
from surehaul.solver.level import Found, LevelSolver
from surehaul.solver.plan_check import checked_plan
from surehaul.solver.warm_flow import WarmFlow

# Each node may take a shipment on one of this many routes that the least plan does not use.
_CHOICES = 10
# The kernel's running totals may be off by this share of a budget.
_NOISE = 1e-12
_NO_ROUTES: Indexes = frozen(np.zeros(0, np.int32))


def load_tidying(on_compile: Callable[[], None] | None, prunes: bool) -> None:
    """Load these loops from their cache, or else call `on_compile` and compile them."""
    if (prune if prunes else gather).overloads:  # type: ignore[union-attr]
        return
    nothing = layout.allocate(np.zeros(0, layout.ARC), 1, np.ones(1, np.uint8))
    with announcing(on_compile):
        gather(nothing)
        if prunes:
            _least_extra(_NO_ROUTES, np.zeros(0), 1)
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
    tidying = _Tidying(plan, _NO_ROUTES, allowances, plan.budget * (1 + _NOISE), flow.stop)
    gather(tidying.support)
    return found._replace(plan=tidying.fewer(flow))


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
    stop = np.zeros(1, np.uint8) if overtime else flow.stop
    tidying = _Tidying(plan, _other_routes(plan), flow.allowances, ceiling, stop)
    if fee := gather(tidying.support):
        prune(tidying.support, fee)
    return found._replace(plan=tidying.fewer(flow), stopped=found.stopped or bool(stop[0]))


class _Tidying:
    """A plan in the kernel's form: what each origin keeps, then the plan's arcs, then others."""

    def __init__(
        self, plan: Plan, others: Indexes, allowances: Ints, ceiling: float, stop: NDArray[np.uint8]
    ) -> None:
        problem, graph, m = plan.problem, plan.problem.graph, len(plan.problem.origins)
        used, lots = graph.join(plan.routes, plan.lots.astype(np.int64), plan.links)
        self._plan, self._ceiling, self._arcs = plan, ceiling, np.concatenate([used, others])
        records = np.zeros(m + len(self._arcs), layout.ARC)
        kept, self._listed = records[:m], records[m:]
        listed, tail, head = self._listed, graph.tail[self._arcs], graph.head[self._arcs]
        minimum, capacity = (limits[self._arcs] for limits in graph.ranges())
        listed["tail"], listed["head"], listed["lower"] = tail, head, minimum
        listed["cost"], listed["sd"] = graph.cost[self._arcs], graph.sd[self._arcs]
        listed["counts"] = (self._arcs < graph.routes) & (minimum == 0)
        listed["flow"][: len(lots)] = lots
        net = plan.net_lots
        kept["tail"], kept["head"] = np.arange(m), graph.nodes
        kept["flow"], kept["upper"] = allowances[:m] - net[:m], allowances[:m]
        # No arc can carry more than its origin has, or than its destination is getting.
        most = np.full(graph.nodes, net[:m].sum() + lots.max(initial=0))
        most[:m], most[m : graph.sites] = allowances[:m], -net[m:]
        listed["upper"] = np.minimum(capacity, np.minimum(most[tail], most[head]))

        self.support = layout.allocate(records, graph.nodes + 1, stop)
        self.support.nodes["price"][:-1] = plan.prices
        state = self.support.state[0]
        state["multiplier"], state["correlation"] = plan.risk.multiplier, plan.risk.correlation
        state["origins"], state["ceiling"] = m, (ceiling - plan.costs.fixed) / problem.unit

    def fewer(self, flow: WarmFlow) -> Plan:
        """The plan that the kernel has left, if it has fewer shipments. It keeps the old prices."""
        plan, lots = self._plan, self._listed["flow"]
        used = lots > 0
        if (self._arcs[used] < plan.problem.graph.routes).sum() == len(plan.routes):
            return plan
        made = checked_plan(flow, plan.risk, self._arcs[used], lots[used], plan.prices)
        return made if made.budget <= self._ceiling * (1 + _NOISE / 2) else plan


def _other_routes(plan: Plan) -> Indexes:
    """The most promising unused routes that lower no preference and open no site."""
    problem, graph = plan.problem, plan.problem.graph
    sending = np.where(np.arange(graph.nodes) < len(problem.origins), plan.prices, np.inf)
    is_paid = open_gates(problem, plan.routes, plan.links) | (first_states(graph) == OPEN)
    sending[graph.gates.node[~is_paid]] = np.inf
    extra = sending[graph.tail[: graph.routes]] + graph.cost[: graph.routes]
    extra[plan.routes] = extra[problem.preference < plan.preference] = np.inf
    return _least_extra(graph.head, extra, graph.nodes)


def _least_extra(heads: Indexes, extra: Floats, nodes: int) -> Indexes:
    chosen = np.full((nodes, _CHOICES), -1, np.int32)
    list_choices(frozen(heads.view()), extra, chosen, np.full(chosen.shape, np.inf))
    return chosen[chosen >= 0]
