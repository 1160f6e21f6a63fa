"""Every question that the solver answers, against full enumeration of tiny problems."""

import math

import pytest

import surehaul
from surehaul import Infeasible, InputError, Problem
from tests.oracles import every_outcome, pareto_points, tiny

CONFIDENCES = (0.95, 0.5, 0.999, 0.7)


def assert_frontier(data, confidence, **options):
    expected = pareto_points(every_outcome(data), confidence)
    problem = Problem.from_matrices(**data)
    if not expected:
        with pytest.raises(Infeasible):
            surehaul.frontier(problem, confidence, **options)
        return 0
    plans = surehaul.frontier(problem, confidence, **options)
    points = sorted((plan.exact_satisfaction, plan.preference, plan.budget) for plan in plans)
    assert [point[:2] for point in points] == [point[:2] for point in expected]
    assert [point[2] for point in points] == pytest.approx([p[2] for p in expected], rel=1e-9)
    assert {plan.status for plan in plans} == {"optimal"}
    assert [plan.budget for plan in plans] == sorted(plan.budget for plan in plans)
    return len(plans)


@pytest.mark.parametrize("block", range(4))
def test_frontiers(block):
    sizes = [
        assert_frontier(tiny(seed), CONFIDENCES[seed % 4], threads=1 + (seed % 7 == 0))
        for seed in range(1000 * block, 1000 * (block + 1))
    ]
    assert sizes.count(0) > 100
    assert sum(size > 1 for size in sizes) > 100


def test_three_criteria_frontiers():
    sizes = [
        assert_frontier(tiny(seed, shortage=True), CONFIDENCES[seed % 4], satisfaction_levels="all")
        for seed in range(800)
    ]
    assert sum(size > 3 for size in sizes) > 100


def test_sampled_levels_are_true_points_and_include_the_highest():
    for seed in range(1000):
        data = tiny(seed, shortage=True)
        outcomes = every_outcome(data)
        if not outcomes:
            continue
        problem = Problem.from_matrices(**data)
        top = max(outcome.satisfaction for outcome in outcomes)
        plans = surehaul.frontier(problem, satisfaction_levels=2 + seed % 2, certificate=True)
        assert plans.claim.levels[-1] == top
        assert surehaul.verify(problem, plans).ok
        points = {point[:2]: point[2] for point in pareto_points(outcomes, 0.95)}
        for plan in plans:
            assert plan.budget == pytest.approx(points[plan.exact_satisfaction, plan.preference])
            again = surehaul.solve(
                problem, 0.95, plan.preference, min_satisfaction=plan.satisfaction
            )
            assert again.budget == pytest.approx(plan.budget, rel=1e-9)
        assert surehaul.solve(problem).exact_satisfaction == top


def test_the_least_shortage_is_just_enough():
    checked = 0
    for seed in range(400):
        problem = Problem.from_matrices(**tiny(seed))
        try:
            surehaul.solve(problem)
        except Infeasible as error:
            least = error.least_shortage
        else:
            continue
        if least is not None:
            checked += 1
            assert surehaul.solve(problem.allowing(shortage=least)).status == "optimal"
        with pytest.raises(Infeasible):
            surehaul.solve(problem.allowing(shortage=1 if least is None else least - 1e-6))
    assert checked > 50


@pytest.mark.parametrize("correlation", [0.2, 0.7, 1.0])
def test_correlated_optimum_lies_within_the_gap(correlation):
    statuses = set()
    for seed in range(400):
        data = tiny(seed)
        outcomes = every_outcome(data, correlation)
        if not outcomes:
            continue
        plans = surehaul.frontier(Problem.from_matrices(**data), correlation=correlation)
        assert plans[-1].preference == max(outcome.preference for outcome in outcomes)
        below = 0
        for plan in plans:
            best = min(outcome.budget(0.95) for outcome in outcomes if outcome.preference > below)
            assert plan.budget * (1 - plan.gap) - 1e-12 <= best <= plan.budget + 1e-12
            statuses.add(plan.status)
            below = plan.preference
    assert "optimal" in statuses


def test_likeliest_plan_within_a_budget():
    def margin(plan, budget):
        if plan.sd == 0:
            return math.inf if plan.mean <= budget + 1e-11 else -math.inf
        return (budget - plan.mean) / plan.sd

    for seed in range(600):
        data = tiny(seed)
        outcomes = every_outcome(data)
        if not outcomes:
            continue
        problem = Problem.from_matrices(**data)
        least = min(outcome.mean for outcome in outcomes)
        for budget in (least, least + 1, least * 1.3 + 2, least * 10 + 100):
            plan = surehaul.solve(problem, budget=budget)
            best = max(margin(outcome, budget) for outcome in outcomes)
            assert margin(plan, budget) == pytest.approx(best, rel=1e-8, abs=1e-9), (seed, budget)
            assert plan.status == "optimal"
        if least:
            with pytest.raises(InputError, match="under the least expected cost"):
                surehaul.solve(problem, budget=least * 0.99)
