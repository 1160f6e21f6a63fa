"""One Newton step on the senders' prices, for the continuous problem.

Each sink's price is solved for exactly, so that the sink gets just its need. What is left is a
concave function of the senders' prices. Its gradient is each sender's overload, and its Hessian
is minus the Laplacian of the graph in which senders are linked by the sinks that they share.
"""

import numpy as np

from surehaul.kernel.compiling import signed, step
from surehaul.kernel.layout import Graph, Newton, Records

_MOST_FILL_STEPS = 40
_MOST_GRADIENT_STEPS = 200
_ACCURACY = 0.05  # the system changes as arcs open and close, so more would be wasted


@step
def respond(graph: Graph, newton: Newton) -> tuple[float, float]:
    """Set sinks' prices and fluid flows from senders' prices. Returns (dual value, imbalance)."""
    state, nodes, price, pipes = graph.state[0], graph.nodes, graph.price, newton.pipes
    unknowns, links = newton.unknowns, newton.links
    value = 0.0
    for sender in range(state.senders):
        unknowns[sender].overload = -nodes[sender].target
        value -= nodes[sender].target * price[sender]
    count = 0
    for number in range(nodes[state.senders - 1].last):
        pipe = pipes[number]
        pressure = price[pipe.head] - price[pipe.tail] - pipe.onset
        pipe.fluid = 0.0
        if pressure > 0:
            value -= _press(pipe, pressure)
            unknowns[pipe.tail].overload += pipe.fluid
            unknowns[pipe.head].overload -= pipe.fluid
            if pressure < pipe.span:
                # It links its ends like a sink between them, on arcs of twice its conductance.
                links[count].tail, links[count + 1].tail = pipe.tail, pipe.head
                for index in range(count, count + 2):
                    link = links[index]
                    link.conductance, link.share, link.end = 2 * pipe.conductance, 0.5, count + 2
                count += 2
    for head in range(state.senders, len(nodes)):
        node = nodes[head]
        if node.first == node.last:
            continue
        if node.last - node.first == 1:
            pipe = pipes[node.first]
            level = price[pipe.tail] + pipe.onset - node.target / pipe.conductance
        else:
            level = _fill(pipes, node, price, price[head])
        price[head] = level
        value -= node.target * level
        group, total = count, 0.0
        for number in range(node.first, node.last):
            pipe = pipes[number]
            pressure = level - price[pipe.tail] - pipe.onset
            pipe.fluid = 0.0
            if pressure > 0:
                value -= _press(pipe, pressure)
                unknowns[pipe.tail].overload += pipe.fluid
                if pressure < pipe.span:
                    links[count].tail, links[count].conductance = pipe.tail, pipe.conductance
                    total += pipe.conductance
                    count += 1
        if count - group < 2:
            count = group
        for index in range(group, count):
            links[index].share, links[index].end = links[index].conductance / total, count
    state.links = count
    imbalance = 0.0
    for sender in range(state.senders):
        overload = unknowns[sender].overload
        imbalance += abs(overload) if price[sender] > 0 else max(overload, 0.0)
    return value, imbalance


@step
def _press(pipe: Records, pressure: float) -> float:
    """Set the pipe's flow under a positive pressure, and return what that gains."""
    used = min(pressure, pipe.span)
    pipe.fluid = used * pipe.conductance
    gain: float = (pressure - 0.5 * used) * pipe.fluid
    return gain


@step
def _fill(pipes: Records, node: Records, price: np.ndarray, level: float) -> float:
    """The sink's price at which its arcs bring just its need: a root of a piecewise line."""
    low, high = -np.inf, np.inf
    for _ in range(_MOST_FILL_STEPS):
        lacking, slope = float(-node.target), 0.0
        kink_below, kink_above, slope_below, slope_above = -np.inf, np.inf, 0.0, 0.0
        for number in range(node.first, node.last):
            pipe = pipes[number]
            opens = price[pipe.tail] + pipe.onset
            if level <= opens:
                if opens < kink_above:
                    kink_above, slope_above = opens, pipe.conductance
                continue
            fills = opens + pipe.span
            if level < fills:
                lacking -= (level - opens) * pipe.conductance
                slope += pipe.conductance
                kink_below, kink_above = max(kink_below, opens), min(kink_above, fills)
            else:
                lacking -= pipe.span * pipe.conductance
                if fills > kink_below:
                    kink_below, slope_below = fills, pipe.conductance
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
    """Set each sender's step, damped so that none exceeds `radius`. Returns the longest."""
    state, unknowns, links = graph.state[0], newton.unknowns, newton.links
    for sender in range(state.senders):
        unknowns[sender].diagonal = 0.0
    for index in range(state.links):
        link = links[index]
        unknowns[link.tail].diagonal += link.conductance * (1 - link.share)
    for sender in range(state.senders):
        row = unknowns[sender]
        row.start = graph.price[sender]
        row.damping = abs(row.overload) / radius + 1e-9 * row.diagonal
        stiffness = row.diagonal + row.damping
        # A price that its own step would take below zero goes to zero, outside the system.
        grounded = row.start * stiffness <= -row.overload
        row.scaling = 0.0 if grounded else 1 / stiffness
        row.step = row.direction = -row.start if grounded and stiffness > 0 else 0.0
    _conjugate_gradients(newton, state.links, graph.stop)
    longest = 0.0
    for sender in range(state.senders):
        longest = max(longest, abs(unknowns[sender].step))
    return longest


@step
def take_step(graph: Graph, newton: Newton, share: float) -> None:
    for sender in range(len(newton.unknowns)):
        row = newton.unknowns[sender]
        graph.price[sender] = max(row.start + share * row.step, 0.0)


@step
def _conjugate_gradients(newton: Newton, links: int, stop: np.ndarray) -> None:
    """Solve (Laplacian + damping) step = overload for the free steps, with Jacobi scaling."""
    unknowns = newton.unknowns
    _multiply(newton, links)
    size = 0.0
    for sender in range(len(unknowns)):
        row = unknowns[sender]
        row.residual = row.overload - row.product
        row.direction = row.residual * row.scaling
        size += row.residual * row.direction
    enough = size * _ACCURACY**2
    for _ in range(_MOST_GRADIENT_STEPS):
        bend = _multiply(newton, links)
        if not bend > 0:
            break
        length, previous, size = size / bend, size, 0.0
        for sender in range(len(unknowns)):
            row = unknowns[sender]
            row.step += length * row.direction
            row.residual -= length * row.product
            size += row.residual * row.residual * row.scaling
        if size <= enough or stop[0]:
            break
        for sender in range(len(unknowns)):
            row = unknowns[sender]
            row.direction = row.residual * row.scaling + size / previous * row.direction


@step
def _multiply(newton: Newton, count: int) -> float:
    """Set product = matrix @ direction, and return direction @ product."""
    unknowns, links = newton.unknowns, newton.links
    bend = 0.0
    for sender in range(len(unknowns)):
        row = unknowns[sender]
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
