"""The choice of sites against every plan of tiny networks, and every set of sites of small ones."""

from collections import Counter
from functools import partial

import numpy as np
import pytest

import surehaul
from surehaul import Infeasible, Problem
from surehaul.model.certificate import Split
from surehaul.stored.document import result_document
from tests.network_oracle import every_network_outcome, tiny_network
from tests.oracles import pareto_points
from tests.site_oracle import at_most, candidates, plans_of_every_set, undominated

CONFIDENCES = (0.95, 0.5, 0.999, 0.7)


def assert_frontier(problem, expected, **options):
    """Returns the result, whose certificate has been through JSON and the checker."""
    try:
        result = surehaul.frontier(problem, certificate=True, **options)
    except Infeasible as error:
        result = error.result
    points = sorted((plan.exact_satisfaction, plan.preference, plan.budget) for plan in result)
    assert [point[:2] for point in points] == [point[:2] for point in expected]
    assert [point[2] for point in points] == pytest.approx([p[2] for p in expected], rel=1e-9)
    assert result.complete
    assert all(plan.status == "optimal" for plan in result)
    assert surehaul.verify(problem, result_document(result)).reasons == ()
    return result


@pytest.mark.parametrize("shortage", [False, True])
def test_tiny_networks(shortage):
    sizes = Counter()
    for seed in range(100):
        data, confidence = tiny_network(seed, shortage, fixed_costs=True), CONFIDENCES[seed % 4]
        expected = pareto_points(every_network_outcome(data), confidence)
        options = {"confidence": confidence, "satisfaction_levels": "all"}
        sizes[min(len(assert_frontier(Problem(**data), expected, **options)), 2)] += 1
    assert min(sizes[0], sizes[1], sizes[2]) > 3


@pytest.mark.parametrize(("plants", "hubs"), [(6, 0), (3, 2)])
def test_every_set_of_sites(plants, hubs):
    seen = Counter()
    for seed in range(24):
        data, confidence = candidates(seed, plants, hubs), CONFIDENCES[seed % 4]
        points = plans_of_every_set(data, partial(surehaul.frontier, confidence=confidence))
        options = {"confidence": confidence, "threads": 1 + (seed % 5 == 0)}
        result = assert_frontier(Problem(**data), undominated(points), **options)
        for level in result.claim.certificate:
            seen["crowded"] += bool(level.cut and level.cut.tree)
            steps = [step for floor in level.floors for step in floor.tree.steps]
            seen["narrowed"] += any(isinstance(step, Split) for step in steps)
    assert seen["crowded"] > 1
    assert seen["narrowed"] > 1


def test_the_highest_satisfaction_within_a_limit_on_open_sites():
    short = 0
    for seed in range(25):
        data = at_most(candidates(seed, 4, seed % 2, 4, shortage=True), 1 + seed % 2)
        problem = Problem(**data)
        if points := plans_of_every_set(data, lambda each: [surehaul.solve(each)]):
            top = max(point[0] for point in points)
            plan = surehaul.solve(problem, certificate=True)
            assert plan.exact_satisfaction == top
            assert plan.budget == pytest.approx(min(p[2] for p in points if p[0] == top), rel=1e-9)
            assert surehaul.verify(problem, plan).reasons == ()
            short += top < 1
    assert short > 3


@pytest.mark.parametrize("correlation", [0.3, 1])
def test_a_correlated_budget_is_as_good_and_as_well_proven_as_that_of_any_set(correlation):
    solve, solved = partial(surehaul.solve, correlation=correlation, risk="any"), 0
    for seed in range(16):
        data = candidates(seed, 4, seed % 2)
        if points := plans_of_every_set(data, lambda each: [solve(each)]):
            plan = solve(Problem(**data), certificate=True)
            least, floor = (min(point[at] for point in points) for at in (2, 3))
            assert floor * (1 - 1e-6) <= plan.budget * (1 - plan.gap) <= least
            assert plan.budget <= least * (1 + plan.gap + 1e-9)
            assert surehaul.verify(plan.problem, plan).reasons == ()
            solved += 1
    assert solved > 8


def test_the_likeliest_plan_has_the_largest_margin():
    solved = 0
    for seed in range(80):
        data = tiny_network(seed, fixed_costs=True)
        if outcomes := every_network_outcome(data):
            money = min(outcome.mean for outcome in outcomes) + 4.25
            margins = [(money - o.mean) / (o.sd or 1e-300) for o in outcomes]
            plan = surehaul.solve(Problem(**data), budget=money, certificate=True)
            margin = (money - plan.mean) / (plan.sd or 1e-300)
            assert min(margin, 1e200) == pytest.approx(min(max(margins), 1e200))
            assert surehaul.verify(plan.problem, plan).reasons == ()
            solved += 1
    assert solved > 30


def test_solve_returns_the_most_preferred_of_tied_sets():
    solved = 0
    for seed in range(150):
        data = tiny_network(seed, fixed_costs=True)
        data["sd"] = data["sd"] * (seed % 2)
        if points := pareto_points(every_network_outcome(data), 0.95):
            assert surehaul.solve(Problem(**data)).preference == points[0][1]
            solved += 1
    assert solved > 60


def test_every_set_of_hubs_when_most_goods_must_pass_one():
    sizes = []
    for seed in range(20):
        data = candidates(seed, 2, 4, 5, limits=False)
        data["fixed_cost"], data["hub_fixed_cost"] = np.zeros(6), data["hub_fixed_cost"] + 1
        data["preference"][(data["route_origin"] < 2) & (data["route_destination"] < 4)] = 0
        data["minimum"] *= data["preference"] > 0
        data = at_most(data, 1 + seed % 3) if seed % 2 else data
        points = plans_of_every_set(data, surehaul.frontier)
        sizes.append(len(assert_frontier(Problem(**data), undominated(points))))
    assert sum(size > 1 for size in sizes) > 3
