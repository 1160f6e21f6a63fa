"""The release stays kept. `stored/` holds invented data as it wrote it: never regenerate that."""

import json
from pathlib import Path

import pytest

import surehaul
from surehaul.cli.common.exits import Exit
from tests.release.surface import run, surface

HERE = Path(__file__).parent
STORED = HERE / "stored"
PROBLEMS = ["problem.json", "problem.xlsx", "problem"]


def test_no_name_keyword_flag_exit_code_or_field_is_gone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    promised = set((HERE / "promised.txt").read_text(encoding="utf-8").splitlines())
    assert sorted(promised - surface(STORED)) == []
    assert Exit.INTERRUPTED == 130


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_stored_problem_gives_the_stored_frontier_and_verifies_it(name):
    stored = json.loads((STORED / "result.json").read_text())
    plans = surehaul.frontier(surehaul.read(STORED / name))
    assert [plan.budget for plan in plans] == pytest.approx(
        [plan["budget"] for plan in stored["plans"]], rel=2e-9
    )
    verdict = surehaul.verify(STORED / name, STORED / "result.json")
    assert verdict.ok
    assert any("missing" in sentence for sentence in verdict.proven)


@pytest.mark.parametrize("name", ["result.json", "result.csv", "result.xlsx"])
def test_a_stored_result_opens_whole(name):
    for number, plan in enumerate(json.loads((STORED / "result.json").read_text())["plans"], 1):
        found = surehaul.evaluate(STORED / "problem.json", STORED / name, pick=number, draws=100)
        assert found.feasible
        assert found.budget == pytest.approx(plan["budget"], rel=1e-12)


@pytest.mark.parametrize("name", ["estimated", "estimated.xlsx", "estimated.json"])
def test_a_stored_estimate_is_solved_as_it_was(name):
    stored = json.loads((STORED / "estimated-result.json").read_text())
    found = json.loads(run("solve", STORED / name, "--json").stdout)
    assert (found["risk"], found["fingerprint"]) == ("normal", stored["fingerprint"])
    assert found["plans"][0]["budget"] == pytest.approx(stored["plans"][0]["budget"], rel=2e-9)
