"""Evens out the loads on the arcs in use, one cycle of a spanning forest at a time."""

import numpy as np

from surehaul.kernel.compiling import step
from surehaul.kernel.tidy.layout import Support, budget, index_arcs, measure, send_around

_SWEEPS = 4


@step
def balance(support: Support) -> None:
    """The budget only falls. Afterwards the nodes' prices suit the forest's arcs."""
    measure(support)
    index_arcs(support)
    state, nodes, arcs = support.state[0], support.nodes, support.arcs
    for _ in range(_SWEEPS):
        _plant_forest(support)
        before = budget(state)
        for number in range(len(arcs)):
            arc = arcs[number]
            is_in_forest = nodes[arc.tail].via == number or nodes[arc.head].via == number
            if not is_in_forest and (arc.flow or not arc.counts):
                _even_out(support, _close_cycle(support, number))
        if budget(state) == before:
            return
    _plant_forest(support)


@step
def _plant_forest(support: Support) -> None:
    """Breadth first along arcs with lots to give, from the spare node before any other."""
    nodes, arcs, queue = support.nodes, support.arcs, support.queue
    for node in nodes:
        node.depth = node.via = -1
    for root in range(len(nodes) - 1, -1, -1):
        if nodes[root].depth >= 0:
            continue
        nodes[root].depth, queue[0], done, size = 0, root, 0, 1
        while done < size:
            at, done = queue[done], done + 1
            for slot in range(nodes[at].first, nodes[at].last):
                arc = arcs[support.touching[slot]]
                way, other = (1, arc.head) if arc.tail == at else (-1, arc.tail)
                node = nodes[other]
                if node.depth < 0 and arc.flow > arc.lower:
                    node.depth, node.via = nodes[at].depth + 1, support.touching[slot]
                    node.price = nodes[at].price + way * (arc.linear + 2 * arc.curve * arc.flow)
                    queue[size], size = other, size + 1


@step
def _close_cycle(support: Support, number: int) -> int:
    """Put in `cycle` this arc and the forest's way back. Returns its length, or 0 for none."""
    nodes, arcs, cycle = support.nodes, support.arcs, support.cycle
    cycle[0].arc, cycle[0].way = number, 1
    ahead, behind, moves = arcs[number].head, arcs[number].tail, 1
    while ahead != behind:
        climbs = nodes[ahead].depth >= nodes[behind].depth
        at = ahead if climbs else behind
        if nodes[at].via < 0:
            return 0
        arc = arcs[nodes[at].via]
        parent = arc.head if arc.tail == at else arc.tail
        cycle[moves].arc, cycle[moves].way = nodes[at].via, 1 if (arc.tail == at) == climbs else -1
        ahead, behind = (parent, behind) if climbs else (ahead, parent)
        moves += 1
    return moves


@step
def _even_out(support: Support, moves: int) -> None:
    slope, curve, forward, backward = 0.0, 0.0, 1 << 62, 1 << 62
    for index in range(moves):
        arc, way = support.arcs[support.cycle[index].arc], support.cycle[index].way
        room = arc.upper - arc.flow if arc.flow or not arc.counts else 0
        slope, curve = slope + way * (arc.linear + 2 * arc.curve * arc.flow), curve + arc.curve
        forward = min(forward, room if way > 0 else arc.flow - arc.lower)
        backward = min(backward, arc.flow - arc.lower if way > 0 else room)
    if abs(slope) > curve:
        lots = int(min(max(np.rint(-slope / (2 * curve)), -backward), forward))
        send_around(support, 0, moves, lots, budget(support.state[0]))
