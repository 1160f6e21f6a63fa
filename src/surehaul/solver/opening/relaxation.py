"""Lower bounds on the budget while some gates are undecided: one level, in the kernel's form."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from surehaul.base.arrays import Floats, Ints, Mask, frozen
from surehaul.kernel.bounds import ROUNDING
from surehaul.kernel.compiling import announcing
from surehaul.kernel.layout import Records
from surehaul.kernel.opening import layout
from surehaul.kernel.opening.ascent import ascend
from surehaul.model.certificate import Pricing
from surehaul.model.gates import OPEN, States, most_useful, pass_links, senders, supplies_needed
from surehaul.model.risk import Risk
from surehaul.solver.level import costs_at, multiplier_at
from surehaul.solver.warm_flow import WarmFlow

# A call's own time, in the kernel's units of work.
_CALL_WORK = 40_000


class Ascent(NamedTuple):
    """Every plan has `fixed + M + weight * V >= value`, in lots. Arrays are by gate."""

    value: float
    pricing: Pricing
    s: float  # of the average flow
    chosen: Mask  # open in the bound
    share: Floats  # how often it was
    flipped: Floats  # the value if an undecided gate goes the other way
    ships: Mask  # it would carry something at these prices


class Relaxation:
    """Each node's arcs are a block. A hub with no stock is one node, with its throughput as the
    block's capacity. At an origin, and at such a hub's dispatch, the block's toll sets the price.
    """

    def __init__(self, flow: WarmFlow, risk: Risk, scale: float) -> None:
        """`scale` is a usual budget, in lots."""
        graph, m = flow.problem.graph, len(flow.problem.origins)
        self._graph, self._risk, self._origins = graph, risk, m
        most, minimum = most_useful(graph, flow.allowances), graph.ranges()[0]
        passes = np.arange(len(graph.tail))[pass_links(graph)]
        has_stock = np.bincount(graph.head[graph.routes :], minlength=graph.nodes) > 1
        self._passes = passes = passes[~has_stock[graph.head[passes]]]
        # Where each node's balance is priced, and what a lot pays to get from there to the node.
        self._priced, self._handling = np.arange(graph.nodes), np.zeros(graph.nodes)
        self._priced[graph.head[passes]] = graph.tail[passes]
        self._handling[graph.head[passes]] = graph.cost[passes]

        is_open = (graph.preference >= flow.min_preference) & (graph.preference > 0)
        self.supplies, self.lacking = supplies_needed(graph, flow.allowances, is_open)
        is_listed = is_open & (most > 0)
        is_listed[passes] = False
        sender, listed = senders(graph), np.flatnonzero(is_listed)
        self._listed = listed = listed[np.argsort(sender[listed], kind="stable")]
        arcs = np.zeros(len(listed), layout.ARC)
        arcs["tail"], arcs["head"] = self._priced[graph.tail[listed]], graph.head[listed]
        arcs["variance"], arcs["lower"] = graph.sd[listed] ** 2, minimum[listed]
        arcs["room"] = most[listed] - minimum[listed]

        capacity = np.full(graph.nodes, np.inf)
        capacity[:m], capacity[graph.head[passes]] = flow.allowances[:m], most[passes]
        self._senders = np.concatenate([np.arange(m), np.arange(graph.sites, graph.nodes)])
        self._gates = np.searchsorted(self._senders, graph.gates.node)
        blocks = np.zeros(len(self._senders), layout.BLOCK)
        blocks["first"] = np.searchsorted(sender[listed], self._senders)
        blocks["last"] = np.searchsorted(sender[listed], self._senders, "right")
        committed = np.bincount(graph.tail[listed], arcs["lower"], graph.nodes)
        blocks["capacity"] = (capacity - committed)[self._senders]
        blocks["supply"][self._gates], blocks["state"] = self.supplies, OPEN
        blocks["fixed"][self._gates] = graph.gates.cost / flow.problem.unit
        blocks["counts"][self._gates] = 1

        nodes = self._nodes(flow, arcs, most)
        self._kernel = layout.allocate(nodes, blocks, arcs, flow.stop)
        self._state = state = self._kernel.state[0]
        state["demand"], state["scale"] = self.lacking, scale
        state["most_open"] = -1 if graph.gates.most is None else min(graph.gates.most, len(blocks))
        self._volume = float(minimum.sum() - flow.allowances[m:].sum())
        state["margin"] = 0.03 * scale / (self._volume or 1)
        self._is_priced = nodes["pace"] > 0
        self._forced_variance = float(arcs["variance"] @ arcs["lower"] ** 2)
        self.turn(0.0)
        dearest = (arcs["cost"] + risk.multiplier * graph.sd[listed]) @ most[listed]
        # Well above any plan's budget.
        self.ceiling = 2 * float(dearest + blocks["fixed"].sum()) + scale

    def _nodes(self, flow: WarmFlow, arcs: Records, most: Ints) -> Records:
        graph, m = self._graph, self._origins
        nodes = np.zeros(graph.nodes, layout.NODE)
        usual = -graph.node_allowances(flow.allowances).astype(np.float64)
        usual[:m] = 0
        sent, received = (
            np.bincount(arcs[end], arcs["lower"], graph.nodes) for end in ("tail", "head")
        )
        nodes["need"][m:] = (usual + sent - received)[m:]
        if hubs := len(flow.problem.hubs):
            # A hub in use carries a few times its even share, if it can.
            reach = np.repeat(np.bincount(graph.head, most, graph.nodes)[graph.sites + 1 :: 2], 2)
            usual[graph.sites :] = reach.clip(1, max(3 * usual.sum() / hubs, 1))
            usual[graph.head[self._passes]] = 0
            nodes["least"][graph.sites :] = -np.inf
        np.divide(1, usual, out=nodes["pace"], where=usual > 0)
        return nodes

    @property
    def work(self) -> int:
        return int(self._state["work"])

    def turn(self, angle: float) -> None:
        """Bound the independent problem at this angle from now on."""
        graph, arcs = self._graph, self._kernel.arcs
        self._angle = angle
        self.multiplier = multiplier_at(self._risk, angle) * (1 - ROUNDING)
        costs = costs_at(graph, self._risk, angle)[self._listed]
        arcs["cost"] = costs + self._handling[graph.tail[self._listed]]
        self._forced_mean = float(arcs["cost"] @ arcs["lower"])
        self._state["work"] += 5 * len(arcs)

    def ascend(
        self, states: States, prices: Floats, weight: float, enough: float, steps: int
    ) -> Ascent:
        """Raise the bound from these prices, for about so many steps or until it is `enough`."""
        kernel, state = self._kernel, self._state
        kernel.blocks["state"][self._gates] = states
        np.multiply(prices, self._is_priced, out=kernel.price)
        state["weight"] = weight
        state["work"] += _CALL_WORK
        forced = self._forced_mean + weight * self._forced_variance
        value = ascend(kernel, enough * (1 + 2e-12) - forced + 2 * self._slack(), steps)
        gates, forced = kernel.blocks[self._gates], forced - self._slack()
        prices = kernel.price[self._priced] + self._handling
        prices[self._senders] += kernel.blocks["toll"]
        return Ascent(
            _shaded(value + forced),
            Pricing(weight, self._angle, frozen(prices)),
            math.sqrt(max(state["variance"] + self._forced_variance, 0.0)),
            gates["chosen"] > 0,
            gates["share"],
            _shaded(gates["flipped"] + forced),
            gates["load"] > 0,
        )

    def _slack(self) -> float:
        """Well over what the rounding of prices can cost a bound, here or in the checker."""
        highest = float(np.abs(self._kernel.price).max())
        return 1e-13 * highest * self._volume * (len(self._senders) + 8)


def _shaded(value: Any) -> Any:
    """Less the rounding of its sums. A negative bound says nothing, and is never claimed."""
    return value * (1 - 1e-12)


def load_opening(on_compile: Callable[[], None] | None) -> None:
    """Load these loops from their cache, or else call `on_compile` and compile them."""
    if ascend.overloads:  # type: ignore[attr-defined]
        return
    nodes, blocks, arcs = (np.zeros(0, kind) for kind in (layout.NODE, layout.BLOCK, layout.ARC))
    with announcing(on_compile):
        ascend(layout.allocate(nodes, blocks, arcs, np.ones(1, np.uint8)), 0.0, 0)
