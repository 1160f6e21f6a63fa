import copy
import json
import math
import subprocess
import sys
from pathlib import Path

import pytest

import surehaul
from surehaul.stored.document import result_json
from tests.proof.cases import certified, depots, rejection, reordered, short_depots

STORED = Path(__file__).parent / "format_1"


def test_a_result_is_taken_in_any_form(tmp_path):
    problem = depots()
    plans = surehaul.frontier(problem, certificate=True)
    path = tmp_path / "result.json"
    path.write_text(result_json(plans))
    plan = surehaul.solve(problem, certificate=True)
    for result in (plans, plan, path, str(path), json.loads(path.read_text())):
        verdict = surehaul.verify(problem, result)
        assert verdict.ok
        assert verdict.unproven == ()


def test_one_plan_of_a_frontier_is_checked_without_the_certificate():
    for plan in surehaul.frontier(short_depots(), certificate=True):
        assert "Optimality was not checked" in surehaul.verify(short_depots(), plan).unproven[0]


@pytest.mark.parametrize("name", ["frontier", "correlated", "infeasible"])
def test_stored_results_of_format_1_still_verify(name):
    """Never regenerate these files: they stand for results that users have kept."""
    verdict = surehaul.verify(STORED / "problem.json", STORED / f"{name}.json")
    assert verdict, verdict.reasons
    assert "not checked" not in str(verdict)


def test_checking_loads_neither_the_solver_nor_the_kernel():
    script = (
        "import sys, surehaul; assert surehaul.verify(*sys.argv[1:]);"
        "print([m for m in sys.modules if m.startswith(('numba', 'surehaul.sol', 'surehaul.ker'))])"
    )
    command = [sys.executable, "-c", script, STORED / "problem.json", STORED / "frontier.json"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "[]\n"


@pytest.mark.parametrize("problem", [depots(), short_depots(), depots(supply=[30, 25, 4])])
def test_a_certificate_survives_reordered_rows(problem):
    document = certified(problem)
    assert surehaul.verify(problem, document)
    assert surehaul.verify(reordered(problem), document) == surehaul.verify(problem, document)


def test_another_input():
    plans = surehaul.frontier(depots(), certificate=True)
    reason = rejection(depots().allowing(shortage=0.3), plans)
    assert "made for another input. If it was made with --allow-shortage" in reason
    assert "(in lots of 1, not 5)" in rejection(depots(unit=5), plans)


def test_who_is_short_must_be_told_truly():
    for key, lie in (("short", []), ("satisfaction", 0.999)):
        document = certified(short_depots())
        document["plans"][0][key] = lie
        assert f"its {key!r} does not match" in rejection(short_depots(), document)
    document = certified(short_depots())
    document["plans"][0]["short"][0]["by"] -= 1
    assert "its 'short' does not match" in rejection(short_depots(), document)


def test_wrong_arguments_are_bad_input():
    document = certified(depots())
    with pytest.raises(surehaul.InputError, match="a Problem or a path first"):
        surehaul.verify(document, depots())
    with pytest.raises(surehaul.InputError, match="confidence must be between"):
        surehaul.verify(depots(), document, 95)


def places(value, path=()):
    """The path to every kind of field, following just the first item of each list."""
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value))[:1]:
            yield from places(value[key], (*path, key))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["frontier", "correlated"])
def test_junk_in_any_field_is_rejected_cleanly(name):
    problem = surehaul.read(STORED / "problem.json")
    original = json.loads((STORED / f"{name}.json").read_text())
    for path in places(original):
        for junk in ("junk", math.nan, True, 10**400, [[None]], {"x": 1}, None, -1, 1e299, []):
            holder = parent = {"": copy.deepcopy(original)}
            *steps, last = ("", *path)
            for step in steps:
                parent = parent[step]
            if parent[last] == junk and type(parent[last]) is type(junk):
                continue
            parent[last] = junk
            if isinstance(holder[""], str):
                continue  # text stands for a file's name
            verdict = surehaul.verify(problem, holder[""])
            # These may leave a true result, such as one with no certificate or a weaker floor.
            assert not verdict or junk in (None, -1, 1e299, []), (path, junk)


def essentials(document):
    keys = ("status", "gap", "preference", "satisfaction", "budget", "mean", "sd", "shipments")
    plans = [{key: plan[key] for key in keys} for plan in document["plans"]]
    return {key: document[key] for key in ("format", "confidence", "complete")} | {"plans": plans}


@pytest.mark.parametrize("problem", [depots(), short_depots(), depots(unit=0.5)])
@pytest.mark.parametrize("solver", ["solve", "frontier"])
def test_the_essential_keys_are_enough(problem, solver):
    document = essentials(certified(problem, solver))
    first = document["plans"][0]
    first["shipments"].append(first["shipments"][0] | {"quantity": 0})
    verdict = surehaul.verify(problem, document)
    assert len(verdict.proven) == 1
    assert "Optimality was not checked" in verdict.unproven[0]
    assert "plans may be missing" in str(surehaul.verify(problem, document | {"complete": False}))

    assert "its budget is" in rejection(problem, document | {"confidence": 0.99})
    for change, reason in (
        ({"budget": round(first["budget"], 3)}, f"is {first['budget']:.10g}"[:-1]),
        ({"sd": first["sd"] * (1 - 1e-9)}, "full precision"),
        ({"satisfaction": 0.987}, f"which give {first['satisfaction']!r}"),
        ({"shipments": []}, "but needs at least"),
    ):
        assert reason in rejection(problem, document | {"plans": [first | change]})


def test_a_missing_key_hides_no_missing_plan():
    document = certified(depots())
    bare = essentials(document) | {"certificate": document["certificate"]}
    assert surehaul.verify(depots(), bare) == surehaul.verify(depots(), document)
    for source in (document, bare):
        short = source | {"plans": source["plans"][1:]}
        assert "missing" in rejection(depots(), short)
        for key in short.keys() - {"certificate"}:
            assert not surehaul.verify(depots(), {k: v for k, v in short.items() if k != key})
