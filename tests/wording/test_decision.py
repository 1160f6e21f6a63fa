from dataclasses import replace

import pytest

import surehaul
from surehaul import Problem
from surehaul.wording.chances import promise, settings_words
from surehaul.wording.decision import decision, step_text

ONE_ROUTE = Problem.from_matrices([1], [1], [[100]], [[10]])
CLIMB = Problem.from_matrices([1] * 3, [1], [[100], [101], [150]], preference=[[0.2], [0.8], [0.9]])


def test_the_decision_names_the_cheapest_plan_the_bargain_and_the_top():
    headline, paragraphs = decision(surehaul.frontier(CLIMB))
    assert headline == "Set aside 100.00 for the cheapest plan"
    assert paragraphs[-1] == (
        "Plan 2 is good value: preference 0.8 for 1.00 (1.0%) more. "
        "Plan 3 goes furthest: preference 0.9 for 50.00 (50.0%) more."
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "holds with 95% confidence, if rates are independent and normal"),
        ({"correlation": 0.2}, "correlated at 0.2 and normal"),
        ({"risk": "any"}, "at least 95% confidence, if rates are independent and of any"),
        ({"risk": "cvar"}, "is the mean cost in the worst 5% of outcomes"),
        ({"budget": 110}, "staying within 110.00 is 84.1%"),
        ({"budget": 1000}, "is over 99.9%"),
        ({"confidence": 0.9999}, "holds with 99.99% confidence"),
    ],
)
def test_the_promise_follows_the_risk_settings(options, words):
    assert words in promise(surehaul.solve(ONE_ROUTE, **options))


def test_only_a_finished_frontier_says_that_no_higher_preference_exists():
    frontier = surehaul.frontier(CLIMB)
    stopped = replace(frontier, claim=replace(frontier.claim, stopped="time limit"))
    single = surehaul.Frontier.of(surehaul.solve(CLIMB))
    assert "No plan of higher preference exists" in step_text(frontier, 2, None)
    assert "The run stopped" in step_text(stopped, 2, None)
    assert "The frontier shows" in step_text(single, 0, None)


@pytest.mark.parametrize("budget", [None, 120])
def test_certain_costs_are_promised_no_confidence(budget):
    plan = surehaul.solve(CLIMB, budget=budget)
    for said in (promise(plan), settings_words(surehaul.Frontier.of(plan))):
        assert "is certain" in said or said.endswith("is 100%.")
        assert "confidence" not in said
