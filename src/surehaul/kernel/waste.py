"""Takes out of an optimal flow what travels for nothing, as goods on free arcs may."""

from surehaul.kernel.compiling import signed, step
from surehaul.kernel.layout import Graph


@step
def strip_waste(graph: Graph) -> None:
    """Remove every path that brings a sink more than it needs, and every cycle.

    Costs are never negative, so these are free, and the flow stays optimal at the same prices.
    """
    state, nodes = graph.state[0], graph.nodes
    for index in range(state.sources, len(nodes)):
        nodes[index].via, nodes[index].position = nodes[index].first, 0
    for sink in range(state.senders, len(nodes)):
        while nodes[sink].slack > 0 and _strip_one(graph, sink, True):
            pass
    for hub in range(state.sources, state.senders):
        while _strip_one(graph, hub, False):
            pass


@step
def _strip_one(graph: Graph, start: int, from_sources: bool) -> bool:
    """Walk upstream from `start` to a source, or round a cycle, and remove what was found.

    A node's `via` is its first entering arc that may still lead to either. Its `position` is one
    more than the node that the walk came from, or 0 off the walk. Returns False if none does.
    """
    state, nodes, arcs = graph.state[0], graph.nodes, graph.arcs
    current = start
    nodes[start].position = start + 1
    while True:
        node = nodes[current]
        if node.via == node.last:
            previous, node.position = node.position - 1, 0
            if current == start:
                return False
            current = previous
            nodes[current].via += 1
            continue
        tail = signed(arcs[node.via].tail)
        if arcs[node.via].flow == 0 or (tail < state.sources and not from_sources):
            node.via += 1
        elif tail < state.sources or nodes[tail].position:
            break
        else:
            nodes[tail].position, current = current + 1, tail
    end = start if tail < state.sources else tail
    amount = nodes[start].slack if tail < state.sources else arcs[node.via].flow
    for removing in (False, True):
        index = current
        while True:
            arc = arcs[nodes[index].via]
            amount = amount if removing else min(amount, arc.flow)
            arc.flow -= amount * removing
            if index == end:
                break
            index = nodes[index].position - 1
    nodes[tail].slack += amount
    nodes[end].slack -= amount
    while nodes[start].position:
        previous, nodes[current].position = nodes[current].position - 1, 0
        current = previous
    return True
