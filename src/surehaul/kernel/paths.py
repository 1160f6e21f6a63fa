"""Mends imbalances along shortest paths, without ever leaving a negative length.

A search runs *backward* (sign 1) from nodes in deficit to nodes with slack, and raises the prices
on the way; or *forward* (sign -1) from nodes with unwanted slack to nodes in deficit, or to a site
whose price can fall to zero. It follows the arcs in focus.
"""

from typing import NamedTuple

import numpy as np

from surehaul.kernel.compiling import signed, step
from surehaul.kernel.layout import Graph, Queue, Records
from surehaul.kernel.weighing import marginal_cost, noise

_START = 2**32 - 1  # in place of the arc by which a search came


class Errand(NamedTuple):
    sign: int
    parcel: int  # the least that a path carries
    reach: float  # the farthest to look


@step
def imbalance(graph: Graph, index: int, sign: int) -> int:
    """A node's deficit (sign 1), or its unwanted slack (sign -1). A free site may keep slack."""
    if sign < 0 and _is_free(graph, index):
        return 0
    amount: int = -sign * graph.nodes[index].slack
    return amount


@step
def mend(
    graph: Graph, queue: Queue, errand: Errand, first: int, last: int
) -> tuple[int, int, float]:
    """Search at once from every node in this range that has a parcel to mend, and use the paths.

    Returns how many such nodes there were, how many paths served, and how far prices moved.
    If no search could end, all that it reached is marked as stuck.
    """
    state, nodes, sign = graph.state[0], graph.nodes, errand.sign
    state.searches += 1
    state.done = 0
    for start in range(first, last):
        if imbalance(graph, start, sign) >= errand.parcel:
            nodes[start].distance, nodes[start].via = 0.0, _START
            _finish(graph, queue, start)
    starts = state.done
    if not starts:
        return 0, 0, 0.0
    distance, found = _search(graph, queue, errand, max(starts // 2, 1))
    if not found:
        _mark_stuck(graph, queue, errand)
        return starts, 0, 0.0
    for place in range(state.done):
        index = signed(queue.done[place])
        price = graph.price[index] + sign * max(distance - nodes[index].distance, 0.0)
        graph.price[index] = max(price, 0.0) if _is_site(graph, index) else price
    if state.floored >= 0:
        graph.price[state.floored] = 0.0
    paths = 0
    for place in range(state.done):
        paths += _push(graph, signed(queue.done[place]), errand)
    return starts, paths, distance


@step
def _is_site(graph: Graph, index: int) -> bool:
    return not graph.state[0].sources <= index < graph.state[0].senders


@step
def _is_free(graph: Graph, index: int) -> bool:
    return bool(graph.price[index] == 0 and _is_site(graph, index))


@step
def _finish(graph: Graph, queue: Queue, index: int) -> None:
    state = graph.state[0]
    graph.nodes[index].seen = graph.nodes[index].finished = state.searches
    queue.done[state.done] = index
    state.done += 1


@step
def _search(graph: Graph, queue: Queue, errand: Errand, wanted: int) -> tuple[float, int]:
    """Dijkstra's search, until it has `wanted` goals. Returns its distance, and how many it has.

    A node that is no farther than the one in hand skips the heap. Ties are thus searched breadth
    first, which keeps paths short and apart.
    """
    state, nodes, arcs, price = graph.state[0], graph.nodes, graph.arcs, graph.price
    heap, search, sign, parcel = queue.heap, state.searches, errand.sign, errand.parcel
    distance, limit, goals, size, checked, scanned = 0.0, errand.reach, 0, 0, 0, 0
    state.floored = last_goal = -1
    while True:
        while checked < state.done:
            index = signed(queue.done[checked])
            checked += 1
            if sign * nodes[index].slack >= parcel:
                goals += 1
                # To go on would put a price on supply that is not scarce.
                if goals == wanted or (sign > 0 and _is_free(graph, index)):
                    state.floored = -1
                    return distance, goals
            if sign < 0 and distance + price[index] <= limit and _is_site(graph, index):
                state.floored, last_goal, limit = index, index, distance + price[index]
        if scanned == state.done or limit <= distance:
            while size and nodes[heap[0].node].finished == search:
                size = _pop(heap, nodes, size)
            if size == 0 or heap[0].distance >= limit or limit <= distance:
                if last_goal < 0:
                    return distance, goals
                if nodes[last_goal].finished != search:
                    _finish(graph, queue, last_goal)
                return limit, goals + 1
            distance = heap[0].distance
            _finish(graph, queue, signed(heap[0].node))
            continue
        here = nodes[queue.done[scanned]]
        scanned += 1
        for entering in (True, False):
            way = sign if entering else -sign  # 1 adds flow to these arcs, -1 takes it off
            first, last = (
                (here.first, here.last_near) if entering else (here.first_out, here.last_out)
            )
            for slot in range(first, last):
                number = np.uint32(slot) if entering else graph.outgoing[slot]
                arc = arcs[number]
                other = arc.tail if entering else arc.head
                node = nodes[other]
                middle = marginal_cost(arc) + price[arc.tail] - price[arc.head]
                length = way * middle + arc.curve * parcel
                reach = distance + length
                # One branch in place of four that no processor could foresee.
                if not (
                    (np.uint64(arc.flow + way * parcel) <= np.uint64(arc.room))
                    & (reach < limit)
                    & (node.finished != search)
                    & ((node.seen != search) | (reach < node.distance))
                ):
                    continue
                if length <= noise(price[arc.tail], price[arc.head]) / 4:
                    node.distance, node.via = distance, number
                    _finish(graph, queue, signed(other))
                    continue
                if node.seen != search:
                    node.seen, node.position = search, size
                    size += 1
                node.distance, node.via = reach, number
                _sift_up(heap, nodes, signed(other))
                if wanted == 1 and sign * node.slack >= parcel:
                    state.floored, last_goal, limit = -1, signed(other), reach


@step
def _sift_up(heap: Records, nodes: Records, index: int) -> None:
    position, distance = signed(nodes[index].position), nodes[index].distance
    while position and heap[(position - 1) >> 1].distance > distance:
        heap[position] = heap[(position - 1) >> 1]
        nodes[heap[position].node].position = position
        position = (position - 1) >> 1
    heap[position].node, heap[position].distance = index, distance
    nodes[index].position = position


@step
def _pop(heap: Records, nodes: Records, size: int) -> int:
    """Remove the root, and return the new size."""
    size -= 1
    index, distance = heap[size].node, heap[size].distance
    position, child = 0, 1
    while child < size:
        child += heap[child + 1].distance < heap[child].distance
        if heap[child].distance >= distance:
            break
        heap[position] = heap[child]
        nodes[heap[position].node].position = position
        position, child = child, 2 * child + 1
    heap[position].node, heap[position].distance = index, distance
    nodes[index].position = position
    return size


@step
def _push(graph: Graph, goal: int, errand: Errand) -> bool:
    """Send a parcel between a goal and its start, or more where no arc's length would change.

    Returns False if the node is no goal, or if another path has used part of its own.
    """
    nodes, arcs, sign, parcel = graph.nodes, graph.arcs, errand.sign, errand.parcel
    amount = 2**62 if goal == graph.state[0].floored else sign * nodes[goal].slack
    index = goal
    while amount >= parcel and nodes[index].via != _START:
        arc = arcs[nodes[index].via]
        way = sign if arc.tail == index else -sign
        amount = min(amount, arc.room - arc.flow if way > 0 else arc.flow)
        if 2 * arc.curve * (amount - parcel) > noise(graph.price[arc.tail], graph.price[arc.head]):
            amount = parcel
        if nodes[index].used == graph.state[0].searches and arc.curve > 0:
            return False
        index = signed(arc.head if arc.tail == index else arc.tail)
    amount = min(amount, -sign * nodes[index].slack)
    if amount < parcel:
        return False
    nodes[index].slack += sign * amount
    nodes[goal].slack -= sign * amount
    while goal != index:
        arc = arcs[nodes[goal].via]
        arc.flow += amount * (sign if arc.tail == goal else -sign)
        nodes[goal].used = graph.state[0].searches
        goal = signed(arc.head if arc.tail == goal else arc.tail)
    return True


@step
def _mark_stuck(graph: Graph, queue: Queue, errand: Errand) -> None:
    """Mark the nodes just searched. They are a cut if even smaller parcels could not serve them."""
    state, nodes, sign = graph.state[0], graph.nodes, errand.sign
    spare = 0
    for place in range(state.done):
        node = nodes[queue.done[place]]
        node.stuck = state.searches
        spare += sign * node.slack
        for slot in range(node.first, node.last_near):
            arc = graph.arcs[slot]
            if nodes[arc.tail].seen != state.searches:
                spare += arc.room - arc.flow if sign > 0 else arc.flow
        for slot in range(node.first_out, node.last_out):
            arc = graph.arcs[graph.outgoing[slot]]
            if nodes[arc.head].seen != state.searches:
                spare += arc.flow if sign > 0 else arc.room - arc.flow
    if spare < 0 and errand.reach == np.inf:
        state.cut, state.flooded = state.searches, sign < 0
        for place in range(state.done):
            nodes[queue.done[place]].blocked = state.cut
