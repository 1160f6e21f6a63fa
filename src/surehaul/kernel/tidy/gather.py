"""Merges small shipments by rounding them around cycles.

With a fee, an arc's cost for each lot is least at some load, `full`. Below that load, charge it
that least cost for each lot. This convex envelope is linear, so around any cycle of such *loose*
arcs one direction costs no more. Lots move that way until an arc is empty or full. When no cycle
is left, there are fewer loose arcs than nodes.
"""

import numpy as np

from surehaul.kernel.compiling import entry, step
from surehaul.kernel.layout import Records
from surehaul.kernel.tidy.layout import Support, budget, index_arcs, measure, send_around

# Of the allowance: what the first fee is expected to spend, and what is enough. Pruning does better
# with the rest.
_FIRST_SHARE, _ENOUGH = 0.8, 0.9
_FEE_GROWTH = 1.3


@entry
def gather(support: Support) -> float:
    """Gather at rising fees until most of the allowance is spent. Returns the first fee.

    With next to no allowance, only arcs of linear cost move, and an optimal flow stays optimal.
    """
    state = support.state[0]
    measure(support)
    allowance = max(state.ceiling - budget(state), 0.0)
    fee = first = _fee_that_spends(support, _FIRST_SHARE * allowance)
    while True:
        may_fill = _price_loads(support, fee)
        index_arcs(support)
        for start in range(len(support.nodes)):
            _walk(support, start)
        fee *= _FEE_GROWTH
        left = state.ceiling - budget(state)
        if not (may_fill and left > (1 - _ENOUGH) * allowance and 0 < fee < left):
            return first


@step
def _fee_that_spends(support: Support, amount: float) -> float:
    """The fee at which it would cost `amount` to fill or empty each small load at random."""
    low, high = amount / 1e6, amount
    for _ in range(8):
        fee, spent = np.sqrt(low) * np.sqrt(high), 0.0
        for arc in support.arcs:
            room = min(np.sqrt(fee * arc.curve), arc.curve * arc.upper) - arc.curve * arc.flow
            spent += arc.counts * arc.flow * max(room, 0.0)
        low, high = (fee, high) if spent < amount else (low, fee)
    return float(low)


@step
def _price_loads(support: Support, fee: float) -> bool:
    """Set `full` and `toll`. Returns whether a higher fee would raise any load."""
    may_fill, spare = False, len(support.nodes) - 1
    for arc in support.arcs:
        arc.full, arc.toll = arc.upper, arc.linear
        if arc.counts and arc.flow:
            if arc.curve * arc.upper * arc.upper > fee:
                arc.full = max(int(np.sqrt(fee / arc.curve) + 0.5), 1)
                may_fill |= arc.curve < 100 * fee
            arc.toll += arc.curve * arc.full + fee / arc.full
        elif arc.head == spare and arc.flow:
            # An origin that runs out splits some destination's load, which costs one more fee.
            arc.toll -= fee / arc.upper
        elif arc.curve:
            arc.full = 0
    return may_fill


@step
def _walk(support: Support, start: int) -> None:
    """Walk along loose arcs from `start`, closing each cycle that is met, until none is left."""
    nodes, arcs, path = support.nodes, support.arcs, support.cycle
    depth, at = 0, start
    nodes[at].seen = 1
    while not support.stop[0]:
        number = _next_loose(support, nodes[at], path[depth - 1].arc if depth else -1)
        if number < 0:
            nodes[at].seen = 0
            if not depth:
                return
            depth -= 1
            arcs[path[depth].arc].full, at = 0, path[depth].node
            continue
        arc, move = arcs[number], path[depth]
        move.arc, move.way, move.node = number, 1 if arc.tail == at else -1, at
        at, depth = arc.head if arc.tail == at else arc.tail, depth + 1
        if not nodes[at].seen:
            nodes[at].seen = depth + 1
            continue
        kept = _round(support, nodes[at].seen - 1, depth)
        for index in range(kept + 1, depth):
            nodes[path[index].node].seen = 0
        depth, at = kept, path[kept].node


@step
def _is_loose(arc: Records) -> bool:
    return bool(arc.lower < arc.flow < arc.full)


@step
def _next_loose(support: Support, node: Records, arrival: int) -> int:
    """A loose arc at this node other than `arrival`, or -1. Others leave its list for good."""
    touching, slot = support.touching, node.first
    while slot < node.last:
        number = touching[slot]
        if not _is_loose(support.arcs[number]):
            touching[slot] = touching[node.first]
            node.first += 1
        elif number != arrival:
            return int(number)
        slot += 1
    return -1


@step
def _round(support: Support, start: int, end: int) -> int:
    """Go the cheaper way around the cycle. Returns the place of its first arc that is not loose."""
    arcs, cycle = support.arcs, support.cycle
    slope, forward, backward = 0.0, 1 << 62, 1 << 62
    for index in range(start, end):
        arc, way = arcs[cycle[index].arc], cycle[index].way
        room, load = arc.full - arc.flow, arc.flow - arc.lower
        slope += way * arc.toll
        forward = min(forward, room if way > 0 else load)
        backward = min(backward, load if way > 0 else room)
    lots = forward if slope < 0 else -backward
    if not send_around(support, start, end, lots, support.state[0].ceiling):
        arcs[cycle[end - 1].arc].full = 0
    while _is_loose(arcs[cycle[start].arc]):
        start += 1
    return start
