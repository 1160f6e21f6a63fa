import numpy as np
import pytest

import surehaul
from benchmarks.families import instance
from surehaul import Problem, answers

PROBLEM = Problem.from_matrices(**instance("freight", 4, 6))


def simulated_costs(plan, correlation, draws=200_000):
    """Each shipment's cost in each draw, riskiest shipment first."""
    rows = answers.risk_by_route(plan)
    rng = np.random.default_rng(0)
    noise = np.sqrt(correlation) * rng.normal(size=(draws, 1))
    noise = noise + np.sqrt(1 - correlation) * rng.normal(size=(draws, len(rows)))
    return [row.mean for row in rows] + noise * [row.sd for row in rows]


@pytest.mark.parametrize("correlation", [0, 0.3])
def test_a_routes_share_is_its_covariance_with_the_total(correlation):
    plan = surehaul.solve(PROBLEM, correlation=correlation)
    costs = simulated_costs(plan, correlation)
    total = costs.sum(1)
    assert [total.mean(), total.std()] == pytest.approx([plan.mean, plan.sd], rel=0.01)
    shares = [row.share for row in answers.risk_by_route(plan)]
    assert shares == pytest.approx(
        [np.cov(c, total)[0, 1] / total.var() for c in costs.T], abs=0.005
    )
    assert shares == sorted(shares, reverse=True)


def test_chances_under_correlation_match_simulation():
    plan = surehaul.solve(PROBLEM)
    for correlation, chance, budget in answers.chance_if_correlated(plan):
        total = simulated_costs(plan, correlation).sum(1)
        assert (total <= plan.budget).mean() == pytest.approx(chance, abs=0.005)
        assert (total <= budget).mean() == pytest.approx(0.95, abs=0.005)


def test_the_real_networks_budget_holds_76_percent_of_the_time_at_0_2(shared):
    plan = surehaul.solve(surehaul.read(shared / "data" / "scms"))
    assert answers.chance_if_correlated(plan, [0.2])[0].chance == pytest.approx(0.76, abs=0.006)


def test_a_certain_plan_has_no_risk_to_share():
    plan = surehaul.solve(Problem.from_matrices([3], [2], [[5]]))
    assert answers.risk_by_route(plan) == [("O1", "D1", 2, 10, 0, 0)]
    assert answers.chance_if_correlated(plan, [0.5]) == [(0.5, 1, 10)]
    with pytest.raises(surehaul.InputError, match="correlation must be between 0 and 1"):
        answers.chance_if_correlated(plan, [2])
