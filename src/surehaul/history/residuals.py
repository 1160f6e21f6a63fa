"""What routes' departures from their own averages say: correlation, shape and drift.

Routes of one period move together, so every standard error here counts periods, not rates.
"""

import math
from typing import NamedTuple

import numpy as np

from surehaul.base.arrays import Floats, Ints
from surehaul.history.rates import PeriodRates
from surehaul.history.shrinkage import FIXED_RATE

FEWEST_PERIODS = 4


class Measured(NamedTuple):
    value: float
    error: float  # its standard error

    def clearly_over(self, limit: float) -> bool:
        return self.value > max(limit, 3 * self.error)


class Shape(NamedTuple):
    """All are near 0 for independent normal rates."""

    skewness: Measured
    excess_kurtosis: Measured
    persistence: Measured  # the correlation of a route's rate with its previous one
    size_effect: Measured  # the correlation of a period's rate with its log quantity

    @property
    def far_from_normal(self) -> bool:
        lopsided = Measured(abs(self.skewness.value), self.skewness.error)
        return lopsided.clearly_over(0.5) or self.excess_kurtosis.clearly_over(1.0)


def common_correlation(rates: PeriodRates) -> Measured | None:
    """The mean correlation over pairs of routes, or None if too few share periods."""
    rates, scores = _standardised(rates, FEWEST_PERIODS)
    periods, period = np.unique(rates.period, return_inverse=True)
    if len(periods) < FEWEST_PERIODS:
        return None
    counts = rates.periods_by_route[rates.route]
    # Subtracting each route's own average takes away part of what two routes share. This is
    # what is left at correlation 1, and it makes the result Pearson's when no rate is missing.
    share = np.sqrt((1 - 1 / counts) * len(periods) / (len(periods) - 1))

    def pair_sums(values: Floats) -> Floats:
        return (np.bincount(period, values) ** 2 - np.bincount(period, values**2)).astype(float)

    shared = np.bincount(period) > 1
    if shared.sum() < FEWEST_PERIODS:
        return None
    products, pairs = pair_sums(scores)[shared], pair_sums(share)[shared]
    value = min(max(float(products.sum() / pairs.sum()), 0.0), 1.0)
    # A wild period swells the routes' own variances as well, which steadies the ratio.
    partners = share * (np.bincount(period, share)[period] - share)
    variances = np.bincount(period, partners * scores**2)[shared]
    return Measured(value, _ratio(products, variances.astype(float)).error)


def shape(rates: PeriodRates) -> Shape | None:
    """None if no route has enough periods to tell."""
    rates, scores = _standardised(rates, 2 * FEWEST_PERIODS)
    if not len(scores):
        return None
    period = np.unique(rates.period, return_inverse=True)[1]
    counts = rates.periods_by_route[rates.route]
    follows = rates.route[1:] == rates.route[:-1]
    lagged = scores[1:] * scores[:-1] + 1 / (counts[1:] - 1)
    sizes = np.log(rates.quantity)
    sizes -= rates.route_means(sizes)[rates.route]
    sizes /= max(float(sizes.std()), 1e-6)
    return Shape(
        _average(scores**3 - 3 * scores, period),
        _average(scores**4 - 6 * scores**2 + 3 + 6 / (counts + 1), period),
        _average(lagged[follows], period[1:][follows]),
        _average(scores * sizes, period),
    )


def _standardised(rates: PeriodRates, fewest: int) -> tuple[PeriodRates, Floats]:
    """The routes that vary over `fewest` periods or more, each scaled to mean 0 and variance 1."""
    means = rates.route_means(rates.rate)
    departures = rates.rate - means[rates.route]
    variances = rates.route_means(departures**2)
    kept = ((rates.periods_by_route >= fewest) & (variances > FIXED_RATE * means**2))[rates.route]
    return rates.where(kept), departures[kept] / np.sqrt(variances[rates.route[kept]])


def _average(values: Floats, period: Ints) -> Measured:
    return _ratio(np.bincount(period, values).astype(float), np.bincount(period).astype(float))


def _ratio(tops: Floats, bottoms: Floats) -> Measured:
    """A ratio of sums over periods, with its standard error."""
    total = max(float(bottoms.sum()), 1e-9)
    value = float(tops.sum()) / total
    scatter = float(np.square(tops - value * bottoms).sum()) * len(tops) / (len(tops) - 1)
    return Measured(value, math.sqrt(scatter) / total)
