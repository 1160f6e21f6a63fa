"""Empties arcs one at a time, cheapest first."""

import numpy as np

from surehaul.kernel.compiling import entry, step
from surehaul.kernel.tidy.balance import balance
from surehaul.kernel.tidy.detour import find_detour, length
from surehaul.kernel.tidy.layout import Support, index_arcs, send_around
from surehaul.kernel.tidy.reassign import chain_choices, reassign

_MOST_ROUNDS, _FEE_GROWTH = 3, 1.3
_WORTH_ANOTHER = 0.02  # the share of shipments that a round must drop for there to be another
_HORIZON = 3  # searches look no further than this many fees


@entry
def prune(support: Support, fee: float) -> None:
    """Start from about `fee`, which must be positive, and go on until the ceiling is met."""
    chain_choices(support)
    balance(support)
    for _ in range(_MOST_ROUNDS):
        before = _count_shipments(support)
        fee = _prune_from(support, fee / 2)
        balance(support)
        if _count_shipments(support) > (1 - _WORTH_ANOTHER) * before:
            return


@step
def _count_shipments(support: Support) -> int:
    count = 0
    for arc in support.arcs:
        count += arc.counts and arc.flow > 0
    return count


@step
def _prune_from(support: Support, fee: float) -> float:
    """Raise the fee until the ceiling refuses a change or none is left. Returns the last fee."""
    arcs = support.arcs
    for arc in arcs:
        arc.toll = length(arc, support.nodes, -1, arc.flow) if arc.counts else np.inf
    while not support.stop[0]:
        index_arcs(support)
        refused, cheapest = False, np.inf
        for number in range(len(arcs)):
            arc = arcs[number]
            if arc.flow and arc.toll <= fee and not support.stop[0]:
                refused |= _try_to_empty(support, number, fee)
            if arc.flow:
                cheapest = min(cheapest, arc.toll)
        if refused or cheapest == np.inf:
            break
        fee = max(fee * _FEE_GROWTH, cheapest)
    return fee


@step
def _try_to_empty(support: Support, number: int, fee: float) -> bool:
    """Sets the arc's `toll` to the fee at which to try again. True if the ceiling barred it."""
    arc = support.arcs[number]
    moves = find_detour(support, number, _HORIZON * fee)
    if arc.toll > fee:
        arc.toll = min(arc.toll, reassign(support, number, fee, _HORIZON * fee))
    else:
        send_around(support, 0, moves, arc.flow, support.state[0].ceiling)
    refused = arc.flow > 0 and arc.toll <= fee
    arc.toll = np.inf if refused else arc.toll
    return bool(refused)
