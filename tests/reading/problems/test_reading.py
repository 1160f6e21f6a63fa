import json
import subprocess
import sys

import pytest

import surehaul
from surehaul import read
from surehaul.model.problem import problem_from
from surehaul.reading.problems.reading import read_columns
from tests.reading.inputs import (
    DEMAND,
    NETWORK,
    ROUTES,
    SUPPLY,
    TABLES,
    changed,
    contents,
    csv_of,
    is_network,
    notes,
    refusal,
    save,
    save_folder,
    with_column,
)


def read_with_files(*path, **options):
    reading = read_columns(*path, **options)
    return problem_from(reading), reading.files


def test_each_layout_gives_its_expected_budget(shared):
    folder = shared / "data" / "layouts"
    expected = json.loads((folder / "expected.json").read_text())
    budgets = {name: {"budget": surehaul.solve(read(folder / name)).budget} for name in expected}
    assert len(budgets) >= 5
    assert budgets == {name: pytest.approx(answer, rel=1e-12) for name, answer in expected.items()}


def test_a_real_network(shared):
    problem = read(shared / "data" / "scms")
    assert (len(problem.origins), len(problem.destinations), len(problem.mean)) == (36, 27, 196)
    route = contents(problem)["routes"]["ABBVIE (Abbott) Logis. UK", "Côte d'Ivoire"]
    assert route[:3] == [12.29, 5.68, 1]


def test_a_clean_folder_gets_one_line_of_notes(tmp_path):
    problem = read(save_folder(tmp_path))
    assert is_network(problem)
    assert problem.notes == (
        f"Read {tmp_path}: routes from routes.csv; supply from supply.csv; demand from demand.csv.",
    )


def test_a_csv_folder_imports_nothing_heavy(tmp_path):
    script = "import sys, surehaul; surehaul.read(sys.argv[1]); print(*sys.modules)"
    run = [sys.executable, "-c", script, save_folder(tmp_path)]
    loaded = set(subprocess.run(run, capture_output=True, text=True, check=True).stdout.split())
    assert "numpy" in loaded
    heavy = {"numba", "pandas", "polars", "pyarrow", "narwhals", "python_calamine", "scipy", "rich"}
    assert not loaded & heavy


def test_other_files_and_columns_are_ignored_with_a_note(tmp_path):
    routes = with_column(ROUTES, "observations", 1, 2, 3, 4, 5)
    save_folder(tmp_path, routes=routes, old=changed(ROUTES, 1, 2, 1), junk=b"\0\1\2")
    problem, files = read_with_files(tmp_path)
    assert is_network(problem)
    assert 'Ignored the columns "observations" in routes.' in problem.notes
    assert "Ignored junk.csv and old.csv." in problem.notes
    assert sorted(file.name for file in files) == ["demand.csv", "routes.csv", "supply.csv"]


def test_tables_are_known_by_their_columns_and_results_are_not_tables(tmp_path):
    folder = save_folder(tmp_path, **dict.fromkeys(TABLES), a=ROUTES, b=SUPPLY, c=DEMAND)
    plans = surehaul.frontier(NETWORK)
    for name in ("plans.csv", "plans.xlsx", "plans.json"):
        surehaul.write(plans, folder / name)
    problem, files = read_with_files(folder)
    assert is_network(problem)
    assert sorted(file.name for file in files) == ["a.csv", "b.csv", "c.csv"]
    assert "this is a result, not a problem" in refusal(folder / "plans.json")


def test_two_candidate_files_need_a_choice(tmp_path):
    save_folder(tmp_path)
    save(tmp_path / "routes.xlsx", Sheet1=changed(ROUTES, 1, 2, 1))
    message = refusal(tmp_path)
    assert all(part in message for part in ("routes.csv", "routes.xlsx", "--routes FILE"))
    assert is_network(read(tmp_path, routes=tmp_path / "routes.csv"))
    assert read(tmp_path, routes="routes.xlsx").mean[0] == 1


