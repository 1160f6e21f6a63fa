"""One Newton step on the sources' prices, for the continuous problem.

Each sink's price is solved for exactly, so that the sink gets just its need. What is left is a
concave function of the sources' prices. Its gradient is each source's overload, and its Hessian
is minus the Laplacian of the graph in which sources are linked by the sinks that they share.
"""

import numpy as np

from surehaul.kernel.compiling import signed, step
from surehaul.kernel.layout import Graph, Newton, Records

_MOST_FILL_STEPS = 40
_MOST_GRADIENT_STEPS = 200
_ACCURACY = 0.05  # the system changes as arcs open and close, so more would be wasted


@step
def respond(graph: Graph, newton: Newton) -> tuple[float, float]:
    """Set sinks' prices and fluid flows from sources' prices. Returns (dual value, imbalance)."""
    state, nodes, arcs, price = graph.state[0], graph.nodes, graph.arcs, graph.price
    unknowns, links = newton.unknowns, newton.links
    value = 0.0
    for source in range(state.senders):
        unknowns[source].overload = -nodes[source].target
        value -= nodes[source].target * price[source]
    count = 0
    for number in range(nodes[state.senders - 1].last):
        arc = arcs[number]
        pressure = price[arc.head] - price[arc.tail] - arc.onset
        arc.fluid = min(max(pressure * arc.conductance, 0.0), arc.room)
        if pressure > 0:
            unknowns[arc.tail].overload += arc.fluid
            unknowns[arc.head].overload -= arc.fluid
            value -= (pressure - 0.5 * arc.fluid / arc.conductance) * arc.fluid
            if arc.fluid < arc.room:
                # It links its ends like a sink between them, on arcs of twice its conductance.
                links[count].tail, links[count + 1].tail = arc.tail, arc.head
                for index in range(count, count + 2):
                    link = links[index]
                    link.conductance, link.share, link.end = 2 * arc.conductance, 0.5, count + 2
                count += 2
    for head in range(state.senders, len(nodes)):
        node = nodes[head]
        if node.first == node.last:
            continue
        level = price[head] = _fill(arcs, node, price, price[head])
        value -= node.target * level
        group, total = count, 0.0
        for number in range(node.first, node.last):
            arc = arcs[number]
            pressure = level - price[arc.tail] - arc.onset
            arc.fluid = min(max(pressure * arc.conductance, 0.0), arc.room)
            if pressure > 0:
                unknowns[arc.tail].overload += arc.fluid
                if arc.fluid < arc.room:
                    value -= 0.5 * pressure * arc.fluid
                    links[count].tail, links[count].conductance = arc.tail, arc.conductance
                    total += arc.conductance
                    count += 1
                else:
                    value -= (pressure - 0.5 * arc.fluid / arc.conductance) * arc.fluid
        if count - group < 2:
            count = group
        for index in range(group, count):
            links[index].share, links[index].end = links[index].conductance / total, count
    state.links = count
    imbalance = 0.0
    for source in range(state.senders):
        overload = unknowns[source].overload
        imbalance += abs(overload) if price[source] > 0 else max(overload, 0.0)
    return value, imbalance


@step
def _fill(arcs: Records, node: Records, price: np.ndarray, level: float) -> float:
    """The sink's price at which its arcs bring just its need: a root of a piecewise line."""
    low, high = -np.inf, np.inf
    for _ in range(_MOST_FILL_STEPS):
        lacking, slope = float(-node.target), 0.0
        kink_below, kink_above, slope_below, slope_above = -np.inf, np.inf, 0.0, 0.0
        for number in range(node.first, node.last):
            arc = arcs[number]
            opens = price[arc.tail] + arc.onset
            if level <= opens:
                if opens < kink_above:
                    kink_above, slope_above = opens, arc.conductance
                continue
            fills = opens + arc.room / arc.conductance
            if level < fills:
                lacking -= (level - opens) * arc.conductance
                slope += arc.conductance
                kink_below, kink_above = max(kink_below, opens), min(kink_above, fills)
            else:
                lacking -= arc.room
                if fills > kink_below:
                    kink_below, slope_below = fills, arc.conductance
        if lacking == 0:
            break
        low, high = (level, high) if lacking > 0 else (low, level)
        if slope > 0:
            level += lacking / slope
            if kink_below <= level <= kink_above:
                break
        elif lacking < 0:
            level = kink_below + lacking / slope_below
        elif slope_above > 0:
            level = kink_above + lacking / slope_above
        else:
            break
        if not low < level < high:
            if high - low == np.inf:
                break
            level = (low + high) / 2
    return level


@step
def choose_step(graph: Graph, newton: Newton, radius: float) -> float:
    """Set each source's step, damped so that none exceeds `radius`. Returns the longest."""
    state, unknowns, links = graph.state[0], newton.unknowns, newton.links
    for source in range(state.senders):
        unknowns[source].diagonal = 0.0
    for index in range(state.links):
        link = links[index]
        unknowns[link.tail].diagonal += link.conductance * (1 - link.share)
    for source in range(state.senders):
        row = unknowns[source]
        row.start = graph.price[source]
        row.damping = abs(row.overload) / radius + 1e-9 * row.diagonal
        stiffness = row.diagonal + row.damping
        # A price that its own step would take below zero goes to zero, outside the system.
        grounded = row.start * stiffness <= -row.overload
        row.scaling = 0.0 if grounded else 1 / stiffness
        row.step = row.direction = -row.start if grounded and stiffness > 0 else 0.0
    _conjugate_gradients(newton, state.links, graph.stop)
    longest = 0.0
    for source in range(state.senders):
        longest = max(longest, abs(unknowns[source].step))
    return longest


@step
def _conjugate_gradients(newton: Newton, links: int, stop: np.ndarray) -> None:
    """Solve (Laplacian + damping) step = overload for the free steps, with Jacobi scaling."""
    unknowns = newton.unknowns
    _multiply(newton, links)
    size = 0.0
    for source in range(len(unknowns)):
        row = unknowns[source]
        row.residual = row.overload - row.product
        row.direction = row.residual * row.scaling
        size += row.residual * row.direction
    enough = size * _ACCURACY**2
    for _ in range(_MOST_GRADIENT_STEPS):
        bend = _multiply(newton, links)
        if not bend > 0:
            break
        length, previous, size = size / bend, size, 0.0
        for source in range(len(unknowns)):
            row = unknowns[source]
            row.step += length * row.direction
            row.residual -= length * row.product
            size += row.residual * row.residual * row.scaling
        if size <= enough or stop[0]:
            break
        for source in range(len(unknowns)):
            row = unknowns[source]
            row.direction = row.residual * row.scaling + size / previous * row.direction


@step
def _multiply(newton: Newton, count: int) -> float:
    """Set product = matrix @ direction, and return direction @ product."""
    unknowns, links = newton.unknowns, newton.links
    bend = 0.0
    for source in range(len(unknowns)):
        row = unknowns[source]
        row.product = row.damping * row.direction
        bend += row.product * row.direction
    group = 0
    while group < count:
        end = signed(links[group].end)
        average = 0.0
        for index in range(group, end):
            average += links[index].share * unknowns[links[index].tail].direction
        for index in range(group, end):
            row = unknowns[links[index].tail]
            change = links[index].conductance * (row.direction - average)
            row.product += change
            bend += change * row.direction
        group = end
    return bend
