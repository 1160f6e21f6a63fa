"""The network that some periods of a history describe."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from surehaul.base.arguments import whole_number
from surehaul.base.arrays import Floats, Ints
from surehaul.base.errors import InputError
from surehaul.history.forecast import Forecast, forecast
from surehaul.history.rates import PeriodRates
from surehaul.history.shipments import History
from surehaul.history.volumes import typical_volumes


@dataclass(frozen=True)
class Lookback:
    """Which of the past counts: the last `window` periods, and routes seen in `min_periods`."""

    window: int | None = None
    min_periods: int = 1

    def __post_init__(self) -> None:
        whole_number(self.min_periods, "--min-periods", 1)
        if self.window is not None and whole_number(self.window, "--window", 2) < self.min_periods:
            raise InputError(
                f"no route can have {self.min_periods} periods in a --window of {self.window}"
            )

    def recent(self, rates: PeriodRates) -> PeriodRates:
        if self.window is None:
            return rates
        return rates.where(rates.period >= rates.periods[-int(self.window) :][0])


@dataclass(frozen=True, eq=False)
class Network:
    """`rates` are all that was learnt from, and `forecast` covers the routes that are kept."""

    history: History
    rates: PeriodRates
    forecast: Forecast

    @classmethod
    def of(cls, history: History, rates: PeriodRates, lookback: Lookback) -> "Network":
        rates = lookback.recent(rates)
        # Thin routes are left out only now, since they too say something about the pool.
        everything = forecast(rates)
        kept = rates.periods_by_route[everything.routes] >= lookback.min_periods
        return cls(history, rates, everything.where(kept))

    @property
    def origin(self) -> Ints:
        return self.history.route_origin[self.forecast.routes]

    @property
    def destination(self) -> Ints:
        return self.history.route_destination[self.forecast.routes]

    def volumes(self, headroom: float) -> tuple[Floats, Floats]:
        """A period's supply and demand for every site of the history: 0 if it has no route."""
        history = self.history
        shipped = self.rates.route_sums(self.rates.quantity)[self.forecast.routes]
        return typical_volumes(
            (self.origin, len(history.origins)),
            (self.destination, len(history.destinations)),
            shipped / len(self.rates.periods),
            headroom,
            history.whole_quantities,
        )

    def site_columns(self, headroom: float) -> dict[str, Any]:
        """The arguments of `Problem` for the sites that have a route."""
        supply, demand = self.volumes(headroom)
        origins, route_origin = np.unique(self.origin, return_inverse=True)
        destinations, route_destination = np.unique(self.destination, return_inverse=True)
        return {
            "origins": [self.history.origins[site] for site in origins],
            "destinations": [self.history.destinations[site] for site in destinations],
            "supply": supply[origins],
            "demand": demand[destinations],
            "route_origin": route_origin,
            "route_destination": route_destination,
        }
