import math

import numpy as np
import pytest

import surehaul
from surehaul import Infeasible, InputError
from surehaul.history.coverage import Coverage, Trial, wilson_interval
from surehaul.model.risk import Risk
from tests.history.invented import SCMS_COLUMNS, market, rows_table, saved

ONE_SETTING = {"risk": "normal", "correlation": 0}


def within_sampling_error(held, periods, chance):
    return abs(held - chance * periods) <= 3 * math.sqrt(periods * chance * (1 - chance))


@pytest.mark.parametrize(("confidence", "present"), [(0.95, 1.0), (0.8, 0.5)])
def test_coverage_matches_the_confidence(confidence, present):
    history = market(0, 308, spread=0.1, present=present).table()
    (record,) = surehaul.backtest(history, confidence=confidence, **ONE_SETTING).settings
    assert record.periods > 290
    assert within_sampling_error(record.held, record.periods, confidence)
    assert record.priced == pytest.approx(present, abs=0.04)


def test_correlated_rates_break_the_independent_budget_but_not_the_estimated_one():
    history = market(1, 208, (3, 6), correlation=0.4).table()
    independent, estimated = surehaul.backtest(history, risk="normal", confidence=0.9).settings
    assert (independent.correlation, estimated.correlation) == (0, None)
    assert independent.high < 0.9
    assert within_sampling_error(estimated.held, 200, 0.9)


def test_every_measure_is_tried_and_safer_ones_budget_more():
    result = surehaul.backtest(market(2, 12).table(), correlation=0.2, warm_up=9)
    normal, safe, cvar = result.settings
    assert [each.risk for each in result.settings] == ["normal", "any", "cvar"]
    assert normal.budget_over_cost < cvar.budget_over_cost < safe.budget_over_cost
    assert cvar.promised == pytest.approx(0.9804, abs=1e-4)
    assert result.to_frame()["period"].tolist() == ["1990-10", "1990-11", "1990-12"] * 3


def test_a_period_is_planned_from_the_past_alone():
    truth = market(3, 12, correlation=0.3)
    before = surehaul.backtest(truth.table(), risk="normal", warm_up=10).trials
    truth.rate[truth.period >= 10] *= 3
    truth.quantity[truth.period >= 10] *= 7.5
    after = surehaul.backtest(truth.table(), risk="normal", warm_up=10).trials
    for old, new in zip(before, after, strict=True):
        if old.period == "1990-11":
            assert (new.budget, new.correlation) == (old.budget, old.correlation)
            assert new.cost == pytest.approx(3 * old.cost)
        else:
            assert new.budget > 1.2 * old.budget


def test_a_trial_is_estimate_then_solve_then_the_next_rates():
    truth = market(4, 10, correlation=0.3)
    table = truth.table()
    past = {name: np.array(cells)[truth.period < 9].tolist() for name, cells in table.items()}
    estimate = surehaul.estimate(past, date="date")
    plan = surehaul.solve(estimate.problem(), correlation=estimate.correlation)
    trial = surehaul.backtest(table, risk="normal", warm_up=9).trials[1]
    assert trial.budget == pytest.approx(plan.budget, rel=1e-6)
    paid = plan.to_matrix().ravel() @ truth.rate[truth.period == 9]
    assert trial.cost == pytest.approx(paid, rel=1e-3)


GAPPY = rows_table(
    [
        *(("A", "X", 10, cost, f"2024-0{month}") for month, cost in ((1, 20), (2, 20), (3, 30))),
        *(("A", "Y", 30, cost, f"2024-0{month}") for month, cost in ((1, 90), (2, 150))),
        ("B", "Z", 1, 1, "2024-04"),
    ]
)


@pytest.mark.parametrize(
    ("missing", "mean", "cost"), [("omit", 20, 30), ("mean", 140, 150), ("last", 140, 180)]
)
def test_routes_with_no_rate_are_priced_as_asked(missing, mean, cost):
    result = surehaul.backtest(GAPPY, missing=missing, warm_up=2, confidence=0.5, **ONE_SETTING)
    (trial,) = result.trials
    assert (trial.mean, trial.budget, trial.cost) == pytest.approx((mean, mean, cost))
    assert (trial.priced, trial.held, trial.scaled_up) == (0.25, False, 0)
    assert result.skipped == (("2024-04", "no route of the plan had a rate"),)


