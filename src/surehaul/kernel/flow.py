"""The kernel's entry point."""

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
from surehaul.kernel.compiling import entry, signed, step
from surehaul.kernel.descent import descend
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
from surehaul.kernel.predict import polish, predict
from surehaul.kernel.repair import measure_imbalance, repair
from surehaul.kernel.rounding import settle
from surehaul.kernel.shortlist import start_cold
from surehaul.kernel.simplex import solve_linear
from surehaul.kernel.waste import strip_waste
from surehaul.kernel.weighing import melt, route_lower, weigh_arcs

# Under this imbalance for each sender, shortest paths alone are quicker than a guess.
_WORTH_GUESSING = 3
_FEW_LONG_PATHS = 60  # or under this in all, among many hubs
# Over this, a change moves prices farther than risk does, and the plain flow is found again.
_WORTH_PIVOTING = 25
# Past this many hub nodes most are idle, and Newton's method would wake them one leg at a time.
_MANY_HUBS = 600
_FLOATING = 100  # times an ordinary cost


@entry
def solve_flow(
    network: Network, work: Workspace, changed: bool, multiplier: float
) -> tuple[int, float, float, float, float, float]:
    """Solve Q(state.weight), starting from whatever the workspace holds.

    `changed` says that tiers, allowances or costs differ from the last call's, or that it did not
    end in SOLVED. A positive `multiplier` lets the guess move the weight. Returns the status, the
    flow's mean cost and variance, and the three figures of `lower_bounds`.
    """
    graph, pricing, state = work.graph, work.pricing, work.graph.state[0]
    _prepare(network, graph, pricing, changed)
    may_guess = state.ordinary > 0
    status, since = SOLVED, state.searches
    while not graph.stop[0] and not state.cramped:
        if status == BLOCKED or mark_starved_sinks(graph):
            if not _unblock(network, graph, pricing, since):
                state.cold = 1
                return BLOCKED, np.nan, np.nan, np.nan, np.nan, np.nan
            status, since = SOLVED, state.searches
            continue
        far = may_guess and (state.cold > 0 or _weight_has_jumped(graph))
        if not far:
            settle(graph)
            polish(graph, work.newton)
        if far or (may_guess and _needs_guess(graph)):
            _guess(network, work, changed, multiplier)
            may_guess = False
            continue
        state.cold = 0
        status = repair(graph, work.queue)
        if status == SOLVED and _no_route_is_overdue(network, graph, pricing):
            strip_waste(graph)
            state.solved_weight = state.weight
            mean, variance = _collect(network, graph, work.shipping)
            line, cone, norm = lower_bounds(network, graph, pricing)
            return SOLVED, mean, variance, line, cone, norm
    return STOPPED if graph.stop[0] else CRAMPED, np.nan, np.nan, np.nan, np.nan, np.nan


@step
def _prepare(network: Network, graph: Graph, pricing: Pricing, changed: bool) -> None:
    state = graph.state[0]
    state.cramped = 0
    if changed:
        state.premium, state.scale, state.near = 0.0, 0.0, -1
        refit_arcs(network, graph, pricing)
    weigh_arcs(network, graph)
    if state.cold:
        start_cold(network, graph, pricing)
    else:
        _ground_prices(graph)
    if changed:
        regroup(graph)
    melt(graph)


@step
def _ground_prices(graph: Graph) -> None:
    """When supply equals demand all prices can float up together, and would drown the costs."""
    state, least = graph.state[0], np.inf
    for source in range(state.sources):
        least = min(least, graph.price[source])
    if _FLOATING * state.ordinary < least < np.inf:
        state.near = -1
        for index in range(len(graph.price)):
            graph.price[index] = max(graph.price[index] - least, min(graph.price[index], 0.0))


@step
def _unblock(network: Network, graph: Graph, pricing: Pricing, since: int) -> bool:
    """List routes across the borders of the blocked sets. Returns False if one has none left."""
    if graph.state[0].flooded:
        found = admit_ways_out(network, graph, pricing, since)
    else:
        found = admit_ways_in(network, graph, pricing, since)
    regroup(graph)
    return found


@step
def _has_many_hubs(graph: Graph) -> bool:
    return bool(graph.state[0].senders - graph.state[0].sources > _MANY_HUBS)


@step
def _weight_has_jumped(graph: Graph) -> bool:
    state = graph.state[0]
    return not state.solved_weight / 2 <= state.weight <= 2 * state.solved_weight


@step
def _needs_guess(graph: Graph) -> bool:
    state = graph.state[0]
    enough = _FEW_LONG_PATHS if _has_many_hubs(graph) else _WORTH_GUESSING * state.senders
    return bool(measure_imbalance(graph)[0] > enough)


@step
def _guess(network: Network, work: Workspace, changed: bool, multiplier: float) -> None:
    """Bring flows and prices near the optimum."""
    graph, pricing, state = work.graph, work.pricing, work.graph.state[0]
    by_tree = _has_many_hubs(graph)
    jumped = _weight_has_jumped(graph)
    upset = (
        state.cold > 0 or jumped or measure_imbalance(graph)[0] > _WORTH_PIVOTING * state.senders
    )
    anew = (
        (changed and upset)
        or state.weight < state.solved_weight / 2
        or (by_tree and not state.premium)
    )
    grouped = False
    served = not anew or solve_linear(network, graph, pricing, work.tree)
    if served and (state.weight > 0 or multiplier > 0):
        if by_tree:
            descend(network, graph, pricing, work.tree, multiplier)
        else:
            move = 1.0 if anew or jumped else 2.0 if changed else 0.0
            grouped = predict(network, graph, pricing, work.newton, move, multiplier)
    if not grouped:
        weigh_arcs(network, graph)
        regroup(graph)


@step
def _no_route_is_overdue(network: Network, graph: Graph, pricing: Pricing) -> bool:
    """Price every route. Those that should carry flow join the list."""
    state = graph.state[0]
    listed = state.arcs
    overdue = admit_near(network, graph, pricing, 0.0)
    if state.arcs > listed:
        regroup(graph)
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
            lower = route_lower(network, signed(arc.route))
            mean += network.cost[arc.route] * arc.flow
            variance += arc.variance * arc.flow * (arc.flow + 2 * lower)
            shipping.routes[state.used], shipping.flows[state.used] = arc.route, arc.flow
            state.used += 1
    return mean, variance
