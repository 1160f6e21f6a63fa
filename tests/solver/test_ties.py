"""`solve` returns the most preferred of the plans that tie, and mostly knows without looking."""

import numpy as np
import pytest

import surehaul
from benchmarks import families, shapes
from surehaul import Problem
from surehaul.solver.warm_flow import WarmFlow
from tests.network_oracle import every_network_outcome, tiny_network
from tests.oracles import every_outcome, pareto_points, tiny


@pytest.mark.parametrize(
    ("make", "outcomes", "build"),
    [(tiny, every_outcome, Problem.from_matrices), (tiny_network, every_network_outcome, Problem)],
)
def test_against_enumeration(make, outcomes, build):
    tied = 0
    for seed in range(300):
        data, confidence = make(seed), (0.95, 0.5)[seed % 2]
        every = outcomes(data)
        if points := pareto_points(every, confidence):
            _, preference, least = points[0]
            plan = surehaul.solve(build(**data), confidence)
            assert (plan.preference, plan.status) == (preference, "optimal")
            assert plan.budget == pytest.approx(least, rel=1e-9)
            tied += any(
                each.budget(confidence) <= least + 1e-9 and each.preference < preference
                for each in every
            )
    assert tied > 3


def test_a_tie_over_many_levels_takes_few_solves(monkeypatch):
    preference = np.random.default_rng(0).permutation(1000)[:, None] / 1001
    problem = Problem.from_matrices(np.ones(1000), [1], np.ones((1000, 1)), None, preference)
    levels = count_levels(monkeypatch)
    assert surehaul.solve(problem, certificate=True).preference == 999 / 1001
    assert len(levels) < 15


@pytest.mark.parametrize(
    "data",
    [
        *(shapes.direct(shape, 30, 300) for shape in ("smooth", "tariff")),
        families.instance("bulk", 50, 200),
    ],
)
def test_no_second_search_where_the_bounds_rule_out_a_tie(data, monkeypatch):
    levels = count_levels(monkeypatch)
    surehaul.solve(Problem.from_matrices(**data))
    assert levels == {0}


def count_levels(monkeypatch):
    levels, set_level = set(), WarmFlow.set_level

    def noted(flow, allowances, min_preference):
        levels.add(min_preference)
        set_level(flow, allowances, min_preference)

    monkeypatch.setattr(WarmFlow, "set_level", noted)
    return levels
