"""Tidy plans: within their share of the least budget and every limit, and with few shipments."""

import json

import numpy as np
import pytest

import surehaul
from benchmarks import shapes
from surehaul import Infeasible, InputError, Problem
from surehaul.results.frontier import Frontier
from surehaul.stored.document import result_document
from tests.site_oracle import candidates
from tests.solver.test_stops import before_solve

RISKS = ({}, {"correlation": 0.3}, {"risk": "any"}, {"confidence": 0.5}, {"correlation": 1})


@pytest.fixture(scope="module")
def dusty():
    return Problem.from_matrices(**shapes.direct("clustered", 20, 30))


@pytest.mark.parametrize("shape", ["clustered", "zones", "corridor", "additive"])
def test_no_more_shipments_than_slope_scaling_found(shape, shared):
    rows = json.loads((shared / "expected" / "shapes.json").read_text())
    [row] = [row for row in rows if row["shape"] == shape and "tidy" in row]
    plan = surehaul.solve(Problem.from_matrices(**shapes.direct(shape, *row["size"])), tidy=0.005)
    assert len(plan.shipments) <= row["tidy"]
    assert plan.budget <= 1.005 * row["budget"]
    assert plan.claim.untidy.budget == pytest.approx(row["budget"], rel=2e-9)


@pytest.mark.parametrize("fixed_costs", [False, True])
def test_it_keeps_its_promises_on_every_kind_of_network(fixed_costs):
    dropped = 0
    for seed in range(60):
        data = candidates(seed, 4, seed % 3, shortage=seed % 4 == 0, limits=fixed_costs)
        if not fixed_costs:
            del data["fixed_cost"], data["hub_fixed_cost"]
        problem, share = Problem(**data, unit=(1, 0.25)[seed % 2]), (0.005, 0.1)[seed % 7 < 3]
        asked = {"min_preference": 0.5 * (seed % 6 == 0), **RISKS[seed % 5]}
        try:
            least = surehaul.solve(problem, **asked)
        except Infeasible:
            continue
        plan = surehaul.solve(problem, **asked, tidy=share, certificate=True)
        assert plan.claim.untidy == (len(least.shipments), least.budget)
        assert plan.budget <= max(least.budget * (1 - least.gap) * (1 + share), least.budget)
        assert plan.budget * (1 - plan.gap) <= least.budget * (1 + 1e-12)
        assert plan.preference >= least.preference
        assert plan.satisfaction == least.satisfaction
        assert surehaul.verify(problem, result_document(Frontier.of(plan))).reasons == ()
        dropped += len(plan.shipments) < len(least.shipments)
    assert dropped > 15


def test_a_larger_share_buys_fewer_shipments_and_none_changes_nothing(dusty):
    least = surehaul.solve(dusty)
    plans = [surehaul.solve(dusty, tidy=share) for share in (0, 0.001, 0.005, 0.05)]
    assert plans[0].shipments == least.shipments
    assert [plan.status for plan in plans] == ["optimal", "feasible", "feasible", "feasible"]
    assert (np.diff([len(plan.shipments) for plan in plans]) < 0).all()


def test_a_stop_at_any_solve_leaves_a_true_plan(dusty, monkeypatch):
    least, counts = surehaul.solve(dusty), set()
    for number in range(1, 14):
        with monkeypatch.context() as patch:
            before_solve(patch, number, lambda flow: flow.stop.fill(1))
            plan = surehaul.solve(dusty, tidy=0.005, time_limit=1e9, certificate=True)
        assert plan.budget * (1 - plan.gap) <= least.budget * (1 + 1e-12)
        assert surehaul.verify(dusty, plan).reasons == ()
        if plan.claim.stopped:
            counts.add(len(plan.shipments))
    assert min(counts) < len(least.shipments) / 2


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"tidy": 5}, "tidy must be"),
        ({"tidy": 0.01, "budget": 1e9}, "cannot go with a given budget"),
    ],
)
def test_refusals(dusty, asked, cause):
    with pytest.raises(InputError, match=cause):
        surehaul.solve(dusty, **asked)


@pytest.mark.parametrize("shape", ["additive", "tariff"])
def test_tied_plans_have_fewer_shipments_than_sites(shape):
    data = shapes.direct(shape, 12, 40) | {"sd": None}
    for plan in surehaul.frontier(Problem.from_matrices(**data)):
        assert plan.status == "optimal"
        assert len(plan.shipments) < 12 + 40
