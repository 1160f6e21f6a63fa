"""Networks with hubs, modes and site costs, against full enumeration."""

from collections import Counter

import numpy as np
import pytest

import surehaul
from surehaul import Infeasible, Problem
from tests.network_oracle import every_network_outcome, tiny_network
from tests.oracles import pareto_points

CONFIDENCES = (0.95, 0.5, 0.999, 0.7)


def assert_nothing_is_wasted(plan):
    """Goods stay at a hub, go beyond a need or go round in a circle only if minimums force it."""
    problem = plan.problem
    spare = plan.lots > problem.minimum[plan.routes]
    onward = {}
    for shipment, is_spare in zip(plan.shipments, spare, strict=True):
        if is_spare and shipment.origin in problem.hubs:
            onward.setdefault(shipment.origin, set()).add(shipment.destination)
    passing = {use.hub for use in plan.hub_use if use.passed}
    for _ in problem.hubs:
        passing = {hub for hub in passing if onward.get(hub, set()) & passing}
    assert not passing
    if not problem.minimum.any():
        needs = dict(zip(problem.destinations, problem.demand, strict=True))
        assert all(use.received - use.sent <= needs[use.hub] for use in plan.hub_use)
        assert all(use.quantity <= use.target for use in plan.site_use if use.role != "origin")


def assert_frontier(data, confidence, **options):
    expected = pareto_points(every_network_outcome(data), confidence)
    problem = Problem(**data)
    if not expected:
        with pytest.raises(Infeasible, match=r"^No plan exists") as raised:
            surehaul.frontier(problem, confidence, certificate=True, **options)
        assert surehaul.verify(problem, raised.value.result).ok
        return 0
    plans = surehaul.frontier(problem, confidence, certificate=True, **options)
    points = sorted((plan.exact_satisfaction, plan.preference, plan.budget) for plan in plans)
    assert [point[:2] for point in points] == [point[:2] for point in expected]
    assert [point[2] for point in points] == pytest.approx([p[2] for p in expected], rel=1e-9)
    assert {plan.status for plan in plans} == {"optimal"}
    assert surehaul.verify(problem, plans).reasons == ()
    for plan in plans:
        assert_nothing_is_wasted(plan)
    return len(plans)


@pytest.mark.parametrize("block", range(3))
def test_frontiers(block):
    sizes = Counter(
        assert_frontier(tiny_network(seed), CONFIDENCES[seed % 4], threads=1 + (seed % 7 == 0))
        for seed in range(800 * block, 800 * (block + 1))
    )
    assert min(sizes[0], sizes[1], sizes[2]) > 50


def test_frontiers_in_a_shortage():
    sizes = [
        assert_frontier(tiny_network(seed, True), CONFIDENCES[seed % 4], satisfaction_levels="all")
        for seed in range(500)
    ]
    assert sum(size > 2 for size in sizes) > 50


def test_a_correlated_budget_lies_within_its_gap_of_the_least():
    solved = 0
    for seed in range(300):
        data = tiny_network(seed)
        if outcomes := every_network_outcome(data, 0.4):
            least = min(outcome.budget(0.95) for outcome in outcomes)
            plan = surehaul.solve(Problem(**data), correlation=0.4)
            assert plan.budget * (1 - plan.gap) - 1e-9 <= least <= plan.budget + 1e-9
            solved += 1
    assert solved > 100


def test_the_likeliest_plan_has_the_largest_margin():
    solved = 0
    for seed in range(300):
        data = tiny_network(seed)
        if outcomes := every_network_outcome(data):
            money = min(outcome.mean for outcome in outcomes) + 2.25
            certain = any(not each.sd and each.mean <= money for each in outcomes)
            best = np.inf if certain else max((money - o.mean) / o.sd for o in outcomes if o.sd)
            plan = surehaul.solve(Problem(**data), budget=money)
            assert ((money - plan.mean) / plan.sd if plan.sd else np.inf) == pytest.approx(best)
            solved += 1
    assert solved > 100
