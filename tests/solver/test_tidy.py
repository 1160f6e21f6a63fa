"""Tidy plans: within their share of the least budget and every limit, and with few shipments."""

import json

import numpy as np
import pytest

import surehaul
from benchmarks import shapes
from surehaul import Infeasible, InputError, Problem
from surehaul.results.frontier import Frontier
from surehaul.solver import tidy
from surehaul.stored.document import result_document
from tests.site_oracle import candidates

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


@pytest.mark.parametrize("step", ["gather", "prune"])
def test_a_stop_keeps_what_has_been_tidied(dusty, monkeypatch, step):
    least, go_on = surehaul.solve(dusty, tidy=0.005).claim.untidy, getattr(tidy, step)

    def stopped(support, *arguments):
        support.stop[0] = 1
        return go_on(support, *arguments)

    stopped.overloads = go_on.overloads
    monkeypatch.setattr(tidy, step, stopped)
    plan = surehaul.solve(dusty, tidy=0.005, time_limit=1e9, certificate=True)
    assert plan.claim.stopped == "time limit"
    assert len(plan.shipments) < least.shipments / 2 or step == "gather"
    assert plan.budget <= 1.005 * least.budget
    assert surehaul.verify(dusty, plan).reasons == ()


def test_it_hands_a_customer_to_an_unused_route_to_make_room():
    mean = [[1, 1], [2, 9], [9, 3]]
    problem = Problem.from_matrices([10, 4, 10], [8, 6], mean)
    assert surehaul.solve(problem).to_matrix().tolist() == [[4, 6], [4, 0], [0, 0]]
    assert surehaul.solve(problem, tidy=0.5).to_matrix().tolist() == [[8, 0], [0, 0], [0, 6]]
    less_preferred = problem.replacing(preference=[1, 1, 1, 1, 1, 0.5])
    assert surehaul.solve(less_preferred, tidy=0.5).preference == 1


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
