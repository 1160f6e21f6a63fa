"""Mends imbalances along shortest paths, without ever leaving a negative length.

A search runs *backward* from a node in deficit to one with slack, and raises the prices on the
way; or *forward* from a node with unwanted slack to one in deficit, or to a site whose price
can fall to zero. Large imbalances are moved in large parcels first (capacity scaling), so the
work grows only with the logarithm of the quantities.
"""

import numpy as np

from surehaul.kernel.candidates import noise
from surehaul.kernel.compiling import signed, step
from surehaul.kernel.layout import BLOCKED, NOISE, SOLVED, STOPPED, Graph, Records


@step
def repair(graph: Graph, heap: Records) -> int:
    """Returns SOLVED, STOPPED, or BLOCKED with the sets that the arcs cannot serve marked."""
    state, nodes = graph.state[0], graph.nodes
    parcel = 1
    total, largest = measure_imbalance(graph)
    # Each halving of the parcel unsettles many arcs, so a few units a source go one by one.
    while 4 * parcel <= largest and total > 2 * parcel * state.senders:
        parcel *= 2
    while True:
        since = state.searches
        for sign in (1, -1):
            for start in range(len(nodes)):
                while _imbalance(graph, start, sign) >= parcel and nodes[start].stuck <= since:
                    if graph.stop[0]:
                        return STOPPED
                    _mend(graph, heap, start, sign, parcel)
            if state.cut > since:
                return BLOCKED
        if parcel == 1:
            return SOLVED
        parcel //= 2
        _refine(graph, parcel)


@step
def measure_imbalance(graph: Graph) -> tuple[float, int]:
    """The total, and the largest at any node."""
    total, largest = 0.0, 0
    for index in range(len(graph.nodes)):
        amount = max(_imbalance(graph, index, 1), _imbalance(graph, index, -1))
        total += amount
        largest = max(largest, amount)
    return total, largest


@step
def _imbalance(graph: Graph, index: int, sign: int) -> int:
    """A node's deficit (sign 1), or its unwanted slack (sign -1). A free site may keep slack."""
    if sign < 0 and graph.price[index] == 0 and _is_site(graph, index):
        return 0
    amount: int = -sign * graph.nodes[index].slack
    return amount


@step
def _is_site(graph: Graph, index: int) -> bool:
    return not graph.state[0].sources <= index < graph.state[0].senders


@step
def _refine(graph: Graph, parcel: int) -> None:
    """After halving the parcel, one move on each arc removes any negative length."""
    for number in range(graph.state[0].arcs):
        arc = graph.arcs[number]
        head_price = graph.price[arc.head]
        middle = arc.linear + 2 * arc.curve * arc.flow + graph.price[arc.tail] - head_price
        if abs(middle) > arc.curve * parcel + noise(graph.price[arc.tail], head_price):
            amount = parcel if middle < 0 else -parcel
            if 0 <= arc.flow + amount <= arc.room:
                arc.flow += amount
                graph.nodes[arc.tail].slack -= amount
                graph.nodes[arc.head].slack += amount


@step
def _mend(graph: Graph, heap: Records, start: int, sign: int, parcel: int) -> None:
    """Move at least one parcel of `start`'s imbalance, or mark all that it reaches as stuck."""
    goal, distance, done = _search(graph, heap, start, sign, parcel)
    if goal < 0:
        _mark_stuck(graph, heap, done, sign)
        return
    for index in range(len(heap) - done, len(heap)):
        graph.price[heap[index].node] += sign * (distance - heap[index].distance)
    amount = -sign * graph.nodes[start].slack
    if sign * graph.nodes[goal].slack >= parcel:
        amount = min(amount, sign * graph.nodes[goal].slack)
    else:
        graph.price[goal] = 0.0
    if sign < 0:
        for index in range(len(heap) - done, len(heap)):
            if _is_site(graph, signed(heap[index].node)):
                graph.price[heap[index].node] = max(graph.price[heap[index].node], 0.0)
    _push(graph, start, goal, sign, parcel, amount)


