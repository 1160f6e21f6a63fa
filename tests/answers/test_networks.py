"""The answers on networks with hubs, modes and site costs, against enumeration."""

import pickle

import pytest

import surehaul
from benchmarks.shapes import as_columns, relayed
from surehaul import Problem, answers
from tests import networks as by_hand
from tests.answers import networks


def enumerated(data, plan, rows):
    return [
        networks.least_budget(networks.one_more(data, row.role, row.site), plan) - plan.budget
        for row in rows
    ]


@pytest.mark.parametrize(
    ("solve", "confidence", "count", "fixed_costs"),
    [(True, 0.95, 30, False), (False, 0.5, 50, False), (True, 0.95, 30, True)],
)
def test_worth_of_supply_demand_and_throughput_equals_enumeration(
    solve, confidence, count, fixed_costs
):
    """Without risk, the estimate from prices is exact too."""
    throughputs = []
    for data, plan in networks.solved(count, fixed_costs=fixed_costs, confidence=confidence):
        rows = answers.site_worth(plan, solve=solve)
        listed = [use[:2] for use in plan.site_use] + [("hub", use.hub) for use in plan.hub_use]
        assert [row[:2] for row in rows] == listed
        assert [row.change for row in rows] == pytest.approx(enumerated(data, plan, rows), abs=1e-6)
        assert not solve or all(row.exact for row in rows)
        throughputs += [row.change for row in rows if row.role == "hub"]
    assert min(throughputs) < 0


def test_estimates_of_throughput_are_near_what_solving_again_gives():
    problem = Problem(**as_columns(relayed("mesh", 3, 6, 20)))
    plan = surehaul.solve(problem.replacing(throughput=problem.throughput // 3))
    estimated, solved = (
        [row.change for row in answers.site_worth(plan, solve=solve)] for solve in (False, True)
    )
    assert min(solved[-6:]) < 0
    assert estimated == pytest.approx(solved, abs=0.02 * plan.budget / plan.problem.demand.sum())


def test_other_confidences_keep_the_plans_terms_in_a_shortage():
    for data, plan in networks.solved(20, shortage=True):
        for row in answers.budget_by_confidence(plan, [0.5, 0.99]):
            due = networks.least_budget(data, plan, row.best.risk.multiplier)
            assert row.best.budget == pytest.approx(due)
            assert row.best.exact_satisfaction >= plan.exact_satisfaction


def test_rows_about_a_route_carry_its_mode_beside_their_released_fields():
    lanes = [("Mill", "Town", 1), ("Mill", "Town", 2)]
    columns = {"sd": [0.1, 0.1], "preference": [0.5, 1], "route_mode": [0, 1]}
    problem = by_hand.relayed(lanes, {"Mill": 9}, {"Town": 4}, modes=["rail", "truck"], **columns)
    by_rail, by_truck = surehaul.frontier(problem)
    changed = pickle.loads(pickle.dumps(answers.changes(by_rail, by_truck)))
    assert changed == [("Mill", "Town", 4, 0), ("Mill", "Town", 0, 4)]
    assert [row.mode for row in changed] == ["rail", "truck"]
    (held,) = answers.held_back_by(by_rail)
    assert (held, held.mode) == (("Mill", "Town", 4), "rail")
    (risk,) = answers.risk_by_route(by_truck)
    assert (len(risk), risk.mode) == (6, "truck")
    plain = surehaul.solve(by_hand.relayed(lanes[:1], {"Mill": 9}, {"Town": 5}))
    assert answers.changes(by_truck, plain) == [("Mill", "Town", 4, 5)]


@pytest.mark.parametrize("extension", ["json", "csv", "xlsx"])
def test_a_plan_with_no_shipment_reads_back(tmp_path, extension):
    stocked = by_hand.relayed([("Mill", "Dock", 1)], {"Mill": 9, "Dock": 4}, {"Dock": 3}, ["Dock"])
    stocked = stocked.replacing(supply_cost=[5, 2])
    surehaul.write(surehaul.solve(stocked), path := tmp_path / f"plan.{extension}")
    judged = surehaul.evaluate(stocked, path, draws=100)
    assert (judged.feasible, judged.budget) == (True, 6)
