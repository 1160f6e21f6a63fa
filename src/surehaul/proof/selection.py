"""Whether every allowed choice of gates costs some amount, in whole numbers."""

from collections.abc import Sequence

# The solver's own searches take a hundredth of this at most.
_MOST_STEPS = 200_000


def few_cost_at_least(values: Sequence[int], most: int, amount: int) -> bool:
    """Whether every set of no more than `most` of these values adds up to `amount` or more."""
    return most < 0 or sum(sorted(value for value in values if value < 0)[:most]) >= amount


def covers_cost_at_least(
    values: Sequence[int], supplies: Sequence[int], lacking: int, amount: int
) -> bool:
    """Whether the values of every set that supplies what is `lacking` add up to `amount` or more.

    It searches this knapsack depth first, and answers False if that takes too long.
    """
    pairs = list(zip(values, supplies, strict=True))
    amount -= sum(value for value, _ in pairs if value <= 0)
    lacking -= sum(supply for value, supply in pairs if value <= 0)
    if amount <= 0 or lacking <= 0:
        return amount <= 0
    items = [(value, min(supply, lacking)) for value, supply in pairs if value > 0 and supply > 0]
    # No supply reaches 2**64, so this key orders the ratios exactly.
    items.sort(key=lambda item: (item[0] << 128) // item[1])
    pending = [(0, lacking, amount)]
    for _ in range(_MOST_STEPS):
        if not pending:
            return True
        at, lacking, amount = pending.pop()
        if lacking <= 0 < amount:
            return False
        if amount > 0 and _parts_cost_less(items[at:], lacking, amount):
            value, supply = items[at]
            pending += (at + 1, lacking, amount), (at + 1, lacking - supply, amount - value)
    return False


def _parts_cost_less(items: list[tuple[int, int]], lacking: int, amount: int) -> bool:
    """Whether a cover that may take a part of an item costs under `amount`."""
    for value, supply in items:
        if supply >= lacking:
            return value * lacking < amount * supply
        lacking, amount = lacking - supply, amount - value
    return False
