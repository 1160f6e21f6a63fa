"""What a plan would have cost at the rates that its period really had."""

from typing import NamedTuple

import numpy as np

from surehaul.base.arrays import Floats, Ints
from surehaul.history.rates import PeriodRates
from surehaul.model.plan import BarePlan

# Forecasts are written with eight digits, and their rounding is no overrun.
_ROUNDING = 1e-7


class Outcome(NamedTuple):
    """Of a plan's freight, on the routes that have a price."""

    mean: float
    sd: float
    budget: float
    cost: float
    priced: float  # the share of the plan's quantity that had a real rate
    scaled_up: float  # the part of `cost` at rates that were paid on under a tenth as much

    @property
    def held(self) -> bool:
        return self.cost <= self.budget * (1 + _ROUNDING)


def outcome(
    plan: BarePlan, numbers: Ints, now: PeriodRates, stand_in: Floats | None = None
) -> Outcome | None:
    """None if no shipment has a real rate. Without a `stand_in`, those with none are left out.

    `numbers` and `stand_in` have an entry for each route of the plan's problem: its number in the
    history, and its price if it has no rate.
    """
    real, moved = np.full((2, now.route_count), np.nan)
    real[now.route], moved[now.route] = now.rate, now.quantity
    rates, moved = real[numbers[plan.routes]], moved[numbers[plan.routes]]
    seen = ~np.isnan(rates)
    if not seen.any():
        return None
    if stand_in is not None:
        rates = np.where(seen, rates, stand_in[plan.routes])
    counted = ~np.isnan(rates)
    routes, quantities = plan.routes[counted], plan.quantities[counted]
    mean = float(plan.problem.mean[routes] @ quantities)
    sd = plan.risk.total_sd(plan.problem.sd[routes] * quantities)
    costs = rates[counted] * quantities
    return Outcome(
        mean,
        sd,
        mean + plan.risk.multiplier * sd,
        float(costs.sum()),
        priced=float(plan.quantities[seen].sum() / plan.quantities.sum()),
        scaled_up=float(costs[quantities > 10 * moved[counted]].sum()),
    )
