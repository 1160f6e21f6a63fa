"""Arithmetic that errs in a known direction.

An IEEE operation returns one of the two doubles around its exact result. So `down(a * b)` is at
most the exact product and `up(a * b)` at least, even after an overflow or an underflow.
"""

import math
from fractions import Fraction

import numpy as np

from surehaul.base.arrays import Floats

_ROOT_SCALE = 2**600


def down(values: Floats) -> Floats:
    return np.nextafter(values, -np.inf)


def up(values: Floats) -> Floats:
    return np.nextafter(values, np.inf)


def float_down(value: Fraction) -> float:
    nearest = float(value)
    return nearest if nearest <= value else math.nextafter(nearest, -math.inf)


def sum_down(terms: Floats) -> Fraction:
    """At most the exact sum. Raises OverflowError unless that and every term are finite."""
    if not np.isfinite(terms).all():
        raise OverflowError
    return Fraction(math.nextafter(math.fsum(terms.tolist()), -math.inf) if len(terms) else 0)


def root_down(value: Fraction) -> Fraction:
    return Fraction(math.isqrt(math.floor(value * _ROOT_SCALE**2)), _ROOT_SCALE)


def root_up(value: Fraction) -> Fraction:
    root = root_down(value)
    return root if root * root == value else root + Fraction(1, _ROOT_SCALE)


def difference_up(first: Floats, second: Floats, third: Floats) -> Floats:
    """At least `first - second - third`, and close to it even when the three nearly cancel."""
    partial, first_error = _two_sum(first, -second)
    total, second_error = _two_sum(partial, -third)
    return up(total + up(first_error + second_error))


def _two_sum(left: Floats, right: Floats) -> tuple[Floats, Floats]:
    """Knuth's error-free sum: the rounded sum, and exactly what the rounding lost."""
    total = left + right
    share = total - left
    return total, (left - (total - share)) + (right - share)
