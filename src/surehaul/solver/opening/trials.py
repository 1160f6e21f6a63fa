"""Exact solves of one level with some gates closed, and the best plan that they have given."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from surehaul.base.arrays import Mask
from surehaul.model.certificate import Cut, Floor
from surehaul.model.flows import open_gates
from surehaul.model.gates import arcs_leaving
from surehaul.model.risk import Risk
from surehaul.results.plan import Plan
from surehaul.solver.cover import Bound
from surehaul.solver.level import solve_level
from surehaul.solver.search import Search, search_exactly
from surehaul.solver.warm_flow import Blocked, Stopped, WarmFlow

# The work of one probe, in the relaxation's units: in all, for each arc, and for each node.
_PROBE_WORK, _ARC_WORK, _NODE_WORK = 60_000, 4, 400


class Trial(NamedTuple):
    """What the flows cost at least, in lots, with fixed costs left out."""

    floor: float
    proof: Floor | Cut
    used: Mask  # the gates that its plan opens
    bounds: Sequence[Bound] = ()


class Trials:
    def __init__(self, flow: WarmFlow, risk: Risk) -> None:
        self._flow, self._risk = flow, risk
        self._known: dict[bytes, Trial] = {}
        self.best: Plan | None = None
        self.best_gates = np.zeros(len(flow.problem.graph.gates.node), bool)
        self.work = 0

    def first(self) -> tuple[Plan, Trial]:
        """With every gate free to use. Raises Blocked if even that leaves no plan."""
        return self._solve(self._flow.problem.graph.gates.closed)

    def without(self, closed: Mask) -> Trial:
        """Raises Stopped if the solve is cut short, once its plan has been considered."""
        key = closed.tobytes()
        if key not in self._known:
            try:
                self._solve(closed)
            except Blocked as blocked:
                cut = blocked.bottleneck.as_cut(self._flow.problem)
                self._known[key] = Trial(math.inf, cut, np.zeros_like(closed))
        if self._flow.stop[0]:
            raise Stopped
        return self._known[key]

    def _solve(self, closed: Mask) -> tuple[Plan, Trial]:
        flow, problem = self._flow, self._flow.problem
        flow.close(arcs_leaving(problem.graph, closed))
        try:
            found = solve_level(flow, self._risk, self._counted)
        finally:
            flow.close(None)
        plan, most = found.plan, problem.graph.gates.most
        used = open_gates(problem, plan.routes, plan.links)
        if (most is None or used.sum() <= most) and (
            not self.best or plan.budget < self.best.budget
        ):
            self.best, self.best_gates = plan, used
        trial = Trial(found.floor.budget / problem.unit, found.floor, used, found.bounds)
        self._known[closed.tobytes()] = trial
        return plan, trial

    def _counted(self, search: Search) -> None:
        graph = self._flow.problem.graph
        try:
            search_exactly(search)
        finally:
            probes = len(search.bounds) // 2 + 1
            self.work += probes * (
                _PROBE_WORK + _ARC_WORK * len(graph.tail) + _NODE_WORK * graph.nodes
            )
