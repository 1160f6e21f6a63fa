"""Every answer under a budget learnt from history."""

import json

import pytest

import surehaul
from surehaul import answers
from tests.answers.networks import LEARNT, RECORD
from tests.cli.running import invoke, lines
from tests.networks import LADDER, problem


@pytest.fixture(scope="module")
def learnt():
    return problem(LADDER).replacing(learnt=LEARNT)


def test_the_ladder_of_confidence_follows_the_past_scores(learnt):
    rows = answers.budget_by_confidence(surehaul.solve(learnt), [0.5, 0.8])
    # Of 19 scores, the 10th and the 16th. The plan's mean is 1,000 and its sd 100.
    assert [row.kept for row in rows] == pytest.approx([1100, 1220])
    assert {row.best.risk.measure for row in rows} == {"history"}


@pytest.mark.parametrize(
    ("made", "asked", "due"),
    [
        ({}, {}, ("history", 0.3, 0.8)),
        ({}, {"risk": "any"}, ("any", 0, 0.8)),
        ({}, {"correlation": 0.5}, ("normal", 0.5, 0.8)),
        ({"risk": "any", "correlation": 0.1}, {}, ("any", 0.1, 0.8)),
        ({"risk": "any", "correlation": 0.1}, {"risk": "history"}, ("history", 0.3, 0.8)),
        ({"risk": "any", "correlation": 0.1}, {"risk": "any"}, ("any", 0.1, 0.8)),
    ],
)
@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_evaluate_uses_what_was_learnt_unless_told_otherwise(
    learnt, tmp_path, name, made, asked, due
):
    surehaul.write(surehaul.solve(learnt, 0.8, **made), tmp_path / name)
    found = surehaul.evaluate(learnt, tmp_path / name, draws=100, **asked)
    assert (found.risk.measure, found.risk.correlation, found.risk.confidence) == due
    assert any("--risk history judges it" in note for note in found.notes) == bool(
        made and not asked
    )


def test_a_table_of_ones_own_is_judged_by_the_history(learnt):
    found = surehaul.evaluate(learnt, [("Cheap", "Town", 10)], 0.8, draws=100)
    assert (found.risk.measure, found.budget) == ("history", pytest.approx(1220))


def test_a_plan_from_history_meets_a_problem_without_one(learnt):
    found = surehaul.evaluate(problem(LADDER), surehaul.solve(learnt, 0.8), draws=100)
    assert (found.risk.measure, found.risk.correlation, found.risk.confidence) == ("normal", 0, 0.8)


def test_each_command_shows_the_record_beside_the_budget(learnt, tmp_path):
    folder, plan = tmp_path / "network", tmp_path / "plan.csv"
    surehaul.write(learnt, folder)
    assert RECORD in invoke("solve", folder, "--out", plan).stdout
    assert RECORD in invoke("frontier", folder).stdout
    assert RECORD in invoke("evaluate", folder, plan).stdout
    explained = invoke("explain", folder).stdout
    assert RECORD in explained
    assert ["80%", "1,220.00", "1,220.00", "2", "of", "4"] in lines(explained)
    for arguments in (["explain", folder], ["evaluate", folder, plan]):
        found = json.loads(invoke(*arguments, "--json").stdout)
        assert found["record"] == {"held": 3, "periods": 4}
        assert found["multiplier"] == LEARNT.multiplier(0.95)
    assert "Too few periods to confirm 99%" in invoke("solve", folder, "--confidence", 99).stdout
    assert "risk table is not used" in invoke("solve", folder, "--risk", "normal").stdout
