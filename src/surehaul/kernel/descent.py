"""Adds risk to the simplex method's flows, by sending round each cycle just what pays.

The tree's prices are then its links' marginal costs. This is quick while few arcs outside the
tree share a load, however long the paths are.
"""

from surehaul.kernel.compiling import signed, step
from surehaul.kernel.layout import NO_ARC, Graph, Network, Pricing, Records
from surehaul.kernel.shortlist import admit_cheapest
from surehaul.kernel.simplex import (
    read_flows,
    read_prices,
    release_sources,
    set_premium,
    trades_with_root,
)
from surehaul.kernel.tree import pivot, read_arc, reprice, tree_price
from surehaul.kernel.weighing import follow_variance, marginal_cost

_MOST_ROUNDS = 30
_MOST_SWEEPS = 8  # in one round


@step
def descend(
    network: Network, graph: Graph, pricing: Pricing, tree: Records, multiplier: float
) -> None:
    """Go on from the last tree and the fluid flows. The list needs regrouping afterwards."""
    state = graph.state[0]
    for _ in range(_MOST_ROUNDS):
        follow_variance(network, graph, multiplier)
        _reload(graph, pricing, tree)
        pivots = _sweep(graph, tree, read_prices(graph, tree))
        trading = trades_with_root(tree)
        if trading:
            set_premium(graph, tree, 4 * state.premium)
        tolerance = read_prices(graph, tree)
        read_flows(graph, tree)
        added = admit_cheapest(network, graph, pricing, -tolerance)
        if graph.stop[0] or state.cramped or not (pivots or added):
            break


@step
def _reload(graph: Graph, pricing: Pricing, tree: Records) -> None:
    """Fit the tree to arcs that have other numbers, weights or flows by now."""
    arcs, number_of, graph.state[0].near = graph.arcs, pricing.near, -1
    for number in range(graph.state[0].arcs):
        arcs[number].flow = min(round(arcs[number].fluid), arcs[number].room)
        number_of[arcs[number].route] = number
    for index in range(len(graph.nodes)):
        if tree[index].arc != NO_ARC:
            read_arc(tree, arcs, index, signed(number_of[tree[index].route]))
    reprice(tree, len(tree) - 1)


@step
def _sweep(graph: Graph, tree: Records, tolerance: float) -> int:
    """Pivot on every arc that seems to pay. Prices go stale on the way, but `pivot` checks."""
    total = 0
    for _ in range(_MOST_SWEEPS):
        pivots = release_sources(graph, tree, tolerance)
        for number in range(graph.state[0].arcs):
            arc = graph.arcs[number]
            length = marginal_cost(arc) + tree_price(tree, arc.tail) - tree_price(tree, arc.head)
            gain = max(-length * (arc.flow < arc.room), length * (arc.flow > 0)) - arc.curve
            if gain > tolerance and tree[arc.tail].arc != number and tree[arc.head].arc != number:
                start, end = (arc.tail, arc.head) if length < 0 else (arc.head, arc.tail)
                pivots += pivot(tree, graph.arcs, number, signed(start), signed(end))
        reprice(tree, len(tree) - 1)
        total += pivots
        if not pivots or graph.stop[0]:
            break
    return total
