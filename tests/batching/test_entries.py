"""What a batch makes of each input: its own risk, and its scenarios."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import surehaul
from surehaul.model.learnt import Learnt
from surehaul.writing.csv_text import write_csv
from tests.batching.test_api import summary
from tests.cli.running import invoke
from tests.networks import LADDER, K, problem, saved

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


def quarry(folder, sand=60):
    tables = {
        "routes": "origin,destination,mean,sd\nPit,Site,10,2\n",
        "supply": "product,origin,supply\nSand,Pit,100\nA/B,Pit,40\n",
        "demand": f"product,destination,demand\nSand,Site,{sand}\nA/B,Site,30\n",
    }
    folder.mkdir()
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text(rows)
    return folder


def test_each_value_is_solved_apart_and_can_be_checked(tmp_path):
    source = quarry(tmp_path / "quarry")
    done = invoke("batch", source, "--by", "product", "--out", "out", "--certificate")
    assert done.exit_code == 0
    *parts, total = summary(tmp_path / "out")
    assert [row["name"] for row in parts] == ["Sand", "A_B"]
    assert float(total["least_budget"]) == pytest.approx(90 * (10 + 2 * K))
    assert "That sum holds with at least 95% confidence" in total["message"]
    assert total["message"] in done.stdout
    for name, value in (("Sand", "Sand"), ("A_B", "A/B")):
        result = f"out/{name}.json"
        assert f"--only product={value}," in surehaul.verify(source, result).proven[0]
        assert invoke("verify", source, result).exit_code == 0
    assert invoke("verify", source, "out/Sand.json", "--only", "product=A/B").exit_code == 1
    assert surehaul.evaluate(source, "out/Sand.json").mean == 600


@pytest.mark.parametrize(("sand", "status"), [(500, "infeasible"), (-1, "bad input")])
def test_there_is_no_total_unless_every_part_has_a_plan(tmp_path, sand, status):
    outcomes = surehaul.batch(quarry(tmp_path / "quarry", sand), "out", by="product")
    assert [outcome.status for outcome in outcomes] == [status, "solved"]
    total = summary(tmp_path / "out")[-1]
    assert (total["least_budget"], total["message"]) == ("", "No total: there is no plan for Sand.")


@pytest.mark.parametrize(
    ("risk", "promise"),
    [
        ("history", "the sum holds with 90% or more"),
        ("cvar", "at least the mean total cost in the worst 5%"),
        ("any", "of any distribution within each plan"),
    ],
)
def test_the_total_promises_what_its_risk_allows(tmp_path, risk, promise):
    source, table = quarry(tmp_path / "quarry"), LEARNT.columns()
    write_csv(source / "risk.csv", list(table), zip(*table.values(), strict=True))
    surehaul.batch([source], "out", by="product", risk=risk)
    assert promise in summary(tmp_path / "out")[-1]["message"]


def test_by_takes_one_input_that_has_the_column(tmp_path):
    source = quarry(tmp_path / "quarry")
    for inputs, column, cause in [([source] * 2, "product", "one input"), ([source], "hue", "hue")]:
        with pytest.raises(surehaul.InputError, match=cause):
            surehaul.batch(inputs, "out", by=column)
    assert not (tmp_path / "out").exists()


def test_the_parts_of_shared_inputs_add_up(tmp_path, shared):
    cases = json.loads((shared / "data/inputs/expected.json").read_text())
    cases = {name: case for name, case in cases.items() if "total_by" in case}
    assert cases
    for name, case in cases.items():
        surehaul.batch([shared / "data/inputs" / name], name, by=case["total_by"])
        total = summary(tmp_path / name)[-1]
        assert float(total["least_budget"]) == pytest.approx(case["budget"], rel=2e-9)


def test_the_summary_spells_out_a_value_that_no_file_can_be_named_after(tmp_path):
    write_csv(tmp_path / "routes.csv", ["origin", "destination", "mean"], [["Pit", "Site", 1]])
    values = {"a/b": 1, "a_b": 2, "Sand": 3}
    for name, site in (("supply", "Pit"), ("demand", "Site")):
        rows = [[value, site, quantity] for value, quantity in values.items()]
        write_csv(tmp_path / f"{name}.csv", ["product", "site", name], rows)
    assert invoke("batch", ".", "--by", "product", "--out", "out").exit_code == 0
    assert [(r["name"], r["input"], r["least_budget"]) for r in summary(tmp_path / "out")] == [
        ("a_b", ". --only product=a/b", "1"),
        ("a_b-2", ". --only product=a_b", "2"),
        ("Sand", ".", "3"),
        ("Total", ".", "6"),
    ]


def test_the_summary_names_the_open_sites_where_there_is_a_choice(tmp_path):
    plain = problem(LADDER)
    surehaul.batch({"plain": plain, "fixed": plain.replacing(fixed_cost=[5000, 9, 9])}, "out")
    assert [row["open_sites"] for row in summary(tmp_path / "out")] == ["", "Middling"]
    surehaul.batch([plain], "out")  # a warning of a backup would fail the test
    assert "open_sites" not in summary(tmp_path / "out")[0]
