from dataclasses import replace

import pytest

import surehaul
from surehaul.base.text import gap_text
from surehaul.model.risk import Risk
from surehaul.wording.chances import chance_words, promise, risk_words
from surehaul.wording.standing import levels_words, standing_words
from surehaul.wording.strain import strain_words
from surehaul.wording.tidiness import tidy_words
from tests.networks import LADDER, SHORT, problem, stopped


@pytest.mark.parametrize(
    ("gap", "words"),
    [
        (0, "0%"),
        (0.012, "1.2%"),
        (0.01201, "1.3%"),
        (2e-9, "0.0000002%"),
        (0.1, "10%"),
        (1, "100%"),
    ],
)
def test_a_gap_is_rounded_up(gap, words):
    assert gap_text(gap) == words


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ((0.999, "normal", 0), "holds with 99.9% confidence, if rates are independent and normal"),
        ((0.9, "any", 0.2), "at least 90% confidence, if rates are correlated at 0.2 and of any"),
        ((0.95, "cvar", 0), "the mean cost in the worst 5% of outcomes"),
    ],
)
def test_risk_settings_are_told(settings, words):
    assert words in risk_words(Risk.at_confidence(*settings))


def test_a_chance_is_never_overstated():
    cheap, certain, _ = surehaul.frontier(problem(LADDER))  # mean 1,000 and sd 100; then 2,000
    assert "is 97.7%" in chance_words(cheap, 1200)  # 0.977249...
    assert "is over 99.9%" in chance_words(cheap, 5000)
    assert "is 100%" in chance_words(certain, 2000)
    assert "is at least 80%" in chance_words(
        replace(cheap, risk=Risk.at_confidence(0.9, "any")), 1200
    )


def test_optimal_is_said_only_of_proven_plans():
    result = surehaul.frontier(problem(LADDER))
    assert standing_words(result) == "All are proven optimal."
    assert standing_words(stopped(result, 2, gap=0.031)) == (
        "Incomplete: stopped by the time limit, so plans may be missing. "
        "1 of 2 plans is not proven optimal: the best budget may be up to 3.1% lower."
    )
    assert "no plan yet" in standing_words(stopped(result, 0))


def test_a_shortage_says_who_and_which_levels():
    short = problem(SHORT)
    assert strain_words(surehaul.solve(short)) == (
        "Short: Turin by 3 and Lyon by 2. Stretched: Mill by 1."
    )
    assert "sampled 2" in levels_words(surehaul.frontier(short, satisfaction_levels=2))
    assert "every level" in levels_words(surehaul.frontier(short, satisfaction_levels="all"))
    assert not levels_words(surehaul.frontier(problem(LADDER)))


def test_a_plan_that_ships_nothing_may_still_cost_money():
    idle = problem(LADDER, demand=[0])
    assert promise(surehaul.solve(idle)) == "Nothing is shipped, so nothing is spent."
    kept = surehaul.solve(idle.replacing(fixed_cost=[7, 7, 7], keep_open=["Dear"]), tidy=0.01)
    assert (kept.budget, tidy_words(kept)) == (7, "")
    assert promise(kept) == "The cost is certain, so the budget needs no margin."
