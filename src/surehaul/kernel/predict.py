"""Guesses the optimal prices from the continuous problem.

Real instances are nearly linear, and routes with sd = 0 wholly so, which defeats Newton's method
as it is. So each stage adds a pull toward the previous stage's flows, just enough to give every
arc a curvature of `smoothing / need`. The pull vanishes at the optimum, so a warm start is
disturbed only where the problem changed. Smoothing is a price, and shrinks from stage to stage.

The constants were tuned on the benchmarks. They affect speed alone.
"""

import numpy as np

from surehaul.kernel.candidates import admit_near, drop_distant, regroup
from surehaul.kernel.compiling import step
from surehaul.kernel.layout import Graph, Network, Newton, Pricing
from surehaul.kernel.newton import choose_step, respond, take_step
from surehaul.kernel.rounding import settle
from surehaul.kernel.weighing import follow_variance

_MOST_STAGES = 40
_MOST_STEPS = 8  # in one stage
_MOST_BACKTRACKS = 6
_MOST_POLISHES = 12
_STAGE_RATIO = 4
# In multiples of the scale, which is how much risk raises the marginal cost of an average unit.
_FINEST, _COARSEST, _LEAST_MARGIN = 0.1, 1e4, 0.4


@step
def predict(
    network: Network, graph: Graph, pricing: Pricing, newton: Newton, move: float, multiplier: float
) -> bool:
    """From the fluid flows, leave whole flows and prices near the optimum.

    `move` is how far prices are likely to go, in scales. A positive `multiplier` K makes the weight
    follow `K / (2 * sqrt(variance))` on the way. Returns False if the list still needs regrouping.
    """
    state, need = graph.state[0], _total_need(graph)
    scale = follow_variance(network, graph, multiplier) / need
    if not scale > 0:
        return False
    smoothing, travelled = move * scale, np.inf
    for _ in range(_MOST_STAGES):
        finest = _FINEST * scale
        smoothing = max(smoothing, finest)
        margin = max(smoothing, _LEAST_MARGIN * scale)
        if travelled > margin / 4:
            state.leeway = _LEAST_MARGIN * scale
            # A short list may as well keep the routes that the next level will turn to.
            drop_distant(graph, pricing, margin * (8 if state.arcs < 4 * len(graph.nodes) else 1))
            admit_near(network, graph, pricing, margin)
            regroup(graph)
            travelled = 0.0
        _lay_pipes(graph, newton, smoothing, need / max((state.senders - state.sources) / 2, 1))
        moved, imbalance, farthest = _balance(graph, newton, smoothing, margin)
        travelled += farthest
        scale = follow_variance(network, graph, multiplier) / need
        finished = smoothing <= 1.5 * finest and moved <= 3 * state.senders
        if finished or not scale > 0 or graph.stop[0] or state.cramped:
            break
        if farthest > 6 * margin or imbalance > max(need / 5, state.senders):
            # Prices have much farther to go than the scale suggested, or no end at all.
            smoothing = 3 * margin
            if smoothing > _COARSEST * scale:
                break
        elif imbalance <= max(moved, state.senders):
            smoothing /= _STAGE_RATIO
    _round_fluid(graph)
    state.scale = scale
    return True


@step
def polish(graph: Graph, newton: Newton) -> None:
    """Take Newton steps on the settled flows' imbalance, along the last prediction's links.

    Where flows are thin, whole ones answer prices otherwise than fluid ones do.
    """
    state = graph.state[0]
    left, share = _whole_overloads(graph, newton), 0.6
    for _ in range(_MOST_POLISHES):
        # More than that is no rounding: a certain route has gone from full to empty, or back.
        if not (state.scale > 0 and 0.7 * state.senders < left < state.arcs / 10):
            break
        choose_step(graph, newton, state.scale)
        take_step(graph, newton, share)
        settle(graph)
        before, left = left, _whole_overloads(graph, newton)
        share *= 0.5 if left > 0.9 * before else 1.0
        if share < 0.1 or graph.stop[0]:
            break


@step
def _whole_overloads(graph: Graph, newton: Newton) -> float:
    """Take the senders' overloads from the whole flows, and return their imbalance."""
    total = 0.0
    for sender in range(len(newton.unknowns)):
        overload = newton.unknowns[sender].overload = -graph.nodes[sender].slack
        total += abs(overload) if graph.price[sender] > 0 else max(overload, 0)
    return total


@step
def _total_need(graph: Graph) -> float:
    need = 0.0
    for head in range(graph.state[0].senders, len(graph.nodes)):
        need -= graph.nodes[head].target
    return max(need, 1.0)


@step
def _lay_pipes(graph: Graph, newton: Newton, smoothing: float, hub_need: float) -> None:
    state = graph.state[0]
    for head in range(state.sources, len(graph.nodes)):
        node = graph.nodes[head]
        least_stiffness = smoothing / max(hub_need if head < state.senders else -node.target, 1.0)
        for number in range(node.first, node.last):
            arc, pipe = graph.arcs[number], newton.pipes[number]
            stiffness = max(2 * arc.curve, least_stiffness)
            pipe.onset = arc.linear - (stiffness - 2 * arc.curve) * arc.fluid
            pipe.conductance, pipe.span = 1 / stiffness, arc.room * stiffness
            pipe.tail, pipe.head = arc.tail, arc.head


@step
def _balance(
    graph: Graph, newton: Newton, smoothing: float, margin: float
) -> tuple[float, float, float]:
    """Take Newton steps until the imbalance is small beside how far this stage moved the flows.

    Returns that distance, the imbalance, and the most that a price moved.
    """
    state, unknowns = graph.state[0], newton.unknowns
    for sender in range(state.senders):
        unknowns[sender].priced = graph.price[sender]
    radius = 2 * smoothing
    value, imbalance = respond(graph, newton)
    moved = _distance_moved(graph, newton)
    for _ in range(_MOST_STEPS):
        # Rounding will leave about a third of a unit at each sender anyway.
        if imbalance <= max(moved / 20, state.senders / 3) or graph.stop[0]:
            break
        longest = choose_step(graph, newton, radius)
        share = 1.0
        for _attempt in range(_MOST_BACKTRACKS):
            take_step(graph, newton, share)
            new_value, new_imbalance = respond(graph, newton)
            # Near the end, the gain in value is lost in rounding.
            if new_value > value or new_imbalance < imbalance / 2 or graph.stop[0]:
                break
            share *= 0.3
        radius = min(2 * radius, margin) if share == 1 else max(share * longest, radius / 16)
        value, imbalance = new_value, new_imbalance
        if imbalance <= moved / 20:
            moved = _distance_moved(graph, newton)
    moved = farthest = 0.0
    for number in range(state.arcs):
        moved += abs(newton.pipes[number].fluid - graph.arcs[number].fluid)
        graph.arcs[number].fluid = newton.pipes[number].fluid
    for sender in range(state.senders):
        farthest = max(farthest, abs(graph.price[sender] - unknowns[sender].priced))
    return moved, imbalance, farthest


@step
def _distance_moved(graph: Graph, newton: Newton) -> float:
    moved = 0.0
    for number in range(graph.state[0].arcs):
        moved += abs(newton.pipes[number].fluid - graph.arcs[number].fluid)
    return moved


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
