"""What an arc's units cost at a weight, and the weight that suits a flow."""

import numpy as np

from surehaul.kernel.compiling import signed, step
from surehaul.kernel.layout import NOISE, Graph, Network, Records


@step
def noise(price: float, other: float) -> float:
    """The length that rounding alone can give an arc between these prices."""
    return NOISE * max(abs(price), abs(other))


@step
def route_lower(network: Network, route: int) -> int:
    return network.lower[route] if len(network.lower) else 0


@step
def first_unit_cost(network: Network, route: int, weight: float) -> float:
    curve = weight * network.sd[route] ** 2
    return float(network.cost[route] + curve * (2 * route_lower(network, route) + 1))


@step
def marginal_cost(arc: Records) -> float:
    """Halfway between the cost of its last unit and that of its next, which are `curve` away."""
    return float(arc.linear + 2 * arc.curve * arc.flow)


@step
def weigh_arc(network: Network, arc: Records, weight: float) -> None:
    arc.curve = weight * arc.variance
    arc.linear = network.cost[arc.route] + 2 * arc.curve * route_lower(network, signed(arc.route))


@step
def weigh_arcs(network: Network, graph: Graph) -> None:
    """Fit the listed arcs to the present weight and costs."""
    weight = graph.state[0].weight
    for number in range(graph.state[0].arcs):
        weigh_arc(network, graph.arcs[number], weight)


@step
def melt(graph: Graph) -> None:
    """Keep the whole flows as the fluid ones, from which a guess starts."""
    for number in range(graph.state[0].arcs):
        graph.arcs[number].fluid = graph.arcs[number].flow


@step
def follow_variance(network: Network, graph: Graph, multiplier: float) -> float:
    """Weigh the arcs, at `multiplier / (2 * sd)` for the fluid flow if that is positive.

    Returns how much risk raises marginal costs, summed over all units.
    """
    state = graph.state[0]
    forced = free = 0.0
    for route in network.forced:
        forced += (network.sd[route] * network.lower[route]) ** 2
    for number in range(state.arcs):
        arc = graph.arcs[number]
        # The mean square of a whole flow that averages `fluid`. Traces would inflate the weight.
        if arc.fluid > 0.01:
            part, lower = arc.fluid - np.floor(arc.fluid), route_lower(network, signed(arc.route))
            free += arc.variance * (arc.fluid * (arc.fluid + 2 * lower) + part * (1 - part))
    if multiplier > 0 and forced + free > 0:
        state.weight = multiplier / (2 * np.sqrt(forced + free))
    weigh_arcs(network, graph)
    return float(2 * state.weight * free)
