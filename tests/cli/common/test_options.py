import json
import math

import pytest

from tests.cli.running import invoke
from tests.networks import INFEASIBLE, LADDER, K, saved


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path / "ladder.json", LADDER)
    return tmp_path


def only_plan(*arguments):
    done = invoke("solve", *arguments, "--json")
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)["plans"][0]


def test_reading_options_reach_the_reader(folder):
    (folder / "r.csv").write_text("from;to;Quote;rating\nŁódź;Town;1,500;4\n", "cp1250")
    (folder / "s.csv").write_text("origin;supply\nŁódź;100\n", "cp1250")
    (folder / "d.csv").write_text("destination;demand\nTown;10\n")
    flags = """--routes r.csv --supply s.csv --demand d.csv --column mean=Quote --cv 20% --unit 24
        --column preference=rating --preference-scale 5 --encoding cp1250 --decimal ,"""
    plan = only_plan(*flags.split())
    assert plan["shipments"] == [{"origin": "Łódź", "destination": "Town", "quantity": 24}]
    assert (plan["mean"], plan["sd"], plan["preference"]) == pytest.approx((36, 7.2, 0.8))


@pytest.mark.parametrize(
    ("flags", "multiplier"),
    [
        ("", K),
        ("--confidence 50%", 0),
        ("--confidence 90 --risk any", 3),
        ("--risk cvar", 2.0627128),
    ],
)
def test_risk_options_set_the_budget(flags, multiplier):
    assert only_plan("ladder.json", *flags.split())["budget"] == pytest.approx(
        1000 + 100 * multiplier
    )


def test_correlation_reaches_the_solver(folder):
    saved(folder / "two.json", {"supply": [1, 1], "demand": [2], "mean": [[1], [1]], "sd": 1})
    assert only_plan("two.json", "--correlation", "0.5")["sd"] == pytest.approx(math.sqrt(3))


@pytest.mark.parametrize(
    ("flags", "satisfaction", "shipped"),
    [("--allow-shortage 50%", 0.5, 30), ("--allow-overtime 100%", 0.6, 40)],
)
def test_allowances_make_a_plan_possible(folder, flags, satisfaction, shipped):
    plan = only_plan(saved(folder / "short.json", INFEASIBLE), *flags.split())
    assert plan["satisfaction"] == satisfaction
    assert sum(shipment["quantity"] for shipment in plan["shipments"]) == shipped


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        ("frontier", "no INPUT"),
        ("frontier missing.csv", "missing.csv"),
        ("frontier ladder.json ladder.json", "expected one INPUT"),
        ("frontier ladder.json --confidence 1", "under 1"),
        ("frontier ladder.json --risk wild", "normal, any, cvar"),
        ("frontier ladder.json --correlation 150%", "between 0 and 1"),
        ("frontier ladder.json --column mean", "NAME=HEADING"),
        ("frontier ladder.json --column mean=a --column mean=b", "two headings"),
        ("frontier ladder.json --allow-shortage 30", "write 30%"),
        ("frontier ladder.json --allow-shortage 130%", "shortage"),
        ("frontier ladder.json --unit 0", "unit"),
        ("frontier ladder.json --time-limit -1", "time limit"),
        ("frontier ladder.json --time-limit nan", "time limit"),
        ("frontier ladder.json --threads 0", "threads"),
        ("frontier ladder.json --method guess", "exact, bisection, vertices"),
        ("frontier ladder.json --satisfaction-levels 0", "all"),
        ("frontier ladder.json --out plans.pdf", "must end in"),
        ("frontier ladder.json --out nowhere/plans.csv", "no folder"),
        ("solve ladder.json --min-preference 150%", "preference"),
        ("solve ladder.json --min-satisfaction 150%", "satisfaction"),
        ("solve ladder.json --budget nan", "budget"),
        ("solve ladder.json --budget 900", "under the least expected cost"),
    ],
)
def test_bad_usage_exits_with_2_and_says_why(arguments, told):
    done = invoke(*arguments.split())
    assert (done.exit_code, done.stdout) == (2, "")
    assert told in done.stderr


@pytest.mark.parametrize(
    "arguments",
    [
        "ladder.json --out ladder.json",
        "ladder.json --out link.json",
        "holder --out holder/problem.json",
        "network --out network/routes.csv",
        "network --supply other.csv --out other.csv",
        "network --supply other.csv --out network/supply.csv",
    ],
)
def test_no_input_is_overwritten_and_nothing_is_solved_first(folder, monkeypatch, arguments):
    invoke("example", "network")
    (folder / "link.json").symlink_to("ladder.json")
    (folder / "other.csv").write_bytes((folder / "network/supply.csv").read_bytes())
    (folder / "holder").mkdir()
    saved(folder / "holder/problem.json", LADDER)
    monkeypatch.delattr("surehaul.solver.run.run")
    target = folder / arguments.split()[-1]
    before = target.read_bytes()
    done = invoke("frontier", *arguments.split())
    assert done.exit_code == 2
    assert "would overwrite the input" in done.stderr
    assert target.read_bytes() == before


def test_an_earlier_result_beside_the_tables_may_be_replaced():
    invoke("example", "network")
    for _ in range(2):
        assert invoke("solve", "network", "--out", "network/plan.csv").exit_code == 0
