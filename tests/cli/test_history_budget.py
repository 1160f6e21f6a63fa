"""The default path: from a history, through a problem's files, to a budget with its record."""

import json
import re

import pytest

import surehaul
from tests.cli.running import invoke, lines
from tests.history.invented import moving, saved


@pytest.fixture
def history(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = moving("jump", periods=26).table()
    # Towns that both send and receive, one of them too seldom to have a demand.
    table["destination"] = [name.replace("D00", "O01") for name in table["destination"]]
    table["destination"][30], table["quantity"][30], table["total_cost"][30] = "O00", 1, 9
    return saved(tmp_path / "history.csv", table)


def solved(*arguments):
    return json.loads(invoke("solve", *arguments, "--json").stdout)


@pytest.mark.parametrize("name", ["net", "net.xlsx", "net.json"])
def test_every_format_carries_what_was_learnt(history, name):
    plan = surehaul.solve(surehaul.estimate(history).problem())
    record = f"held in {plan.risk.learnt.record(0.95).held} of the last 18 months"
    assert record in invoke("estimate", history, "--problem", name).stdout
    result = solved(name, "--certificate", "--out", "plan.json")
    assert (result["risk"], result["multiplier"]) == ("history", plan.risk.multiplier)
    assert result["plans"][0]["budget"] == pytest.approx(plan.budget)
    assert invoke("verify", name, "plan.json").exit_code == 0
    shown = invoke("frontier", name)
    assert record in " ".join(shown.stdout.split())
    assert "not those that the risk table" not in shown.stderr
    assert solved(name, "--risk", "normal")["multiplier"] == pytest.approx(1.644854)


def test_it_survives_editing_the_demand(history, tmp_path):
    invoke("estimate", history, "--problem", "net")
    before, demand = solved("net"), tmp_path / "net/demand.csv"
    demand.write_text(re.sub(r"D01,\d+", "D01,7", demand.read_text()))
    after = solved("net")
    assert after["multiplier"] == before["multiplier"]
    assert after["plans"][0]["budget"] < before["plans"][0]["budget"]


def test_new_routes_beside_an_old_risk_table_are_pointed_out(history):
    saved(history, moving("rising", periods=26).table())
    invoke("estimate", history, "--problem", "new")
    refresh = ["estimate", history, "--window", 12, "--out", "new/routes.csv"]
    assert "Refresh it too, with --out new/risk.csv" in invoke(*refresh).stderr
    assert "not those that the risk table" in invoke("solve", "new").stderr
    assert "Refresh it too" not in invoke(*refresh, "--out", "new/risk.csv").stderr
    assert "not those that the risk table" not in invoke("solve", "new").stderr
    assert len(surehaul.read("new").learnt.scores) == 8


def test_own_tables_may_lie_in_the_problems_folder(history, tmp_path):
    (tmp_path / "net").mkdir()
    demand = saved(tmp_path / "net/demand.csv", {"Customer": ["d01"], "Orders": [90]})
    before = demand.read_bytes()
    assert invoke("estimate", history, "--demand", demand, "--problem", "net").exit_code == 0
    assert demand.read_bytes() == before
    assert sum(row["quantity"] for row in solved("net")["plans"][0]["shipments"]) == 90


def test_the_busiest_routes_go_by_quantity(tmp_path):
    rows = [("Big", 500), *((f"Small{at}", 1) for at in range(25) for _ in range(2))]
    names, quantities = zip(*rows, strict=True)
    table = {"from": names, "to": ["X"] * 51, "rate": [3] * 51, "quantity": quantities}
    shown = lines(invoke("estimate", saved(tmp_path / "h.csv", table)).stdout)
    assert next(line[0] for line in shown if line[1:2] == ["X"]) == "Big"


def test_the_backtest_page_marks_each_miss(history, tmp_path):
    with history.open("a") as file:
        file.write("O00,D01,<script>,1,1990-01-01\n")
    done = invoke("backtest", history, "--risk", "history", "--out", "page.html", "--json")
    (setting,) = json.loads(done.stdout)["settings"]
    page = (tmp_path / "page.html").read_text()
    assert f"held in {setting['held']} of 18 months" in page
    assert page.count('<circle class="miss"') == 2 * (18 - setting["held"]) > 0
    assert "&lt;script&gt;" in page
    assert "<script" not in page
