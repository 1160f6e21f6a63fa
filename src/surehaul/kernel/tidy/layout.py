"""A flow on a few arcs, and the moves that keep its budget under a ceiling."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from surehaul.kernel.compiling import step
from surehaul.kernel.layout import Records

ARC = np.dtype(
    [
        ("tail", "i4"),
        ("head", "i4"),
        ("next", "i8"),  # the next choice at its head
        ("flow", "i8"),
        ("lower", "i8"),
        ("upper", "i8"),
        ("counts", "i8"),  # 1 for a shipment that could be dropped
        ("cost", "f8"),
        ("sd", "f8"),
        ("linear", "f8"),  # near this flow, the budget moves as linear * f + curve * f**2 does
        ("curve", "f8"),
        ("full", "i8"),  # for `gather`: the load at which the arc is worth its fee
        ("toll", "f8"),  # for `gather`, its cost a lot; for `prune`, what emptying it would cost
    ]
)
NODE = np.dtype(
    [
        ("first", "i4"),  # its arcs, in `touching`
        ("last", "i4"),
        ("via", "i4"),  # the arc by which a walk or a search reached it
        ("seen", "i4"),  # the last search that did, or its place on the walk
        ("depth", "i4"),  # in the forest
        ("choice", "i4"),  # the first of the arcs to it from origins, used or not
        ("distance", "f8"),
        ("price", "f8"),
    ]
)
# One arc of a cycle. `way` is 1 if the cycle adds to its flow, and -1 if it takes from it.
MOVE = np.dtype([("arc", "i4"), ("way", "i4"), ("node", "i4")])
HANDOVER = np.dtype([("source", "i8"), ("target", "i8"), ("lots", "i8")])
MOST_HANDOVERS = 5
STATE = np.dtype(
    [
        ("origins", "i8"),
        ("mean", "f8"),
        ("squares", "f8"),  # the sum of (sd * f)**2
        ("spread", "f8"),  # the sum of sd * f
        ("multiplier", "f8"),
        ("correlation", "f8"),
        ("ceiling", "f8"),
        ("searches", "i8"),
    ]
)


class Support(NamedTuple):
    state: Records  # one STATE
    nodes: Records  # the last is the spare one
    arcs: Records  # the first are for what each origin keeps
    touching: NDArray[np.int32]  # arc numbers, grouped by either end
    cycle: Records  # room for a MOVE at every node
    handovers: Records
    queue: NDArray[np.int32]
    stop: NDArray[np.uint8]  # set by another thread; the flow stays within all limits


def allocate(arcs: Records, nodes: int, stop: NDArray[np.uint8]) -> Support:
    return Support(
        np.zeros(1, STATE),
        np.zeros(nodes, NODE),
        arcs,
        np.empty(2 * len(arcs), np.int32),
        np.empty(nodes + 1, MOVE),
        np.empty(MOST_HANDOVERS, HANDOVER),
        np.empty(nodes, np.int32),
        stop,
    )


@step
def measure(support: Support) -> None:
    """Add up the flow's figures, and fit each arc's `linear` and `curve` to them."""
    state = support.state[0]
    state.mean = state.squares = state.spread = 0.0
    for arc in support.arcs:
        state.mean += arc.cost * arc.flow
        state.squares += (arc.sd * arc.flow) ** 2
        state.spread += arc.sd * arc.flow
    sd = _sd(state, state.squares, state.spread)
    steepness = state.multiplier / sd if sd else 0.0
    for arc in support.arcs:
        arc.linear = arc.cost + steepness * state.correlation * state.spread * arc.sd
        arc.curve = steepness / 2 * (1 - state.correlation) * arc.sd**2


@step
def budget(state: Records) -> float:
    return float(state.mean + state.multiplier * _sd(state, state.squares, state.spread))


@step
def _sd(state: Records, squares: float, spread: float) -> float:
    variance = (1 - state.correlation) * squares + state.correlation * spread * spread
    return float(np.sqrt(max(variance, 0.0)))


@step
def index_arcs(support: Support) -> None:
    """List at each node the arcs that may still carry something."""
    nodes, arcs = support.nodes, support.arcs
    for node in nodes:
        node.last = node.seen = 0
    for arc in arcs:
        if arc.flow or not arc.counts:
            nodes[arc.tail].last += 1
            nodes[arc.head].last += 1
    count = 0
    for node in nodes:
        node.first, node.last, count = count, count, count + node.last
    for number in range(len(arcs)):
        arc = arcs[number]
        if arc.flow or not arc.counts:
            for end in (arc.tail, arc.head):
                support.touching[nodes[end].last] = number
                nodes[end].last += 1


@step
def send_around(support: Support, start: int, end: int, lots: int, ceiling: float) -> bool:
    """Move `lots` around `cycle[start:end]`, unless the budget would pass `ceiling`."""
    state, arcs, cycle = support.state[0], support.arcs, support.cycle
    mean = squares = spread = 0.0
    for index in range(start, end):
        arc, change = arcs[cycle[index].arc], cycle[index].way * lots
        mean += arc.cost * change
        squares += arc.sd * arc.sd * change * (2 * arc.flow + change)
        spread += arc.sd * change
    mean, squares, spread = state.mean + mean, state.squares + squares, state.spread + spread
    if not mean + state.multiplier * _sd(state, squares, spread) <= ceiling:
        return False
    state.mean, state.squares, state.spread = mean, squares, spread
    for index in range(start, end):
        arcs[cycle[index].arc].flow += cycle[index].way * lots
    return True
