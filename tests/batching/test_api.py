import csv
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import surehaul
from tests.networks import INFEASIBLE, LADDER, LADDER_BUDGETS, SHORT, problem, saved


@pytest.fixture
def threads():
    with ThreadPoolExecutor(2) as pool:
        yield pool


def summary(folder):
    with (folder / "summary.csv").open(encoding="utf-8-sig") as table:
        return list(csv.DictReader(table))


def test_one_bad_problem_does_not_stop_the_rest(tmp_path, threads):
    inputs = [
        saved(tmp_path / "negative.json", LADDER, demand=[-1]),
        tmp_path / "missing.xlsx",
        saved(tmp_path / "infeasible.json", INFEASIBLE),
        saved(tmp_path / "ladder.json", LADDER),
        problem(SHORT),
    ]
    out = tmp_path / "results"
    outcomes = surehaul.batch(
        inputs, out, formats=["json", "csv"], executor=threads, certificate=True
    )
    statuses = ["bad input", "bad input", "infeasible", "solved", "solved"]
    assert [outcome.status for outcome in outcomes] == statuses
    assert [len(outcome.files) for outcome in outcomes] == [0, 0, 1, 2, 2]
    assert "is negative" in outcomes[0].message
    assert [plan.budget for plan in outcomes[3].result] == pytest.approx(LADDER_BUDGETS)
    for index in (2, 3):
        assert surehaul.verify(surehaul.read(inputs[index]), outcomes[index].files[0])

    rows = summary(out)
    assert [row["status"] for row in rows] == statuses
    assert float(rows[3]["least_budget"]) == pytest.approx(LADDER_BUDGETS[0])
    assert [rows[3][name] for name in ("plans", "top_preference", "its_budget")] == [
        "3",
        "1",
        "3000",
    ]
    assert (rows[4]["satisfaction"], rows[4]["confidence"]) == ("0.5", "0.95")
    assert "Turin by 3" in rows[4]["strained"]


def test_a_crash_in_the_solver_is_one_outcome(monkeypatch, threads):
    from surehaul.solver.run import run

    def fragile(given, *rest):
        return 1 / 0 if len(given.origins) == 1 else run(given, *rest)

    monkeypatch.setattr("surehaul.solver.run.run", fragile)
    outcomes = surehaul.batch({"a": problem(SHORT), "b": problem(LADDER)}, executor=threads)
    assert [(outcome.name, outcome.status) for outcome in outcomes] == [
        ("a", "failed"),
        ("b", "solved"),
    ]
    assert "ZeroDivisionError" in outcomes[0].message


def test_each_result_is_written_as_it_finishes_and_survives_ctrl_c(tmp_path, threads):
    def interrupt(outcome):
        assert len(json.loads(outcome.files[0].read_text())["plans"]) == 3
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        surehaul.batch([problem(LADDER)] * 3, tmp_path, executor=threads, on_outcome=interrupt)
    assert sorted(row["status"] for row in summary(tmp_path)) == [
        "solved",
        "unfinished",
        "unfinished",
    ]


def test_options_apply_to_every_problem(tmp_path, threads):
    inputs = [saved(tmp_path / "ladder.json", LADDER)]
    (one,) = surehaul.batch(inputs, executor=threads, min_preference=0.5, unit=5, confidence=0.5)
    assert [(plan.budget, plan.problem.unit, plan.risk.confidence) for plan in one.result] == [
        (2000, 5, 0.5)
    ]
    (stopped,) = surehaul.batch(inputs, executor=threads, time_limit=0)
    assert stopped.status == "stopped"
    assert "no plan yet" in stopped.message


def test_mistakes_in_the_call_are_raised_before_any_work(tmp_path):
    inputs = [saved(tmp_path / "ladder.json", LADDER)]
    for arguments, cause in [
        ({"out": tmp_path}, "would overwrite the input"),
        ({"out": tmp_path / "out", "formats": ["pdf"]}, "not 'pdf'"),
        ({"workers": 0}, "workers"),
        ({"confidence": 2}, "confidence"),
        ({"satisfaction_levels": 0}, "satisfaction"),
    ]:
        with pytest.raises(surehaul.InputError, match=cause):
            surehaul.batch(inputs, **arguments)
    with pytest.raises(TypeError, match="confidnce"):
        surehaul.batch(inputs, confidnce=0.9)
    assert list(tmp_path.iterdir()) == inputs
    assert json.loads(inputs[0].read_text()) == LADDER
