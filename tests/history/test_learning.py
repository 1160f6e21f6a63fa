import math
from functools import cache

import numpy as np
import pytest

import surehaul
from surehaul import InputError
from tests.history.invented import SCMS_COLUMNS, market, moving


def before(truth, period):
    return {name: np.array(cells)[truth.period < period] for name, cells in truth.table().items()}


def trials(table, **options):
    return surehaul.backtest(table, risk="history", **options).trials


@cache
def learnt(kind):
    return surehaul.estimate(moving(kind, periods=128).table()).problem().learnt


@pytest.mark.parametrize("kind", ["rising", "falling", "jump", "season", "heavy"])
@pytest.mark.parametrize("confidence", [0.8, 0.95, 0.99])
def test_budgets_hold_as_often_as_promised(kind, confidence):
    held, periods = learnt(kind).record(confidence)
    assert periods == 120
    error = math.sqrt(periods * confidence * (1 - confidence))
    assert abs(held - confidence * periods) <= 2.5 * error


@pytest.mark.parametrize("confidence", [0.8, 0.95])
def test_the_record_is_what_a_backtest_finds(confidence):
    table = moving("jump", periods=40).table()
    needed = surehaul.estimate(table).problem().learnt.needed
    found = trials(table, confidence=confidence)
    assert [trial.held for trial in found] == [level <= confidence for level in needed]
    assert not all(trial.held for trial in found)


@pytest.mark.parametrize("changed", [9, 14])
def test_a_periods_rates_change_no_budget_of_that_period_or_an_earlier_one(changed):
    truth = moving("rising", periods=17)
    old = surehaul.backtest(truth.table()).trials
    truth.rate[truth.period == changed] *= np.linspace(1.2, 2, 8)
    truth.quantity[truth.period == changed] *= 1.37
    for was, now in zip(old, surehaul.backtest(truth.table()).trials, strict=True):
        period = 12 * (int(was.period[:4]) - 1990) + int(was.period[5:]) - 1
        assert (now.budget == was.budget) == (period <= changed)


@pytest.mark.parametrize(
    "options",
    [{}, {"window": 7}, {"forecast": "average"}, {"demand": {"to": ["D01"], "demand": [90]}}],
)
def test_a_trial_is_the_default_path_on_the_periods_before_it(options):
    truth = moving("falling", periods=14)
    plan = surehaul.solve(surehaul.estimate(before(truth, 13), **options).problem())
    trial = trials(truth.table(), **options)[-1]
    assert (plan.risk.measure, plan.risk.correlation) == ("history", trial.correlation)
    assert plan.budget == pytest.approx(trial.budget, rel=1e-6)


def test_too_few_periods_err_wide_and_say_so():
    found = surehaul.estimate(market(0, 7).table())
    assert "Too few periods to confirm 95%" in found.cautions[-1]
    problem = found.problem()
    assert surehaul.solve(problem).budget > surehaul.solve(problem, risk="normal").budget
    assert not any("Too few" in said for said in surehaul.estimate(market(0, 23).table()).cautions)


def test_the_planners_own_tables_make_the_problem():
    supply = {"origin": ["O01", "o00"], "supply": [500, 400], "cost": [1, 2]}
    demand = {"destination": ["D02"], "demand": [700]}
    found = surehaul.estimate(moving("steady", periods=9).table(), supply=supply, demand=demand)
    problem = found.problem()
    assert (problem.origins, problem.supply_cost.tolist()) == (("O01", "o00"), [1, 2])
    assert problem.mean.tolist() == [route.mean for route in found.routes]
    assert [route.destination for route in found.routes] == ["D02"] * 2
    assert problem.learnt.fits(problem.mean, problem.sd)
    assert len(problem.learnt.scores) == 5


def test_periods_in_which_the_own_tables_had_no_plan_still_teach():
    truth = moving("steady", periods=12)
    table = truth.table()
    table["destination"][11] = "New"
    demand = {"destination": ["New", "D01"], "demand": [5, 5]}
    assert len(surehaul.estimate(table, demand=demand).problem().learnt.scores) == 8


def test_fixed_rates_hold_with_no_margin():
    truth = moving("steady", periods=12)
    truth.rate = 1 / (3 + truth.route)
    problem = surehaul.estimate(truth.table()).problem()
    assert surehaul.solve(problem).sd == 0
    assert problem.learnt.record(0.95) == (6, 6)


def test_progress_is_told_after_each_period():
    heard = []
    surehaul.estimate(market(0, 4).table(), on_progress=lambda *news: heard.append(news))
    assert heard == [(1, 0.25), (2, 0.5), (3, 0.75), (4, 1)]


def test_history_takes_no_other_correlation():
    with pytest.raises(InputError, match="its own correlation"):
        trials(market(0, 4).table(), correlation=0.2)


def test_the_real_histories(shared):
    folder = shared / "data/histories"
    colombia, cement, usda, scms = (
        surehaul.backtest(path, risk="history", **options).settings[0]
        for path, options in (
            (folder / "colombia.csv", {}),
            (folder / "colombia-cement.csv", {}),
            (folder / "usda-avocado.csv", {"rate": "Midpoint", "period": "week"}),
            (shared / "data/scms-history.csv", {**SCMS_COLUMNS, "period": "quarter"}),
        )
    )
    assert [each.periods for each in (colombia, cement, usda, scms)] == [18, 18, 130, 30]
    assert min(colombia.held, cement.held) >= 16
    assert 120 <= usda.held <= 128
    assert (colombia.loss * cement.loss * usda.loss) ** (1 / 3) <= 0.006
    assert scms.held >= 27
    assert scms.loss <= 0.1
