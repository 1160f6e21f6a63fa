"""Lists a few promising routes for each node, where prices are too rough to go by a margin."""

import numpy as np

from surehaul.kernel.candidates import admit_near, enlist, may_join, regroup
from surehaul.kernel.compiling import signed, step
from surehaul.kernel.layout import DEAREST, NO_ARC, Graph, Network, Pricing

_GOLDEN = 0.6180339887498949  # its multiples spread evenly, in step with no size of matrix
_MOST_LEGS = 100


@step
def start_cold(network: Network, graph: Graph, pricing: Pricing) -> None:
    """Forget the prices, and list routes to start from. The list needs regrouping afterwards."""
    state = graph.state[0]
    for index in range(len(graph.nodes)):
        graph.price[index] = 0.0
    if state.senders > state.sources:
        admit_near(network, graph, pricing, 0.0)
        regroup(graph)
        _price_hubs(graph)
    admit_cheapest(network, graph, pricing, DEAREST * state.ordinary)
    # The cheapest may all start at the same few senders, so add some from all over.
    routes, place = len(network.cost), 0.0
    for _ in range(min(len(graph.nodes) + 4 * state.senders, routes)):
        place += _GOLDEN - (place + _GOLDEN >= 1)
        route = min(int(place * routes), routes - 1)
        affordable = network.cost[route] <= DEAREST * state.ordinary
        if affordable and may_join(network, graph, pricing, route):
            enlist(network, graph, pricing, route)


@step
def admit_cheapest(network: Network, graph: Graph, pricing: Pricing, longest: float) -> int:
    """List each node's two shortest routes in and its shortest out, if under `longest`.

    Lengths here ignore risk. Returns how many routes that adds.
    """
    price, ceiling, picks = graph.price, pricing.ceiling, pricing.picks
    for index in range(len(picks)):
        pick = picks[index]
        pick.first = pick.second = pick.out = NO_ARC
        pick.offer = ceiling[index] = price[index] + longest
        pick.length = longest
    least_tier = graph.state[0].least_tier
    for route in range(len(network.cost)):
        tail, head = network.tail[route], network.head[route]
        offer = network.cost[route] + price[tail]
        length = offer - price[head]
        promising = (offer < ceiling[head]) | (length < picks[tail].length)
        if not promising & (network.tier[route] >= least_tier):
            continue
        if not may_join(network, graph, pricing, route):
            continue
        pick = picks[head]
        if offer < pick.offer:
            ceiling[head], pick.second = pick.offer, pick.first
            pick.offer, pick.first = offer, route
        elif offer < ceiling[head]:
            ceiling[head], pick.second = offer, route
        if length < picks[tail].length:
            picks[tail].length, picks[tail].out = length, route
    listed = graph.state[0].arcs
    for index in range(len(picks)):
        for picked in (picks[index].first, picks[index].second, picks[index].out):
            if picked != NO_ARC and not pricing.listed[picked]:
                enlist(network, graph, pricing, signed(picked))
    return int(graph.state[0].arcs - listed)


@step
def _price_hubs(graph: Graph) -> None:
    """Set each hub's price to about the least cost of reaching it."""
    state, arcs, price = graph.state[0], graph.arcs, graph.price
    for hub in range(state.sources, state.senders):
        price[hub] = np.inf
    dearest = 0.0
    for _ in range(_MOST_LEGS):
        lowered = False
        for number in range(graph.nodes[state.senders - 1].last):
            arc = arcs[number]
            offer = price[arc.tail] + arc.linear
            if offer < price[arc.head]:
                price[arc.head], dearest, lowered = offer, max(dearest, offer), True
        if not lowered:
            break
    for hub in range(state.sources, state.senders):
        price[hub] = min(price[hub], dearest)
