"""Raises the bound by moving the prices: the volume algorithm of Barahona and Anbil."""

from surehaul.kernel.compiling import entry, step
from surehaul.kernel.opening.blocks import load_block, make_shortlist
from surehaul.kernel.opening.choice import choose, weigh_opposites
from surehaul.kernel.opening.layout import CLOSED, Relaxation

# A step goes `stride` of the way to where the bound would reach its aim, if it rose steadily.
_FIRST_STRIDE, _LONGEST_STRIDE, _LONGER, _SHORTER = 0.1, 2.0, 1.1, 0.8
# The aim stays between these shares of the bound above it.
_NEAREST_AIM, _FARTHEST_AIM = 1e-4, 0.2
# The weight of the newest flow in the running averages.
_LEAST_SHARE, _MOST_SHARE = 0.05, 0.3
# The ascent has stalled when `_PERIOD` steps make up under `_STALL` of what it lacks.
_PERIOD, _STALL, _MOST_OVERRUN = 10, 0.05, 20


@entry
def ascend(relaxation: Relaxation, enough: float, steps: int) -> float:
    """Move `price` until the bound is `enough`, or has stalled after `steps`. Returns the bound.

    The prices, and the blocks' figures, are left as they were at that bound.
    """
    state = relaxation.state[0]
    make_shortlist(relaxation)
    best, variance = _evaluate(relaxation)
    _average(relaxation, 1.0, variance)
    _keep_prices(relaxation)
    stride, earlier = _FIRST_STRIDE, best
    for done in range(1, _MOST_OVERRUN * steps):
        size = max(abs(best), state.scale)
        lacking = min(max(enough - best, _NEAREST_AIM * size), _FARTHEST_AIM * size)
        if done % _PERIOD == 0:
            if done >= steps and best - earlier < _STALL * lacking:
                break
            earlier = best
        if not best < enough or relaxation.stop[0] or not _move(relaxation, stride * lacking):
            break
        bound, variance = _evaluate(relaxation)
        share, agrees = _weigh_slope(relaxation)
        _average(relaxation, share, variance)
        if bound > best:
            best, stride = bound, min(stride * _LONGER, _LONGEST_STRIDE) if agrees else stride
            _keep_prices(relaxation)
        else:
            stride *= _SHORTER
    _move(relaxation, 0.0)
    best, _ = _evaluate(relaxation)
    weigh_opposites(relaxation, _worth_of_needs(relaxation))
    state.margin *= 0.9
    return best


@step
def _move(relaxation: Relaxation, rise: float) -> bool:
    """Set prices at which the drift promises this rise over the best. False if there is none."""
    state, nodes, price = relaxation.state[0], relaxation.nodes, relaxation.price
    length = farthest = 0.0
    for node in nodes:
        if node.drift > 0 or node.best > node.least:
            length += node.pace * node.drift * node.drift
    reach = rise / length if length else 0.0
    for index in range(len(nodes)):
        node = nodes[index]
        price[index] = max(node.best + reach * node.pace * node.drift, node.least)
        farthest = max(farthest, abs(price[index] - node.listed))
    if farthest > state.margin:
        state.margin = min(max(1.1 * state.margin, 0.01 * farthest), state.scale)
        make_shortlist(relaxation)
    return length > 0


@step
def _weigh_slope(relaxation: Relaxation) -> tuple[float, bool]:
    """The share of the new slope that leaves the shortest drift, and whether the two agree."""
    old = new = both = 0.0
    for node in relaxation.nodes:
        if node.drift > 0 or node.best > node.least:
            old += node.pace * node.drift * node.drift
        new += node.pace * node.lack * node.lack
        both += node.pace * node.lack * node.drift
    share = (old - both) / (old - 2 * both + new)
    return min(share, _MOST_SHARE) if share > _LEAST_SHARE else _LEAST_SHARE, both > 0


@step
def _worth_of_needs(relaxation: Relaxation) -> float:
    total = 0.0
    for index in range(len(relaxation.nodes)):
        total += relaxation.nodes[index].need * relaxation.price[index]
    return total


@step
def _evaluate(relaxation: Relaxation) -> tuple[float, float]:
    """The bound at the present prices, and its flow's variance. Sets what each node lacks."""
    nodes, shortlist, flow = relaxation.nodes, relaxation.shortlist, relaxation.flow
    for node in nodes:
        node.lack = node.need
    for block in relaxation.blocks:
        if block.state != CLOSED:
            load_block(relaxation, block)
    bound, variance = _worth_of_needs(relaxation) + choose(relaxation), 0.0
    for block in relaxation.blocks:
        if block.chosen:
            for number in range(block.start, block.end):
                arc, lots = shortlist[number], flow[number]
                nodes[arc.head].lack -= lots
                nodes[arc.tail].lack += lots
                variance += arc.variance * lots * (lots + 2 * arc.lower)
    relaxation.state[0].work += 6 * len(nodes)
    return bound, variance


@step
def _average(relaxation: Relaxation, share: float, variance: float) -> None:
    state = relaxation.state[0]
    state.variance += share * (variance - state.variance)
    for node in relaxation.nodes:
        node.drift += share * (node.lack - node.drift)
    for block in relaxation.blocks:
        block.share += share * (block.chosen - block.share)


@step
def _keep_prices(relaxation: Relaxation) -> None:
    for index in range(len(relaxation.nodes)):
        relaxation.nodes[index].best = relaxation.price[index]
