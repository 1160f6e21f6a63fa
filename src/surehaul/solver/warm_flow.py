"""The kernel's state for one problem, carried from solve to solve."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba.core import event
from numpy.typing import NDArray

from surehaul.base.arrays import Floats, Indexes, Ints, Mask, frozen
from surehaul.kernel import layout
from surehaul.kernel.flow import solve_flow, two_cheapest
from surehaul.model.problem import Problem
from surehaul.solver.cuts import Bottleneck

# The scale of costs is measured again once the level has moved this far.
_RESCALE_AFTER = 0.04
_MOST_LOWERING_ROUNDS = 100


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
        minimum = problem.route_lots.minimum
        forced = np.flatnonzero(minimum)
        self._network = layout.Network(
            tail=_read_only(problem.route_origin.view(np.uint32)),
            sink=_read_only(problem.route_destination.view(np.uint32)),
            cost=_read_only(problem.mean),
            sd=_read_only(problem.sd),
            tier=_read_only(problem.preference),
            lower=_read_only(minimum),
            upper=_read_only(problem.route_lots.capacity),
            forced=_read_only(forced),
        )
        self._sources = m = len(problem.origins)
        self.stop = np.zeros(1, np.uint8) if stop is None else stop
        self._work = layout.allocate(len(problem.mean), m, len(problem.destinations), self.stop)
        self._state = self._work.graph.state[0]
        committed = self._work.graph.nodes["committed"]
        np.add.at(committed[:m], problem.route_origin[forced], minimum[forced])
        np.add.at(committed[m:], problem.route_destination[forced], minimum[forced])
        self._highest_level = problem.preference[forced].min(initial=np.inf)
        self._scaled_at = -math.inf
        self._changed = True
        self.weight = 0.0  # where the next search starts
        self.angle = math.pi / 4  # likewise, under correlation

    def set_level(self, allowances: Ints, min_preference: float) -> None:
        nodes, m = self._work.graph.nodes, self._sources
        nodes["allowance"] = allowances
        nodes["target"][:m] = allowances[:m] - nodes["committed"][:m]
        nodes["target"][m:] = np.minimum(allowances[m:] + nodes["committed"][m:], 0)
        self.allowances, self.min_preference = allowances, min_preference
        # A remedy for lost precision turns prediction off, for its own level alone.
        if not self._state["scale"]:
            self._scaled_at = -math.inf
        # Preference 0 closes a route at every level.
        self._state["least_tier"] = max(min_preference, math.ulp(0.0))
        self._changed = True

    def set_costs(self, costs: Floats) -> None:
        self._network = self._network._replace(cost=_read_only(costs))
        self._changed = True

    def solve(self, weight: float, follow: float = 0.0) -> Solution:
        """Solve Q(weight). With `follow` = K, the weight may move toward `K / (2 * sd)` first."""
        nodes = self._work.graph.nodes
        if self.stop[0]:
            raise Stopped
        if self.min_preference > self._highest_level:
            raise self._blocked(np.zeros(len(nodes), bool))
        if self._changed and self.allowances.sum() < 0:
            raise self._blocked(np.ones(len(nodes), bool))
        if abs(self.min_preference - self._scaled_at) > _RESCALE_AFTER:
            self._state["scale"], self._scaled_at = self._cost_scale(), self.min_preference
        self._state["weight"] = weight
        status, *figures = solve_flow(self._network, self._work, self._changed, follow)
        self._changed = False
        if status == layout.BLOCKED:
            raise self._blocked(nodes["blocked"] == self._state["cut"])
        if status == layout.STOPPED:
            raise Stopped
        return Solution(float(self._state["weight"]), *figures)

    def shipments(self) -> tuple[Indexes, Ints]:
        """The routes that the last solve uses, in any order, and the lots on each."""
        used, shipping = self._state["used"], self._work.shipping
        routes, lots = shipping.routes[:used].copy(), shipping.flows[:used].copy()
        if not len(self._network.forced):
            return routes, lots
        merged = np.union1d(routes, self._network.forced).astype(np.int32)
        totals = self._network.lower[merged]
        totals[np.searchsorted(merged, routes)] += lots
        return merged, totals

    def prices(self) -> Floats:
        return frozen(self._work.graph.price.copy())

    def save(self) -> tuple[Any, Floats]:
        return self._work.graph.arcs[: self._state["arcs"]].copy(), self.prices()

    def restore(self, arcs: Any, prices: Floats) -> None:
        graph, listed = self._work.graph, self._work.pricing.listed
        listed[graph.arcs["route"][: self._state["arcs"]]] = False
        listed[arcs["route"]] = True
        graph.arcs[: len(arcs)], graph.price[:], self._state["arcs"] = arcs, prices, len(arcs)
        self._changed = True

    def lower_prices(self) -> None:
        """Set the least prices that suit the present flow. Lower prices round less."""
        graph = self._work.graph
        arcs = graph.arcs[: self._state["arcs"]]
        used, unfilled = arcs[arcs["flow"] > 0], arcs[arcs["flow"] < arcs["room"]]
        last_unit = used["linear"] + used["curve"] * (2 * used["flow"] - 1)
        next_unit = unfilled["linear"] + unfilled["curve"] * (2 * unfilled["flow"] + 1)
        price = graph.price
        price[:] = 0
        for _ in range(min(self._sources + 1, _MOST_LOWERING_ROUNDS)):
            np.maximum.at(price, used["head"], price[used["tail"]] + last_unit)
            np.maximum.at(price, unfilled["tail"], price[unfilled["head"]] - next_unit)
        self._state["scale"] = 0.0

    def restart_carefully(self) -> None:
        """Forget all prices and do without prediction, which keeps them as low as they can be."""
        self.restore(self._work.graph.arcs[:0], np.zeros(len(self._work.graph.nodes)))
        self._state["scale"] = 0.0

    def _blocked(self, sites: Mask) -> Blocked:
        return Blocked(Bottleneck.around(self.problem, self.allowances, self.min_preference, sites))

    def _cost_scale(self) -> float:
        """The usual step from a destination's cheapest route to its next."""
        costs = np.full((len(self.problem.destinations), 2), np.inf)
        two_cheapest(self._network, float(self._state["least_tier"]), costs)
        cheapest, second = costs[costs[:, 0] < np.inf].T
        if not len(cheapest):
            return 0.0
        steps = (second - cheapest)[second < np.inf]
        usual = float(np.median(cheapest))
        if not len(steps):
            return usual / 10
        # The cap keeps a step to a "forbidden" cost out of the average.
        return float(np.minimum(steps, usual or 8 * steps.min()).mean())


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    """Arrays come back from a pickle writeable, which is another type and would compile again."""
    return frozen(array.view())


class _CompileListener(event.Listener):
    def __init__(self, notify: Callable[[], None] | None) -> None:
        self._notify = notify

    def on_start(self, _event: Any) -> None:
        notify, self._notify = self._notify, None
        if notify:
            notify()

    def on_end(self, _event: Any) -> None:
        """Nothing to say."""


def load_kernel(on_compile: Callable[[], None] | None) -> None:
    """Load the kernel from its cache, or else call `on_compile` and compile it."""
    if solve_flow.overloads:  # type: ignore[attr-defined]
        return
    flow = WarmFlow(Problem.from_matrices([1], [1], [[1]]))
    flow.set_level(np.array([1, -1]), 0.0)
    with event.install_listener("numba:compile", _CompileListener(on_compile)):
        flow.solve(0.0)
