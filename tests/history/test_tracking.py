import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from surehaul.history.rates import PeriodRates
from surehaul.history.tracking import Tracker
from tests.history.invented import market, moving


def tracked(rates):
    tracker = Tracker(rates.route_count, season=12)
    for now in rates.by_period():
        tracker.add(now)
    return tracker.forecast()


def test_steady_rates_give_back_the_parameters_that_drew_them():
    truth = market(5, 200, correlation=0.3)
    found = tracked(truth.rates())
    assert found.method == "steady rates"
    assert found.mean == pytest.approx(truth.mean, rel=0.05)
    assert np.median(found.sd / truth.sd) == pytest.approx(1, abs=0.15)
    assert found.correlation.value == pytest.approx(0.3, abs=0.15)


@pytest.mark.parametrize(
    ("kind", "periods", "level", "words"),
    [
        ("rising", 60, 0.9, "trend"),
        ("falling", 60, -0.9, "trend"),
        ("jump", 60, 0.1, "following the market"),
        ("season", 61, 0.075, "season"),
    ],
)
def test_the_forecast_is_for_the_next_period_and_says_how(kind, periods, level, words):
    truth = moving(kind, periods=periods)
    found = tracked(truth.rates())
    assert np.log(found.mean / truth.mean).mean() == pytest.approx(level, abs=0.03)
    assert words in found.method


def test_a_route_that_is_no_longer_seen_moves_with_the_market():
    truth = moving("rising", periods=60)
    rates = truth.rates()
    found = tracked(rates.where((rates.route > 0) | (rates.period < 20)))
    assert found.mean[0] == pytest.approx(truth.mean[0] * np.exp(0.9), rel=0.06)


def test_routes_that_drift_apart_are_each_followed():
    truth = moving("steady", periods=60)
    growth = np.linspace(-0.01, 0.01, 8)
    truth.rate *= np.exp(growth[truth.route] * truth.period)
    assert tracked(truth.rates()).mean == pytest.approx(truth.mean * np.exp(60 * growth), rel=0.1)


def test_one_freak_rate_moves_a_level_little_but_widens_its_sd():
    truth = moving("steady", periods=60)
    truth.rate *= np.exp(np.linspace(-0.01, 0.01, 8)[truth.route] * truth.period)
    before = tracked(truth.rates())
    truth.rate[59] /= 10
    after = tracked(truth.rates())
    assert after.mean[0] > 0.8 * before.mean[0]
    assert after.sd[0] > 4 * before.sd[0]


def test_a_parcel_does_not_pass_for_a_rise_in_rates():
    truth = moving("steady", periods=40)
    random = np.random.default_rng(0)
    truth.rate *= np.exp(np.cumsum(random.normal(0, 0.06, (8, 40)), axis=1).ravel())
    truth.quantity = np.exp(random.normal(4.6, 0.3, len(truth.rate)))

    def with_last_load(load):
        truth.quantity[39] = load
        cost = truth.rate * truth.quantity**0.5
        return tracked(PeriodRates.of_shipments(8, truth.route, truth.period, truth.quantity, cost))

    full, parcel = with_last_load(100), with_last_load(25)
    assert "allowing for load size" in parcel.method
    assert parcel.mean[0] == pytest.approx(full.mean[0], rel=0.1)  # its last rate was double


def test_fixed_rates_are_certain_and_free_shipments_lower_the_mean():
    truth = moving("steady", periods=8)
    truth.rate, truth.quantity = truth.mean[truth.route], np.ones(64)
    truth.rate[:12] = 0
    found = tracked(truth.rates())
    assert found.mean == pytest.approx(truth.mean * [0, 0.5, 1, 1, 1, 1, 1, 1])
    assert found.sd == pytest.approx(truth.mean * [0, 0.5, 0, 0, 0, 0, 0, 0])
    assert found.correlation.value == 0


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_units_only_scale_the_answer(scale):
    truth = moving("rising", periods=20)
    plain = tracked(truth.rates())
    truth.rate *= scale
    truth.quantity /= scale
    scaled = tracked(truth.rates())
    assert scaled.mean == pytest.approx(plain.mean * scale, rel=1e-6, abs=0)
    assert scaled.sd == pytest.approx(plain.sd * scale, rel=1e-6, abs=0)


AMOUNTS = st.sampled_from([1e-12, 0.001, 1.0, 1.0, 2.0, 3.0, 1e6, 1e15])


@pytest.mark.filterwarnings("error")
@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(st.integers(0, 3), st.integers(0, 8), AMOUNTS, AMOUNTS | st.just(0.0)),
        max_size=40,
    )
)
def test_any_readable_history_gives_figures_that_the_solver_takes(shipments):
    shipments += [(0, period, 1.0, 1.0) for period in range(3)]
    found = tracked(PeriodRates.of_shipments(4, *map(np.array, zip(*shipments, strict=True))))
    for figures in (found.mean, found.sd):
        assert ((figures == 0) | ((figures >= 1e-60) & (figures <= 1e60))).all()
    assert 0 <= found.correlation.value <= 1
