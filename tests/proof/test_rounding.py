from fractions import Fraction

import numpy as np
import pytest

from surehaul.proof.rounding import difference_up, float_down, root_down, root_up, sum_down


def test_a_difference_that_nearly_cancels_is_bounded_tightly():
    rng = np.random.default_rng(0)
    second, third = 10.0 ** rng.uniform(-8, 8, (2, 2000))
    first = (second + third) * rng.choice([1, 1, 1 + 1e-15, 1 - 1e-12, 2], 2000)
    for *terms, bound in zip(
        first, second, third, difference_up(first, second, third), strict=True
    ):
        a, b, c = map(Fraction, terms)
        assert 0 <= Fraction(bound) - (a - b - c) <= abs(a - b - c) / 2**50 + a / 2**100


def test_a_sum_is_never_overstated():
    rng = np.random.default_rng(1)
    for _ in range(200):
        terms = rng.normal(size=20) * 10.0 ** rng.integers(-10, 10, 20)
        total = sum(map(Fraction, terms))
        assert 0 <= total - sum_down(terms) <= abs(total) / 2**50


@pytest.mark.parametrize("terms", [[np.inf], [np.nan], [1e308, 1e308], [np.inf, -np.inf]])
def test_a_sum_that_is_not_finite_is_refused(terms):
    with pytest.raises(OverflowError):
        sum_down(np.array(terms))


@pytest.mark.parametrize("value", [Fraction(2), Fraction(1, 10), Fraction(1e-300), Fraction(1, 3)])
def test_roots_and_floats_err_as_named(value):
    assert root_down(value) ** 2 < value < root_up(value) ** 2
    assert value * (1 - Fraction(1, 2**52)) < float_down(value) <= value


def test_exact_roots_stay_exact():
    assert root_down(Fraction(1)) == root_up(Fraction(1)) == 1
    assert root_up(Fraction(0)) == 0
