"""Floors and cuts, against enumeration and against the bounds in exact arithmetic."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

from surehaul import Problem
from surehaul.model.certificate import Cut, Floor, Interval
from surehaul.model.risk import Risk
from surehaul.proof.facts import Network, cut_fault, floor_fault
from tests.proof.cases import all_flows, tiny

FULL = Fraction(1)
RISK = Risk.at_confidence()


def fault(problem, budget, *intervals, risk=RISK, angle=0.0, min_preference=0.0):
    floor = Floor(min_preference, budget, angle, intervals)
    return floor_fault(Network(problem), problem.site_limits.allowances(FULL), risk, floor)


def bound(kind, weight, prices, start=0.0, end=math.inf):
    return Interval(start, end, kind, weight, np.array(prices, float))


def exact_line(problem, weight, prices):
    """`L`, by trying every whole flow on every route, in rationals."""
    allowances, m = problem.site_limits.allowances(FULL).tolist(), len(problem.origins)
    prices = [Fraction(price) for price in prices]
    total = -sum(b * price for b, price in zip(allowances, prices, strict=True))
    for o, d, mean, sd in zip(
        problem.route_origin, problem.route_destination + m, problem.mean, problem.sd, strict=True
    ):
        r, square = prices[d] - prices[o] - Fraction(mean), Fraction(weight) * Fraction(sd) ** 2
        total += min(square * f * f - r * f for f in range(min(allowances[o], -allowances[d]) + 1))
    return total


@pytest.mark.parametrize("seed", range(40))
def test_a_line_is_refused_one_double_above_its_exact_value_and_accepted_just_under(seed):
    rng = np.random.default_rng(seed)
    sd = rng.uniform(0.1, 1, (3, 4)) * rng.choice([0, 1, 1], (3, 4))
    problem = Problem.from_matrices([30] * 3, [9, 14, 3, 20], rng.uniform(9, 10, (3, 4)), sd)
    weight, prices = rng.uniform(0.05, 0.2), [*rng.uniform(0, 0.3, 3), *rng.uniform(9, 11, 4)]
    value = exact_line(problem, weight, prices)
    # At s = 0 the bound is L itself. A multiplier this large lets a cone take over from there.
    intervals = bound("line", weight, prices, end=1.0), bound("cone", 0, [0] * 7, start=1.0)
    steep = RISK.with_multiplier(1e6)
    above = float(value) if float(value) > value else math.nextafter(float(value), math.inf)
    assert "prove only" in fault(problem, above, *intervals, risk=steep)
    assert fault(problem, float(value) * (1 - 16 * 2.0**-53), *intervals, risk=steep) is None


def test_no_prices_prove_more_than_the_true_least_budget():
    informative = 0
    for seed in range(150):
        problem, rng = tiny(seed), np.random.default_rng(seed)
        risk = Risk.at_confidence(0.95, "normal", rng.choice([0, 0, 0.4, 1]))
        level = rng.choice([0, 0.5])
        flows = all_flows(problem, FULL, level)
        if not len(flows):
            continue
        budgets = [
            f @ problem.mean + risk.multiplier * risk.total_sd(f * problem.sd) for f in flows
        ]
        least = min(budgets) * problem.unit
        options = {"risk": risk, "min_preference": level, "angle": rng.uniform(0, 1.5)}
        for _ in range(15):
            prices = np.concatenate(
                [
                    rng.choice([0, 0, 1], len(problem.origins)),
                    rng.uniform(0, 4, len(problem.demand)),
                ]
            )
            weight, split = rng.choice([0, 0.1, 1]), rng.uniform(0, 3)
            intervals = (
                bound(rng.choice(["line", "cone"]), weight, prices, end=split),
                bound("cone", weight, prices, start=split),
            )
            assert fault(problem, least * (1 + 1e-12) + 1e-300, *intervals, **options)
            informative += least > 0 and not fault(problem, least * 0.8, *intervals, **options)
    assert informative > 30


def test_a_cone_worked_by_hand():
    # One unit at mean 2 and sd 4. With r = q = 4 * K the cone is flat, at the true budget.
    problem = Problem.from_matrices([2, 2], [1], [[2], [13]], [[4], [1]])
    budget = 2 + 4 * RISK.multiplier
    flat, falling = (bound("cone", 1, [0, 0, budget + more]) for more in (-1e-12, 1e-12))
    assert fault(problem, budget - 2e-12, flat) is None
    assert "prove only" in fault(problem, budget, flat)
    assert "falls without limit" in fault(problem, 1.0, falling)
    assert "falls without limit" in fault(problem, 1.0, bound("line", 1e-9, [0, 0, 2]))


def test_a_tie_on_a_certain_route_is_not_charged_for_all_it_could_carry():
    # r is exactly 0 on a thousand routes that could each carry everything.
    problem = Problem.from_matrices([10**12] * 1000, [10**12], np.full((1000, 1), 0.1))
    assert fault(problem, 1e11 * (1 - 1e-15), bound("line", 0, [0] * 1000 + [0.1])) is None


@pytest.mark.parametrize(
    ("intervals", "cause"),
    [
        ([], "hole from s = 0.0 to infinity"),
        ([(1, math.inf)], "hole between intervals"),
        ([(0, 1), (math.nextafter(1, 2), math.inf)], "hole between intervals"),
        ([(0, 1), (1, 5)], "hole from s = 5 to infinity"),
        ([(0, 2), (2, 1), (1, math.inf)], "interval 2 is out of order"),
        ([(-1, math.inf)], "interval 1 is out of order"),
    ],
)
def test_intervals_must_cover_every_s(intervals, cause):
    problem = Problem.from_matrices([1], [1], [[2]])
    assert fault(problem, 1.0, bound("line", 0, [0, 2])) is None
    assert cause in fault(problem, 1.0, *(bound("line", 0, [0, 2], *ends) for ends in intervals))


@pytest.mark.parametrize(
    ("interval", "cause"),
    [
        (bound("line", 0, [-1, 1]), "negative price"),
        (bound("line", -1, [0, 2]), "negative weight"),
        (bound("line", 0, [1e308, 1e308]), "too large"),
        (bound("cone", 1e308, [0, 1e308]), "too large"),
    ],
)
def test_numbers_that_would_break_the_bound_are_refused(interval, cause):
    assert cause in fault(Problem.from_matrices([9], [5], [[2]], [[3]]), 1.0, interval)


def test_some_cut_is_accepted_exactly_when_a_level_has_no_plan():
    outcomes = []
    for seed, level in itertools.product(range(120), (0.0, 0.8)):
        problem = tiny(seed)
        network, allowances = Network(problem), problem.site_limits.allowances(FULL)
        m = len(problem.origins)
        cuts = (
            Cut(level, np.flatnonzero(inside[:m]), np.flatnonzero(inside[m:]))
            for inside in itertools.product((0, 1), repeat=len(allowances))
        )
        outcomes.append(any(cut_fault(network, allowances, cut) is None for cut in cuts))
        assert outcomes[-1] == (len(all_flows(problem, FULL, level)) == 0), seed
    assert 50 < sum(outcomes) < 200


def test_many_unlimited_routes_into_a_cut_do_not_wrap_around():
    problem = Problem.from_matrices([1] * 30_000, [1], np.ones((30_000, 1)))
    cut = Cut(0.0, np.array([], int), np.array([0]))
    assert cut_fault(Network(problem), problem.site_limits.allowances(FULL), cut)
