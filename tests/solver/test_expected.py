"""Published optima, and frontiers from a separate exact solver."""

import json

import numpy as np
import pytest

import surehaul
from benchmarks.families import FAMILIES, instance
from surehaul import Problem


def assert_points(plans, expected):
    assert [plan.preference for plan in plans] == pytest.approx([point[0] for point in expected])
    assert [plan.budget for plan in plans] == pytest.approx([p[1] for p in expected], rel=2e-9)
    assert {plan.status for plan in plans} == {"optimal"}


@pytest.mark.parametrize("family", FAMILIES)
def test_families(shared, family):
    rows = json.loads((shared / "expected/families.json").read_text())
    rows = [row for row in rows if row["family"] == family]
    assert len(rows) >= 3
    for row in rows:
        problem = Problem.from_matrices(**instance(family, row["m"], row["n"], row["seed"]))
        if row["cheapest_only"]:
            assert_points([surehaul.solve(problem)], row["frontier"])
        else:
            assert_points(surehaul.frontier(problem), row["frontier"])
            assert_points(surehaul.frontier(problem, threads=3), row["frontier"])


def test_real_network(shared):
    expected = json.loads((shared / "expected/scms.json").read_text())
    plans = surehaul.frontier(surehaul.read(shared / "data/scms"), expected["confidence"])
    assert len(plans) == 14
    assert_points(plans, expected["frontier"])


def test_published_linear_optima(shared):
    folder = shared / "data/published"
    optima = json.loads((folder / "optima.json").read_text())
    cases = [(c["supply"], c["demand"], c["mean"], c["optimum"]) for c in optima["textbook"]]
    for name, optimum in optima["files"].items():
        numbers = np.array((folder / name).read_text().split(), float)
        m, n = numbers[:2].astype(int)
        supply, demand, costs = np.split(numbers[2:], [m, m + n])
        cases.append((supply, demand, costs.reshape(m, n), optimum))
    assert len(cases) == 7
    for supply, demand, mean, optimum in cases:
        assert_points(
            surehaul.frontier(Problem.from_matrices(supply, demand, mean)), [(1, optimum)]
        )
