"""Guesses the optimal prices from the continuous problem.

Real instances are nearly linear, and routes with sd = 0 wholly so, which defeats Newton's method
as it is. So each stage adds a pull toward the previous stage's flows, just enough to give every
arc a curvature of `smoothing / need`. The pull vanishes at the optimum, so a warm start is
disturbed only where the problem changed. Smoothing is a price, and shrinks from stage to stage.

The constants were tuned on the benchmark families. They affect speed alone.
"""

import numpy as np

from surehaul.kernel.candidates import admit_near, drop_distant, regroup, weigh_arc
from surehaul.kernel.compiling import step
from surehaul.kernel.layout import Graph, Network, Newton, Pricing
from surehaul.kernel.newton import choose_step, respond

_MOST_STAGES = 40
_MOST_STEPS = 8  # in one stage
_MOST_BACKTRACKS = 6
_STAGE_RATIO = 4
# In multiples of the scale of costs.
_FINEST, _COARSEST, _LEAST_MARGIN = 0.02, 1e4, 0.4


@step
def predict(
    network: Network,
    graph: Graph,
    pricing: Pricing,
    newton: Newton,
    smoothing: float,
    multiplier: float,
) -> None:
    """Leave whole flows and prices near the optimum.

    A positive `multiplier` K makes the weight follow `K / (2 * sqrt(variance))` on the way.
    """
    state = graph.state[0]
    finest = _FINEST * state.scale
    need = 0.0
    for head in range(state.senders, len(graph.nodes)):
        need -= graph.nodes[head].target
    for number in range(state.arcs):
        graph.arcs[number].fluid = graph.arcs[number].flow
    for _ in range(_MOST_STAGES):
        smoothing = max(smoothing, finest)
        margin = max(smoothing, _LEAST_MARGIN * state.scale)
        _recentre(graph, smoothing, need / max((state.senders - state.sources) / 2, 1))
        moved, imbalance, travelled = _balance(graph, newton, smoothing, margin)
        if multiplier > 0:
            _follow_variance(network, graph, multiplier)
        if graph.stop[0]:
            break
        drop_distant(graph, pricing, margin)
        admit_near(network, graph, pricing, margin)
        regroup(graph, pricing.spare)
        if state.cramped or (smoothing <= finest and moved <= state.senders):
            break
        if travelled > 6 * margin or imbalance > max(need / 5, state.senders):
            # Prices have much farther to go than the scale of costs suggested, or no end at all.
            smoothing = 3 * margin
            if smoothing > _COARSEST * state.scale:
                break
        elif imbalance <= max(moved, state.senders):
            smoothing /= _STAGE_RATIO
    _round_fluid(graph)


@step
def _recentre(graph: Graph, smoothing: float, hub_need: float) -> None:
    state = graph.state[0]
    for number in range(state.arcs):
        arc = graph.arcs[number]
        weigh_arc(arc, state.weight)
        need = hub_need if arc.head < state.senders else -graph.nodes[arc.head].target
        pull = max(smoothing / max(need, 1.0) - 2 * arc.curve, 0.0)
        arc.centre, arc.onset = arc.fluid, arc.linear - pull * arc.fluid
        arc.conductance = 1 / (2 * arc.curve + pull)


@step
def _balance(
    graph: Graph, newton: Newton, smoothing: float, margin: float
) -> tuple[float, float, float]:
    """Take Newton steps until the imbalance is small beside how far this stage moved the flows.

    Returns that distance, the imbalance, and the most that a price moved.
    """
    state, unknowns = graph.state[0], newton.unknowns
    for source in range(state.senders):
        unknowns[source].priced = graph.price[source]
    radius = 2 * smoothing
    value, imbalance = respond(graph, newton)
    moved = _distance_moved(graph)
    for _ in range(_MOST_STEPS):
        # Rounding will leave about a third of a unit at each source anyway.
        if imbalance <= max(moved / 20, state.senders / 3) or graph.stop[0]:
            break
        longest = choose_step(graph, newton, radius)
        share = 1.0
        for _attempt in range(_MOST_BACKTRACKS):
            for source in range(state.senders):
                row = unknowns[source]
                graph.price[source] = max(row.start + share * row.step, 0.0)
            new_value, new_imbalance = respond(graph, newton)
            # Near the end, the gain in value is lost in rounding.
            if new_value > value or new_imbalance < imbalance / 2 or graph.stop[0]:
                break
            share *= 0.3
        radius = min(2 * radius, margin) if share == 1 else max(share * longest, radius / 16)
        value, imbalance = new_value, new_imbalance
        moved = _distance_moved(graph)
    travelled = 0.0
    for source in range(state.senders):
        travelled = max(travelled, abs(graph.price[source] - unknowns[source].priced))
    return moved, imbalance, travelled


@step
def _distance_moved(graph: Graph) -> float:
    moved = 0.0
    for number in range(graph.state[0].arcs):
        moved += abs(graph.arcs[number].fluid - graph.arcs[number].centre)
    return moved


@step
def _follow_variance(network: Network, graph: Graph, multiplier: float) -> None:
    state = graph.state[0]
    variance = 0.0
    for route in network.forced:
        variance += (network.sd[route] * network.lower[route]) ** 2
    for number in range(state.arcs):
        arc = graph.arcs[number]
        # The mean square of a whole flow that averages `fluid`. Traces would inflate the weight.
        if arc.fluid > 0.01:
            part = arc.fluid - np.floor(arc.fluid)
            variance += arc.variance * (arc.fluid * (arc.fluid + 2 * arc.lower) + part * (1 - part))
    if variance > 0:
        state.weight = multiplier / (2 * np.sqrt(variance))


@step
def _round_fluid(graph: Graph) -> None:
    """Carry each rounding error to the next arc, so that many thin flows don't all vanish."""
    for head in range(graph.state[0].sources, len(graph.nodes)):
        node = graph.nodes[head]
        tied, carried = 0, 0.0
        for number in range(node.first, node.last):
            arc = graph.arcs[number]
            tied += arc.curve == 0 and 0 < arc.fluid < arc.room
        for number in range(node.first, node.last):
            arc = graph.arcs[number]
            arc.flow = 0
            # Smoothing spreads flow over routes that merely tie. Planners want few shipments.
            if arc.fluid > 0 and not (tied > 2 and arc.curve == 0 and arc.fluid < arc.room):
                arc.flow = min(max(round(arc.fluid + carried), 0), arc.room)
                carried += arc.fluid - arc.flow