@step
def _search(
    graph: Graph, heap: Records, start: int, sign: int, parcel: int
) -> tuple[int, float, int]:
    """Dijkstra's search. Returns the goal (-1 if none), its distance, and how many nodes are done.

    Done nodes are stacked from the far end of `heap`, where the queue never reaches.
    """
    state, nodes, arcs, price = graph.state[0], graph.nodes, graph.arcs, graph.price
    state.searches += 1
    search = state.searches
    goal, limit = -1, np.inf
    if sign < 0 and _is_site(graph, start):
        goal, limit = start, price[start]
    nodes[start].seen = search
    heap[0].node, heap[0].distance = start, 0.0
    size, done = 1, 0
    while size and heap[0].distance < limit:
        current, distance = heap[0].node, heap[0].distance
        size -= 1
        _sift_down(heap, nodes, size)
        done += 1
        heap[len(heap) - done].node, heap[len(heap) - done].distance = current, distance
        nodes[current].position = -1
        here = nodes[current]
        for entering in (True, False):
            way = sign if entering else -sign  # 1 adds flow to these arcs, -1 takes it off
            first, last = (here.first, here.last) if entering else (here.first_out, here.last_out)
            for slot in range(first, last):
                number = np.uint32(slot) if entering else graph.outgoing[slot]
                arc = arcs[number]
                if not 0 <= arc.flow + way * parcel <= arc.room:
                    continue
                middle = arc.linear + 2 * arc.curve * arc.flow + price[arc.tail] - price[arc.head]
                reach = distance + max(way * middle + arc.curve * parcel, 0.0)
                if reach >= limit:
                    continue
                other = arc.tail if entering else arc.head
                node = nodes[other]
                if node.seen != search:
                    node.seen, node.position = search, size
                    size += 1
                elif node.position < 0 or reach >= node.distance:
                    continue
                node.distance, node.via = reach, number
                _sift_up(heap, nodes, other)
                if sign * node.slack >= parcel:
                    goal, limit = signed(other), reach
                elif sign < 0 and reach + price[other] < limit and _is_site(graph, signed(other)):
                    goal, limit = signed(other), reach + price[other]
    return goal, limit, done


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
def _sift_down(heap: Records, nodes: Records, size: int) -> None:
    """Fill the root with the entry at `size`, which has just left the heap's end."""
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


@step
def _push(graph: Graph, start: int, goal: int, sign: int, parcel: int, amount: int) -> None:
    """Send one parcel along the path, or up to `amount` where no arc's length would change."""
    nodes, arcs = graph.nodes, graph.arcs
    for sending in (False, True):
        index = goal
        while index != start:
            arc = arcs[nodes[index].via]
            way = sign if arc.tail == index else -sign
            if sending:
                arc.flow += way * amount
            else:
                amount = min(amount, arc.room - arc.flow if way > 0 else arc.flow)
                if 2 * arc.curve * (amount - parcel) > NOISE * abs(graph.price[arc.head]):
                    amount = parcel
            index = signed(arc.head if arc.tail == index else arc.tail)
    nodes[start].slack += sign * amount
    nodes[goal].slack -= sign * amount


@step
def _mark_stuck(graph: Graph, heap: Records, done: int, sign: int) -> None:
    """Mark the nodes just searched. They are a cut if even smaller parcels could not serve them."""
    state, nodes = graph.state[0], graph.nodes
    spare = 0
    for index in range(len(heap) - done, len(heap)):
        node = nodes[heap[index].node]
        node.stuck = state.searches
        spare += sign * node.slack
        for slot in range(node.first, node.last):
            arc = graph.arcs[slot]
            if nodes[arc.tail].seen != state.searches:
                spare += arc.room - arc.flow if sign > 0 else arc.flow
        for slot in range(node.first_out, node.last_out):
            arc = graph.arcs[graph.outgoing[slot]]
            if nodes[arc.head].seen != state.searches:
                spare += arc.flow if sign > 0 else arc.room - arc.flow
    if spare < 0:
        state.cut, state.flooded = state.searches, sign < 0
        for index in range(len(heap) - done, len(heap)):
            nodes[heap[index].node].blocked = state.cut
