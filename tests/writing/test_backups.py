"""The one rule for files that are in the way, through each writer."""

import shutil
import stat
import warnings
from pathlib import Path

import openpyxl
import pytest

import surehaul
from surehaul.writing.atomic import write_text
from tests.cli.running import invoke
from tests.networks import LADDER, SHORT, problem, saved

# Written by the first release, and never regenerated.
RELEASED = Path(__file__).parent / "released"
STORED = Path(__file__).parents[1] / "release" / "stored"
HISTORY = [STORED / "history.csv", "--rate=rate", "--quantity=quantity", "--date=date"]
HISTORY += ["--period=month"]


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path / "jan.json", LADDER)


def backups():
    return sorted(str(path) for path in Path().rglob("*.bak*"))


def run(*arguments):
    done = invoke(*arguments)
    assert done.exit_code == 0, done.output
    return done.stderr


@pytest.mark.parametrize(
    ("theirs", "name", "command"),
    [
        ("problem.xlsx", "feb.xlsx", ["frontier", "jan.json", "--out", "feb.xlsx"]),
        ("problem.json", "feb.json", ["frontier", "jan.json", "--out", "feb.json"]),
        ("problem/routes.csv", "b/routes.csv", ["solve", "jan.json", "--out", "b/routes.csv"]),
        ("history.csv", "h2023.csv", ["estimate", *HISTORY, "--out", "h2023.csv"]),
        (
            "problem/routes.csv",
            "b/routes.csv",
            ["estimate", *HISTORY, "--left-out", "b/routes.csv"],
        ),
        ("history.csv", "h2023.csv", ["backtest", *HISTORY, "--out", "h2023.csv"]),
        ("result.csv", "plan.csv", ["estimate", *HISTORY, "--out", "plan.csv"]),
        ("history.csv", "mine.lp", ["export", "jan.json", "--out", "mine.lp"]),
        ("problem.json", "b/jan.json", ["batch", "jan.json", "--out", "b", "--workers", 1]),
        ("history.csv", "b/summary.csv", ["batch", "missing.json", "--out", "b"]),
    ],
)
def test_a_file_of_the_users_is_kept_with_a_notice(theirs, name, command):
    Path("b").mkdir()
    shutil.copy(STORED / theirs, name)
    done = invoke(*command)
    assert backups() == [f"{name}.bak"]
    assert Path(f"{name}.bak").read_bytes() == (STORED / theirs).read_bytes()
    assert Path(name).read_bytes() != (STORED / theirs).read_bytes()
    assert f"Kept the earlier {name} as {name}.bak." in done.stderr


def test_what_the_release_wrote_is_replaced_by_its_own_kind():
    shutil.copytree(RELEASED, ".", dirs_exist_ok=True)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    for extension in ("json", "csv", "xlsx"):
        shutil.copy(STORED / f"result.{extension}", ".")
    shutil.copy(STORED / "problem.xlsx", ".")

    def outs(stem):
        return [f"--out={stem}.{extension}" for extension in ("json", "csv", "xlsx")]

    run("solve", "jan.json", *outs("result"), "--out=report-opening.html")
    run("export", "jan.json", "--out=model.lp")
    run("estimate", *HISTORY, *outs("estimate"), "--left-out=left-out.csv")
    run("backtest", *HISTORY, *outs("backtest"), "--confidence=0.9")
    invoke("batch", "missing.json", "--out=.")
    surehaul.write(problem(SHORT), "problem.xlsx")
    assert backups() == []
    for name in ("summary.csv", "model.lp", "backtest.json", "report-opening.html"):
        assert Path(name).read_bytes() != before[Path(name)]


@pytest.mark.parametrize("name", ["a.json", "a.csv", "a.xlsx", "a.html"])
def test_an_empty_file_and_an_earlier_result_are_replaced_in_silence(name):
    Path(name).touch()
    with warnings.catch_warnings(action="error", category=UserWarning):
        surehaul.write(surehaul.solve(problem(SHORT)), name)
        surehaul.write(surehaul.solve(problem(LADDER)), name)
    assert backups() == []


def test_an_output_that_the_user_has_worked_on_is_theirs():
    plan = surehaul.solve(problem(LADDER))
    surehaul.write(plan, "a.xlsx")
    book = openpyxl.load_workbook("a.xlsx")
    book["Shipments"]["K2"] = "booked"
    book.save("a.xlsx")
    surehaul.write(plan, "a.csv")
    Path("a.csv").write_text(Path("a.csv").read_text().replace("\n", ",booked\n"))
    for name in ("a.xlsx", "a.csv"):
        with pytest.warns(UserWarning, match=f"as {name}.bak"):
            surehaul.write(plan, name)
    assert openpyxl.load_workbook(Path("a.xlsx.bak").rename("b.xlsx"))["Shipments"]["K2"].value


def test_backups_are_numbered_and_as_private_as_their_files():
    for version in "abcd":
        with warnings.catch_warnings(action="ignore"):
            write_text("notes.csv", version)
        Path("notes.csv").chmod(0o600)
    assert backups() == ["notes.csv.bak", "notes.csv.bak.2", "notes.csv.bak.3"]
    assert [Path(name).read_text() for name in backups()] == ["a", "b", "c"]
    assert stat.S_IMODE(Path("notes.csv.bak").stat().st_mode) == 0o600


@pytest.mark.parametrize("content", [b"PK\x03\x04 damaged", b"\xff\xfe\x00", b"{", b"\n"])
def test_any_bytes_are_kept_under_the_longest_name(content):
    name = "a" * 250 + ".xlsx"
    Path(name).write_bytes(content)
    with pytest.warns(UserWarning, match="Kept the earlier"):
        surehaul.write(surehaul.solve(problem(LADDER)), name)
    assert [Path(backup).read_bytes() for backup in backups()] == [content]


def test_no_old_table_stays_in_force_in_a_problems_folder():
    stale = ["Capacity.csv", "hubs.csv", "risk.csv", "routes.tsv"]
    Path("b").mkdir()
    for name in [*stale, "notes.csv"]:
        Path("b", name).write_text("origin,destination,capacity\nA,Town,1\n")
    with pytest.warns(UserWarning, match="would be read as part of the new problem"):
        surehaul.write(problem(LADDER), "b")
    assert backups() == [f"b/{name}.bak" for name in stale]
    assert surehaul.read("b").capacity.tolist() == problem(LADDER).capacity.tolist()
    surehaul.write(problem(LADDER), "b")
    assert len(backups()) == len(stale)
