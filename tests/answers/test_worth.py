from dataclasses import replace

import numpy as np
import pytest

import surehaul
from benchmarks.families import instance
from surehaul import Problem, answers
from tests.answers import tiny


def changes(plan, **options):
    return np.array([row.change for row in answers.site_worth(plan, **options)])


def enumerated(made, plan):
    limits = {"supply": made["supply"], "demand": tiny.demand_at(made, plan.exact_satisfaction)}
    return [
        tiny.least_budget(
            made, plan.risk.multiplier, plan.preference, **limits | {side: values + one}
        )
        - plan.budget
        for side, values in limits.items()
        for one in np.eye(len(values), dtype=int)
    ]


@pytest.mark.parametrize("flexible", [False, True])
def test_exact_worth_equals_enumeration(flexible):
    seen = []
    for made, frontier in tiny.solved(30, flexible):
        for plan in frontier:
            rows = answers.site_worth(plan)
            assert [row.change for row in rows] == pytest.approx(enumerated(made, plan), abs=1e-7)
            assert all(row.exact for row in rows)
            seen += [row.change for row in rows]
    assert min(seen) < 0
    assert np.inf in seen


def test_without_risk_the_estimate_is_right_even_where_prices_are_not_unique():
    for made, frontier in tiny.solved(60, confidence=0.5):
        for plan in frontier:
            assert changes(plan, solve=False) == pytest.approx(enumerated(made, plan), abs=1e-6)


@pytest.mark.parametrize(
    ("family", "correlation"),
    [("freight", 0), ("tight", 0), ("contract", 0), ("volatile", 0), ("freight", 0.2)],
)
def test_estimates_are_near_what_solving_again_gives(family, correlation):
    made = instance(family, 6, 15)
    plan = surehaul.solve(Problem.from_matrices(**made), correlation=correlation)
    estimates = answers.site_worth(plan, solve=False)
    assert all(row.exact == (row.change == np.inf) for row in estimates)
    lot_cost = plan.budget / made["demand"].sum()
    solved = changes(plan, solve=True)
    assert [row.change for row in estimates] == pytest.approx(solved, abs=0.02 * lot_cost)


@pytest.mark.parametrize("solve", [True, False])
def test_worth_is_for_one_lot(solve):
    problem = Problem.from_matrices([50, 100], [70], [[1], [3]], unit=24)
    assert changes(surehaul.solve(problem), solve=solve) == pytest.approx([-48, 0, 72])


def test_a_lot_too_small_to_show_in_the_budget_is_only_estimated():
    problem = Problem.from_matrices([6e11, 1e12], [1e12], [[1.1], [3.3]], [[0.1], [0.1]])
    rows = answers.site_worth(surehaul.solve(problem), solve=True)
    assert not any(row.exact for row in rows)
    push = 1.6448536 * 0.1 / np.hypot(6, 4)
    assert [row.change for row in rows] == pytest.approx([-2.2 + 2 * push, 0, 3.3 + 4 * push])


def test_an_unproven_plan_is_measured_from_the_optimum():
    plan = surehaul.solve(Problem.from_matrices([2, 9], [3], [[1], [4]]))
    unproven = replace(plan, budget=99.0, gap=0.9, prices=np.empty(0))
    assert changes(unproven) == pytest.approx([-3, 0, 4])
