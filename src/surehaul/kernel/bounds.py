"""Lower bounds from prices. They hold for any prices; `docs/method.md` derives them."""

import numpy as np

from surehaul.kernel.compiling import signed, step
from surehaul.kernel.layout import Graph, Network, Pricing
from surehaul.kernel.weighing import route_lower

# Each bound gives up this share of the size of its terms, well over what rounding can cost.
ROUNDING = 64 * 2.0**-53


@step
def lower_bounds(network: Network, graph: Graph, pricing: Pricing) -> tuple[float, float, float]:
    """(line, cone, norm): every flow has `M + weight * V >= line` and `M >= cone - norm * sqrt(V)`.

    `pricing.near` must hold every open route whose ends' prices differ by more than its cost.
    """
    state, nodes, price = graph.state[0], graph.nodes, graph.price
    line, size = (0.0, 0.0), 0.0
    for index in range(len(nodes)):
        term = -nodes[index].allowance * price[index]
        line, size = _add(line, term), size + abs(term)
    cone, squares = line, (0.0, 0.0)
    for index in range(state.near + len(network.forced)):
        is_near = index < state.near
        route = signed(pricing.near[index]) if is_near else network.forced[index - state.near]
        tail, head = network.tail[route], network.head[route]
        if is_near and price[head] - price[tail] < network.cost[route]:
            continue
        difference, error = _add((price[head], 0.0), -price[tail])
        gain = difference - network.cost[route] + error
        low = route_lower(network, route)
        if is_near and (gain <= 0 or low):
            continue
        high = min(nodes[tail].most, nodes[head].most)
        if len(network.upper):
            high = min(high, network.upper[route])
        variance = network.sd[route] ** 2
        curve = state.weight * variance
        flow = float(high if gain > 0 else low)
        if curve > 0:
            flow = min(max(np.rint(gain / (2 * curve)), low), high)
        line = _add(line, (curve * flow - gain) * flow)
        # One unit more may tie with this flow, and a checker's rounding then falls on that.
        size += abs(gain) * (flow + 1) + curve * flow**2
        carried = min(max(gain, 2 * curve * low), 2 * curve * high)
        cone = _add(cone, -max((gain - carried) * low, (gain - carried) * high))
        if carried:
            squares = _add(squares, carried * carried / variance)
    return (
        line[0] + line[1] - ROUNDING * size,
        cone[0] + cone[1] - ROUNDING * size,
        np.sqrt(squares[0] + squares[1]) * (1 + ROUNDING),
    )


@step
def _add(total: tuple[float, float], term: float) -> tuple[float, float]:
    """Add to a (sum, rounding error) pair, by Knuth's error-free sum."""
    rounded = total[0] + term
    part = rounded - total[0]
    return rounded, total[1] + ((total[0] - (rounded - part)) + (term - part))
