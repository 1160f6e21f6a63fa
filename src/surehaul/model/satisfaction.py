"""Site limits at each satisfaction level, in exact arithmetic.

Sites are numbered origins first, then destinations. Each has an *allowance*, the most lots that
it may send out net: an origin's supply, or minus a destination's demand. The allowance falls
linearly from `hard` at satisfaction 0 to `ideal` at satisfaction 1, and rounds down.
"""

import math
from fractions import Fraction

import numpy as np

from surehaul.base.arrays import Floats, Ints, Mask, frozen
from surehaul.base.lots import exact, in_lots


class SiteLimits:
    def __init__(self, ideal: Floats, hard: Floats, unit: float) -> None:
        """`ideal` and `hard` are signed quantities, one for each site."""
        lots = np.copysign(in_lots(np.abs(ideal), unit)[0], ideal)
        self._full: Ints = frozen(np.floor(lots).astype(np.int64))
        self._flexible = np.flatnonzero(hard != ideal)
        count = len(self._flexible)
        ends = np.concatenate([ideal[self._flexible], hard[self._flexible]])
        numerators, self._denominator = _over_one_denominator(ends, unit)
        # Python integers, since products with a level's terms outgrow 64 bits.
        self._hard = numerators[count:]
        self._span = self._hard - numerators[:count]
        moves = self._span > 0
        self._flexible = self._flexible[moves]
        self._hard, self._span = self._hard[moves], self._span[moves]

    @property
    def rigid(self) -> bool:
        """Whether every level has the same limits."""
        return not len(self._flexible)

    def allowances(self, level: Fraction) -> Ints:
        """The whole-number limits that hold exactly when satisfaction is at least `level`."""
        if self.rigid or level == 1:
            return self._full
        limits = self._full.copy()
        scaled = self._hard * level.denominator - self._span * level.numerator
        limits[self._flexible] = scaled // (self._denominator * level.denominator)
        return frozen(limits)

    def satisfaction(self, sent: Ints) -> Fraction:
        """The least satisfaction of any site, given the net lots that each sends."""
        if self.rigid:
            return Fraction(1)
        return self._least(self._room(sent), np.ones(len(self._flexible), bool))

    def next_level(self, level: Fraction) -> Fraction | None:
        """The least satisfaction above `level` that a plan could have; None above 1."""
        if level >= 1:
            return None
        room = self._room(self.allowances(level))
        at_level = room * level.denominator == self._span * level.numerator
        room[at_level] += self._denominator
        return self._least(room, np.ones(len(room), bool))

    def highest_level(self, sites: Mask, total: int) -> Fraction | None:
        """The highest level at which the allowances of `sites` sum to `total` or more."""

        def enough(level: Fraction) -> bool:
            return int(self.allowances(level)[sites].sum()) >= total

        low, high = Fraction(0), Fraction(1)
        if not enough(low):
            return None
        if enough(high):
            return high
        while True:
            # Rise to the last level with the same limits, then see if one more step fits.
            low = self._least(self._room(self.allowances(low)), sites[self._flexible])
            above = self.next_level(low)
            if above is None or not enough(above):
                return low
            middle = (above + high) / 2
            low, high = (middle, high) if enough(middle) else (above, middle)

    def _room(self, sent: Ints) -> np.ndarray:
        """How far each flexible site is from its hard limit, over the common denominator."""
        room: np.ndarray = self._hard - sent[self._flexible].astype(object) * self._denominator
        return room

    def _least(self, room: np.ndarray, among: Mask) -> Fraction:
        room, span = room[among], self._span[among]
        if not len(room):
            return Fraction(1)
        # Division of Python integers rounds correctly, so the least ratio has the least quotient.
        quotients = (room / span).astype(np.float64)
        least = quotients == quotients.min()
        pairs = set(zip(room[least], span[least], strict=True))
        return min(Fraction(1), *(Fraction(*pair) for pair in pairs))


def _over_one_denominator(quantities: Floats, unit: float) -> tuple[np.ndarray, int]:
    """Signed quantities as exact numbers of lots: integer numerators and their denominator."""
    lots, whole = in_lots(np.abs(quantities), unit)
    numerators = np.copysign(lots, quantities).astype(np.int64).astype(object)
    if whole.all():
        return numerators, 1
    values, positions = np.unique(quantities[~whole], return_inverse=True)
    lot = exact(unit)
    fractions = [exact(value) / lot for value in values.tolist()]
    denominator = math.lcm(*(fraction.denominator for fraction in fractions))
    numerators *= denominator
    scaled = [part.numerator * (denominator // part.denominator) for part in fractions]
    numerators[~whole] = np.array(scaled, dtype=object)[positions]
    return numerators, denominator
