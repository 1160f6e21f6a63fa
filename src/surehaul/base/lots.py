"""Quantities as whole numbers of lots. One lot is the problem's `unit`."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from surehaul.base.arrays import Floats, Ints, Mask

DEFAULT_UNITS = (1.0, 0.1, 0.01, 0.001)
SMALLEST_UNIT, LARGEST_UNIT = 1e-15, 1e15
# Doubles hold each quantity exactly, and 64-bit integers hold every total.
MOST_LOTS = 10**14
MOST_LOTS_IN_TOTAL = 10**18
UNLIMITED = 4 * MOST_LOTS


@lru_cache(maxsize=64)
def exact(value: float) -> Fraction:
    """The decimal that was typed: 0.1 is one tenth, not the double nearest to it."""
    return Fraction(repr(float(value)))


def in_lots(quantities: Floats, unit: float) -> tuple[Floats, Mask]:
    """Quantities over the unit, and which are whole. Those a hair from whole are made so."""
    ratio = exact(unit)
    lots = quantities * float(ratio.denominator) / float(ratio.numerator)
    nearest = np.rint(lots)
    # A spreadsheet's 0.1 + 0.2 is 0.3, but no real fraction of a lot is waved through.
    noise = np.maximum(np.minimum(1e-12 * lots, 1e-4), 4.5e-16 * lots)
    whole = np.abs(lots - nearest) <= noise
    return np.where(whole, nearest, lots), whole


def limit_lots(limits: Floats, unit: float) -> Ints:
    """Upper limits in whole lots, with UNLIMITED for none."""
    lots = in_lots(np.minimum(limits, 2 * UNLIMITED * unit), unit)[0]
    return np.minimum(np.floor(lots), UNLIMITED).astype(np.int64)


def as_quantity(lots: NDArray[Any], unit: float) -> Floats:
    """Lots as quantities: three lots of 0.1 are 0.3, not 0.30000000000000004."""
    ratio = exact(unit)
    return lots.astype(np.float64) * float(ratio.numerator) / float(ratio.denominator)


def amounts(lots: NDArray[Any], unit: float) -> list[Any]:
    """Quantities as a list: of ints, when the unit is whole."""
    quantities: list[float] = as_quantity(lots, unit).tolist()
    return list(map(int, quantities)) if unit.is_integer() else quantities


@dataclass(frozen=True, eq=False)
class RouteLots:
    """Each route's whole-number range. An array is empty when no route has such a limit."""

    minimum: Ints
    capacity: Ints

    def ranges(self, count: int) -> tuple[Ints, Ints]:
        """Minimum and capacity of all `count` routes, with UNLIMITED for no capacity."""
        minimum = self.minimum if len(self.minimum) else np.zeros(count, np.int64)
        capacity = self.capacity if len(self.capacity) else np.full(count, UNLIMITED)
        return minimum, capacity
