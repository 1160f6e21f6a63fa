"""Invented shipment histories whose true parameters are known."""

import csv
from dataclasses import dataclass
from datetime import date

import numpy as np

from surehaul.history.rates import PeriodRates

SCMS_COLUMNS = {
    "origin": "Manufacturing Site",
    "destination": "Country",
    "quantity": "Weight (Kilograms)",
    "total_cost": "Freight Cost (USD)",
    "date": "Delivered to Client Date",
}
HEADINGS = ("origin", "destination", "quantity", "total_cost", "date")


@dataclass
class Market:
    """Route r runs from origin r // destinations to destination r % destinations."""

    destinations: int
    mean: np.ndarray
    sd: np.ndarray
    route: np.ndarray
    period: np.ndarray
    quantity: np.ndarray
    rate: np.ndarray

    def rates(self):
        cost = self.quantity * self.rate
        return PeriodRates.of_shipments(
            len(self.mean), self.route, self.period, self.quantity, cost
        )

    def table(self):
        """One shipment for each route and month, from January 1990."""
        return {
            "origin": [f"O{route // self.destinations:02}" for route in self.route],
            "destination": [f"D{route % self.destinations:02}" for route in self.route],
            "quantity": self.quantity.tolist(),
            "total_cost": (self.quantity * self.rate).tolist(),
            "date": [date(1990 + t // 12, t % 12 + 1, 15) for t in self.period.tolist()],
        }


def market(seed, periods, shape=(4, 5), correlation=0.0, spread=0.3, present=1.0, skewed=False):
    """`spread` is that of routes' log means, and `present` the share of periods with a shipment."""
    random = np.random.default_rng(seed)
    count = shape[0] * shape[1]
    mean = 10 * np.exp(spread * random.normal(size=count))
    sd = mean * random.uniform(0.05, 0.2, count)
    shocks = correlation**0.5 * random.normal(size=periods)
    shocks = shocks + (1 - correlation) ** 0.5 * random.normal(size=(count, periods))
    if skewed:
        shocks = (np.exp(shocks) - np.exp(0.5)) / (np.e * (np.e - 1)) ** 0.5
    shipped = random.random((count, periods)) < present
    shipped[np.arange(count), random.integers(periods, size=count)] = True
    route, period = np.nonzero(shipped)
    quantity = random.integers(80, 121, len(route)).astype(float)
    rate = np.maximum(mean[:, None] + sd[:, None] * shocks, 0)[shipped]
    return Market(shape[1], mean, sd, route, period, quantity, rate)


def rows_table(rows, *more_headings):
    headings = (*HEADINGS, *more_headings)
    return {
        name: list(column) for name, column in zip(headings, zip(*rows, strict=True), strict=True)
    }


def saved(path, table):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([table, *zip(*table.values(), strict=True)])
    return path


def moving(kind, seed=0, periods=120, shape=(2, 4)):
    """A market whose rates move in the way named."""
    truth = market(seed, periods, shape, correlation=0.3)
    random, t = np.random.default_rng(seed + 1), np.arange(periods)
    own = 0.04 * (
        random.standard_t(3, len(truth.rate))
        if kind == "heavy"
        else random.normal(size=len(truth.rate))
    )
    level = {
        "rising": 0.015 * t,
        "falling": -0.015 * t,
        "jump": 0.4 * (t >= periods // 3) - 0.3 * (t >= 2 * periods // 3),
        "season": 0.15 * np.sin(np.pi * t / 6),
        "heavy": 0.03 * random.standard_t(3, periods),
        "steady": 0 * t,
    }[kind] + 0.015 * random.normal(size=periods)
    truth.rate = truth.mean[truth.route] * np.exp(level[truth.period] + own)
    return truth
