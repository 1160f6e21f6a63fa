"""Follows rates from period to period in several ways, and forecasts with the best so far.

A route's log rate is `level + market + slope * log(load) + noise`. Each level is a scalar Kalman
filter. A period's shock is the trimmed mean of the errors of the routes seen in it, and moves the
market of every route, seen or not. `docs/risk.md` gives the reasons.

Arrays have a row for each of `WAYS`, and a column for each route.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from surehaul.base.arrays import Floats, Ints
from surehaul.history.forecast import Forecast
from surehaul.history.rates import PeriodRates
from surehaul.history.residuals import Measured
from surehaul.history.shrinkage import FIXED_RATE, shrink_means, shrink_variances

MEMORY = 0.95  # the weight that a period keeps when another follows
_FARTHEST = 4.0  # sds. A level follows no further until the route has shown itself so wild
_AS_GOOD = 0.01  # a way whose errors are within this share of the least is as good
_TRIMMED = 0.2  # of the routes at each end, when the shock is averaged
# The variance of a level's step in one period, over that of the noise.
_DRIFTS = {0.0: "steady", 0.03: "slowly drifting", 0.3: "drifting", 3.0: "quickly drifting"}
_FOLLOWING = {0.0: "", 0.3: "partly following the market", 1.0: "following the market"}
_GROWTHS = ("", "its trend", "its momentum", "its season")


class Way(NamedTuple):
    growth: str
    following: float  # the share of a shock that lasts
    drift: float

    def words(self) -> str:
        market = " and ".join(filter(None, [_FOLLOWING[self.following], self.growth]))
        return ", ".join(filter(None, [f"{_DRIFTS[self.drift]} rates", market]))


# Of ways that are as good, the first is taken, so the simplest come first.
WAYS = [
    way for way in map(Way._make, product(_GROWTHS, _FOLLOWING, _DRIFTS)) if way[1] or not way[0]
]
_DRIFT = np.array([[way.drift] for way in WAYS])
_FOLLOW = np.array([way.following for way in WAYS])
_GROWTH = np.array([_GROWTHS.index(way.growth) for way in WAYS])


class _Recent:
    """A weighted mean that forgets. `doubt` is the weight of an imagined first value of 0."""

    def __init__(self, memory: float = MEMORY, doubt: float = 0.0) -> None:
        self._memory, self._total, self._weight = memory, np.zeros(len(WAYS)), doubt

    def add(self, values: Floats | float, weight: float = 1.0) -> None:
        self._total = self._memory * self._total + weight * values
        self._weight = self._memory * self._weight + weight

    @property
    def mean(self) -> Floats:
        return self._total / (self._weight or 1.0)


class _Market:
    """What all routes share. Its level already includes the step expected in the next period."""

    def __init__(self, season: int) -> None:
        self.level, self._step = np.zeros((2, len(WAYS)))
        self._trend = _Recent(doubt=4)
        # By period of the year, how far the market's move from there differed from its trend.
        self._season = [_Recent(MEMORY**4, doubt=1) for _ in range(season)]
        self._sizes = _Recent(MEMORY**2), _Recent(1.0)  # of shocks: lately, and ever
        self.shocks = 0

    def move(self, shock: Floats, before: int, now: int, routes: int, best: int) -> Floats:
        """Takes in the shock between two periods, and returns the part of it that lasts."""
        lasting: Floats = _FOLLOW * shock
        moved, season = self._step + lasting, self._season
        season[before % len(season)].add(self._step + shock - self._trend.mean)
        self._trend.add(moved)
        trend = self._trend.mean
        self._step = np.choose(
            _GROWTH, [0.0, trend, moved / 2, trend + season[now % len(season)].mean]
        )
        self.level = self.level + lasting + self._step
        for size in self._sizes:
            size.add(abs(float(shock[best])), routes)
        self.shocks += 1
        return lasting

    @property
    def variance(self) -> float:
        """Of the next shock. Sizes resist a freak better than squares, and no calm is for ever."""
        recent, ever = (np.pi / 2 * float(size.mean[0]) ** 2 for size in self._sizes)
        return (0.7 * recent + 0.3 * ever) * (self.shocks + 1) / max(self.shocks - 1, 1)


class _LoadSlope:
    """Regresses routes' surprises in log rate on those in log quantity, within each period."""

    def __init__(self) -> None:
        self._moments, self._freedom = np.zeros((2, 2)), 0

    def add(self, loads: Floats, rates: Floats, weights: Floats) -> None:
        pairs = np.array([loads, rates])
        pairs -= (pairs @ weights / weights.sum())[:, None]
        self._moments += (pairs * weights) @ pairs.T
        self._freedom += len(loads) - 1

    @property
    def value(self) -> float:
        """0 until it is two standard errors below 0. At -1, a load costs the same at any size."""
        (loads, both), (_, rates) = self._moments.tolist()
        if self._freedom < 5 or loads < 1e-9 or both >= 0:
            return 0.0
        slope: float = both / loads
        error = max(rates / loads - slope**2, 0.0) / self._freedom
        return max(slope * max(1 - 4 * error / slope**2, 0.0), -1.0)


