"""Keeps the list of candidate arcs short, and finds the routes that it lacks."""

import numpy as np

from surehaul.kernel.compiling import signed, step
from surehaul.kernel.layout import NOISE, Graph, Network, Pricing, Records

# A blocked set takes no route this many times dearer than its cheapest way out. That keeps
# "forbidden" costs such as 1e32 out of the prices until there is no other way.
_DEAREST_WAY_OUT = 1e3


@step
def route_lower(network: Network, route: int) -> int:
    return network.lower[route] if len(network.lower) else 0


@step
def route_room(network: Network, route: int, need: int) -> int:
    """One more than the sink needs, so that an arc that serves it alone still sets its price."""
    room = need + 1 if need else 0
    if len(network.upper):
        room = min(room, network.upper[route] - route_lower(network, route))
    return room


@step
def first_unit_cost(network: Network, route: int, weight: float) -> float:
    curve = weight * network.sd[route] ** 2
    return float(network.cost[route] + curve * (2 * route_lower(network, route) + 1))


@step
def weigh_arc(arc: Records, weight: float) -> None:
    arc.curve = weight * arc.variance
    arc.linear = arc.cost + 2 * arc.curve * arc.lower


@step
def admit_near(network: Network, graph: Graph, pricing: Pricing, margin: float) -> int:
    """List every open route within `margin` of use. Returns how many new ones are overdue."""
    sources = graph.state[0].sources
    for sink in range(len(pricing.ceiling)):
        price = graph.price[sources + sink]
        pricing.ceiling[sink] = price + margin + NOISE * abs(price)
    return _admit(network, graph, pricing)


@step
def admit_ways_out(
    network: Network, graph: Graph, pricing: Pricing, since: int, margin: float
) -> bool:
    """List the routes within `margin` of the cheapest into the sets blocked after search `since`.

    Returns False if the set marked `state.cut` has none left: then it is a true cut.
    """
    state, nodes, ceiling = graph.state[0], graph.nodes, pricing.ceiling
    for sink in range(len(ceiling)):
        ceiling[sink] = np.inf if nodes[state.sources + sink].blocked > since else -np.inf
    for route in range(len(network.cost)):
        sink, tail = network.sink[route], network.tail[route]
        if network.cost[route] + graph.price[tail] < ceiling[sink]:
            head = nodes[state.sources + sink]
            if (
                network.tier[route] >= state.least_tier
                and not pricing.listed[route]
                and nodes[tail].blocked != head.blocked
                and route_room(network, route, -head.target) > 0
            ):
                offer = first_unit_cost(network, route, state.weight) + graph.price[tail]
                ceiling[sink] = min(ceiling[sink], offer)
    cheapest = np.inf
    for sink in range(len(ceiling)):
        if nodes[state.sources + sink].blocked == state.cut:
            cheapest = min(cheapest, ceiling[sink])
    if cheapest == np.inf:
        return False
    for sink in range(len(ceiling)):
        if ceiling[sink] > _DEAREST_WAY_OUT * (cheapest + state.scale):
            ceiling[sink] = -np.inf
        else:
            ceiling[sink] = ceiling[sink] * (1 + NOISE) + margin
    _admit(network, graph, pricing)
    return True


@step
def mark_starved_sinks(graph: Graph) -> bool:
    """Mark as blocked the sinks whose arcs, even if full, would not meet their need."""
    state = graph.state[0]
    state.searches += 1
    for head in range(state.sources, len(graph.nodes)):
        node = graph.nodes[head]
        lacking = -node.target
        for number in range(node.first, node.last):
            lacking -= graph.arcs[number].room
            if lacking <= 0:
                break
        if lacking > 0:
            node.blocked = state.cut = state.searches
    return bool(state.cut == state.searches)


@step
def refit_arcs(network: Network, graph: Graph, pricing: Pricing) -> None:
    """Fit the list to new tiers, allowances or costs. It needs regrouping afterwards."""
    state = graph.state[0]
    kept = 0
    for number in range(state.arcs):
        arc = graph.arcs[number]
        arc.room = route_room(network, arc.route, -graph.nodes[arc.head].target)
        if arc.room == 0 or network.tier[arc.route] < state.least_tier:
            pricing.listed[arc.route] = False
            continue
        arc.flow = min(arc.flow, arc.room)
        arc.cost = network.cost[arc.route]
        graph.arcs[kept] = arc
        kept += 1
    state.arcs = kept


@step
def drop_distant(graph: Graph, pricing: Pricing, margin: float) -> None:
    """Unlist idle arcs more than `margin` from use. The list needs regrouping afterwards."""
    state = graph.state[0]
    kept = 0
    for number in range(state.arcs):
        arc = graph.arcs[number]
        length = arc.linear + arc.curve + graph.price[arc.tail] - graph.price[arc.head]
        if arc.fluid == 0 and length > margin:
            pricing.listed[arc.route] = False
        else:
            graph.arcs[kept] = arc
            kept += 1
    state.arcs = kept


@step
def regroup(graph: Graph, spare: Records) -> None:
    """Sort the arcs by head and index them by tail, by counting."""
    if graph.stop[0]:
        return
    state, nodes, arcs = graph.state[0], graph.nodes, graph.arcs
    for index in range(len(nodes)):
        nodes[index].last = 0
    for number in range(state.arcs):
        nodes[arcs[number].tail].last += 1
        nodes[arcs[number].head].last += 1
        spare[number] = arcs[number]
    start = 0
    for index in range(len(nodes)):
        node = nodes[index]
        node.first = start % state.arcs if state.arcs else 0
        start += node.last
        node.last = node.first
    for number in range(state.arcs):
        head, tail = nodes[spare[number].head], nodes[spare[number].tail]
        arcs[head.last] = spare[number]
        graph.outgoing[tail.last] = head.last
        head.last += 1
        tail.last += 1


@step
def _admit(network: Network, graph: Graph, pricing: Pricing) -> int:
    """List the open routes whose first unit, at its tail's price, is within the sink's ceiling."""
    state, price, ceiling = graph.state[0], graph.price, pricing.ceiling
    least_tier = state.least_tier
    near = 0
    for route in range(len(network.cost)):
        if network.cost[route] + price[network.tail[route]] <= ceiling[network.sink[route]]:
            pricing.near[near] = route
            near += network.tier[route] >= least_tier
    state.near = near
    overdue = 0
    for index in range(near):
        route = signed(pricing.near[index])
        if pricing.listed[route] or graph.stop[0]:
            continue
        tail, sink = network.tail[route], network.sink[route]
        head = state.sources + sink
        offer = first_unit_cost(network, route, state.weight) + price[tail]
        room = route_room(network, route, -graph.nodes[head].target)
        if room == 0 or offer > ceiling[sink]:
            continue
        arc = graph.arcs[state.arcs]
        arc.route, arc.tail, arc.head, arc.room = route, tail, head, room
        arc.cost, arc.variance = network.cost[route], network.sd[route] ** 2
        arc.lower, arc.flow, arc.fluid, arc.conductance = route_lower(network, route), 0, 0.0, 0.0
        weigh_arc(arc, state.weight)
        pricing.listed[route] = True
        state.arcs += 1
        overdue += offer < price[head] * (1 - NOISE)
    return overdue
