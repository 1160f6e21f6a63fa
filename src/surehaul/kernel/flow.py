"""The kernel's entry points."""

import numpy as np

from surehaul.kernel.bounds import lower_bounds
from surehaul.kernel.candidates import (
    admit_near,
    admit_ways_in,
    admit_ways_out,
    mark_starved_sinks,
    refit_arcs,
    regroup,
)
from surehaul.kernel.compiling import entry, step
from surehaul.kernel.layout import (
    BLOCKED,
    CRAMPED,
    SOLVED,
    STOPPED,
    Graph,
    Network,
    Pricing,
    Shipping,
    Workspace,
)
from surehaul.kernel.predict import predict
from surehaul.kernel.repair import measure_imbalance, repair
from surehaul.kernel.rounding import price_hubs, settle
from surehaul.kernel.waste import strip_waste

# How far prices are likely to move, in multiples of the scale of costs.
_COLD, _WARM = 4.0, 0.5
# Under this imbalance for each source, shortest paths alone are quicker.
_WORTH_PREDICTING = 3


@entry
def solve_flow(
    network: Network, work: Workspace, changed: bool, multiplier: float
) -> tuple[int, float, float, float, float, float]:
    """Solve Q(state.weight), starting from whatever the workspace holds.

    `changed` says that tiers, allowances or costs differ from the last call's. A positive
    `multiplier` lets the prediction move the weight. Returns the status, the flow's mean cost
    and variance, and the three figures of `lower_bounds`.
    """
    graph, pricing, state = work.graph, work.pricing, work.graph.state[0]
    expected_move = state.scale * (_COLD if state.arcs == 0 else _WARM if changed else 0.0)
    state.cramped = 0
    if state.arcs == 0 and state.senders > state.sources:
        admit_near(network, graph, pricing, 0.0)
        regroup(graph, pricing.spare)
        if not graph.stop[0]:
            price_hubs(graph)
    elif changed:
        refit_arcs(network, graph, pricing)
        regroup(graph, pricing.spare)
    may_predict = state.scale > 0
    status, since = SOLVED, state.searches
    while not graph.stop[0] and not state.cramped:
        if status == BLOCKED or mark_starved_sinks(graph):
            if not (
                admit_ways_out(network, graph, pricing, since)
                if state.flooded
                else admit_ways_in(network, graph, pricing, since, expected_move)
            ):
                return BLOCKED, np.nan, np.nan, np.nan, np.nan, np.nan
            regroup(graph, pricing.spare)
            status, since = SOLVED, state.searches
            continue
        settle(graph)
        if may_predict and measure_imbalance(graph)[0] > _WORTH_PREDICTING * state.senders:
            predict(network, graph, pricing, work.newton, expected_move, multiplier)
            settle(graph)
            may_predict = False
        status = STOPPED if graph.stop[0] else repair(graph, work.heap)
        if status == SOLVED and _no_route_is_overdue(network, graph, pricing):
            strip_waste(graph)
            mean, variance = _collect(network, graph, work.shipping)
            line, cone, norm = lower_bounds(network, graph, pricing)
            return SOLVED, mean, variance, line, cone, norm
    return STOPPED if graph.stop[0] else CRAMPED, np.nan, np.nan, np.nan, np.nan, np.nan


@entry
def two_cheapest(network: Network, least_tier: float, costs: np.ndarray) -> None:
    """Fill `costs` (nodes by 2, all inf) with each node's two lowest distinct open costs."""
    for route in range(len(network.cost)):
        head, cost = network.head[route], network.cost[route]
        if cost < costs[head, 1] and network.tier[route] >= least_tier:
            if cost < costs[head, 0]:
                costs[head, 0], costs[head, 1] = cost, costs[head, 0]
            elif cost > costs[head, 0]:
                costs[head, 1] = cost


@step
def _no_route_is_overdue(network: Network, graph: Graph, pricing: Pricing) -> bool:
    """Price every route. Those that should carry flow join the list."""
    state = graph.state[0]
    listed = state.arcs
    overdue = admit_near(network, graph, pricing, 0.0)
    if state.arcs > listed:
        regroup(graph, pricing.spare)
    return overdue == 0 and not state.cramped and not graph.stop[0]


@step
def _collect(network: Network, graph: Graph, shipping: Shipping) -> tuple[float, float]:
    """Record the arcs in use, and return the whole flow's mean cost and variance."""
    state = graph.state[0]
    mean = variance = 0.0
    for route in network.forced:
        mean += network.cost[route] * network.lower[route]
        variance += (network.sd[route] * network.lower[route]) ** 2
    state.used = 0
    for number in range(state.arcs):
        arc = graph.arcs[number]
        if arc.flow:
            mean += arc.cost * arc.flow
            variance += arc.variance * arc.flow * (arc.flow + 2 * arc.lower)
            shipping.routes[state.used], shipping.flows[state.used] = arc.route, arc.flow
            state.used += 1
    return mean, variance
