"""SCIP reads each exported model, and finds our budget."""

from fractions import Fraction

import numpy as np
import pytest
from pyscipopt import Model

import surehaul
from benchmarks.families import instance
from surehaul.model.risk import Risk
from surehaul.writing.lp import lp_model
from tests.network_oracle import every_network_outcome, tiny_network
from tests.networks import relayed
from tests.proof.cases import all_flows, depots, short_depots, tiny


def scip_budget(path):
    """The optimum, or None if the model is infeasible."""
    model = Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.setParam("limits/time", 60)
    model.optimize()
    assert model.getStatus() in ("optimal", "infeasible")
    return model.getObjVal() if model.getStatus() == "optimal" else None


@pytest.fixture
def exported(tmp_path):
    def solved(*arguments):
        (tmp_path / "model.lp").write_text(lp_model(*arguments), "utf-8")
        return scip_budget(tmp_path / "model.lp")

    return solved


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        (depots(), {}),
        (depots(), {"min_preference": 0.7, "risk": "any"}),
        (depots(), {"confidence": 0.5}),
        (depots(sd=None), {}),
        (depots(), {"correlation": 0.3}),
        (depots(), {"correlation": 1}),
        (depots(unit=5, capacity=15, minimum=5 * np.eye(3, k=2)), {}),
        (depots(unit=0.1, sd=np.arange(1, 10).reshape(3, 3) * 1e-5), {"risk": "any"}),
        (short_depots(), {}),
        (short_depots(), {"min_satisfaction": 0.25, "correlation": 0.2}),
        (surehaul.Problem.from_matrices(**instance("contract", 5, 10)), {}),
    ],
)
def test_scip_finds_our_budget(exported, problem, options):
    plan = surehaul.solve(problem, **options)
    budget = exported(problem, plan.risk, options.get("min_preference", 0), plan.claim.levels[0])
    assert plan.budget * (1 - plan.gap - 1e-6) <= budget <= plan.budget * (1 + 1e-6)
    assert plan.gap < 1e-3


@pytest.mark.parametrize("seed", range(40))
def test_scip_agrees_with_enumeration(exported, seed):
    problem, level = tiny(seed, flexible=seed % 2), Fraction(1, 3)
    risk = Risk.at_confidence(0.9, "normal", 0.4 if seed % 3 == 0 else 0)
    budgets = [
        (flow @ problem.mean + risk.multiplier * risk.total_sd(flow * problem.sd)) * problem.unit
        for flow in all_flows(problem, level, 0.5)
    ]
    expected = pytest.approx(min(budgets), rel=1e-5, abs=1e-5) if budgets else None
    assert exported(problem, risk, 0.5, level) == expected


@pytest.mark.parametrize("seed", range(60))
def test_scip_agrees_with_enumeration_on_networks(exported, seed):
    data, level = tiny_network(seed, shortage=seed % 2, fixed_costs=seed % 4 > 1), Fraction(1, 3)
    risk = Risk.at_confidence(0.9, "normal", 0.4 if seed % 3 == 0 else 0)
    budgets = [
        plan.mean + risk.multiplier * plan.sd
        for plan in every_network_outcome(data, risk.correlation)
        if plan.satisfaction >= level
    ]
    expected = pytest.approx(min(budgets), rel=1e-5, abs=1e-5) if budgets else None
    assert exported(surehaul.Problem(**data), risk, 0.0, level) == expected


@pytest.mark.parametrize(
    ("choices", "budget"),
    [({}, 15), ({"keep_open": ["C"]}, 18), ({"closed": ["A"]}, 18), ({"most_open": 1}, 24)],
)
def test_choices_of_site_bind_the_model(exported, choices, budget):
    routes = [("A", "X", 1), ("B", "X", 2), ("C", "X", 5)]
    problem = relayed(routes, {"A": 2, "B": 2, "C": 4}, {"X": 4}, fixed_cost=[9, 0, 4], **choices)
    assert exported(problem, Risk.at_confidence(), 0.0, Fraction(1)) == pytest.approx(budget)


def test_a_level_that_closes_a_route_with_a_minimum_is_infeasible(exported):
    assert exported(depots(minimum=np.eye(3)), Risk.at_confidence(), 0.5, Fraction(1)) is None


def test_no_name_can_change_the_model(exported):
    problem = depots(
        origins=["Łódź: 1e5 + x <= 3", "a\nEnd\r\\", "東京" * 200],
        destinations=["St. Ives", "St Ives", "[inf]"],
    )
    level = Risk.at_confidence(), 0.0, Fraction(1)
    assert exported(problem, *level) == pytest.approx(exported(depots(), *level))
    lines = lp_model(problem, *level).splitlines()
    assert all(line.isascii() or line.startswith("\\") for line in lines)
    assert max(len(line.encode()) for line in lines) <= 255
    for entry in ("d1_StIves = St. Ives", "d2_StIves = St Ives", "o2_aEnd = a\\nEnd\\r\\"):
        assert f"\\ {entry}" in lines
