"""Keeps the list of candidate arcs short, and finds the routes that it lacks."""

import numpy as np

from surehaul.kernel.compiling import signed, step
from surehaul.kernel.layout import NOISE, Graph, Network, Pricing
from surehaul.kernel.weighing import first_unit_cost, noise, route_lower, weigh_arc

# A blocked set takes no route this many times dearer than its cheapest way out. That keeps
# "forbidden" costs such as 1e32 out of the prices until there is no other way.
_DEAREST_WAY_OUT = 1e3
# Routes into hubs are all listed, up to this many times an ordinary cost from use.
_HORIZON = 1e3


@step
def route_room(network: Network, graph: Graph, route: int) -> int:
    room: int = graph.nodes[network.head[route]].room
    if len(network.upper):
        room = min(room, network.upper[route] - route_lower(network, route))
    return room


@step
def admit_near(network: Network, graph: Graph, pricing: Pricing, margin: float) -> int:
    """List every open route within `margin` of use. Returns how many new ones are overdue."""
    state = graph.state[0]
    for head in range(state.sources, len(graph.nodes)):
        price = graph.price[head]
        reach = margin if head >= state.senders else max(margin, _HORIZON * state.ordinary)
        pricing.ceiling[head] = price + reach + NOISE * abs(price)
    return _admit(network, graph, pricing)


@step
def admit_ways_in(network: Network, graph: Graph, pricing: Pricing, since: int) -> bool:
    """List the cheapest routes into the sets blocked after search `since`.

    Returns False if the set marked `state.cut` has none left: then it is a true cut.
    """
    state, nodes, ceiling = graph.state[0], graph.nodes, pricing.ceiling
    for head in range(len(nodes)):
        ceiling[head] = np.inf if nodes[head].blocked > since else -np.inf
    for route in range(len(network.cost)):
        head, tail = network.head[route], network.tail[route]
        if (
            network.cost[route] + graph.price[tail] < ceiling[head]
            and nodes[tail].blocked != nodes[head].blocked
            and may_join(network, graph, pricing, route)
        ):
            offer = first_unit_cost(network, route, state.weight) + graph.price[tail]
            ceiling[head] = min(ceiling[head], offer)
    cheapest = np.inf
    for head in range(len(nodes)):
        if nodes[head].blocked == state.cut:
            cheapest = min(cheapest, ceiling[head])
    if cheapest == np.inf:
        return False
    for head in range(len(nodes)):
        if abs(ceiling[head]) > _DEAREST_WAY_OUT * (abs(cheapest) + state.ordinary):
            ceiling[head] = -np.inf
        else:
            ceiling[head] += NOISE * abs(ceiling[head])
    _admit(network, graph, pricing)
    return True


@step
def admit_ways_out(network: Network, graph: Graph, pricing: Pricing, since: int) -> bool:
    """Like `admit_ways_in`, for sets of hubs that cannot pass on what minimums bring them."""
    state, nodes = graph.state[0], graph.nodes
    cheapest = np.inf
    for listing in (False, True):
        for route in range(len(network.cost)):
            mark = nodes[network.tail[route]].blocked
            if (
                mark > since
                and nodes[network.head[route]].blocked != mark
                and may_join(network, graph, pricing, route)
            ):
                cost = first_unit_cost(network, route, state.weight)
                if listing and cost <= _DEAREST_WAY_OUT * (cheapest + state.ordinary):
                    enlist(network, graph, pricing, route)
                elif mark == state.cut:
                    cheapest = min(cheapest, cost)
        if cheapest == np.inf:
            return False
    return True


@step
def mark_starved_sinks(graph: Graph) -> bool:
    """Mark as blocked the sinks whose arcs, even if full, would not meet their need."""
    state = graph.state[0]
    state.searches += 1
    for head in range(state.senders, len(graph.nodes)):
        node = graph.nodes[head]
        lacking = -node.target
        for number in range(node.first, node.last):
            lacking -= graph.arcs[number].room
            if lacking <= 0:
                break
        if lacking > 0:
            node.blocked = state.cut = state.searches
            state.flooded = 0
    return bool(state.cut == state.searches)


