"""The cheapest way to send all of an arc's lots along other arcs that are in use."""

import numpy as np

from surehaul.kernel.compiling import step
from surehaul.kernel.layout import Records
from surehaul.kernel.tidy.layout import Support

# A search gives up after about this many arcs, of which one node counts for only so many.
_MOST_ARCS, _MOST_ARCS_EACH = 240, 16


@step
def length(arc: Records, nodes: Records, way: int, lots: int) -> float:
    """What it costs to move `lots` along the arc, or against it, beyond the prices of its ends."""
    unit = arc.linear + 2 * arc.curve * arc.flow + nodes[arc.tail].price - nodes[arc.head].price
    return float((way * unit + arc.curve * lots) * lots)


@step
def find_detour(support: Support, number: int, horizon: float) -> int:
    """Put in `cycle` the cheapest way found to empty this arc, and return its length.

    Sets the arc's `toll`: the cycle's cost for each arc that it empties, or else when to try again.
    """
    nodes, arcs, cycle = support.nodes, support.arcs, support.cycle
    dropped = arcs[number]
    lots, cost = dropped.flow, length(dropped, nodes, -1, dropped.flow)
    lies_beyond = _search(support, number, horizon - cost)
    if nodes[dropped.tail].seen != support.state[0].searches:
        dropped.toll = horizon if lies_beyond else np.inf
        return 0
    cycle[0].arc, cycle[0].way = number, -1
    at, moves, emptied = dropped.tail, 1, 1
    while at != dropped.head:
        arc, move = arcs[nodes[at].via], cycle[moves]
        move.arc, move.way = nodes[at].via, 1 if arc.tail == at else -1
        cost += length(arc, nodes, move.way, lots)
        emptied += arc.counts and arc.flow + move.way * lots == 0
        at, moves = arc.head if arc.tail == at else arc.tail, moves + 1
    dropped.toll = cost / emptied
    return moves


@step
def _search(support: Support, dropped: int, limit: float) -> bool:
    """Dijkstra's search, backward from this arc's head to its tail, for a way for all its lots.

    Returns whether a higher `limit` would have let it see more.
    """
    state, nodes, arcs, queue = support.state[0], support.nodes, support.arcs, support.queue
    lots, start, goal = arcs[dropped].flow, arcs[dropped].head, arcs[dropped].tail
    state.searches += 1
    nodes[start].seen, nodes[start].distance, queue[0] = state.searches, 0.0, start
    size, scanned, lies_beyond = 1, 0, False
    while size and scanned < _MOST_ARCS:
        # The queue stays too short for a heap to pay.
        nearest = 0
        for slot in range(1, size):
            if nodes[queue[slot]].distance < nodes[queue[nearest]].distance:
                nearest = slot
        at, size = queue[nearest], size - 1
        queue[nearest], distance = queue[size], nodes[at].distance
        if distance >= limit:
            return True
        scanned += min(nodes[at].last - nodes[at].first, _MOST_ARCS_EACH)
        for slot in range(nodes[at].first, nodes[at].last):
            number = support.touching[slot]
            arc = arcs[number]
            way, other = (1, arc.tail) if arc.head == at else (-1, arc.head)
            fits = arc.lower <= arc.flow + way * lots <= arc.upper
            if number == dropped or not fits or (arc.counts and not arc.flow):
                continue
            reach, node = distance + max(length(arc, nodes, way, lots), 0.0), nodes[other]
            lies_beyond |= reach >= limit
            if reach >= limit or (node.seen == state.searches and reach >= node.distance):
                continue
            if other == goal:
                limit = reach
            elif node.seen != state.searches:
                queue[size], size = other, size + 1
            node.seen, node.distance, node.via = state.searches, reach, number
    return lies_beyond and not size