def test_given_supply_and_demand(tmp_path):
    demand = saved(tmp_path / "d.csv", {"Customer": ["x", "Total"], "Orders": [500, 500]})
    supply = {"origin": ["A", "New"], "supply": [900, 5]}
    result = surehaul.backtest(GAPPY, supply=supply, demand=demand, warm_up=2, **ONE_SETTING)
    assert (result.trials[0].cost, result.trials[0].scaled_up) == (1500, 1500)
    assert any('"Y" and "Z"' in note for note in result.notes)
    assert any('without routes: "New"' in note for note in result.notes)


def test_a_shortage_is_infeasible_unless_allowed():
    options = {"demand": {"destination": ["X"], "demand": [100]}, "warm_up": 2, **ONE_SETTING}
    with pytest.raises(Infeasible):
        surehaul.backtest(GAPPY, **options)
    assert surehaul.backtest(GAPPY, allow_shortage=0.5, **options).trials[0].cost == 3 * 80
    options["demand"]["min_demand"] = [50]
    assert surehaul.backtest(GAPPY, **options).trials[0].cost == 3 * 80


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"warm_up": 4}, "more than the 4 periods.*has 4"),
        ({"warm_up": 1}, "--warm-up must be a whole number"),
        ({"warm_up": 3}, "no period could be tested"),
        ({"min_periods": 9}, "no route had enough periods"),
        ({"missing": "zero"}, "--missing must be"),
        ({"risk": "var"}, "risk must be"),
        ({"headroom": 0.5}, "headroom must be"),
        ({"date": "-"}, "needs dates"),
        ({"forecast": "naive"}, "best or average"),
        ({"date": "when"}, "no date column"),
        ({"supply": {"origin": ["Q"], "supply": [1]}}, "no route.*joins sites of the supply"),
        ({"supply": {"origin": ["A"], "supply": [-1]}}, "row 1.*negative"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(InputError, match=message):
        surehaul.backtest(GAPPY, **options)


@pytest.mark.parametrize(("held", "count"), [(17, 30), (1, 4), (290, 300)])
def test_the_intervals_ends_are_where_a_score_test_turns(held, count):
    for end in wilson_interval(held, count):
        score = abs(held - count * end) / math.sqrt(count * end * (1 - end))
        assert score == pytest.approx(1.959964)


def test_the_average_forecast_keeps_its_record_on_the_real_history(shared):
    options = {**SCMS_COLUMNS, "period": "quarter", "forecast": "average"}
    result = surehaul.backtest(shared / "data/scms-history.csv", **options)
    assert [(each.held, each.periods) for each in result.settings[:6]] == [
        (held, 30) for held in (17, 18, 26, 27, 17, 20)
    ]


def coverage(budgets, costs, measure="normal"):
    trials = [
        Trial(str(at), measure, False, 0, budget, 0, cost, cost <= budget, 1, 0)
        for at, (budget, cost) in enumerate(zip(budgets, costs, strict=True))
    ]
    return Coverage.of(Risk.at_confidence(0.95, measure), 0, trials)


def test_loss_counts_misses_and_padding():
    assert coverage([120, 80], [100, 100]).loss == pytest.approx((0.05 * 0.2 + 0.95 * 0.2) / 2)


@pytest.mark.parametrize(
    ("held", "periods", "measure", "verdict"),
    [
        (15, 18, "normal", "as promised"),  # 15 or fewer has chance 5.8%
        (14, 18, "normal", "too seldom"),  # 1.1%
        (71, 71, "normal", "as promised"),  # 2.6%
        (72, 72, "normal", "too often"),  # 2.49%
        (2000, 2000, "any", "as promised"),
    ],
)
def test_the_count_is_judged_against_the_promise(held, periods, measure, verdict):
    assert coverage([2] * periods, [1] * held + [3] * (periods - held), measure).verdict == verdict


def test_thin_pricing_and_a_deciding_period_are_pointed_out():
    assert surehaul.backtest(market(0, 12).table(), **ONE_SETTING).cautions == ()
    truth = market(0, 24, present=0.3)
    truth.rate[truth.period == 23] *= 1000
    thin, deciding = surehaul.backtest(truth.table(), **ONE_SETTING).cautions
    assert "had a real rate" in thin
    assert deciding.startswith("1991-12 alone")
