import json
import math

import numpy as np
import pandas as pd
import polars as pl
import pytest

import surehaul
from surehaul import InputError, Problem
from tests.oracles import every_outcome, tiny

NAMES = {"origins": ["A", "=B"], "destinations": ["X", "Y"]}
PLAN = [("A", "X", 4), ("=B", "Y", 6)]


def problem(**changes):
    data = {
        "supply": [8, 8],
        "demand": [4, 6],
        "mean": [[2, 1], [np.nan, 5]],
        "sd": [[0.75, 1], [0, 2 / 3]],
        "preference": [[1, 0.4], [1, 0.8]],
    }
    return Problem.from_matrices(**data | changes, **NAMES)


def evaluate(plan=PLAN, network=None, **options):
    return surehaul.evaluate(network or problem(), plan, **{"draws": 100, **options})


def test_figures_by_hand():
    result = evaluate()
    assert (result.mean, result.sd, result.preference) == pytest.approx((38, 5, 0.8))
    assert result.budget == pytest.approx(38 + 5 * 1.6448536269514722)
    assert (result.feasible, result.satisfaction, result.saving) == (True, 1, 0)
    cheapest = 22 + 1.6448536269514722 * math.sqrt(9 + 16 + 16 / 9)
    assert result.cheapest_saving == pytest.approx(result.budget - cheapest)
    assert evaluate(confidence=0.9, risk="any", correlation=1).budget == pytest.approx(38 + 3 * 7)


@pytest.mark.parametrize(("shortage", "correlation"), [(False, 0), (True, 0), (False, 0.3)])
def test_any_plan_against_enumeration(shortage, correlation):
    tried = 0
    for seed in range(150):
        data = tiny(seed, shortage)
        outcomes = every_outcome(data, correlation)
        network = Problem.from_matrices(**data)
        try:
            # Some plan that is feasible, and seldom the best.
            plan = surehaul.frontier(network, 0.5)[-1]
        except surehaul.Infeasible:
            assert evaluate([], network).cheapest is None
            continue
        result = evaluate(plan.to_matrix(), network, confidence=0.99, correlation=correlation)
        assert result.feasible
        assert (result.preference, result.satisfaction) == (plan.preference, plan.satisfaction)
        least = min(
            outcome.budget(0.99)
            for outcome in outcomes
            if outcome.preference >= plan.preference
            and outcome.satisfaction >= plan.exact_satisfaction
        )
        slack = result.best.gap * result.best.budget + 1e-8 * (least + 1)
        assert result.saving == pytest.approx(result.budget - least, abs=slack)
        tried += result.saving > 0
    assert tried > 3


@pytest.mark.parametrize(
    ("plan", "changes", "expected"),
    [
        ([("=B", "X", 4), ("A", "Y", 6)], {}, ("unknown route", "=B", "X", 4, None)),
        ([*PLAN, ("A", "Z", 1), ("A", "Z", 2)], {}, ("unknown route", "A", "Z", 3, None)),
        ([("A", "X", 4), ("A", "Y", 6)], {}, ("over supply", "A", None, 10, 8)),
        ([("A", "X", 3), PLAN[1]], {}, ("under demand", None, "X", 3, 4)),
        ([("A", "X", 4.5), PLAN[1]], {}, ("part lot", "A", "X", 4.5, 1)),
        (PLAN, {"unit": 4}, ("part lot", "=B", "Y", 6, 4)),
        (PLAN, {"capacity": 5}, ("over capacity", "=B", "Y", 6, 5)),
        (PLAN, {"minimum": [[0, 2], [0, 0]]}, ("under minimum", "A", "Y", 0, 2)),
        (PLAN, {"preference": [[1, 1], [1, 0]]}, ("closed route", "=B", "Y", 6, 0)),
        (PLAN[:1], {"min_demand": [4, 1]}, ("under demand", None, "Y", 0, 1)),
        (PLAN, {"supply": [8, 1]}, ("over supply", "=B", None, 6, 1)),
    ],
)
def test_violations_are_reported_not_refused(plan, changes, expected):
    result = evaluate(plan, problem(**changes))
    document = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert [tuple(each.values())[:5] for each in document["violations"]] == [expected]
    assert not document["feasible"]


def test_a_plan_with_an_unknown_route_claims_no_saving():
    result = evaluate([PLAN[0], ("=Bb", "Y", 6)])
    assert (result.unpriced, result.mean, result.saving) == (6, 8, None)
    assert 'Did you mean "=B"' in result.violations[0].message


def test_a_shortage_within_its_range_lowers_satisfaction_only():
    result = evaluate([PLAN[0], ("=B", "Y", 5)], problem(min_demand=[4, 3]))
    assert (result.feasible, result.satisfaction, result.saving) == (True, 2 / 3, 0)


def test_decimal_rows_add_up_exactly():
    result = evaluate([("a", " x", 0.1)] * 3, problem(supply=[0.3, 0], demand=[0.3, 0]))
    assert result.feasible
    assert "added" in result.notes[0]


