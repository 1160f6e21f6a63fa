"""Empties an arc into another one to the same node, though that one's origin has no lots to spare.

The overloaded origin then hands one of its other shipments, whole, to another origin, perhaps on a
route that is not in use. That one may have to do the same, and so on for a few steps.
"""

import numpy as np

from surehaul.kernel.compiling import entry, signed, step
from surehaul.kernel.layout import Records
from surehaul.kernel.tidy.layout import Support, budget

# How many routes to its head are tried for the arc to empty, and for each that is handed over.
_MOST_RIVALS, _MOST_CHOICES = 3, 14


@entry
def list_choices(
    heads: np.ndarray, extra: np.ndarray, chosen: np.ndarray, extras: np.ndarray
) -> None:
    """Fill each node's row of `chosen` with the routes to it of least `extra` cost.

    `extras` has the same shape, and starts as all inf.
    """
    for route in range(len(extra)):
        head, slot = heads[route], chosen.shape[1] - 1
        if extra[route] < extras[head, slot]:
            while slot and extra[route] < extras[head, slot - 1]:
                extras[head, slot], chosen[head, slot] = (
                    extras[head, slot - 1],
                    chosen[head, slot - 1],
                )
                slot -= 1
            extras[head, slot], chosen[head, slot] = extra[route], route


@step
def chain_choices(support: Support) -> None:
    """Link up, at each node, the arcs that could bring it a shipment from an origin."""
    for node in support.nodes:
        node.choice = -1
    for number in range(len(support.arcs) - 1, -1, -1):
        arc = support.arcs[number]
        if arc.counts and arc.tail < support.state[0].origins:
            node = support.nodes[arc.head]
            arc.next, node.choice = node.choice, number


@step
def reassign(support: Support, number: int, fee: float, horizon: float) -> float:
    """Empty the arc if that costs `fee` at most. Returns the least that it might cost."""
    nodes, arcs = support.nodes, support.arcs
    dropped, least, rivals = arcs[number], np.inf, 0
    if dropped.tail >= support.state[0].origins:
        return least
    for slot in range(nodes[dropped.head].first, nodes[dropped.head].last):
        other = support.touching[slot]
        arc = arcs[other]
        is_rival = arc.head == dropped.head and arc.tail < support.state[0].origins and arc.counts
        if is_rival and other != number and 0 < arc.flow <= arc.upper - dropped.flow:
            least, rivals = min(least, _try_chain(support, number, other, fee, horizon)), rivals + 1
            if not dropped.flow or rivals == _MOST_RIVALS:
                break
    return least


@step
def _try_chain(support: Support, source: int, target: int, fee: float, horizon: float) -> float:
    """Hand over shipments until no origin is overloaded. Undoes it all unless the cost will do."""
    state, arcs, log = support.state[0], support.arcs, support.handovers
    first = _cost_of(support, arcs[source], arcs[target])
    if first > fee:
        return first
    figures, start = (state.mean, state.squares, state.spread), budget(state)
    count, cost, allowed = 0, np.inf, horizon
    while source >= 0:
        log[count].source, log[count].target, log[count].lots = source, target, arcs[source].flow
        allowed -= _cost_of(support, arcs[source], arcs[target])
        _hand_over(support, log[count], 1)
        count += 1
        giver, taker = arcs[source].tail, arcs[target].tail
        overloaded = giver if arcs[giver].flow < 0 else taker
        if arcs[overloaded].flow >= 0:
            cost = budget(state) - start
            break
        if count == len(log):
            break
        source, target = _best_handover(support, overloaded, target, allowed)
    if not (cost <= fee and budget(state) <= state.ceiling):
        for index in range(count - 1, -1, -1):
            _hand_over(support, log[index], -1)
        state.mean, state.squares, state.spread = figures
    return cost


@step
def _best_handover(support: Support, origin: int, last: int, allowed: float) -> tuple[int, int]:
    """The cheapest that ends the origin's overload, or else the one that leaves the least."""
    nodes, arcs = support.nodes, support.arcs
    best, least, cheapest = (-1, -1), 1 << 62, np.inf
    for slot in range(nodes[origin].first, nodes[origin].last):
        source = support.touching[slot]
        given = arcs[source]
        if source == last or not (given.counts and given.flow):
            continue
        left, target = max(-arcs[origin].flow - given.flow, 0), nodes[given.head].choice
        for _ in range(_MOST_CHOICES):
            if target < 0 or left > least:
                break
            taken = arcs[target]
            passed = max(given.flow - arcs[taken.tail].flow, 0)
            fits = taken.tail != origin and taken.flow + given.flow <= taken.upper
            if fits and not (left and passed) and left + passed <= least:
                cost = _cost_of(support, given, taken)
                if cost < allowed and (left + passed < least or cost < cheapest):
                    best, least, cheapest = (
                        (signed(source), signed(target)),
                        left + passed,
                        cost,
                    )
            target = taken.next
    return best


@step
def _cost_of(support: Support, given: Records, taken: Records) -> float:
    """Of a handover, with the origins' supplies at their prices."""
    nodes, lots = support.nodes, given.flow
    rise = taken.linear + taken.curve * (2 * taken.flow + lots) + nodes[taken.tail].price
    return float((rise - given.linear - given.curve * lots - nodes[given.tail].price) * lots)


@step
def _hand_over(support: Support, handover: Records, way: int) -> None:
    state, arcs = support.state[0], support.arcs
    for number, change in (
        (handover.source, -way * handover.lots),
        (handover.target, way * handover.lots),
    ):
        arc = arcs[number]
        state.mean += arc.cost * change
        state.squares += arc.sd * arc.sd * change * (2 * arc.flow + change)
        state.spread += arc.sd * change
        arc.flow += change
        arcs[arc.tail].flow -= change
