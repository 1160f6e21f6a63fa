from statistics import NormalDist

import pytest

import surehaul
from surehaul import Problem, answers
from tests.answers import tiny


@pytest.mark.parametrize("flexible", [False, True])
def test_budgets_by_confidence_equal_enumeration(flexible):
    improved = 0
    for made, frontier in tiny.solved(30, flexible):
        for plan in frontier:
            demand = tiny.demand_at(made, plan.exact_satisfaction)
            for confidence, kept, best in answers.budget_by_confidence(plan):
                multiplier = NormalDist().inv_cdf(confidence)
                least = tiny.least_budget(made, multiplier, plan.preference, demand=demand)
                assert best.budget == pytest.approx(least)
                assert kept == pytest.approx(plan.mean + multiplier * plan.sd)
                assert best.problem is plan.problem
                assert best.exact_satisfaction >= plan.exact_satisfaction
                improved += best.budget < kept - 1e-6
    assert improved > 5


def test_the_ladder_keeps_the_measure_and_includes_the_plans_own_confidence():
    plan = surehaul.solve(Problem.from_matrices([1], [1], [[10]], [[2]]), 0.75, risk="any")
    rows = answers.budget_by_confidence(plan)
    assert [row.confidence for row in rows] == [0.5, 0.75, 0.8, 0.9, 0.95, 0.99]
    assert [rows[0].best.budget, rows[2].best.budget] == pytest.approx([12, 14])
    with pytest.raises(surehaul.InputError, match="confidence"):
        answers.budget_by_confidence(plan, [1.0])


def test_the_saving_is_over_the_safest_plan_of_least_expected_cost():
    saved = 0
    for made, frontier in tiny.solved(80):
        for plan in frontier:
            means, sds = tiny.every_plan(made, plan.preference)
            baseline = means.min() + plan.risk.multiplier * sds[means == means.min()].min()
            found = answers.risk_saving(plan)
            assert found.baseline.budget == pytest.approx(baseline)
            assert found.saving == pytest.approx(baseline - plan.budget, abs=1e-9)
            saved += found.saving > 0
    assert saved > 10


def test_planning_for_risk_saves_3_7_percent_on_the_real_network(shared):
    plan = surehaul.solve(surehaul.read(shared / "data" / "scms"))
    assert answers.risk_saving(plan).share == pytest.approx(0.037, abs=0.001)
