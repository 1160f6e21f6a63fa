"""Guesses prices and flows from the problem without risk, by the network simplex method.

It starts from the present prices, and each sink from its cheapest offer. A node that is then short
buys the rest from the root, at a *premium* over its price, and one with too much sells at a
discount. The premium grows until nobody trades with the root. Unlike one huge penalty, this keeps
prices near their end, so the first pivots are not wasted.

Pivots look at the listed arcs alone. Between rounds, one pass lists the most promising routes.
"""

import numpy as np

from surehaul.kernel.compiling import signed, step
from surehaul.kernel.layout import DEAREST, NO_ARC, NOISE, Graph, Network, Pricing, Records
from surehaul.kernel.shortlist import admit_cheapest
from surehaul.kernel.tree import (
    UNLIMITED,
    attach,
    pivot,
    read_arc,
    record_flow,
    reprice,
    tree_price,
)
from surehaul.kernel.weighing import melt

# In multiples of an ordinary cost.
_TOLERANCE, _LEAST_PREMIUM = 1e-10, 0.02
# While routes are still being listed, a round ends once no more than this share of blocks pivot.
_FEW_BLOCKS = 0.15


@step
def solve_linear(network: Network, graph: Graph, pricing: Pricing, tree: Records) -> bool:
    """Leave the flows and prices of least expected cost. The list needs regrouping afterwards.

    Returns False if it gave up, as it does when some need is met only at `DEAREST`, or not at all.
    """
    state = graph.state[0]
    _plant(network, graph, tree)
    tolerance, added, trading = read_prices(graph, tree), 1, True
    for _ in range(100 + len(tree)):
        pivots, settled = _pivot_on_list(graph, tree, tolerance, _FEW_BLOCKS * (added > 0))
        trading = trades_with_root(tree)
        if trading:
            if state.premium > DEAREST * state.ordinary:
                break
            set_premium(graph, tree, state.premium * (2 if pivots else 16))
        tolerance = read_prices(graph, tree)
        added = admit_cheapest(network, graph, pricing, trading * state.premium / 2 - tolerance)
        # Risk will move the prices anyway, so the last few routes can wait.
        near_enough = (settled and not added) or (state.weight > 0 and 2 * added < state.senders)
        if graph.stop[0] or state.cramped or (near_enough and not trading):
            break
    read_prices(graph, tree)
    read_flows(graph, tree)
    return not (trading or graph.stop[0] or state.cramped)


@step
def _plant(network: Network, graph: Graph, tree: Records) -> None:
    """Build the first tree, at a premium of two usual steps from a cheapest offer to the next."""
    state, nodes, arcs = graph.state[0], graph.nodes, graph.arcs
    root, dearest = len(nodes), DEAREST * state.ordinary
    for index in range(root + 1):
        branch = tree[index]
        branch.parent, branch.child, branch.children, branch.arc = root, root + 1, 0, NO_ARC
        branch.price, branch.rise, branch.curve, branch.depth = 0.0, 0.0, 0.0, 0
    for index in range(root):
        nodes[index].slack = nodes[index].target
        tree[index].centre = min(max(graph.price[index], 0.0), dearest)
    steps, choices = 0.0, 0
    for head in range(state.sources, root):
        node = nodes[head]
        cheapest, second, chosen = np.inf, np.inf, 0
        for number in range(node.first, node.last):
            arc = arcs[number]
            arc.flow, arc.linear, arc.curve = 0, network.cost[arc.route], 0.0
            offer = arc.linear + tree[arc.tail].centre
            second = min(second, max(cheapest, offer))
            if offer < cheapest:
                cheapest, chosen = offer, signed(number)
        if second < dearest:
            steps, choices = steps + min(second - cheapest, state.ordinary), choices + 1
        if head >= state.senders and cheapest < dearest:
            tree[head].centre = cheapest
            if 0 < -node.target <= arcs[chosen].room:
                arcs[chosen].flow = -node.target
                nodes[arcs[chosen].tail].slack += node.target
                read_arc(tree, arcs, head, chosen)
    for index in range(root):
        branch, slack = tree[index], nodes[index].slack
        if branch.arc == NO_ARC:
            branch.up, branch.down = (UNLIMITED, slack) if slack >= 0 else (-slack, UNLIMITED)
            branch.rise = branch.centre
        attach(tree, index, root if branch.arc == NO_ARC else signed(arcs[branch.arc].tail))
    set_premium(graph, tree, max(2 * steps / max(choices, 1), _LEAST_PREMIUM * state.ordinary))


