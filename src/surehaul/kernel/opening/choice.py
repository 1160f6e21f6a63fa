"""Which undecided blocks to open, given their values."""

import numpy as np

from surehaul.kernel.compiling import step
from surehaul.kernel.layout import Records
from surehaul.kernel.opening.layout import CLOSED, OPEN, UNDECIDED, Relaxation

# A knapsack that takes longer falls back on its fractional bound, which keeps checking quick too.
_MOST_STEPS = 2000


@step
def choose(relaxation: Relaxation) -> float:
    """Set each block's `chosen`. Returns a floor under their total value: inf if none will do.

    Both rules give a true bound, so the higher one counts.
    """
    supplied = _with_enough_supply(relaxation)
    if relaxation.state[0].most_open < 0:
        return supplied
    if not _few_can_supply(relaxation):
        return np.inf
    few = _within_count(relaxation)
    return few if few > supplied else _with_enough_supply(relaxation)


@step
def weigh_opposites(relaxation: Relaxation, rest: float) -> None:
    """Set `flipped` of each undecided block. `rest` is the part of the bound outside blocks."""
    for block in relaxation.blocks:
        block.flipped = block.chosen
    for block in relaxation.blocks:
        if block.state == UNDECIDED:
            block.state = CLOSED if block.flipped else OPEN
            block.flipped = rest + choose(relaxation)
            block.state = UNDECIDED
    choose(relaxation)


@step
def _open_gainful(relaxation: Relaxation) -> float:
    total = 0.0
    for block in relaxation.blocks:
        block.chosen = block.state == OPEN or (block.state == UNDECIDED and block.value <= 0)
        if block.chosen:
            total += block.value
    relaxation.state[0].work += 3 * len(relaxation.blocks)
    return total


@step
def _few_can_supply(relaxation: Relaxation) -> bool:
    """Whether the largest blocks make up the demand, with no more than `most_open` of them."""
    state, blocks, items = relaxation.state[0], relaxation.blocks, relaxation.items
    lacking, left, count = state.demand, state.most_open, 0
    for index in range(len(blocks)):
        block = blocks[index]
        if block.state == OPEN:
            lacking, left = lacking - block.supply, left - block.counts
        elif block.state == UNDECIDED:
            _insert(items, count, -block.supply, block, index)
            count += 1
    state.work += count * count // 2
    for index in range(min(left, count)):
        lacking -= items[index].supply
    return bool(lacking <= 0)


@step
def _within_count(relaxation: Relaxation) -> float:
    """Open the most gainful blocks, no more than `most_open` of them."""
    state, blocks, items = relaxation.state[0], relaxation.blocks, relaxation.items
    total, count, excess = _open_gainful(relaxation), 0, -state.most_open
    for index in range(len(blocks)):
        block = blocks[index]
        excess += block.chosen * block.counts
        if block.chosen and block.state == UNDECIDED:
            _insert(items, count, -block.value, block, index)
            count += 1
    state.work += count * count // 2
    if excess > count:
        return np.inf
    for index in range(excess):
        blocks[items[index].block].chosen = False
        total -= items[index].value
    return total


@step
def _with_enough_supply(relaxation: Relaxation) -> float:
    """Open every gainful block, and the cheapest set of others that makes up the demand."""
    state, blocks, items = relaxation.state[0], relaxation.blocks, relaxation.items
    total, lacking, count = _open_gainful(relaxation), state.demand, 0
    for block in blocks:
        lacking -= block.chosen * block.supply
    if lacking <= 0:
        return total
    for index in range(len(blocks)):
        block = blocks[index]
        if block.state == UNDECIDED and not block.chosen and block.supply > 0:
            _insert(items, count, block.value / min(block.supply, lacking), block, index)
            count += 1
    state.work += count * count // 2
    for index in range(count):
        items[index].supply = min(items[index].supply, lacking)
    total += _cheapest_cover(state, items, count, lacking)
    for index in range(count):
        blocks[items[index].block].chosen = items[index].kept
    return total


@step
def _insert(items: Records, count: int, ratio: float, block: Records, index: int) -> None:
    """Add a block to the first `count` items, which stay in rising order of `ratio`."""
    while count and items[count - 1].ratio > ratio:
        items[count] = items[count - 1]
        count -= 1
    item = items[count]
    item.value, item.supply, item.ratio, item.block = block.value, block.supply, ratio, index
    item.taken = item.kept = 0


@step
def _cheapest_cover(state: Records, items: Records, count: int, lacking: float) -> float:
    """Depth-first search of the 0-1 knapsack. It marks the best cover as `kept`."""
    best, spent, at = np.inf, 0.0, 0
    fractional = _fractional_cover(items, 0, count, lacking)
    for _ in range(_MOST_STEPS):
        state.work += 6
        if lacking > 0 and spent + _fractional_cover(items, at, count, lacking) < best:
            items[at].taken, items[at].before = 1, spent
            spent, lacking, at = spent + items[at].value, lacking - items[at].supply, at + 1
            continue
        if lacking <= 0 and spent < best:
            best = spent
            for index in range(count):
                items[index].kept = items[index].taken
        while at and not items[at - 1].taken:
            at -= 1
        if not at:
            return best
        item = items[at - 1]
        item.taken = 0
        spent, lacking = item.before, lacking + item.supply
    return fractional


@step
def _fractional_cover(items: Records, start: int, count: int, lacking: float) -> float:
    spent = 0.0
    for index in range(start, count):
        item = items[index]
        if item.supply >= lacking:
            return float(spent + item.ratio * lacking)
        spent, lacking = spent + item.value, lacking - item.supply
    return np.inf
