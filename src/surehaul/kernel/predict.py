"""Guesses the optimal prices from the continuous problem.

Real instances are nearly linear, and routes with sd = 0 wholly so, which defeats Newton's method
as it is. So each stage adds a pull toward the previous stage's flows, just enough to give every
arc a curvature of `smoothing / need`. The pull vanishes at the optimum, so a warm start is
disturbed only where the problem changed. Smoothing shrinks from stage to stage.
"""

import numpy as np

from surehaul.kernel.candidates import admit_near, drop_distant, regroup, weigh_arc
from surehaul.kernel.compiling import step
from surehaul.kernel.layout import Graph, Network, Newton, Pricing
from surehaul.kernel.newton import choose_step, respond

_MOST_STAGES = 40
_COARSEST = 1e4


@step
def predict(
    network: Network,
    graph: Graph,
    pricing: Pricing,
    newton: Newton,
    smoothing: float,
    multiplier: float,
) -> None:
    """Leave fluid flows and prices near the optimum.

    A positive `multiplier` K makes the weight follow `K / (2 * sqrt(variance))` on the way.
    """
    state, knobs = graph.state[0], graph.knobs
    finest = knobs[3] * state.scale
    for _ in range(_MOST_STAGES):
        smoothing = max(smoothing, finest)
        margin = max(knobs[7] * smoothing, knobs[11] * state.scale)
        _recentre(graph, smoothing)
        moved, imbalance, travelled = _balance(graph, newton, smoothing, margin)
        if multiplier > 0:
            _follow_variance(network, graph, multiplier)
        if graph.stop[0]:
            break
        drop_distant(graph, pricing, margin)
        overdue = admit_near(network, graph, pricing, margin)
        regroup(graph, pricing.spare)
        if knobs[15]:
            print(
                smoothing,
                moved,
                imbalance,
                overdue,
                state.arcs,
                state.links,
                state.evals,
                state.cg,
                state.weight,
            )
        if smoothing <= finest and moved <= knobs[10] * state.sources:
            break
        if travelled > knobs[17] * margin:
            # Prices have much farther to go than the scale of costs suggested, or no end at all.
            smoothing = 2 * margin
            if smoothing > _COARSEST * state.scale:
                break
        elif imbalance <= max(moved, state.sources):
            smoothing /= knobs[2]
    _round_fluid(graph)


@step
def _round_fluid(graph: Graph) -> None:
    """Carry each rounding error to the next arc, so that many thin flows don't all vanish."""
    carried = 0.0
    for number in range(graph.state[0].arcs):
        arc = graph.arcs[number]
        arc.flow = 0
        if arc.fluid > 0:
            arc.flow = min(max(round(arc.fluid + carried), 0), arc.room)
            carried += arc.fluid - arc.flow


@step
def _recentre(graph: Graph, smoothing: float) -> None:
    state = graph.state[0]
    for number in range(state.arcs):
        arc = graph.arcs[number]
        weigh_arc(arc, state.weight)
        pull = max(smoothing / -graph.nodes[arc.head].target - 2 * arc.curve, 0.0)
        arc.centre, arc.onset = arc.fluid, arc.linear - pull * arc.fluid
        arc.conductance = 1 / (2 * arc.curve + pull)


@step
def _balance(
    graph: Graph, newton: Newton, smoothing: float, margin: float
) -> tuple[float, float, float]:
    """Take Newton steps until the imbalance is small beside how far this stage moved the flows.

    Returns that distance, the imbalance, and the most that a price moved.
    """
    state, unknowns, knobs = graph.state[0], newton.unknowns, graph.knobs
    radius = knobs[12] * smoothing if knobs[12] else margin
    for source in range(state.sources):
        unknowns[source].priced = graph.price[source]
    value, imbalance = respond(graph, newton)
    moved = _distance_moved(graph)
    for _ in range(int(knobs[9])):
        if imbalance <= max(knobs[4] * moved, knobs[8] * state.sources) or graph.stop[0]:
            break
        longest = choose_step(graph, newton, radius)
        share = 1.0
        for _attempt in range(6):
            for source in range(state.sources):
                row = unknowns[source]
                graph.price[source] = max(row.start + share * row.step, 0.0)
            new_value, new_imbalance = respond(graph, newton)
            if new_value > value or new_imbalance < 0.5 * imbalance:
                break
            share *= 0.3
        radius = min(2 * radius, margin) if share == 1 else max(share * longest, radius / 16)
        value, imbalance = new_value, new_imbalance
        moved = _distance_moved(graph)
    travelled = 0.0
    for source in range(state.sources):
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
