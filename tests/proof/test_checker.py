"""The solver's results pass, and tampered ones do not."""

import json
import math

import numpy as np
import pytest

import surehaul
from benchmarks.families import instance
from surehaul.model.question import Question
from surehaul.model.risk import Risk
from surehaul.solver.run import run
from surehaul.solver.settings import Settings
from tests.proof.cases import certified, depots, first_floor, rejection, short_depots, tiny


def assert_fully_proven(problem, result):
    verdict = surehaul.verify(problem, result)
    assert verdict, verdict.reasons
    assert verdict.unproven == ()


def test_every_expected_frontier_verifies(shared):
    for row in json.loads((shared / "expected/families.json").read_text()):
        problem = surehaul.Problem.from_matrices(**instance(row["family"], row["m"], row["n"]))
        document = certified(problem, "solve" if row["cheapest_only"] else "frontier")
        assert_fully_proven(problem, document)
        budgets = [plan["budget"] for plan in document["plans"]]
        assert budgets == pytest.approx([budget for _, budget in row["frontier"]], rel=2e-9)


def test_the_real_network_verifies(shared):
    problem = surehaul.read(shared / "data/scms")
    document = certified(problem)
    assert_fully_proven(problem, document)
    expected = json.loads((shared / "expected/scms.json").read_text())["frontier"]
    assert [plan["preference"] for plan in document["plans"]] == [pair[0] for pair in expected]


def test_the_real_network_verifies_with_two_fifths_of_its_supply(shared):
    whole = surehaul.read(shared / "data/scms")
    problem = whole.replacing(supply=whole.supply * 2 // 5).allowing(shortage=1.0)
    verdict = surehaul.verify(problem, certified(problem))
    assert "has a satisfaction above" in str(verdict)


@pytest.mark.parametrize("flexible", [False, True])
@pytest.mark.parametrize(
    "options", [{}, {"confidence": 0.5}, {"risk": "any"}, {"risk": "cvar"}, {"correlation": 0.3}]
)
def test_tiny_problems_verify(flexible, options):
    for seed in range(40):
        problem = tiny(seed, flexible)
        for document in (
            certified(problem, **options),
            certified(problem, "solve", min_preference=0.5, **options),
        ):
            verdict = surehaul.verify(problem, document)
            assert verdict, (seed, verdict.reasons)


@pytest.mark.parametrize("correlation", [0, 0.01, 0.999])
def test_problems_of_awkward_scales_verify(correlation):
    """Rounding shows where quantities are huge, costs tie in decimals, or sds are slight."""
    for seed in range(60):
        rng = np.random.default_rng(seed)
        demand = rng.integers(1, rng.choice([20, 10**6, 10**11]), 6)
        mean = rng.choice([0.1, 0.2, 0.3, 0.7], (4, 6)) * rng.choice([1e-20, 1, 1e20])
        sd = mean * rng.choice([1e-7, 0.2, 1e3]) * rng.choice([0, 0.5, 1, 1], (4, 6))
        supply, preference = [demand.sum() // 2] * 4, rng.integers(1, 4, (4, 6)) / 3
        problem = surehaul.Problem.from_matrices(supply, demand, mean, sd, preference)
        verdict = surehaul.verify(problem, certified(problem, correlation=correlation))
        assert verdict, (seed, verdict.reasons)


@pytest.mark.parametrize("method", ["bisection", "vertices"])
def test_the_procedures_of_the_paper_claim_no_more_than_they_prove(method):
    settings = Settings(certificate=True, method=method)
    for problem in (depots(), short_depots()):
        result = run(problem, Risk.at_confidence(), Question(), settings)
        verdict = surehaul.verify(problem, result)
        assert verdict, verdict.reasons
        loose = any(plan.status != "optimal" for plan in result)
        assert loose == ("only to within the stated gap" in str(verdict))


@pytest.mark.parametrize("risk", ["normal", "any"])
def test_the_likeliest_plan_for_a_budget(risk):
    document = certified(depots(), "solve", budget=400, risk=risk)
    assert_fully_proven(depots(), document)
    document["question"]["budget"] = 399
    assert "not 399 as asked" in rejection(depots(), document)
    document["confidence"] = 0.75
    assert "does not go with the multiplier" in rejection(depots(), document)


def test_a_hole_between_intervals():
    document = certified(depots())
    floors = document["certificate"]["levels"][0]["floors"]
    intervals = next(floor["intervals"] for floor in floors if len(floor["intervals"]) > 1)
    intervals[1]["start"] = math.nextafter(intervals[1]["start"], math.inf)
    assert "a hole between intervals" in rejection(depots(), document)


@pytest.mark.parametrize(
    ("price", "cause"),
    [
        (0.0, "prove only"),
        (-1e-9, "negative price"),
        (math.nan, "prices[3] must be a finite number, not nan"),
        (math.inf, "prices[3] must be a finite number, not inf"),
    ],
)
def test_altered_prices(price, cause):
    document = certified(depots())
    for interval in first_floor(document)["intervals"]:
        interval["prices"][3] = price
    assert cause in rejection(depots(), document)


def test_a_floor_raised_or_moved_to_a_lower_level():
    document = certified(depots())
    first_floor(document)["budget"] *= 1 + 3e-9
    assert "prove only" in rejection(depots(), document)
    document = certified(depots())
    document["certificate"]["levels"][0]["floors"][-1]["min_preference"] = 0
    assert "the floor at preference 0 fails" in rejection(depots(), document)


def test_another_confidence():
    document = certified(depots(), confidence=0.9)
    assert surehaul.verify(depots(), document, confidence=0.9)
    assert "for confidence 0.9, not 0.95" in rejection(depots(), document, confidence=0.95)
    document["confidence"] = 0.95
    assert "confidence 0.95 does not go with" in rejection(depots(), document)
    document["multiplier"] = certified(depots())["multiplier"]
    assert "its budget is" in rejection(depots(), document)


def test_another_measure_or_correlation():
    assert "does not go with" in rejection(depots(), certified(depots()) | {"risk": "any"})
    assert "its sd is" in rejection(depots(), certified(depots()) | {"correlation": 0.2})


def test_plans_out_of_order_repeated_or_not_as_asked():
    document = certified(depots())
    plans = document["plans"]
    assert "cheaper than the plan before" in rejection(depots(), document | {"plans": plans[::-1]})
    assert "is dominated" in rejection(depots(), document | {"plans": plans + plans[-1:]})
    one = certified(depots(), "solve", min_preference=0.7)
    assert "under the preference asked" in rejection(depots(), one | {"plans": plans[:1]})
    assert "one plan was asked for" in rejection(depots(), one | {"plans": plans})
