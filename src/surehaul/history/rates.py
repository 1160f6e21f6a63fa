"""Shipments as arrays, and the one rate that each route had in each period."""

from dataclasses import dataclass

import numpy as np

from surehaul.base.arrays import Floats, Ints, Mask


@dataclass(frozen=True, eq=False)
class PeriodRates:
    """One entry for each route and period with a shipment, ordered by route and then period."""

    route_count: int
    route: Ints
    period: Ints
    quantity: Floats  # above 0
    rate: Floats  # the period's cost over its quantity
    shipments: Ints

    @classmethod
    def of_shipments(
        cls, route_count: int, route: Ints, period: Ints, quantity: Floats, cost: Floats
    ) -> "PeriodRates":
        span = int(period.max()) - int(period.min()) + 1
        _, first, entry, shipments = np.unique(
            route * span + (period - period.min()),
            return_index=True,
            return_inverse=True,
            return_counts=True,
        )
        total = np.bincount(entry, quantity).astype(np.float64)
        rate = np.bincount(entry, cost) / total
        return cls(route_count, route[first], period[first], total, rate, shipments)

    def where(self, kept: Mask | Ints) -> "PeriodRates":
        columns = self.route[kept], self.period[kept], self.quantity[kept], self.rate[kept]
        return PeriodRates(self.route_count, *columns, self.shipments[kept])

    def by_period(self) -> list["PeriodRates"]:
        order = np.argsort(self.period, kind="stable")
        return list(
            map(self.where, np.split(order, 1 + np.flatnonzero(np.diff(self.period[order]))))
        )

    @property
    def periods(self) -> Ints:
        """The periods with any shipment, ascending."""
        return np.unique(self.period)

    @property
    def periods_by_route(self) -> Ints:
        return np.bincount(self.route, minlength=self.route_count)

    def route_sums(self, values: Floats | Ints) -> Floats:
        return np.bincount(self.route, values, self.route_count).astype(np.float64)

    def route_means(self, values: Floats) -> Floats:
        """Unweighted, and 0 for a route with no entry."""
        return self.route_sums(values) / np.maximum(self.periods_by_route, 1)
