import json

import pytest

import surehaul
from tests.networks import LADDER, problem


@pytest.mark.parametrize(
    ("name", "opening"),
    [("a.json", b"{"), ("a.CSV", b"plan,"), ("a.xlsx", b"pk"), ("a.html", b"<!doctype html")],
)
def test_the_extension_picks_the_format(tmp_path, name, opening):
    surehaul.write(surehaul.frontier(problem(LADDER)), str(tmp_path / name))
    assert (tmp_path / name).read_bytes().lower().startswith(opening)


def test_a_single_plan_is_a_result_too(tmp_path):
    surehaul.write(surehaul.frontier(problem(LADDER))[1], tmp_path / "a.json")
    assert [plan["budget"] for plan in json.loads((tmp_path / "a.json").read_text())["plans"]] == [
        2000
    ]


def test_what_cannot_be_written_is_refused(tmp_path):
    network = problem(LADDER)
    plan = surehaul.solve(network)
    for subject, path, cause in [
        (plan, tmp_path / "a.pdf", "must end in .json, .csv, .xlsx or .html"),
        (plan, tmp_path / "missing" / "a.csv", "there is no folder"),
        (plan, None, "must be a path"),
        (network, "", "must be a path"),
        (network, tmp_path / "a.csv", "name a folder"),
        ([plan], tmp_path / "a.csv", "not a list"),
    ]:
        with pytest.raises(surehaul.InputError, match=cause):
            surehaul.write(subject, path)
    assert not list(tmp_path.iterdir())
