"""A forecast of each route's rate in the next period, and the plainest one: its average.

The model is `rate = mean * (1 + cv * (sqrt(rho) * common + sqrt(1 - rho) * own))`, with a new
`common` each period and a new `own` for each route and period. The sd of a forecast covers both
that spread and the error of the estimated mean. `docs/risk.md` gives the reasons.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from surehaul.base.arrays import Floats, Ints, Mask
from surehaul.history.rates import PeriodRates
from surehaul.history.residuals import Measured, common_correlation
from surehaul.history.shrinkage import shrink_means, shrink_variances

AVERAGE = "each route's average"


@dataclass(frozen=True, eq=False)
class Forecast:
    """Each array has an entry for each of `routes`."""

    routes: Ints  # those with a rate, ascending
    mean: Floats
    sd: Floats
    correlation: Measured | None
    method: str  # in words

    def where(self, kept: Mask) -> "Forecast":
        return replace(self, routes=self.routes[kept], mean=self.mean[kept], sd=self.sd[kept])


class Observed(NamedTuple):
    """Routes' own figures, for each route with a rate."""

    routes: Ints
    mean: Floats  # its whole cost over its whole quantity
    squares: Floats  # about that mean
    periods: Floats  # Kish's count: how many equal periods would tell as much as these

    @classmethod
    def of(cls, rates: PeriodRates) -> "Observed":
        routes = np.flatnonzero(rates.periods_by_route)
        # Periods count by their quantity: the rate of one small parcel says little about a truck's.
        weight = rates.quantity / rates.route_sums(rates.quantity)[rates.route]
        means = rates.route_sums(weight * rates.rate)
        scatter = rates.route_sums(weight * (rates.rate - means[rates.route]) ** 2)[routes]
        effective = 1 / rates.route_sums(weight**2)[routes]
        return cls(routes, means[routes], effective * scatter, effective)

    @property
    def sd(self) -> Floats:
        """NaN for a route with one period."""
        return np.sqrt(self.squares / np.where(self.periods > 1, self.periods - 1, np.nan))


def forecast(rates: PeriodRates) -> Forecast:
    routes, observed, squares, effective = Observed.of(rates)
    freedom = np.maximum(effective - 1, 0.0)
    correlation = common_correlation(rates)
    rho, periods = correlation.value if correlation else 0.0, len(rates.periods)
    mean, sd = np.zeros((2, len(routes)))
    paid = observed > 0  # a route that never cost anything has no relative spread
    variance = shrink_variances(squares[paid] / observed[paid] ** 2, freedom[paid])
    # The common factor's own average errs alike on every route, so no pool can correct it.
    noise = variance * np.maximum(1 / effective[paid] - rho / periods, 0.0)
    mean[paid], doubt = shrink_means(observed[paid], noise)
    common = rho * _common_allowance(periods)
    sd[paid] = mean[paid] * np.sqrt(variance * (1 - rho + common) + doubt)
    if correlation:
        correlation = Measured(common / (1 - rho + common), correlation.error)
    return Forecast(routes, mean, sd, correlation, AVERAGE)


def _common_allowance(periods: int) -> float:
    """The variance of the next common shock over its sample variance: that of Student's t.

    However many routes there are, they show only one common shock a period.
    """
    return (1 + 1 / periods) * (periods - 1) / max(periods - 3, 2)
