import numpy as np
import pytest

import surehaul
from benchmarks.families import instance
from surehaul import Infeasible, InputError, Problem

NAMES = {"origins": ["Leeds", "Hull"], "destinations": ["York", "Bath"]}
NAN = np.nan


def failure(*arguments, min_preference=0.0, **options):
    with pytest.raises(Infeasible) as caught:
        surehaul.solve(Problem.from_matrices(*arguments, **options, **NAMES), 0.95, min_preference)
    return caught.value


def test_infeasibility_names_the_sites_their_need_and_their_reach():
    error = failure([30, 500], [10, 80], [[1, 1], [1, NAN]])
    assert (error.destinations, error.origins) == (("Bath",), ("Leeds",))
    assert (error.need, error.reach, error.least_shortage) == (80, 30, 0.625)
    assert "Bath needs 80, but at most 30 can reach it: the supply of 30 at Leeds" in str(error)
    assert "--allow-shortage 62.5%" in str(error)


def test_infeasibility_from_capacities_minimums_and_lots():
    ones = np.ones((2, 2))
    assert "14 on routes filled to capacity" in str(failure([50, 50], [1, 20], ones, capacity=7))
    forced = failure([5, 50], [1, 1], ones, minimum=[[4, 4], [0, 0]])
    assert "route minimums require 8, but there is only 5 at Leeds" in str(forced)
    assert forced.least_shortage is None
    closed = failure(
        [5, 5], [1, 1], ones, None, ones / 2, minimum=[[1, 0], [0, 0]], min_preference=0.6
    )
    assert "that closes Leeds → York, where a minimum must be shipped" in str(closed)
    trucks = failure([40, 40], [25, 25], ones, unit=24)
    assert "need 96, but at most 48" in str(trucks)


def test_asking_too_much_satisfaction_names_the_highest():
    problem = Problem.from_matrices([8], [10], [[1]], min_demand=[5])
    with pytest.raises(Infeasible, match=r"highest attainable satisfaction is 0\.6,") as caught:
        surehaul.solve(problem, min_satisfaction=0.9)
    assert "--allow-shortage" not in str(caught.value)


def test_satisfaction_that_costs_nothing_is_taken_between_sampled_levels():
    # Stretching the first two origins costs the same, so they share it. The third is dear.
    problem = Problem.from_matrices(
        [0, 0, 10**9], [10**9], [[1], [1], [2]], max_supply=[2 * 10**9, 10**9, 10**9]
    )
    plans = surehaul.frontier(problem, satisfaction_levels=2)
    assert [plan.budget for plan in plans] == [1e9, 2e9]
    assert plans[0].satisfaction == pytest.approx(2 / 3, abs=1e-8)


def test_decimal_quantities_are_shipped_exactly():
    plan = surehaul.solve(
        Problem.from_matrices([0.1, 5], [0.1 + 0.2], [[1], [2]], [[0], [1]], None)
    )
    assert plan.to_matrix().tolist() == [[0.1], [0.2]]
    assert plan.budget == pytest.approx(0.5 + 1.6448536269514722 * 0.2)


@pytest.mark.parametrize(
    ("risk", "multiplier"), [("normal", 1.644854), ("any", 19**0.5), ("cvar", 2.062713)]
)
def test_risk_measures(risk, multiplier):
    plan = surehaul.solve(Problem.from_matrices([1], [1], [[10]], [[1]]), risk=risk)
    assert plan.budget == pytest.approx(10 + multiplier)


def test_the_same_input_gives_the_same_plans():
    data = instance("contract", 30, 60)
    data["mean"] = data["mean"].round(-1)
    for threads in (1, 3):
        first, second = (
            surehaul.frontier(Problem.from_matrices(**data), threads=threads) for _ in range(2)
        )
        assert [plan.shipments for plan in first] == [plan.shipments for plan in second]


def test_real_network_with_two_fifths_of_its_supply(shared):
    whole = surehaul.read(shared / "data/scms")
    problem = whole.replacing(supply=whole.supply * 0.4).allowing(shortage=0.9)
    plans = surehaul.frontier(problem, certificate=True)
    assert surehaul.verify(problem, plans).ok
    assert 0 < max(plan.satisfaction for plan in plans) < 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"confidence": 1}, "confidence must be at least 0.5 and under 1"),
        ({"confidence": 0.4}, "confidence must be at least 0.5"),
        ({"confidence": NAN}, "confidence must be a number"),
        ({"min_preference": 2}, "least preference must be between 0 and 1"),
        ({"min_satisfaction": -1}, "least satisfaction must be between 0 and 1"),
        ({"correlation": -0.1}, "correlation must be between 0 and 1"),
        ({"correlation": 10**400}, "correlation is too large"),
        ({"risk": "worst"}, "risk must be one of normal, any, cvar"),
        ({"budget": np.inf}, "budget must be finite"),
        ({"budget": 5, "risk": "cvar"}, "has a chance, not a cvar"),
        ({"time_limit": -1}, "time limit must be 0 seconds or more"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(InputError, match=message):
        surehaul.solve(Problem.from_matrices([1], [1], [[1]]), **options)


@pytest.mark.parametrize("levels", [0, 2.5, "many", True])
def test_bad_satisfaction_levels(levels):
    with pytest.raises(InputError, match="satisfaction levels must be"):
        surehaul.frontier(Problem.from_matrices([1], [1], [[1]]), satisfaction_levels=levels)
