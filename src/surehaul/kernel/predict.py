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

_MOST_STAGES = 30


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
        moved, imbalance = _balance(graph, newton, smoothing, margin)
        for number in range(state.arcs):
            graph.arcs[number].flow = round(graph.arcs[number].fluid)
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
        if smoothing <= finest and moved <= knobs[10] * len(graph.nodes):
            break
        if imbalance <= max(moved, state.sources):
            smoothing /= knobs[2]


@step
def _recentre(graph: Graph, smoothing: float) -> None:
    state = graph.state[0]
    for number in range(state.arcs):
        arc = graph.arcs[number]
        weigh_arc(arc, state.weight)
        pull = max(smoothing / -graph.nodes[arc.head].target - 2 * arc.curve, 0.0)
        arc.onset = arc.linear - pull * arc.fluid
        arc.conductance = 1 / (2 * arc.curve + pull)


@step
def _balance(graph: Graph, newton: Newton, smoothing: float, margin: float) -> tuple[float, float]:
    """Take Newton steps until the imbalance is small beside how far this stage moved the flows.

    Returns that distance and the imbalance.
    """
    state, unknowns, knobs = graph.state[0], newton.unknowns, graph.knobs
    radius = knobs[12] * smoothing if knobs[12] else margin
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
    return moved, imbalance


@step
def _distance_moved(graph: Graph) -> float:
    moved = 0.0
    for number in range(graph.state[0].arcs):
        moved += abs(graph.arcs[number].fluid - graph.arcs[number].flow)
    return moved


@step
def _follow_variance(network: Network, graph: Graph, multiplier: float) -> None:
    state = graph.state[0]
    variance = 0.0
    for route in network.forced:
        variance += (network.sd[route] * network.lower[route]) ** 2
    for number in range(state.arcs):
        arc = graph.arcs[number]
        # Whole flows, so that the weight stays finite as the last risky flow fades.
        variance += arc.variance * arc.flow * (arc.flow + 2 * arc.lower)
    if variance > 0:
        state.weight = multiplier / (2 * np.sqrt(variance))
