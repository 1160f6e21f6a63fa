"""Chooses the arcs that searches follow: those whose flow a small move of prices would change."""

import numpy as np

from surehaul.kernel.compiling import step
from surehaul.kernel.layout import Graph, Records
from surehaul.kernel.weighing import marginal_cost, noise

_SAMPLE = 200
FAR = 1e300  # a reach that leaves out only dead ends


@step
def choose_reach(graph: Graph, count: float) -> float:
    """A length that about `count` arcs are under, besides those of length 0."""
    state, price = graph.state[0], graph.price
    stride = (state.arcs // _SAMPLE) | 1
    reach = 0.0
    # Each turn takes the next shortest in the sample.
    for _ in range(int(count / stride) + 1):
        shorter, reach = reach, FAR
        for number in range(0, state.arcs, stride):
            arc = graph.arcs[number]
            length, head = _shortest_move(arc, price), graph.nodes[arc.head]
            if shorter < length < reach and length > noise(price[arc.tail], price[arc.head]):
                dead_end = arc.head >= state.senders and head.last - head.first == 1
                reach = reach if dead_end else length
        if reach == FAR:
            break
    return reach


@step
def focus(graph: Graph, reach: float) -> None:
    """Put the arcs no longer than `reach` first in their groups, and index them by tail.

    Unless `reach` is infinite, sinks with just one are left out: no path leads through them.
    """
    state, nodes, arcs = graph.state[0], graph.nodes, graph.arcs
    for index in range(len(nodes)):
        nodes[index].last_out = 0
    for head in range(len(nodes)):
        node = nodes[head]
        node.last_near = node.last if reach == np.inf else node.first
        for number in range(node.last_near, node.last):
            if _shortest_move(arcs[number], graph.price) <= reach:
                if number != node.last_near:
                    graph.spare[0] = arcs[number]
                    arcs[number] = arcs[node.last_near]
                    arcs[node.last_near] = graph.spare[0]
                node.last_near += 1
        idle = head >= state.senders and node.slack == 0 and reach < np.inf
        if idle and node.last_near - node.first == 1:
            node.last_near = node.first
        for number in range(node.first, node.last_near):
            nodes[arcs[number].tail].last_out += 1
    leaving = 0
    for index in range(len(nodes)):
        node = nodes[index]
        node.first_out, leaving = leaving, leaving + node.last_out
        node.last_out = node.first_out
    for head in range(state.sources, len(nodes)):
        for number in range(nodes[head].first, nodes[head].last_near):
            tail = nodes[arcs[number].tail]
            graph.outgoing[tail.last_out] = number
            tail.last_out += 1


@step
def _shortest_move(arc: Records, price: np.ndarray) -> float:
    middle = marginal_cost(arc) + price[arc.tail] - price[arc.head]
    up, down = middle if arc.flow < arc.room else np.inf, -middle if arc.flow else np.inf
    return float(min(up, down) + arc.curve)