class Tracker:
    def __init__(self, routes: int, season: int) -> None:
        # Loads are filtered like rates, so that any slope can be taken out of a level afterwards.
        self._rate, self._load, self._doubt, self._squares = np.zeros((4, len(WAYS), routes))
        self._seen, self._freedom, self._loads, self._paid, self._free = np.zeros((5, routes))
        self._market, self._slope, self._errors = _Market(season), _LoadSlope(), _Recent()
        self._sizes, self._period = _Recent(), 0

    @property
    def has_record(self) -> bool:
        """Whether the ways have been compared at all."""
        return self._market.shocks >= 2

    def add(self, now: PeriodRates) -> None:
        """Takes in the next period."""
        self._free[now.route] += now.quantity * (now.rate == 0)
        period, now = int(now.period[0]), now.where(now.rate > 0)
        self._seen[now.route] += 1
        self._paid[now.route] += now.quantity
        self._loads[now.route] += np.log(now.quantity)
        known = self._seen[now.route] > 1
        new, level = now.where(~known), self._market.level[:, None]
        if known.any():
            level = level + self._correct(now.where(known), period)[:, None]
        self._rate[:, new.route] = np.log(new.rate) - level
        self._load[:, new.route] = np.log(new.quantity)
        self._doubt[:, new.route] = 1.0
        self._doubt += _DRIFT
        self._period = period

    def _correct(self, now: PeriodRates, period: int) -> Floats:
        """Updates the routes that were seen before, and returns the market's lasting move."""
        routes, best = now.route, self._best
        doubt = self._doubt[:, routes]
        by_rate = np.log(now.rate) - self._rate[:, routes] - self._market.level[:, None]
        by_load = np.log(now.quantity) - self._load[:, routes]
        errors = by_rate - self._slope.value * by_load
        shock = _trimmed_means(errors)
        self._errors.add(np.abs(errors).mean(axis=1), len(routes))
        lasting = self._market.move(shock, self._period, period, len(routes), best)
        self._slope.add(by_load[best], by_rate[best], 1 / (doubt[best] + 1))
        # The next load is unknown, so its effect on the rate counts as risk.
        own = by_rate - shock[:, None]
        gain, trust = doubt / (doubt + 1), self._trust(routes, own**2 / (doubt + 1))
        self._rate[:, routes] += gain * (trust * own + (shock - lasting)[:, None])
        self._load[:, routes] += gain * trust * by_load
        self._doubt[:, routes] = doubt * (1 - gain)
        return lasting

    def _trust(self, routes: Ints, squares: Floats) -> Floats:
        """Records routes' own squared errors, and returns the share of each error to believe."""
        self._sizes.add(np.sqrt(squares).mean(axis=1), len(routes))
        pooled = np.pi / 2 * self._sizes.mean[:, None] ** 2
        usual = (self._squares[:, routes] + 2 * pooled) / (self._freedom[routes] + 2)
        self._squares[:, routes] = MEMORY * self._squares[:, routes] + squares
        self._freedom[routes] = MEMORY * self._freedom[routes] + 1
        return np.minimum(_FARTHEST * np.sqrt(usual / np.maximum(squares, FIXED_RATE)), 1.0)

    @property
    def _best(self) -> int:
        errors = self._errors.mean
        return int(np.argmax(errors <= (1 + _AS_GOOD) * errors.min() + 1e-12))

    def forecast(self) -> Forecast:
        routes, best = np.flatnonzero(self._seen + self._free), self._best
        paid = routes[self._seen[routes] > 0]
        # Busy routes are steadier, and a route with no record of its own is judged by that.
        thinness = (self._paid[paid] / np.median(self._paid[paid])) ** -0.5
        squares = self._squares[best, paid] / thinness
        noise = thinness * shrink_variances(squares, self._freedom[paid])
        to_usual = self._loads[paid] / self._seen[paid] - self._load[best, paid]
        logs = self._rate[best, paid] + self._market.level[best] + self._slope.value * to_usual
        doubt = noise * self._doubt[best, paid]
        logs -= np.log1p(doubt) / 2  # the pool adds this back
        median, doubt = shrink_means(np.exp(np.clip(logs, -70, 70)), doubt)
        common, free = self._market.variance, self._free[paid] / self._paid[paid]
        spread = np.sqrt((noise + doubt + common) * (1 + free) + free)
        mean, sd = np.zeros((2, len(self._seen)))
        mean[paid] = median * np.sqrt(1 + noise) / (1 + free)
        sd[paid] = mean[paid] * spread * (spread**2 > FIXED_RATE)
        sized = ", allowing for load size" if self._slope.value < -0.02 else ""
        correlation = self._correlation(spread, mean[paid] * self._paid[paid])
        return Forecast(routes, mean[routes], sd[routes], correlation, WAYS[best].words() + sized)

    def _correlation(self, spread: Floats, spend: Floats) -> Measured:
        """One value must serve all pairs. It suits the steadier routes, which plans prefer."""
        common = self._market.variance
        if common <= FIXED_RATE:
            return Measured(0.0, 0.0)
        rho = min(common * float(np.average(1 / spread, weights=spend)) ** 2, 1.0)
        return Measured(
            rho, rho * (1 - rho) * (2 * max(1 / self._market.shocks, 1 - MEMORY)) ** 0.5
        )


def _trimmed_means(errors: Floats) -> Floats:
    edges = np.clip(np.linspace(0, 1, errors.shape[1] + 1), _TRIMMED, 1 - _TRIMMED)
    return np.sort(errors, axis=1) @ np.diff(edges) / (1 - 2 * _TRIMMED)
