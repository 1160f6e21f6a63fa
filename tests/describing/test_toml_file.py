import json
import shutil
from pathlib import Path

import pytest

import surehaul
from surehaul import InputError
from surehaul.describing.toml_file import read_description
from tests.cli.running import invoke

HISTORY = Path(__file__).parents[1] / "release" / "stored" / "history.csv"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    invoke("example", "network")


def solved(*words):
    done = invoke(*words, "--json")
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)


def test_a_saved_run_repeats_from_anywhere_and_typed_options_win(tmp_path, monkeypatch):
    Path("network/supply.csv").rename("mills.csv")
    Path("saved").mkdir()
    options = ["--supply", "mills.csv", "--confidence", "90", "--allow-shortage", "10%"]
    options += ["--min-satisfaction", "0.5", "--min-preference", "0.8"]
    first = solved("solve", "network", *options, "--save", "saved/surehaul.toml")
    moved = tmp_path.rename(tmp_path.with_name(f"{tmp_path.name}-moved")) / "saved/surehaul.toml"
    monkeypatch.chdir(moved.parents[1] / "network")
    assert solved("solve", moved) == first
    assert solved("solve", moved, "--confidence", "95")["confidence"] == 0.95
    done = invoke("frontier", moved, "--satisfaction-levels", 1, "--out", "all.json")
    assert "min_satisfaction, which `frontier` does not take" in done.stderr
    assert invoke("verify", moved, "all.json").exit_code == 0
    assert invoke("evaluate", moved, "all.json").exit_code == 0
    assert invoke("export", moved).stdout.startswith("\\ The least budget at preference 0.8 ")
    assert invoke("explain", moved, "--satisfaction-levels", 1).exit_code == 0


def test_a_scenario_applies_to_next_weeks_file():
    scenario = '[scenarios]\nDear = [{change = "rates", by = 1}]\n'
    Path("s.toml").write_text(f'format = 1\ninput = "gone.xlsx"\n{scenario}')
    plain = solved("solve", "network")["plans"][0]["budget"]
    dear = solved("solve", "network", "--using", "s.toml", "--scenario", "Dear")
    assert dear["plans"][0]["budget"] == pytest.approx(2 * plain)
    Path("s.toml").write_text(f'format = 1\ninput = "network"\n{scenario}')
    assert surehaul.solve(surehaul.read("s.toml", scenario="Dear")).budget == pytest.approx(
        2 * plain
    )
    assert "no scenario dear, only Dear" in invoke("solve", "s.toml", "--scenario", "dear").stderr
    assert "would overwrite the input" in invoke("solve", "s.toml", "--save", "s.toml").stderr


def test_a_described_history_is_estimated_by_every_command():
    shutil.copy(HISTORY, "history.csv")
    columns = ["--quantity", "quantity", "--rate", "rate", "--date", "date", "--window", "6"]
    first = solved("estimate", "history.csv", *columns, "--problem", "p", "--save", "h.toml")
    assert solved("estimate", "h.toml") == first
    assert solved("solve", "h.toml")["plans"] == solved("solve", "p")["plans"]
    assert solved("backtest", "h.toml") == solved("backtest", "history.csv", *columns)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ('input = "network"', "starts with the line format = 1"),
        ("format = 2", "upgrade it"),
        ("format = 1\ninput = network", r"not valid TOML.*line 2"),
        ("format = 1\ninput = 3", "input must be a path"),
        ("format = 1\nconfidence = 0.9", "confidence is no key"),
        ("format = 1\n[solving]\nconfidance = 0.9", r"of \[solving\]. Did you mean confidence"),
        ('format = 1\n[solving]\nconfidence = "95%"', "confidence must be a number"),
        ('format = 1\n[reading]\nclose = "Reno"', "close must be a list of names"),
        ("format = 1\n[reading]\nroutes = [1]", "routes must be text"),
        ("format = 1\nreading = 1", "must be a section"),
        ("format = 1\n[scenarios]\nA = [{by = 1}]", "scenario A: a change needs its kind"),
        ("format = 1\nx = " + "[" * 5000, "not valid TOML"),
    ],
    ids=range(12),
)
def test_a_bad_description_is_named(text, fault):
    Path("s.toml").write_text(text)
    with pytest.raises(InputError, match=f"^s.toml: .*{fault}"):
        surehaul.read("s.toml")


def test_a_history_may_name_its_column_of_timely_deliveries():
    Path("s.toml").write_text('format = 1\n[history]\non_time = "Punctual"')
    assert read_description(Path("s.toml")).history == {"on_time": "Punctual"}


def test_the_documented_file_is_read_as_windows_saves_it():
    page = (Path(__file__).parents[2] / "docs" / "descriptions.md").read_text()
    invoke("example", "network.xlsx")
    text = page.partition("```toml\n")[2].partition("```")[0]
    Path("s.toml").write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    problem = surehaul.read("s.toml", scenario="Dear and busy")
    assert problem.mean == pytest.approx(1.15 * surehaul.read("network").mean)
    assert "also sets confidence" in problem.notes[-1]
