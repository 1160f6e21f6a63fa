"""The kernel's state for one problem, carried from solve to solve."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from surehaul.base.arrays import Floats, Indexes, Ints, Mask, frozen
from surehaul.kernel import layout
from surehaul.kernel.compiling import announcing
from surehaul.kernel.flow import solve_flow
from surehaul.model.problem import Problem
from surehaul.solver.cuts import Bottleneck
from surehaul.solver.numbering import Numbering, read_only

_MOST_LOWERING_ROUNDS = 100
# The list of candidates starts with room for this many, and as many again for each node.
_FIRST_ARCS, _FIRST_ARCS_EACH = 2**18, 16


class Blocked(Exception):
    """The level has no plan."""

    def __init__(self, bottleneck: Bottleneck) -> None:
        self.bottleneck = bottleneck


class Stopped(Exception):
    """The stop flag was set."""


class Solution(NamedTuple):
    """An optimum of Q(weight), in lots, and the kernel's lower bounds from its prices."""

    weight: float
    mean: float
    variance: float
    line: float
    cone: float
    norm: float


class WarmFlow:
    def __init__(self, problem: Problem, stop: NDArray[np.uint8] | None = None) -> None:
        self.problem = problem
        self._numbering = numbering = Numbering(problem)
        self._network = numbering.network
        self.stop = np.zeros(1, np.uint8) if stop is None else stop
        routes = len(self._network.cost)
        arcs = min(routes, _FIRST_ARCS + _FIRST_ARCS_EACH * numbering.nodes)
        self._work = layout.allocate(routes, numbering.nodes, numbering.senders, arcs, self.stop)
        self._state = self._work.graph.state[0]
        self._state["sources"], self._state["senders"] = numbering.sources, numbering.senders
        self.allowances: Ints = np.zeros(0, np.int64)
        self._highest_level = self._network.tier[self._network.forced].min(initial=np.inf)
        self._state["cold"] = 1
        self._ordinary = _ordinary_cost(self.costs)
        self._changed = True
        self.weight = 0.0  # where the next search starts
        self.angle = math.pi / 4  # likewise, under correlation

    def set_level(self, allowances: Ints, min_preference: float) -> None:
        """`allowances` are the sites', and must not change afterwards."""
        if allowances is not self.allowances:
            self._numbering.set_limits(self._work.graph.nodes, allowances)
            self._lacks_supply = allowances.sum() < 0
        self.allowances, self.min_preference = allowances, min_preference
        # A remedy for lost precision turns guessing off, for its own level alone.
        self._state["ordinary"] = self._ordinary
        # Preference 0 closes a route at every level.
        self._state["least_tier"] = max(min_preference, math.ulp(0.0))
        self._changed = True

    @property
    def costs(self) -> Floats:
        """Of each arc of the problem's graph."""
        return self._network.cost

    def set_costs(self, costs: Floats) -> None:
        self._network = self._network._replace(cost=read_only(costs))
        self._state["ordinary"] = self._ordinary = _ordinary_cost(costs)
        self._changed = True

    def close(self, arcs: Mask | None) -> None:
        """Do without these arcs, at every level, in place of those that were closed before."""
        tier = self.problem.graph.preference
        tier = tier if arcs is None else np.where(arcs, 0.0, tier)
        self._network = self._network._replace(tier=read_only(tier))
        self._highest_level = tier[self._network.forced].min(initial=np.inf)
        self._changed = True

    def solve(self, weight: float, follow: float = 0.0) -> Solution:
        """Solve Q(weight). With `follow` = K, the weight may move toward `K / (2 * sd)` first."""
        nodes = self._work.graph.nodes
        if self.stop[0]:
            raise Stopped
        if self._state["least_tier"] > self._highest_level:
            raise self._blocked(np.zeros(len(nodes), bool))
        if self._lacks_supply:
            raise self._blocked(np.ones(len(nodes), bool))
        self._state["weight"] = weight
        status, *figures = solve_flow(self._network, self._work, self._changed, follow)
        while status == layout.CRAMPED:
            self._make_room(4 * len(self._work.graph.arcs))
            status, *figures = solve_flow(self._network, self._work, True, follow)
        self._changed = status != layout.SOLVED
        if status == layout.BLOCKED:
            blocked = nodes["blocked"][self._numbering.place] == self._state["cut"]
            raise self._blocked(blocked, bool(self._state["flooded"]))
        if status == layout.STOPPED:
            raise Stopped
        return Solution(float(self._state["weight"]), *figures)

    def shipments(self) -> tuple[Indexes, Ints]:
        """The arcs that the last solve uses, in any order, and the lots on each."""
        used, shipping = self._state["used"], self._work.shipping
        routes, lots = shipping.routes[:used].copy(), shipping.flows[:used].copy()
        if not len(self._network.forced):
            return routes, lots
        merged = np.union1d(routes, self._network.forced).astype(np.int32)
        totals = self._network.lower[merged]
        totals[np.searchsorted(merged, routes)] += lots
        return merged, totals

    def prices(self) -> Floats:
        """Of each node of the problem's graph."""
        return frozen(self._work.graph.price[self._numbering.place])

    def guess_prices(self, prices: Floats) -> None:
        """Start the next solve from these."""
        self._work.graph.price[self._numbering.place] = prices

    def save(self) -> tuple[Any, Floats]:
        return self._work.graph.arcs[: self._state["arcs"]].copy(), self.prices()

    def restore(self, arcs: Any, prices: Floats) -> None:
        self._make_room(len(arcs))
        graph, listed = self._work.graph, self._work.pricing.listed
        listed[graph.arcs["route"][: self._state["arcs"]]] = False
        listed[arcs["route"]] = True
        graph.arcs[: len(arcs)], self._state["arcs"] = arcs, len(arcs)
        graph.price[self._numbering.place], self._state["cold"] = prices, 0
        self._changed = True

    def lower_prices(self) -> None:
        """Set the least prices that suit the present flow. Lower prices round less."""
        graph = self._work.graph
        arcs = graph.arcs[: self._state["arcs"]]
        used, unfilled = arcs[arcs["flow"] > 0], arcs[arcs["flow"] < arcs["room"]]
        last_unit = used["linear"] + used["curve"] * (2 * used["flow"] - 1)
        next_unit = unfilled["linear"] + unfilled["curve"] * (2 * unfilled["flow"] + 1)
        price = graph.price
        np.minimum(price, 0, out=price)
        for _ in range(min(self._numbering.senders + 1, _MOST_LOWERING_ROUNDS)):
            np.maximum.at(price, used["head"], price[used["tail"]] + last_unit)
            np.maximum.at(price, unfilled["tail"], price[unfilled["head"]] - next_unit)
        self._state["ordinary"] = 0.0

    def restart_carefully(self) -> None:
        """Forget all prices and do without guesses, which keeps them as low as they can be."""
        self.restore(self._work.graph.arcs[:0], np.zeros(len(self._work.graph.nodes)))
        self._state["ordinary"] = 0.0

    def _make_room(self, arcs: int) -> None:
        if arcs > len(self._work.graph.arcs):
            self._work = layout.enlarged(self._work, min(arcs, len(self.costs)))

    def _blocked(self, nodes: Mask, flooded: bool = False) -> Blocked:
        is_open = self._network.tier >= self._state["least_tier"]
        if flooded:
            return Blocked(Bottleneck.flooding(self.problem, self.min_preference, is_open, nodes))
        return Blocked(
            Bottleneck.around(self.problem, self.allowances, self.min_preference, is_open, nodes)
        )


def _ordinary_cost(costs: Floats) -> float:
    """A positive cost on the low side, since most may be "forbidden" ones such as 1e32."""
    sample = costs[:: len(costs) // 200 + 1]
    sample = np.sort(sample[sample > 0])
    return float(sample[len(sample) // 5] if len(sample) else costs.max(initial=0) or 1)


def load_kernel(on_compile: Callable[[], None] | None) -> None:
    """Load the kernel from its cache, or else call `on_compile` and compile it."""
    if solve_flow.overloads:  # type: ignore[attr-defined]
        return
    flow = WarmFlow(Problem.from_matrices([1], [1], [[1]]))
    flow.set_level(np.array([1, -1]), 0.0)
    with announcing(on_compile):
        flow.solve(0.0)
