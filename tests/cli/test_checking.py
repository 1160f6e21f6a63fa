import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

import surehaul
from surehaul.cli.app import build_app
from tests.networks import LADDER, saved
from tests.proof.cases import depots
from tests.writing.test_lp import scip_budget


@pytest.fixture(autouse=True)
def network(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    surehaul.write(depots(), "network.json")
    surehaul.write(depots(supply=[15, 10, 20]), "scarce.json")


def run(line, code=0):
    result = CliRunner().invoke(build_app(), line.split(), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def test_a_certified_result_is_accepted_against_any_format_of_its_input():
    run("frontier network.json --certificate --out result.json")
    surehaul.write(depots(), "network.xlsx")
    for source in ("network.json", "network.xlsx"):
        said = run(f"verify {source} result.json").stdout
        assert said.startswith("Accepted.")
        assert "No plan is missing from the frontier" in said


def test_without_a_certificate_optimality_is_not_claimed():
    run("frontier network.json --out result.json")
    assert "Optimality was not checked" in run("verify network.json result.json").stdout


def test_a_rejection_exits_with_1_and_says_why():
    run("frontier network.json --certificate --out result.json")
    assert "not 0.99" in run("verify network.json result.json --confidence 99", 1).stdout
    assert "another input" in run("verify scarce.json result.json", 1).stdout
    assert "has no 'format'" in run("verify network.json network.json", 1).stdout


def test_what_cannot_be_read_exits_with_2():
    run("frontier network.json --certificate --out result.json")
    text = Path("result.json").read_text()
    for kept in (1, len(text) // 2, len(text) - 2):
        Path("result.json").write_text(text[:kept])
        assert "truncated" in run("verify network.json result.json", 2).stderr
    assert "cannot be read" in run("verify network.json absent.json", 2).stderr
    assert "INPUT, then RESULT.json" in run("verify result.json", 2).stderr


@pytest.mark.parametrize(
    "command", ["frontier scarce.json --out scarce/scarce.json", "batch scarce.json --out scarce"]
)
def test_options_that_change_the_problem_are_recorded_applied_and_told(command):
    options, result = "--allow-shortage 40% --allow-overtime 10% --unit 0.5", "scarce/scarce.json"
    Path("scarce").mkdir()
    run(f"{command} --certificate {options}")
    said = run(f"verify scarce.json {result}").stdout
    assert f"Proven:\n  The input is taken with {options}, which" in said
    assert "were sampled" in said
    assert str(surehaul.verify("scarce.json", result)) == said.rstrip()
    assert "is taken with" not in run(f"verify scarce.json {result} {options}").output
    assert "another input" in run(f"verify scarce.json {result} --allow-shortage 0", 1).stdout
    assert options in surehaul.verify(surehaul.read("scarce.json"), result).reasons[0]

    judged = run(f"evaluate scarce.json {result}")
    assert "keeps every limit" in judged.stdout
    assert options in judged.stderr
    evaluation = surehaul.evaluate("scarce.json", result)
    assert evaluation.feasible
    assert options in evaluation.notes[0]


def test_options_of_reading_are_recorded_only_for_what_was_read():
    saved(Path("rated.json"), LADDER, sd=None, preference=[[1], [3], [5]])
    options = {"cv": 0.2, "preference_scale": 5}
    surehaul.batch({"a": "rated.json", "b": depots()}, "out", workers=1, **options)
    assert json.loads(Path("out/a.json").read_text())["options"] == options
    assert "--cv 20% --preference-scale 5" in run("verify rated.json out/a.json").stdout
    assert "options" not in json.loads(Path("out/b.json").read_text())


def test_altered_options_are_rejected():
    document = json.loads(run("solve scarce.json --json --allow-shortage 40%").stdout)
    assert surehaul.verify("scarce.json", document)
    for options in ({"allow_shortage": 0.9}, {"allow_shortage": "40%"}, {}, None, [1]):
        assert not surehaul.verify("scarce.json", document | {"options": options})


def test_evaluate_hints_at_options_that_are_not_recorded():
    run("solve scarce.json --allow-shortage 40% --out plan.csv")
    assert "was made with --allow-shortage," in run("evaluate scarce.json plan.csv").stderr
    assert "was made with" not in run("evaluate scarce.json plan.csv --allow-shortage 1%").stderr


def test_infeasibility_is_certified():
    run("frontier scarce.json --certificate --out result.json", 3)
    assert "No plan exists." in run("verify scarce.json result.json").stdout


@pytest.mark.parametrize(
    "arguments",
    [
        "network.json --min-preference 0.7 --confidence 99 --risk cvar",
        "network.json --correlation 0.2 --unit 5",
        "scarce.json --allow-shortage 40% --allow-overtime 10%",
        "scarce.json --allow-shortage 40% --min-satisfaction 0.1",
    ],
)
def test_export_writes_the_model_that_solve_answers(arguments):
    (plan,) = json.loads(run(f"solve {arguments} --json").stdout)["plans"]
    run(f"export {arguments} --out model.lp")
    assert scip_budget("model.lp") == pytest.approx(plan["budget"], rel=1e-6 + plan["gap"])
    assert run(f"export {arguments}").stdout == Path("model.lp").read_text("utf-8")


def test_export_refuses_bad_requests_and_writes_nothing():
    before = Path("network.json").read_bytes()
    assert "overwrite the input" in run("export network.json --out network.json", 2).stderr
    assert "end it in .lp" in run("export network.json --out model.mps", 2).stderr
    assert "between 0 and 1" in run("export network.json --min-preference 120%", 2).stderr
    assert Path("network.json").read_bytes() == before
    assert not Path("model.mps").exists()
