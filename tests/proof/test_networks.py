"""The checker on networks with hubs, modes and site costs."""

import copy
import itertools
import json
import math
from fractions import Fraction

import numpy as np
import pytest

import surehaul
from benchmarks import shapes
from surehaul import Problem
from surehaul.model.certificate import Cut, Floor, Interval
from surehaul.model.risk import Risk
from surehaul.proof.facts import Network, cut_fault, floor_fault
from surehaul.stored.document import result_document
from surehaul.stored.fingerprint import fingerprint
from surehaul.stored.loading import load_result
from surehaul.writing.examples import example_problem
from surehaul.writing.problem_writers import problem_tables
from tests.network_oracle import every_network_outcome, tiny_network
from tests.networks import relayed
from tests.proof.cases import certified, first_floor, rejection

FULL = Fraction(1)
LEGS = [("Mill", "Dock", 1), ("Dock", "Shop", 1), ("Mill", "Shop", 5)]


def docked(**columns):
    return relayed(LEGS, {"Mill": 20}, {"Shop": 10}, ["Dock"], **columns)


def test_every_result_verifies_and_reads_back():
    for seed in range(60):
        problem = Problem(**tiny_network(seed, shortage=seed % 2))
        document = certified(problem, satisfaction_levels="all")
        verdict = surehaul.verify(problem, document)
        assert verdict, (seed, verdict)
        assert not verdict.unproven
        assert result_document(load_result(document, problem)) == document


def test_no_prices_prove_more_than_the_true_least_budget():
    """Prices near the solver's own are the likeliest to expose an arc's range as too narrow."""
    informative, risk = 0, Risk.at_confidence()
    for seed in range(120):
        data, rng = tiny_network(seed), np.random.default_rng(seed)
        data["minimum"] = (rng.random(len(data["mean"])) < 0.25) * (data["preference"] > 0) * 1
        if data["minimum"].sum() > 3 or not (plans := every_network_outcome(data)):
            continue
        least = min(plan.mean + risk.multiplier * plan.sd for plan in plans)
        problem = Problem(**data)
        network, allowances = Network(problem), problem.site_limits.allowances(FULL)
        optimal = surehaul.solve(problem).prices
        for _ in range(10):
            prices = optimal + rng.choice([0, 0, 0, 1, -1, 9, -9], len(optimal))
            prices[: len(allowances)] = prices[: len(allowances)].clip(0)
            kind, weight = rng.choice(["line", "cone"]), rng.choice([0, 0.1])
            split = 2 * least / risk.multiplier
            intervals = (
                Interval(0, split, kind, weight, prices),
                Interval(split, math.inf, "line", 0, 0 * prices),
            )
            above, under = (
                floor_fault(network, allowances, risk, Floor(0, least * share + 1e-9, 0, intervals))
                for share in (1, 0.5)
            )
            assert above, seed
            informative += not under
    assert informative > 30


def test_some_cut_is_accepted_exactly_when_a_network_has_no_plan():
    kinds = []
    for seed in range(400):
        data = tiny_network(seed)
        if len(data["hubs"]) > 1:
            continue
        data["minimum"] = data["route_mode"] * (data["preference"] > 0)
        problem = Problem(**data)
        network, allowances = Network(problem), problem.site_limits.allowances(FULL)
        m, sites = len(problem.origins), problem.graph.sites
        accepted = set()
        for *inside, flooded in itertools.product((False, True), repeat=problem.graph.nodes + 1):
            origins, destinations, hub = map(np.flatnonzero, np.split(inside, [m, sites]))
            cut = Cut(0.0, origins, destinations, hub_nodes=sites + hub, flooded=flooded)
            if cut_fault(network, allowances, cut) is None:
                accepted.add(flooded)
        assert bool(accepted) == (not every_network_outcome(data)), seed
        kinds.append(accepted)
        if len(kinds) == 60:
            break
    assert min(map(kinds.count, (set(), {False}))) > 5


def test_a_flooded_hub_is_proven_by_its_own_kind_of_cut():
    problem = docked(minimum=[5, 0, 0], throughput=[3])
    document = certified(problem)
    assert surehaul.verify(problem, document).proven == ("No plan exists.",)
    roomy = docked(minimum=[5, 0, 0], throughput=[5])
    assert "can pass on all" in rejection(roomy, document | {"fingerprint": fingerprint(roomy)})
    document["certificate"]["levels"][0]["cut"]["destinations"] = ["Shop"]
    assert "only hubs must pass on" in rejection(problem, document)


