import numpy as np
import pytest

from surehaul.history.residuals import common_correlation, shape
from tests.history.invented import market


def test_with_no_rate_missing_the_correlation_is_pearsons_mean():
    truth = market(0, 15, correlation=0.4)
    pearson = np.corrcoef(truth.rate.reshape(20, 15))[np.triu_indices(20, 1)].mean()
    assert common_correlation(truth.rates()).value == pytest.approx(pearson)


def test_a_sparse_history_gives_the_correlation_and_an_honest_error():
    found = [
        common_correlation(market(seed, 48, (6, 10), 0.3, present=0.2).rates())
        for seed in range(150)
    ]
    values, errors = np.array(found).T
    assert values.mean() == pytest.approx(0.3, abs=0.025)
    assert errors.mean() == pytest.approx(values.std(), rel=0.25)


@pytest.mark.parametrize(("periods", "routes"), [(3, (4, 5)), (30, (1, 1))])
def test_too_little_gives_no_correlation(periods, routes):
    assert common_correlation(market(0, periods, routes).rates()) is None


@pytest.mark.parametrize("correlation", [0, 0.6])
def test_only_skewed_rates_are_called_far_from_normal(correlation):
    for seed in range(20):
        assert not shape(market(seed, 36, correlation=correlation).rates()).far_from_normal
    assert shape(market(0, 120, correlation=correlation, skewed=True).rates()).far_from_normal
