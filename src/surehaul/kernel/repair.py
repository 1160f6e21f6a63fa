"""Mends all imbalances, from any flows that have no negative length.

Most are a few units, which tiny moves of prices put right. So searches first follow only the arcs
that such moves could affect, and the rest are settled afterwards. If that does not end soon, they
follow every arc. Large imbalances then move in large parcels first (capacity scaling), so the work
grows only with the logarithm of the quantities.
"""

import numpy as np

from surehaul.kernel.compiling import signed, step
from surehaul.kernel.focus import FAR, choose_reach, focus
from surehaul.kernel.layout import BLOCKED, SOLVED, STOPPED, Graph, Queue
from surehaul.kernel.paths import Errand, imbalance, mend
from surehaul.kernel.rounding import settle
from surehaul.kernel.weighing import marginal_cost, noise

_FOCUS = 8  # arcs for each sender, at first
_FEW_UNITS = 4  # take less time than choosing a focus does
_MOST_TOGETHER = 40
_LEAST_YIELD = 16  # searching together pays while it serves one start in this many


@step
def repair(graph: Graph, queue: Queue) -> int:
    """Returns SOLVED, STOPPED, or BLOCKED with the sets that the arcs cannot serve marked."""
    state = graph.state[0]
    total, _ = measure_imbalance(graph)
    count, reach = float(_FOCUS * state.senders), 0.0
    while _FEW_UNITS < total <= state.arcs and 2 * count < state.arcs and reach < FAR:
        reach = choose_reach(graph, count)
        focus(graph, reach)
        if _mend_together(graph, queue, reach):
            _mend_each(graph, queue, signed(1), reach, state.arcs)
        settle(graph)
        before, total = total, measure_imbalance(graph)[0]
        count *= 1.5 if total > 0.7 * before else 1.0
    if graph.stop[0]:
        return STOPPED
    return _mend_on_all_arcs(graph, queue, total) if total else SOLVED


@step
def measure_imbalance(graph: Graph) -> tuple[float, int]:
    """The total, and the largest at any node."""
    total, largest = 0.0, 0
    for index in range(len(graph.nodes)):
        slack = graph.nodes[index].slack
        if slack:
            amount = imbalance(graph, index, 1 if slack < 0 else -1)
            total, largest = total + amount, max(largest, amount)
    return total, largest


@step
def _mend_on_all_arcs(graph: Graph, queue: Queue, total: float) -> int:
    focus(graph, np.inf)
    if total > graph.state[0].senders:
        _mend_together(graph, queue, np.inf)
    # On certain costs one path can carry any amount, so a large imbalance may be quick to mend.
    status = _mend_each(graph, queue, signed(1), np.inf, signed(3))
    parcel = _first_parcel(graph)
    while status == SOLVED and parcel:
        status = _mend_each(graph, queue, parcel, np.inf, signed(2**62))
        parcel //= 2
        if status == SOLVED and parcel:
            _refine(graph, parcel)
    return status


@step
def _mend_together(graph: Graph, queue: Queue, reach: float) -> bool:
    """Search from all imbalances at once while that pays. False if prices have moved by `reach`."""
    moved = 0.0
    for _ in range(_MOST_TOGETHER):
        starts = paths = 0
        for sign in (1, -1):
            errand = Errand(sign, signed(1), reach)
            searched, served, distance = mend(graph, queue, errand, signed(0), len(graph.nodes))
            starts, paths, moved = starts + searched, paths + served, moved + distance
        if moved > reach:
            return False
        if paths <= 2 or paths * _LEAST_YIELD < starts or graph.stop[0]:
            break
    return True


@step
def _mend_each(graph: Graph, queue: Queue, parcel: int, reach: float, most_searches: int) -> int:
    state, nodes = graph.state[0], graph.nodes
    since = state.searches
    for sign in (1, -1):
        for start in range(len(nodes)):
            for _ in range(most_searches):
                if imbalance(graph, start, sign) < parcel or nodes[start].stuck > since:
                    break
                if graph.stop[0]:
                    return STOPPED
                mend(graph, queue, Errand(sign, parcel, reach), start, start + 1)
        if state.cut > since:
            return BLOCKED
    return SOLVED


@step
def _first_parcel(graph: Graph) -> int:
    """Each halving of the parcel unsettles the arcs that share a load, so few units go singly."""
    state = graph.state[0]
    total, largest = measure_imbalance(graph)
    if total <= 4 * state.senders:
        return min(largest, 1)
    sharing = 4 * state.senders
    for head in range(state.senders, len(graph.nodes)):
        used = 0
        for number in range(graph.nodes[head].first, graph.nodes[head].last):
            used += graph.arcs[number].flow > 0
        sharing += max(used - 1, 0)
    parcel = 1
    while 4 * parcel <= largest and total > parcel * sharing:
        parcel *= 2
    return parcel


@step
def _refine(graph: Graph, parcel: int) -> None:
    """After halving the parcel, one move on each arc removes any negative length."""
    price = graph.price
    for number in range(graph.state[0].arcs):
        arc = graph.arcs[number]
        middle = marginal_cost(arc) + price[arc.tail] - price[arc.head]
        if abs(middle) > arc.curve * parcel + noise(price[arc.tail], price[arc.head]):
            amount = parcel if middle < 0 else -parcel
            if 0 <= arc.flow + amount <= arc.room:
                arc.flow += amount
                graph.nodes[arc.tail].slack -= amount
                graph.nodes[arc.head].slack += amount
