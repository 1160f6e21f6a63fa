import json
import re
import signal
import sys

import pytest

import surehaul
from benchmarks.families import instance
from tests.cli.running import PATIENCE, invoke, lines, start
from tests.networks import INFEASIBLE, LADDER, LADDER_BUDGETS, SHORT, saved


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path / "ladder.json", LADDER)
    return tmp_path


@pytest.fixture(scope="module")
def long_run(tmp_path_factory):
    """Thousands of plans."""
    return saved(tmp_path_factory.mktemp("long") / "long.json", instance("distinct", 300, 300))


def test_the_real_network_prints_its_14_plans(shared):
    done = invoke("frontier", shared / "data" / "scms")
    plans = [line[:3] for line in lines(done.stdout)[1:] if line and line[0].isdigit()]
    assert (done.exit_code, len(plans)) == (0, 14)
    assert (plans[0], plans[-1]) == (["1", "0.36", "1,331,610.69"], ["14", "0.83", "1,882,443.01"])


def test_the_example_can_be_written_and_solved():
    assert invoke("example", "my network.xlsx").stderr.endswith("frontier 'my network.xlsx'\n")
    assert invoke("example", "my network.xlsx", "--shortage").exit_code == 2
    assert invoke("frontier", "my network.xlsx").stdout.startswith("9 plans, cheapest first")


@pytest.mark.parametrize("flags", ["", "--threads 2", "--method vertices", "--method bisection"])
def test_json_alone_goes_to_standard_output_and_every_file_is_written(folder, flags):
    outs = [f"--out=plans.{extension}" for extension in ("json", "csv", "xlsx")]
    done = invoke("frontier", "ladder.json", "--json", *outs, *flags.split())
    assert done.exit_code == 0
    assert [plan["budget"] for plan in json.loads(done.stdout)["plans"]] == pytest.approx(
        LADDER_BUDGETS
    )
    assert done.stdout == (folder / "plans.json").read_text()
    assert "ladder.json" in done.stderr
    assert len(list(folder.glob("plans.*"))) == 3


def test_solve_lists_the_shipments_at_a_preference():
    done = invoke("solve", "ladder.json", "--min-preference", "0.3")
    assert done.stdout.startswith("Budget 2,000.00 at preference 0.5\n")
    assert ["Middling", "Town", "10", "200.00", "0.50", "2,000.00"] in lines(done.stdout)


def test_a_given_budget_gets_its_chance(folder):
    lone = saved(
        folder / "lone.json", {"supply": [1], "demand": [1], "mean": [[100]], "sd": [[10]]}
    )
    assert "staying within 120.00 is 97.7%" in invoke("solve", lone, "--budget", 120).stdout


def test_satisfaction_options_reach_the_solver(folder):
    def satisfactions(command, *flags):
        done = invoke(command, saved(folder / "short.json", SHORT), "--json", *flags)
        return [plan["exact_satisfaction"] for plan in json.loads(done.stdout)["plans"]]

    assert satisfactions("solve") == ["1/2"]
    assert satisfactions("solve", "--min-satisfaction", "25%") == ["1/4"]
    assert satisfactions("frontier", "--satisfaction-levels", "2") == ["0", "1/2"]
    every = ["0", "1/6", "1/4", "1/3", "1/2"]
    assert satisfactions("frontier", "--satisfaction-levels", "all") == every


def test_infeasibility_is_explained_and_its_proof_is_written(folder):
    source = saved(folder / "short.json", INFEASIBLE)
    (folder / "plans.csv").write_text("earlier")
    done = invoke("frontier", source, "--certificate", "--json", "--out=no.json", "--out=plans.csv")
    assert done.exit_code == 3
    assert "Town" in done.stderr
    assert "--allow-shortage" in done.stderr
    assert json.loads(done.stdout)["plans"] == []
    assert (folder / "plans.csv").read_text() == "earlier"
    assert invoke("verify", source, "no.json").exit_code == 0
    assert invoke("verify", "ladder.json", "no.json").exit_code == 1


def test_an_output_that_fails_costs_no_other(folder):
    source = saved(folder / "long.json", LADDER, destinations=["a" * 40_000])
    done = invoke("frontier", source, "--out=plans.xlsx", "--out=plans.csv")
    assert done.exit_code == 2
    assert "an Excel cell" in done.stderr
    assert "3 plans" in done.stdout
    assert [path.name for path in folder.glob("plans.*")] == ["plans.csv"]


@pytest.mark.parametrize("command", ["frontier", "solve"])
def test_no_plan_yet_is_not_infeasible(folder, long_run, command):
    outs = [f"--out=plans.{extension}" for extension in ("json", "csv", "xlsx", "html")]
    done = invoke(command, long_run, "--time-limit", 0, *outs)
    assert done.exit_code == 4
    assert "no plan yet" in done.stdout
    assert "infeasible" not in done.output.lower()
    written = json.loads((folder / "plans.json").read_text())
    assert (written["complete"], written["plans"]) == (False, [])


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_ctrl_c_leaves_a_partial_result_that_verifies(folder, long_run):
    # The run tells of its progress at once, so the signal comes soon after its first plans.
    eager = "import surehaul.cli.common.progress as p; p._FIRST_LINE_AFTER = 0"
    eager += "; import surehaul.__main__ as m"
    process = start(
        "frontier", long_run, "--certificate", "--out", "part.json", program=f"{eager}; m.main()"
    )
    try:
        for line in process.stderr:
            if (found := re.match(r"(\d+) plans so far", line)) and int(found[1]) >= 3:
                break
        process.send_signal(signal.SIGINT)
        shown, told = process.communicate(timeout=PATIENCE)
    finally:
        process.kill()
    assert process.returncode == 130, told
    assert "Incomplete: stopped by Ctrl-C" in shown
    written = json.loads((folder / "part.json").read_text())
    assert (written["complete"], written["stopped"]) == (False, "interrupt")
    first = written["plans"][0]
    problem = surehaul.read(long_run)
    assert first["status"] == "optimal"
    assert first["budget"] == pytest.approx(surehaul.solve(problem).budget, rel=2e-9)
    assert surehaul.verify(problem, folder / "part.json")


def test_a_budget_is_read_as_it_is_printed():
    for command in ("solve", "explain"):
        assert "within 1,100.00" in invoke(command, "ladder.json", "--budget", "1,100.00").stdout


@pytest.mark.parametrize("command", [["solve"], ["export"], ["batch", "--out=results"]])
def test_a_rating_given_as_the_least_preference_gets_its_share(command):
    done = invoke(*command, "ladder.json", "--min-preference=3.3", "--preference-scale=5")
    assert done.exit_code == 2
    assert "3.3 out of 5, write 0.66\n" in done.stderr
    assert "write 80%" in invoke(*command, "ladder.json", "--min-preference=80").stderr