@pytest.mark.parametrize(
    ("quantities", "hub", "cause"),
    [
        ([9, 6, 4], None, "hub Dock is left with 3, but may keep only 0"),
        ([3, 6, 4], None, "hub Dock sends 3 more than it passes on"),
        ([7, 7, 3], None, "hub Dock passes on 7, but its throughput is 6"),
        ([9, 6, 4], {}, "hub Dock receives 9, but passes on or keeps 6"),
        ([6, 7, 3], {}, "hub Dock sends 7, but passes on or takes from stock 6"),
        ([6, 6, 4], {"stock_used": 1}, "hub Dock meets 1 of its need from its stock"),
        ([6, 6, 4], {"kept": -1}, "hubs[0].kept must be a whole number of lots"),
        ([6, 6, 4], {"hub": "Mill"}, "hubs[0].hub must be a site of the input"),
    ],
)
def test_goods_neither_stay_at_a_hub_nor_appear_there(quantities, hub, cause):
    problem = docked(throughput=[6])
    document = certified(problem)
    (plan,) = document["plans"]
    assert plan["hubs"] == [
        {"hub": "Dock", "passed": 6, "stock_sent": 0, "kept": 0, "stock_used": 0}
    ]
    plan["hubs"][0] |= hub or {}
    if hub is None:
        del plan["hubs"]
        assert surehaul.verify(problem, document)
    for shipment, quantity in zip(plan["shipments"], quantities, strict=True):
        shipment["quantity"] = quantity
    assert cause in rejection(problem, document)


def test_tampering_with_a_networks_result():
    problem = example_problem(hubs=True)
    honest = certified(problem)
    assert honest["format"] == 2

    def tampered(change):
        document = copy.deepcopy(honest)
        change(document)
        return rejection(problem, document)

    def raise_a_hubs_price(document):
        for interval in first_floor(document)["intervals"]:
            interval["prices"][-1] += 5

    def unname_modes(document):
        for shipment in document["plans"][0]["shipments"]:
            del shipment["mode"]

    assert "prove only" in tampered(raise_a_hubs_price)
    assert "needs a 'mode'" in tampered(unname_modes)
    assert "fails" in tampered(lambda each: each["certificate"]["hubs"].reverse())
    assert "each of the input's hubs" in tampered(lambda each: each["certificate"].pop("hubs"))
    assert "'site_cost'" in tampered(lambda each: each["plans"][0].update(site_cost=0))
    assert "is missing" in tampered(lambda each: each["plans"].pop(2))
    assert "a mode of the input" in tampered(
        lambda each: each["plans"][0]["shipments"][0].update(mode="barge")
    )


def test_the_order_of_rows_does_not_matter():
    problem = example_problem(hubs=True)
    tables = {
        name: {heading: cells[1:][::-1] + cells[:1] for heading, cells in columns.items()}
        for name, columns in problem_tables(problem).items()
    }
    shuffled = Problem.from_tables(**tables)
    assert (shuffled.hubs, shuffled.modes) != (problem.hubs, problem.modes)
    assert surehaul.verify(shuffled, certified(problem))


def test_whatever_changes_a_network_changes_its_fingerprint():
    twin = {"mean": [1, 2], "route_origin": [0, 0], "route_destination": [0, 0]}
    twin |= {"origins": ["A"], "destinations": ["X"], "supply": [1], "demand": [1]}
    problems = [
        *(docked(**{name: [2]}) for name in ("throughput", "hub_cost", "hub_fixed_cost")),
        *(docked(**{name: [2, 0]}) for name in ("supply_cost", "fixed_cost")),
        *(docked(**{name: ["Mill"]}) for name in ("keep_open", "closed")),
        *(docked(), docked(most_open=1), docked(most_open=0), docked().replacing(hubs=())),
        *(Problem(**twin | {"modes": ["a", "b"]}, route_mode=modes) for modes in ([0, 1], [1, 0])),
    ]
    assert len(set(map(fingerprint, problems))) == len(problems)


def test_modes_that_part_no_routes_leave_a_result_in_format_1():
    plain = docked().replacing(hubs=())
    labelled = plain.replacing(modes=["rail", "truck"], route_mode=[0, 1, 1])
    assert certified(labelled)["format"] == 1
    assert surehaul.verify(labelled, certified(plain))
    assert surehaul.verify(plain, certified(labelled))


def test_published_optima_verify(shared):
    folder = shared / "data/networks"
    for name, optimum in json.loads((folder / "optima.json").read_text()).items():
        problem = surehaul.read(folder / name)
        document = certified(problem, "solve")
        assert document["plans"][0]["budget"] == optimum
        assert "has a lower budget, to within a relative gap of 1e-09" in str(
            surehaul.verify(problem, document)
        )


def test_shapes_with_hubs_verify(shared):
    rows = json.loads((shared / "expected/shapes.json").read_text())
    rows = [row for row in rows if row["shape"] in ("depots", "mesh")]
    assert len(rows) == 6
    for row in rows:
        tables = shapes.relayed(row["shape"], *row["size"], row["seed"])
        problem = Problem(**shapes.as_columns(tables))
        document = certified(problem, "frontier" if "frontier" in row else "solve")
        budgets = [budget for _, budget in row.get("frontier", [(0, row.get("budget"))])]
        assert [plan["budget"] for plan in document["plans"]] == pytest.approx(budgets, rel=2e-9)
        verdict = surehaul.verify(problem, document)
        assert verdict, (row, verdict)
        assert not verdict.unproven
