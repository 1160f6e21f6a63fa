from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from surehaul.history.forecast import Observed, forecast
from surehaul.history.rates import PeriodRates
from surehaul.model.risk import Risk
from tests.history.invented import market


@pytest.mark.parametrize("correlation", [0.0, 0.2, 0.6])
@pytest.mark.parametrize("present", [1.0, 0.4])
def test_recovers_known_parameters_within_sampling_error(correlation, present):
    truth = market(1, 400, correlation=correlation, present=present)
    found = forecast(truth.rates())
    counts = np.bincount(truth.route)
    assert (np.abs(found.mean - truth.mean) < 4 * truth.sd / np.sqrt(counts)).all()
    assert (np.abs(found.sd / truth.sd - 1) < 4 / np.sqrt(2 * counts)).all()
    assert found.correlation.error < 0.03
    assert abs(found.correlation.value - correlation) < 3 * found.correlation.error


def chance_of_holding(truth, correlation, mean, sd, assumed):
    """The true chance for the budget of a plan that takes each destination's best-looking route."""
    chosen = (mean + sd / 2).reshape(-1, truth.destinations).argmin(axis=0)
    chosen = chosen * truth.destinations + np.arange(truth.destinations)
    risk = Risk.at_confidence(0.95, correlation=assumed)
    budget = mean[chosen].sum() + risk.multiplier * risk.total_sd(sd[chosen])
    covariance = np.outer(truth.sd[chosen], truth.sd[chosen])
    variance = correlation * covariance.sum() + (1 - correlation) * covariance.trace()
    return NormalDist(truth.mean[chosen].sum(), variance**0.5).cdf(budget)


@pytest.mark.parametrize(
    ("periods", "present", "correlation"), [(8, 1, 0), (12, 1, 0.3), (24, 0.25, 0), (24, 0.25, 0.3)]
)
def test_budgets_hold_on_the_routes_an_optimiser_picks_where_raw_averages_fail(
    periods, present, correlation
):
    ours, raw = [], []
    for seed in range(80):
        truth = market(seed, periods, (6, 10), correlation, spread=0.05, present=present)
        found = forecast(truth.rates())
        rho = found.correlation.value
        ours.append(chance_of_holding(truth, correlation, found.mean, found.sd, rho))
        observed = Observed.of(truth.rates())
        own = observed.mean, np.nan_to_num(observed.sd)
        raw.append(chance_of_holding(truth, correlation, *own, rho))
    assert 0.935 < np.mean(ours) < 0.975
    assert np.mean(raw) < 0.9


def test_a_route_seen_once_moves_toward_the_pool_and_is_less_certain():
    truth = market(2, 40, spread=0.1)
    lucky = np.r_[truth.route, 20], np.r_[truth.period, 0], np.r_[truth.quantity, 100]
    rates = PeriodRates.of_shipments(21, *lucky, lucky[2] * np.r_[truth.rate, 7.0])
    found, observed = forecast(rates), Observed.of(rates)
    assert observed.mean[20] == 7
    assert 7.7 < found.mean[20] < truth.mean.mean()
    assert np.isnan(observed.sd[20])
    relative = found.sd / found.mean
    assert relative[20] > np.median(relative[:20])
    assert found.mean[:20] == pytest.approx(observed.mean[:20], rel=0.04)


def test_steady_routes_stay_steady_among_volatile_ones():
    truth = market(3, 40)
    truth.rate[truth.route == 0] = 8.0
    truth.rate[truth.route == 1] = 9 + 0.01 * np.random.default_rng(0).normal(size=40)
    found = forecast(truth.rates())
    assert found.mean[0] == pytest.approx(8, rel=1e-3)
    assert found.sd[0] < 0.01
    assert found.sd[1] == pytest.approx(0.01, rel=0.35)


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_the_currency_only_scales_the_answer(scale):
    truth = market(4, 10, present=0.5, correlation=0.3)
    plain = forecast(truth.rates())
    truth.rate *= scale
    scaled = forecast(truth.rates())
    assert scaled.mean == pytest.approx(plain.mean * scale, rel=1e-6, abs=0)
    assert scaled.sd == pytest.approx(plain.sd * scale, rel=1e-6, abs=0)


AMOUNTS = st.sampled_from([1e-12, 0.001, 1.0, 1.0, 2.0, 3.0, 1e6, 1e15])


@pytest.mark.filterwarnings("error")
@settings(max_examples=200, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(st.integers(0, 3), st.integers(0, 8), AMOUNTS, AMOUNTS | st.just(0.0)),
        min_size=1,
        max_size=40,
    )
)
def test_any_readable_history_gives_figures_that_the_solver_takes(shipments):
    found = forecast(PeriodRates.of_shipments(4, *map(np.array, zip(*shipments, strict=True))))
    for figures in (found.mean, found.sd):
        assert ((figures == 0) | ((figures >= 1e-60) & (figures <= 1e60))).all()
    assert found.correlation is None or 0 <= found.correlation.value <= 1