@step
def refit_arcs(network: Network, graph: Graph, pricing: Pricing) -> None:
    """Fit the list to new tiers, allowances or costs. It needs regrouping afterwards."""
    state = graph.state[0]
    kept = 0
    for number in range(state.arcs):
        arc = graph.arcs[number]
        arc.room = route_room(network, graph, signed(arc.route))
        if arc.room == 0 or network.tier[arc.route] < state.least_tier:
            pricing.listed[arc.route] = False
            continue
        arc.flow = min(arc.flow, arc.room)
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
        if arc.fluid == 0 and length > margin and arc.head >= state.senders:
            pricing.listed[arc.route] = False
        else:
            graph.arcs[kept] = arc
            kept += 1
    state.arcs = kept


@step
def regroup(graph: Graph) -> None:
    """Sort the arcs by head, by counting."""
    state, nodes, arcs, spare = graph.state[0], graph.nodes, graph.arcs, graph.spare
    for index in range(len(nodes)):
        nodes[index].last = 0
    for number in range(state.arcs):
        nodes[arcs[number].head].last += 1
        spare[number] = arcs[number]
    start = 0
    for index in range(len(nodes)):
        node = nodes[index]
        node.first, start = start, start + node.last
        node.last = node.first
    for number in range(state.arcs):
        head = nodes[spare[number].head]
        arcs[head.last] = spare[number]
        head.last += 1


@step
def _admit(network: Network, graph: Graph, pricing: Pricing) -> int:
    """List the open routes whose first unit, at its tail's price, is within its head's ceiling."""
    state, price, ceiling = graph.state[0], graph.price, pricing.ceiling
    if not _near_is_complete(graph, pricing):
        _find_near(network, graph, pricing)
    overdue = 0
    for index in range(state.near):
        route = signed(pricing.near[index])
        tail, head = network.tail[route], network.head[route]
        if (network.cost[route] + price[tail] > ceiling[head]) | pricing.listed[route]:
            continue
        if graph.stop[0] or not may_join(network, graph, pricing, route):
            continue
        offer = first_unit_cost(network, route, state.weight) + price[tail]
        if offer <= ceiling[head]:
            enlist(network, graph, pricing, route)
            overdue += offer < price[head] - noise(price[tail], price[head])
    return overdue


@step
def _near_is_complete(graph: Graph, pricing: Pricing) -> bool:
    """Whether prices have moved so little that no other route can be within the ceilings."""
    state, price = graph.state[0], graph.price
    if state.near < 0:
        return False
    fall = 0.0
    for tail in range(state.senders):
        before = pricing.old_price[tail]
        fall = max(fall, before - price[tail] + noise(before, price[tail]))
    for head in range(state.sources, len(price)):
        ceiling = pricing.ceiling[head]
        if ceiling + fall + noise(ceiling, fall) >= pricing.old_ceiling[head]:
            return False
    return True


@step
def _find_near(network: Network, graph: Graph, pricing: Pricing) -> None:
    """The one pass over all routes. It looks a little further, so as to serve the next calls."""
    state, price, ceiling = graph.state[0], graph.price, pricing.old_ceiling
    for index in range(len(price)):
        pricing.old_price[index] = price[index]
        ceiling[index] = pricing.ceiling[index] + state.leeway
    least_tier, near = state.least_tier, 0
    for route in range(len(network.cost)):
        if network.cost[route] + price[network.tail[route]] <= ceiling[network.head[route]]:
            pricing.near[near] = route
            near += network.tier[route] >= least_tier
    state.near = near


@step
def may_join(network: Network, graph: Graph, pricing: Pricing, route: int) -> bool:
    return bool(
        not pricing.listed[route]
        and network.tier[route] >= graph.state[0].least_tier
        and route_room(network, graph, route) > 0
    )


@step
def enlist(network: Network, graph: Graph, pricing: Pricing, route: int) -> None:
    state = graph.state[0]
    if state.arcs == len(graph.arcs):
        state.cramped = 1
        return
    arc = graph.arcs[state.arcs]
    arc.route, arc.tail, arc.head = route, network.tail[route], network.head[route]
    arc.variance, arc.room = network.sd[route] ** 2, route_room(network, graph, route)
    arc.flow, arc.fluid = 0, 0.0
    weigh_arc(network, arc, state.weight)
    pricing.listed[route] = True
    state.arcs += 1
