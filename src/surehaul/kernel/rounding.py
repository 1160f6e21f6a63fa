"""Turns any whole flows into ones with no negative length, keeping the senders' prices."""

import numpy as np

from surehaul.kernel.compiling import signed, step
from surehaul.kernel.layout import NOISE, Graph, Records
from surehaul.kernel.weighing import marginal_cost, noise

_MOST_EXCHANGES = 32  # and two more for each arc
_FEW_ARCS = 16
_NEVER = 1e300  # the cost of a move that an arc has no room for


@step
def settle(graph: Graph) -> None:
    """Let each sink buy its need as cheaply as it can, then count every node's slack."""
    state, nodes, arcs, price = graph.state[0], graph.nodes, graph.arcs, graph.price
    for index in range(len(nodes)):
        nodes[index].slack = nodes[index].target
    for head in range(state.sources, len(nodes)):
        if graph.stop[0]:
            return
        node = nodes[head]
        lacking = -node.target
        for number in range(node.first, node.last):
            lacking -= arcs[number].flow
        settled = head >= state.senders and _exchange(graph, head, lacking)
        if head >= state.senders and price[head] < 0:
            price[head], settled = 0.0, False
        for number in range(node.first, node.last):
            arc = arcs[number]
            if not settled:
                _fit(arc, price)
            node.slack += arc.flow
            nodes[arc.tail].slack -= arc.flow


@step
def _exchange(graph: Graph, head: int, lacking: int) -> bool:
    """Move flow from the sink's dearest unit to its cheapest unused one, until neither gains.

    If that ends soon, sets the sink's price between the two and returns True.
    """
    node, arcs, price, rivals = graph.nodes[head], graph.arcs, graph.price, graph.outgoing
    whole = count = signed(node.last) - signed(node.first)
    for _ in range(_MOST_EXCHANGES + 2 * whole):
        cheapest, dearest, taker, giver = _NEVER / 2, -_NEVER / 2, node.first, node.first
        for place in range(count):
            number = np.uint32(node.first + place) if count == whole else rivals[place]
            next_unit, last_unit = _unit_prices(arcs[number], price)
            if next_unit < cheapest:
                cheapest, taker = next_unit, number
            if last_unit > dearest:
                dearest, giver = last_unit, number
        if dearest == -_NEVER / 2 and cheapest == _NEVER / 2 and count == whole:
            price[head] = 0.0
            return True
        up, down = arcs[taker], arcs[giver]
        if lacking > 0 and cheapest < _NEVER / 2:
            amount = min(lacking, up.room - up.flow)
            up.flow += amount
            lacking -= amount
        elif lacking < 0:
            amount = min(-lacking, down.flow)
            down.flow -= amount
            lacking += amount
        elif dearest - NOISE * abs(dearest) > cheapest:
            even = np.ceil((dearest - cheapest) / (2 * (up.curve + down.curve)))
            amount = int(min(even, up.room - up.flow, down.flow))
            up.flow += amount
            down.flow -= amount
            if count == whole > _FEW_ARCS:
                # Only these can take or give from now on.
                count = 0
                for number in range(node.first, node.last):
                    next_unit, last_unit = _unit_prices(arcs[number], price)
                    rivals[count] = number
                    count += (next_unit < dearest) | (last_unit > cheapest)
        elif count < whole:
            count = whole
        else:
            price[head] = dearest + min((cheapest - dearest) / 2, down.curve)
            return True
    return False


@step
def _unit_prices(arc: Records, price: np.ndarray) -> tuple[float, float]:
    """What the arc's next unit and its last one cost at its head."""
    middle = marginal_cost(arc) + price[arc.tail]
    # Sums in place of branches, which no processor could foresee.
    next_unit = middle + arc.curve + _NEVER * (arc.flow == arc.room)
    return next_unit, middle - arc.curve - _NEVER * (arc.flow == 0)


@step
def _fit(arc: Records, price: np.ndarray) -> None:
    """Give the arc its best flow at these prices, unless its own is as good."""
    gain = price[arc.head] - price[arc.tail] - arc.linear
    if abs(gain - 2 * arc.curve * arc.flow) > arc.curve + noise(price[arc.tail], price[arc.head]):
        arc.flow = round(min(max(gain / (2 * arc.curve), 0.0), arc.room))
