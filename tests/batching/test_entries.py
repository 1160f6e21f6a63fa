"""What a batch makes of each input: its own risk, and its scenarios."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import surehaul
from surehaul.model.learnt import Learnt
from tests.batching.test_api import summary
from tests.cli.running import invoke
from tests.networks import LADDER, problem, saved

LEARNT = Learnt(correlation=0.3, scores=(0.2, -1.0, 1.4), needed=(0.6, 0.97), period="month")
SCENARIOS = """format = 1
input = "ladder.json"

[scenarios]
half = [{change = "demand", to = 5}]
lost = [{change = "close", site = "Nowhere"}]
"""


@pytest.fixture(autouse=True)
def threads(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("surehaul.batching.dispatch.LocalWorkers", Threads)


class Threads(ThreadPoolExecutor):
    """In place of worker processes, which take seconds to start."""

    count = 1


def test_each_problem_uses_its_own_history(tmp_path):
    surehaul.write(problem(LADDER).replacing(learnt=LEARNT), "learnt")
    inputs = ["learnt", saved(tmp_path / "plain.json", LADDER)]
    done = invoke("batch", *inputs, "--out", "out", "--certificate")
    assert done.exit_code == 0
    rows = [(row["risk"], row["correlation"]) for row in summary(tmp_path / "out")]
    assert rows == [("history", "0.3"), ("normal", "0")]
    assert "learnt: A budget holds with 95% confidence, going by 3 past plans" in done.stdout
    assert "learnt: Too few periods" in done.stderr
    assert invoke("verify", "learnt", "out/learnt.json").exit_code == 0

    told = surehaul.batch(inputs, risk="any")
    assert [outcome.result.risk.measure for outcome in told] == ["any", "any"]
    told = surehaul.batch(inputs, risk="history")
    assert [outcome.status for outcome in told] == ["solved", "bad input"]


def test_a_description_gives_its_problem_and_each_scenario(tmp_path):
    saved(tmp_path / "ladder.json", LADDER)
    (tmp_path / "week.toml").write_text(SCENARIOS)
    assert invoke("batch", "week.toml", "--out", "out", "--certificate").exit_code == 2
    assert [(row["name"], row["status"]) for row in summary(tmp_path / "out")] == [
        ("week", "solved"),
        ("week-half", "solved"),
        ("week-lost", "bad input"),
    ]
    half = json.loads((tmp_path / "out" / "week-half.json").read_text())
    assert half["plans"][-1]["budget"] == 1500
    done = invoke("verify", "week.toml", "out/week-half.json")
    assert (done.exit_code, "taken with --scenario half" in done.stdout) == (0, True)

    (one,) = surehaul.batch(["week.toml"], scenario="half")
    assert (one.name, one.result[-1].budget) == ("week-half", 1500)


def test_the_input_behind_a_description_is_not_replaced(tmp_path):
    saved(tmp_path / "ladder.json", LADDER)
    (tmp_path / "ladder.toml").write_text(SCENARIOS)
    with pytest.raises(surehaul.InputError, match="would overwrite the input"):
        surehaul.batch(["ladder.toml"], ".")
