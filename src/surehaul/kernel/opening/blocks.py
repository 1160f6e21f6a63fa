"""The best load of each block at given prices: a knapsack with convex costs."""

import numpy as np

from surehaul.kernel.compiling import step
from surehaul.kernel.layout import Records
from surehaul.kernel.opening.layout import CLOSED, Relaxation

_STEPS_BEFORE_HALVING, _MOST_STEPS = 4, 80


@step
def make_shortlist(relaxation: Relaxation) -> None:
    state, price, arcs = relaxation.state[0], relaxation.price, relaxation.arcs
    shortlist, reach, count = relaxation.shortlist, 2 * state.margin, 0
    for index in range(len(price)):
        relaxation.nodes[index].listed = price[index]
    for block in relaxation.blocks:
        block.start = count
        if block.state != CLOSED:
            for number in range(block.first, block.last):
                arc = arcs[number]
                if price[arc.head] - price[arc.tail] + reach > arc.cost:
                    shortlist[count] = arc
                    shortlist[count].cost += 2 * state.weight * arc.variance * arc.lower
                    count += 1
            state.work += (block.last - block.first) // 2
        block.end = count


@step
def load_block(relaxation: Relaxation, block: Records) -> None:
    """Set the block's toll, value and load, and the flow on its shortlisted arcs."""
    state, price, offers = relaxation.state[0], relaxation.price, relaxation.offers
    shortlist, flow, weight = relaxation.shortlist, relaxation.flow, state.weight
    count, wanted = 0, 0.0
    for number in range(block.start, block.end):
        arc, offer = shortlist[number], offers[count]
        gain = price[arc.head] - price[arc.tail] - arc.cost
        offer.gain, offer.arc, flow[number] = gain, number, 0.0
        count += gain > 0
    for index in range(count):
        offer = offers[index]
        arc = shortlist[offer.arc]
        steepness = 2 * weight * arc.variance
        offer.room, offer.full = arc.room, offer.gain - steepness * arc.room
        offer.slope = 1 / steepness if offer.full < offer.gain else 0.0
        wanted += arc.room
    toll, spare = 0.0, 0.0
    if wanted > block.capacity:
        toll, spare = _find_toll(state, offers, count, block.capacity, block.toll)
    value = block.fixed - toll * block.capacity if toll else block.fixed
    load = 0.0
    for index in range(count):
        offer = offers[index]
        gain = offer.gain - toll
        if gain < 0:
            continue
        lots = offer.room
        if offer.full < toll:
            lots = min(np.rint(gain * offer.slope), lots)
        elif gain == 0:
            lots = min(spare, lots)
            spare -= lots
        value += (weight * shortlist[offer.arc].variance * lots - gain) * lots
        flow[offer.arc] = lots
        load += lots
    block.toll, block.value, block.load = toll, value, load
    state.work += block.end - block.start + 4 * count + 8


@step
def _find_toll(
    state: Records, offers: Records, count: int, capacity: float, toll: float
) -> tuple[float, float]:
    """The least toll at which the offers fit, and the room that is left for those it ties with.

    The load is piecewise linear in the toll. The search walks from the last toll, piece by piece.
    """
    low, high = 0.0, np.inf
    for steps in range(_MOST_STEPS):
        state.work += 2 * count
        load = tied = rising = falling = highest = 0.0
        below, above = 0.0, np.inf
        for index in range(count):
            offer = offers[index]
            gain, full = offer.gain, offer.full
            highest = max(highest, gain)
            if full > toll:
                load += offer.room
                above = min(above, full)
            elif gain < toll:
                below = max(below, gain)
            elif full == gain:
                tied += offer.room
            else:
                load += (gain - toll) * offer.slope
                if gain > toll:
                    rising, above = rising + offer.slope, min(above, gain)
                if full < toll:
                    falling, below = falling + offer.slope, max(below, full)
        if load > capacity:
            if load - capacity < rising * (above - toll):
                return toll + (load - capacity) / rising, 0.0
            if above <= low:
                return toll, 0.0
            low = toll = above
        elif load + tied >= capacity or toll == 0:
            return toll, capacity - load
        else:
            if capacity - load - tied < falling * (toll - below):
                return toll - (capacity - load - tied) / falling, 0.0
            high = toll = below
        if low > high:
            break
        if steps >= _STEPS_BEFORE_HALVING:
            toll = (low + min(high, highest)) / 2
    return toll, 0.0