def test_a_route_with_no_quantity_is_pointed_out():
    assert "taken as 0: 1, from the plan, row 3" in evaluate([*PLAN, ("A", "Y", "n/a")]).notes[0]


def test_one_lot_short_shows_in_the_largest_quantities():
    network = problem(supply=[1e14, 0], demand=[1e14, 0])
    assert not evaluate([("A", "X", 1e14 - 1)], network).feasible


@pytest.mark.parametrize("extension", ["json", "csv", "xlsx"])
def test_own_results_read_back_with_their_settings(extension, tmp_path):
    network = problem(min_demand=[0, 0], unit=0.125)
    plans = surehaul.frontier(network, 0.9, risk="cvar", correlation=0.25, satisfaction_levels=3)
    surehaul.write(plans, path := tmp_path / f"result.{extension}")
    assert not plans[0].shipments
    for number, plan in enumerate(plans, 1):
        result = evaluate(path, network, pick=number, decimal=",")
        assert result.budget == pytest.approx(plan.budget)
        assert (result.feasible, result.satisfaction) == (True, plan.satisfaction)
    assert evaluate(path, network).notes[0].startswith(f"Took plan 1 of {len(plans)}")
    assert evaluate(path, network, confidence=0.8).risk.confidence == 0.8
    with pytest.raises(InputError, match=f"no plan .99., only 1 to {len(plans)}"):
        evaluate(path, network, pick=99)


def test_plans_in_memory():
    plan = surehaul.solve(problem(), min_preference=0.8)
    forms = [plan, plan.to_frame(), plan.to_matrix(), plan.to_matrix().tolist(), plan.shipments]
    forms += [pl.DataFrame(PLAN, ["From", "To", "Qty"], orient="row")]
    forms += [pd.DataFrame(plan.to_matrix(), NAMES["origins"], NAMES["destinations"])]
    assert [evaluate(form).budget for form in forms] == pytest.approx([plan.budget] * len(forms))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("May\n\nPlant;Customer;Qty\nA;X;4,0\n=B;Y;6\nA;Y;-\nTotal;;10\nChecked by Jo\n", {}),
        ("origin,destination,quantity\nA,X,4\nA,Y,\n=B,Y,6\n,,10\n", {}),
        ("origin,destination,quantity\nA,X,4\nA,Total,4\n=B,Y,6\n=B Total,,6\n", {}),
        ("origin,destination,kg\nA,X,4\n=B,Y,6\n", {"columns": {"quantity": "kg"}}),
        ("plan,from,to,qty\nold,A,X,9\nnew,A,X,4\nnew,=B,Y,6\n", {"pick": "new"}),
        ("plan,from,to,qty\n5,A,X,4\n7,=B,Y,6\n", {"columns": {"plan": "-"}}),
        (",X,Y,Total\nA,4,,4\n=B,-,6,6\nTotal,4,6,10\n", {}),
        (",A,=B\nX,4,0\nY,0,6\n", {}),
        ('{"shipments": [{"from": "A", "to": "X", "qty": 4},'
         '{"from": "=B", "to": "Y", "qty": 6}]}', {}),
    ],
)  # fmt: skip
def test_plans_as_people_keep_them(text, options, tmp_path):
    (path := tmp_path / "plan.txt").write_text(text)
    result = evaluate(path, **options)
    assert (result.feasible, result.mean) == (True, 38)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("origin,destination,quantity\nA,X,lots\n", r'cell C2\): quantity "lots" is not a number'),
        ("origin,destination,quantity\nA,X,-4\n", "is negative"),
        ("origin,destination,quantity\nA,X,1e300\n", "over the limit"),
        ("origin,destination,quantity\nA,X,4\n,Y,6\n", "row 3.*the origin is missing"),
        ("origin,destination,mean\nA,X,4\n", "no quantity column"),
        ("plan,from,to,qty\n5,A,X,4\n7,A,Y,6\n", "Choose with --pick"),
        ("plan,from,to,qty\n1,A,X,4\n,A,Y,1\n2,A,Y,6\n", "row 3.*the plan is missing"),
        ('{"plans": []}', "no plan in it"),
        ('{"plans": [7]}', 'no list of "shipments"'),
        ('{"plans": [{"shipments": [[1, 2], [3, 4]]}]}', "record 1"),
        ('{"plans": [{"shipments": [{"origin": "A"}]}]}', "no destination column"),
        ("", "empty"),
    ],
)
def test_unreadable_plans(text, message, tmp_path):
    (path := tmp_path / "plan.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        evaluate(path)


@pytest.mark.parametrize(
    "options",
    [
        {"plan": np.ones((3, 2))},
        {"plan": None},
        {"draws": 0},
        {"seed": -1},
        {"risk": "x"},
        {"pick": 2},
    ],
)
def test_bad_arguments(options):
    with pytest.raises(InputError):
        evaluate(**options)
