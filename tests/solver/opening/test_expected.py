"""The choice of sites against published optima, a separate search, and SCIP."""

import json
from statistics import NormalDist

import numpy as np
import pytest
from pyscipopt import Model, quicksum

import surehaul
from benchmarks import shapes
from surehaul import Problem


@pytest.mark.parametrize("name", ["cap41", "cap63", "cap92", "cap124", "cap131"])
def test_beasleys_warehouses(name, shared):
    folder = shared / "data" / "opening"
    m, n, *figures = map(float, (folder / f"{name}.txt").read_text().split())
    sites, rows = np.split(np.array(figures), [2 * int(m)])
    (supply, fixed), rows = sites.reshape(-1, 2).T, rows.reshape(int(n), -1)
    # A file's costs are for serving a whole demand.
    problem = Problem.from_matrices(supply, rows[:, 0], (rows[:, 1:] / rows[:, :1]).T)
    plan = surehaul.solve(problem.replacing(fixed_cost=fixed), certificate=True)
    published = json.loads((folder / "optima.json").read_text())[f"{name}.txt"]
    assert (plan.budget, plan.status) == (pytest.approx(published, abs=1e-3), "optimal")
    assert surehaul.verify(plan.problem, plan).reasons == ()


@pytest.mark.parametrize("size", [[8, 30], [16, 50], [25, 100], [50, 200]])
def test_seeded_plants(size, shared):
    rows = json.loads((shared / "expected" / "shapes.json").read_text())
    [row] = [row for row in rows if (row["shape"], row["size"]) == ("opening", size)]
    problem = Problem.from_tables(**shapes.opening(*size))
    if "frontier" in row:
        result = surehaul.frontier(problem, certificate=True)
        points = np.array([[plan.preference, plan.budget] for plan in result])
        assert points == pytest.approx(np.array(row["frontier"]), rel=2e-9)
    else:
        result = surehaul.solve(problem, certificate=True)
        assert (result.budget, result.status) == (pytest.approx(row["budget"], rel=2e-9), "optimal")
    assert surehaul.verify(problem, result).reasons == ()


@pytest.mark.parametrize(("seed", "most_open"), [(1, None), (2, None), (3, 2)])
def test_scip_agrees(seed, most_open):
    problem = Problem.from_tables(**shapes.opening(5, 8, seed)).replacing(most_open=most_open)
    model = Model()
    model.hideOutput()
    opened = [model.addVar(vtype="B") for _ in problem.origins]
    flows = np.array([model.addVar(vtype="I") for _ in problem.mean])
    for site, (supply, is_open) in enumerate(zip(problem.supply, opened, strict=True)):
        model.addCons(quicksum(flows[problem.route_origin == site]) <= supply * is_open)
    for site, demand in enumerate(problem.demand):
        model.addCons(quicksum(flows[problem.route_destination == site]) == demand)
    model.addCons(quicksum(opened) <= (most_open or len(opened)))
    sd = model.addVar()
    model.addCons(quicksum(problem.sd**2 * flows * flows) <= sd * sd)
    mean = quicksum(problem.mean * flows) + quicksum(problem.fixed_cost * np.array(opened))
    model.setObjective(mean + NormalDist().inv_cdf(0.95) * sd)
    model.optimize()
    assert model.getStatus() == "optimal"
    assert surehaul.solve(problem).budget == pytest.approx(model.getObjVal(), rel=1e-6)
