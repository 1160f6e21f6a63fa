import json
import math
from dataclasses import replace

import numpy as np
import pytest

import surehaul
from benchmarks.shapes import opening
from surehaul import Problem, answers
from surehaul.answers.explanation import explain
from tests.answers import networks
from tests.cli.running import invoke, lines
from tests.networks import relayed

BARRED = 1e6


def enumerated(data, plan, site, is_open):
    """A closed site is one too dear to open, and one kept open has been paid for already."""
    paid, changed = 0.0, dict(data)
    for column, names in (("fixed_cost", "origins"), ("hub_fixed_cost", "hubs")):
        named = np.array(data[names]) == site
        changed[column] = np.where(named, BARRED if is_open else 0, data[column])
        paid += 0 if is_open else data[column][named].sum()
    budget = networks.least_budget(changed, plan) + paid
    return budget - plan.budget if budget < BARRED else math.inf


@pytest.mark.parametrize("shortage", [False, True])
def test_switching_each_site_equals_enumeration(shortage):
    seen = []
    for data, plan in networks.solved(30, shortage, fixed_costs=True):
        for row in answers.site_switches(plan):
            assert (row.open, row.exact) == (row.site in plan.open_sites, True)
            assert row.change == pytest.approx(enumerated(data, plan, *row[:2]), abs=1e-6)
            assert row.best is None or (row.site in row.best.open_sites) != row.open
            seen.append((row.open, row.change == math.inf))
    assert {(True, True), (True, False), (False, False)} <= set(seen)


def mills(**choices):
    legs = [("A", "Town", 1), ("B", "Town", 2), ("C", "Town", 3)]
    supply = dict.fromkeys("ABC", 10)
    return relayed(legs, supply, {"Town": 10}, fixed_cost=[50, 20, 5], **choices)


@pytest.mark.parametrize(
    ("choices", "due"),
    [
        ({}, [25, 5, 5]),
        ({"closed": ["C"]}, [20, 20, -5]),
        ({"keep_open": ["A"]}, [-25, 20, 5]),
        ({"keep_open": ["A"], "most_open": 1}, [-25, math.inf, math.inf]),
    ],
)
def test_a_switch_overrides_the_planners_choice_for_that_site_alone(choices, due):
    rows = answers.site_switches(surehaul.solve(mills(**choices)))
    assert [row.change for row in rows] == pytest.approx(due)


def test_a_search_that_is_cut_short_is_not_called_exact():
    plan = surehaul.solve(Problem.from_tables(**opening(16, 50)))
    proven, hurried = answers.site_switches(plan), answers.site_switches(plan, minutes=1e-7)
    assert all(row.exact for row in proven)
    assert not all(row.exact for row in hurried)
    for sure, rough in zip(proven, hurried, strict=True):
        assert not rough.change < sure.change - 1e-6
        assert not rough.exact or rough.change == pytest.approx(sure.change)


def test_planning_again_is_never_worse_than_keeping_the_plan(monkeypatch):
    plan = surehaul.solve(Problem.from_tables(**opening(16, 50)))
    monkeypatch.setattr("surehaul.answers.resolving.MOST_WORK", 1e-9)
    rows = answers.budget_by_confidence(plan)
    assert all(row.best.budget <= row.kept * (1 + 1e-9) for row in rows)
    assert any(row.best.status != "optimal" for row in rows)
    assert not answers.risk_saving(plan).exact


def test_no_estimate_says_for_sure_that_a_limit_on_sites_bars_more_demand():
    problem = mills(most_open=1).replacing(supply=[11, 10, 10])
    plan = surehaul.solve(problem)
    assert answers.site_worth(plan, solve=False)[-1][2:] == (math.inf, False)
    assert answers.site_worth(plan, solve=True)[-1][2:] == (pytest.approx(61 - 35), True)
    unlimited = replace(plan, problem=problem.replacing(most_open=None))
    assert answers.site_worth(unlimited, solve=False)[-1][2:] == (pytest.approx(22), False)


def test_explain_tells_what_each_switch_does(tmp_path):
    surehaul.write(mills(), tmp_path / "mills")
    shown = invoke("explain", tmp_path / "mills").stdout
    assert "1 of 3 sites is open: C. Closed: A and B." in shown
    assert ["C", "+5.00", "opens", "B"] in lines(shown)
    assert ["A", "+25.00", "closes", "C"] in lines(shown)
    found = json.loads(invoke("explain", tmp_path / "mills", "--json").stdout)
    assert (found["open_sites"], found["fixed_cost"], found["freight_cost"]) == (["C"], 5, 30)
    assert [row["best"]["open_sites"] for row in found["site_switches"]] == [["A"], ["B"], ["B"]]


@pytest.mark.parametrize(("cause", "answered"), [("work limit", 3), ("time limit", 0)])
def test_only_the_users_own_limit_leaves_no_time_for_switches(cause, answered):
    result = surehaul.frontier(mills())
    stopped = replace(result, claim=replace(result.claim, stopped=cause))
    assert len(explain(stopped).switches) == answered