def test_two_candidate_sheets_need_a_choice(tmp_path):
    june = changed(ROUTES, 1, 2, 1)
    path = save(tmp_path / "a.xlsx", May=ROUTES, June=june, Plants=SUPPLY, Orders=DEMAND)
    message = refusal(path)
    assert all(part in message for part in ("sheet May", "sheet June", "--sheet NAME"))
    assert is_network(read(path, sheet="may"))
    assert read(path, routes="June").mean[0] == 1
    assert 'no sheet "July", only "May", "June"' in refusal(path, sheet="July")


def test_no_other_file_stands_in_for_a_faulty_one(tmp_path):
    save_folder(tmp_path, routes=changed(ROUTES, 0, 2, "Tarif"), supply=None, s=SUPPLY, old=ROUTES)
    assert "routes.csv: there is no mean column" in refusal(tmp_path)


def test_tables_named_one_by_one(tmp_path):
    paths = {
        "routes": save(tmp_path / "a.xlsx", Notes=[["Invented"]], Data=ROUTES),
        "supply": save(tmp_path / "b.csv", only=[["Site", "Quantity"], *SUPPLY[1:]]),
        "demand": save(tmp_path / "c.ods", only=[["Site", "Quantity"], *DEMAND[1:]]),
    }
    problem, files = read_with_files(**paths)
    assert is_network(problem)
    assert set(files) == set(paths.values())
    assert "--demand FILE" in refusal(routes=paths["routes"], supply=paths["supply"])


def test_a_folder_that_holds_one_workbook_or_json_file(tmp_path):
    for name in ("network.xlsx", "network.json"):
        (folder := tmp_path / name[8:]).mkdir()
        surehaul.write(NETWORK, folder / name)
        (folder / "readme.txt").write_text("Invented data\n")
        problem, files = read_with_files(folder)
        assert is_network(problem)
        assert files == (folder / name,)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "the file is empty"),
        (b"\n\n", "found no routes table"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 200)), "not a text file"),
        (b"%PDF-1.7 ...", "a PDF document"),
        (b"<html><table></table></html>", "a web page"),
        (b"PK\x03\x04 cut short", "the workbook is damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "the workbook is damaged"),
        (b"PAR1\0\0 cut short", "the Parquet file is damaged"),
        (csv_of(ROUTES).encode(), "found no supply table"),
        (b"From,To,Tarif\nA,B,1\nA,C,2\n", "no mean column"),
    ],
)
def test_files_that_hold_no_problem(tmp_path, content, cause):
    (path := tmp_path / "input.xlsx").write_bytes(content)
    assert cause in refusal(path)
    assert str(path) in refusal(path)


def test_paths_that_hold_nothing(tmp_path):
    assert "no such file" in refusal(tmp_path / "absent.csv")
    assert "the folder has no tables" in refusal(tmp_path)
    assert "give a file or folder" in refusal()
    assert "cannot be read" in refusal(tmp_path / ("x" * 5000))
    for path in ("", "a\0b", 3):
        assert "expected the path" in refusal(path)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"cv": -1}, "--cv is a share"),
        ({"cv": 20}, "--cv is a share"),
        ({"cv": "a"}, "--cv must be a number"),
        ({"preference_scale": 0}, "--preference-scale is the top rating"),
        ({"decimal": ";"}, "--decimal must be"),
        ({"encoding": "klingon"}, "not a known encoding"),
        ({"encoding": "base64"}, "not a known encoding"),
        ({"columns": ["mean"]}, "columns must map"),
        ({"columns": {"Rate": "mean"}}, "The standard name comes first"),
        ({"columns": {"mean": "Rate"}}, 'no table has the heading "Rate"'),
        ({"unit": 0}, "unit must be between"),
    ],
)
def test_bad_options(tmp_path, options, cause):
    assert cause in refusal(save_folder(tmp_path), **options)


def test_a_misspelt_optional_column_gets_a_hint(tmp_path):
    save_folder(tmp_path, routes=changed(ROUTES, 0, 4, "Preferance"))
    assert "if it is preference, use --column preference=HEADING" in notes(read(tmp_path))
    assert is_network(read(tmp_path, columns={"preference": "Preferance"}))
