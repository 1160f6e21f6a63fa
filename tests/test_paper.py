import math
from statistics import NormalDist

import pytest

import surehaul
from surehaul import InputError, Problem, paper
from tests.network_oracle import every_network_outcome, tiny_network
from tests.oracles import every_outcome, pareto_points, tiny

K = NormalDist().inv_cdf(0.95)


def feasible_problems(count):
    for seed in range(count):
        data = tiny(seed)
        if outcomes := every_outcome(data):
            yield Problem.from_matrices(**data), outcomes


def test_a_fixed_point_need_not_be_optimal():
    problem = Problem.from_matrices([2, 2], [1], [[2], [13]], [[4], [1]])
    fixed = paper.subproblem(problem, r=2)
    assert 2 * fixed.sd == 2
    assert fixed.budget == pytest.approx(14.645, abs=1e-3)
    assert fixed.status == "feasible"
    best = surehaul.solve(problem)
    assert best.budget == pytest.approx(8.579, abs=1e-3)
    assert (best.status, best.to_matrix().tolist()) == ("optimal", [[1], [0]])


def test_subproblem_minimises_its_own_objective():
    for problem, outcomes in feasible_problems(150):
        for r in (0.3, 5, 80):
            plan = paper.subproblem(problem, r)
            least = min(r * each.mean + K * each.sd**2 for each in outcomes)
            assert r * plan.mean + K * plan.sd**2 == pytest.approx(least)


def test_subproblem_counts_in_quantities_whatever_the_unit():
    # 10 x + 30 (4 - x) + K (9 x² + (4 - x)²) is least at x = 1.008.
    problem = Problem.from_matrices([4, 4], [4], [[1], [3]], [[3], [1]], unit=0.1)
    assert paper.subproblem(problem, r=10).to_matrix().tolist() == [[1.0], [3.0]]


def test_vertices_hold_the_optimum_of_every_weight():
    for problem, outcomes in feasible_problems(200):
        corners = paper.vertices(problem)
        assert corners == sorted(corners)
        assert corners[-1].variance == pytest.approx(min(each.sd**2 for each in outcomes))
        for weight in (0, 0.01, 0.1, 1, 10):
            least = min(each.mean + weight * each.sd**2 for each in outcomes)
            assert min(mean + weight * variance for mean, variance in corners) == pytest.approx(
                least
            )


def test_main_algorithm_over_vertices_is_exact():
    for problem, outcomes in feasible_problems(200):
        plans = paper.main_algorithm(problem)
        expected = pareto_points(outcomes, 0.95)
        assert [plan.preference for plan in plans] == [point[1] for point in expected]
        assert [plan.budget for plan in plans] == pytest.approx([point[2] for point in expected])
        assert {plan.status for plan in plans} == {"optimal"}


def test_bisection_sometimes_misses_and_never_hides_it():
    misses = 0
    for problem, outcomes in feasible_problems(1000):
        plan = paper.bisection(problem)
        least = min(each.budget(0.95) for each in outcomes)
        assert plan.budget * (1 - plan.gap) <= least + 1e-12
        if not math.isclose(plan.budget, least, rel_tol=1e-9):
            misses += 1
            assert plan.status == "feasible"
    assert misses > 0


@pytest.mark.parametrize("r", [0, -1, math.inf, math.nan, "2"])
def test_r_must_be_a_positive_number(r):
    with pytest.raises(InputError, match="r must be"):
        paper.subproblem(Problem.from_matrices([1], [1], [[1]]), r)


def test_the_procedures_work_on_networks():
    solved = 0
    for seed in range(80):
        data = tiny_network(seed)
        if expected := pareto_points(every_network_outcome(data), 0.95):
            problem, budgets = Problem(**data), [point[2] for point in expected]
            exact = [plan.budget for plan in paper.main_algorithm(problem)]
            assert exact == pytest.approx(budgets, rel=1e-9)
            assert paper.bisection(problem).budget >= budgets[0] * (1 - 1e-9)
            multiplier = surehaul.solve(problem).risk.multiplier
            corners = [
                mean + multiplier * variance**0.5 for mean, variance in paper.vertices(problem)
            ]
            assert min(corners) == pytest.approx(budgets[0], rel=1e-9)
            solved += 1
    assert solved > 30