@step
def _trade(branch: Records) -> int:
    """1 if the node buys from the root, -1 if it is paid for selling to it, and else 0."""
    if branch.arc != NO_ARC:
        return 0
    return 1 if branch.down > branch.up else -1 if branch.down > 0 and branch.rise > 0 else 0


@step
def trades_with_root(tree: Records) -> bool:
    traders = 0
    for index in range(len(tree) - 1):
        traders += _trade(tree[index]) != 0
    return traders > 0


@step
def set_premium(graph: Graph, tree: Records, premium: float) -> None:
    graph.state[0].premium = premium
    for index in range(len(tree) - 1):
        trade = _trade(tree[index])
        if trade:
            tree[index].rise = max(tree[index].centre + trade * premium, 0.0)
    reprice(tree, len(tree) - 1)


@step
def _pivot_on_list(graph: Graph, tree: Records, tolerance: float, few: float) -> tuple[int, bool]:
    """Pivot on the best arc of each block, until no more than a share `few` of them have one.

    Returns how many pivots that took, and whether none is left.
    """
    state, arcs = graph.state[0], graph.arcs
    # Longer blocks find better pivots, which are dearer where more senders hang in the tree.
    block = max(int(np.sqrt(max(state.arcs / 4, 8 * state.senders))), 8)
    total = pivots = 0
    for _ in range(100 + len(tree)):
        pivots = release_sources(graph, tree, tolerance)
        for first in range(0, state.arcs, block):
            shortest, best = -tolerance, NO_ARC
            for number in range(np.uint32(first), np.uint32(min(first + block, state.arcs))):
                arc = arcs[number]
                length = arc.linear + tree_price(tree, arc.tail) - tree_price(tree, arc.head)
                length = -length if arc.flow else length
                if length < shortest:
                    shortest, best = length, signed(number)
            if best != NO_ARC:
                arc = arcs[best]
                start, end = (arc.head, arc.tail) if arc.flow else (arc.tail, arc.head)
                pivots += pivot(tree, arcs, best, signed(start), signed(end))
        total += pivots
        if pivots * block <= few * state.arcs or graph.stop[0]:
            break
    return total, pivots == 0


@step
def release_sources(graph: Graph, tree: Records, tolerance: float) -> int:
    """Let each source whose price is negative keep some of its supply. Returns how many did."""
    pivots = 0
    for source in range(graph.state[0].sources):
        if tree_price(tree, np.uint32(source)) < -tolerance:
            pivots += pivot(tree, graph.arcs, signed(NO_ARC), source, len(tree) - 1)
    return pivots


@step
def read_prices(graph: Graph, tree: Records) -> float:
    """Copy the tree's prices. Returns the gain under which a pivot at them may be an illusion."""
    largest = 0.0
    for index in range(len(graph.nodes)):
        graph.price[index] = tree_price(tree, np.uint32(index))
        largest = max(largest, abs(graph.price[index]))
    return float(_TOLERANCE * graph.state[0].ordinary + NOISE * largest)


@step
def read_flows(graph: Graph, tree: Records) -> None:
    """Copy the tree's flows. Only an idle hub has a negative price, and 0 suits it as well."""
    for index in range(len(graph.nodes)):
        record_flow(tree, graph.arcs, index)
        graph.price[index] = max(graph.price[index], 0.0)
    melt(graph)
