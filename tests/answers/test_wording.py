from dataclasses import replace

import pytest

import surehaul
from surehaul import Problem
from surehaul.answers import wording

ONE_ROUTE = Problem.from_matrices([1], [1], [[100]], [[10]])
CLIMB = Problem.from_matrices([1] * 3, [1], [[100], [101], [150]], preference=[[0.2], [0.8], [0.9]])


def test_the_decision_names_the_cheapest_plan_the_bargain_and_the_top():
    headline, paragraphs = wording.decision(surehaul.frontier(CLIMB))
    assert headline == "Set aside 100.00 for the cheapest plan"
    assert paragraphs[-1] == (
        "Plan 2 is good value: preference 0.8 for 1.00 (1.0%) more. "
        "Plan 3 goes furthest: preference 0.9 for 50.00 (50.0%) more."
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "holds 95% of the time, if route costs are normal and independent"),
        ({"correlation": 0.2}, "normal and correlated at 0.2"),
        ({"risk": "any"}, "at least 95% of the time, if route costs are independent, whatever"),
        ({"risk": "cvar"}, "average cost of the worst 5% of outcomes, and holds 98% of the time"),
        ({"budget": 110}, "The budget holds 84.1% of the time"),
        ({"budget": 1000}, "holds over 99.9% of the time"),
        ({"confidence": 0.9999}, "holds 99.99% of the time"),
    ],
)
def test_the_promise_follows_the_risk_settings(options, words):
    assert words in wording.promise(surehaul.solve(ONE_ROUTE, **options))


def test_only_a_finished_frontier_says_that_no_higher_preference_exists():
    frontier = surehaul.frontier(CLIMB)
    stopped = replace(frontier, claim=replace(frontier.claim, stopped="time limit"))
    single = surehaul.Frontier.of(surehaul.solve(CLIMB))
    assert "No plan of higher preference exists" in wording.step_text(frontier, 2, None)
    assert "The run stopped" in wording.step_text(stopped, 2, None)
    assert "The frontier shows" in wording.step_text(single, 0, None)
