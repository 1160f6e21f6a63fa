"""Walks forward through a history: estimate from the past, plan, and pay the next real rates."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from surehaul.base.arguments import share, whole_number
from surehaul.base.arrays import Floats
from surehaul.base.errors import Infeasible, InputError, Interrupted
from surehaul.history.coverage import PRICINGS, Backtest, Coverage, Skipped, Trial
from surehaul.history.network import Lookback, Network
from surehaul.history.periods import period_label
from surehaul.history.reading import read_history
from surehaul.history.shipments import History
from surehaul.history.sites import Sites
from surehaul.history.volumes import DEFAULT_HEADROOM, checked_headroom
from surehaul.model.plan import OPTIMAL_GAP, Plan
from surehaul.model.problem import Problem
from surehaul.model.question import Question
from surehaul.model.risk import MEASURES, Risk
from surehaul.solver.settings import Settings

_USUAL_WARM_UP = 8


def backtest(
    history: Any,
    *,
    origin: str | None = None,
    destination: str | None = None,
    quantity: str | None = None,
    total_cost: str | None = None,
    rate: str | None = None,
    date: str = "date",
    period: str | None = None,
    date_order: str | None = None,
    supply: Any = None,
    demand: Any = None,
    headroom: float = DEFAULT_HEADROOM,
    allow_shortage: float | None = None,
    confidence: float = 0.95,
    risk: str | None = None,
    correlation: float | None = None,
    missing: str = "omit",
    warm_up: int | None = None,
    window: int | None = None,
    min_periods: int = 1,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    on_progress: Callable[[int, float], None] | None = None,
    on_compile: Callable[[], None] | None = None,
) -> Backtest:
    """How often budgets held, each planned from the periods before its own.

    The history is read as by `estimate`. `supply` and `demand` are tables for one period; either
    that is not given is derived from the past. Every risk measure is tried unless `risk` names
    one, with independent rates and with the estimated correlation unless `correlation` is given.
    A shipment on a route with no rate in its period is left out of cost and budget alike
    (`missing="omit"`), or priced at the route's estimated "mean" or its "last" rate.
    `on_progress` hears of the periods done and their share, and `on_compile` of a compilation.
    """
    lookback = Lookback(window, min_periods)
    if not isinstance(missing, str) or missing not in PRICINGS:
        raise InputError(f"--missing must be one of {', '.join(PRICINGS)}, not {missing!r}")
    settings = [
        _Setting(Risk.at_confidence(confidence, measure), rho)
        for measure in (MEASURES if risk is None else [risk])
        for rho in ([0.0, None] if correlation is None else [share(correlation, "correlation")])
    ]
    columns = {"origin": origin, "destination": destination, "quantity": quantity}
    columns |= {"total_cost": total_cost, "rate": rate, "date": "date" if date is None else date}
    cells: dict[str, Any] = {"encoding": encoding, "decimal": decimal}
    past = read_history(
        history, columns, period=period, date_order=date_order, sheet=sheet, **cells
    )
    sites = Sites.of(
        past, {"supply": supply, "demand": demand}, checked_headroom(headroom), **cells
    )
    warm_up = _warm_up(past, warm_up)
    walk = _Walk(past, sites, lookback, allow_shortage, missing, Settings(on_compile=on_compile))
    periods = past.rates.periods[warm_up:].tolist()
    for done, now in enumerate(periods, 1):
        walk.try_period(now, settings)
        if on_progress:
            on_progress(done, done / len(periods))
    if not any(setting.trials for setting in settings):
        raise walk.failure()
    return Backtest(
        float(confidence),
        missing,
        warm_up,
        tuple(Coverage.of(each.risk, each.correlation, each.trials) for each in settings),
        tuple(trial for setting in settings for trial in setting.trials),
        tuple(dict.fromkeys(walk.skipped)),
        (*past.notes, *sites.notes),
        past,
        sites.given,
    )


def _warm_up(history: History, asked: int | None) -> int:
    count = len(history.rates.periods)
    usual = min(_USUAL_WARM_UP, max(count // 2, 2))
    warm_up = usual if asked is None else whole_number(asked, "--warm-up", 2)
    if count <= warm_up:
        raise InputError(
            f"{history.label}: a backtest needs more than the {warm_up} periods of its warm-up, "
            f"and the history has {count}. Try a shorter --period"
            + (" or --warm-up" if warm_up > 2 else "")
        )
    return warm_up


@dataclass(frozen=True)
class _Setting:
    risk: Risk
    correlation: float | None  # None to estimate it for each period
    trials: list[Trial] = field(default_factory=list)


class _Market(NamedTuple):
    """One period, by route of its problem. NaN is none."""

    rate: Floats
    quantity: Floats
    stand_in: Floats  # the price of a route with no rate


@dataclass
class _Walk:
    history: History
    sites: Sites
    lookback: Lookback
    shortage: float | None
    missing: str
    run_settings: Settings
    skipped: list[Skipped] = field(default_factory=list)
    infeasible: Infeasible | None = None

    def try_period(self, now: int, settings: list[_Setting]) -> None:
        rates, label = self.history.rates, period_label(now, self.history.period or "")
        network = Network.of(self.history, rates.where(rates.period < now), self.lookback)
        if not len(network.forecast.routes):
            self.skipped.append(Skipped(label, "no route had enough periods"))
            return
        problem, routes = self.sites.problem(network)
        problem = problem.allowing(shortage=self.shortage)
        real, moved, last = np.full((3, rates.route_count), np.nan)
        present = rates.where(rates.period == now)
        real[present.route], moved[present.route] = present.rate, present.quantity
        latest = np.append(network.rates.route[1:] != network.rates.route[:-1], True)
        last[network.rates.route[latest]] = network.rates.rate[latest]
        stand_in = {"omit": real[routes], "mean": problem.mean, "last": last[routes]}[self.missing]
        market = _Market(real[routes], moved[routes], stand_in)
        estimated = network.forecast.correlation.value if network.forecast.correlation else 0.0
        for setting in settings:
            rho = estimated if setting.correlation is None else setting.correlation
            try:
                plan = self._solve(problem, replace(setting.risk, correlation=rho))
            except Infeasible as error:
                self.infeasible = error
                self.skipped.append(Skipped(label, "the routes known by then allowed no plan"))
                return
            trial = _priced(plan, market, label, setting.correlation is None)
            if trial is None:
                self.skipped.append(Skipped(label, "no route of the plan had a rate"))
            else:
                setting.trials.append(trial)

    def _solve(self, problem: Problem, risk: Risk) -> Plan:
        from surehaul.solver.run import run  # so that bad input need not wait for Numba

        try:
            return run(problem, risk, Question("solve"), self.run_settings)[0]
        except Interrupted:
            raise KeyboardInterrupt from None  # one period's plan is not a partial backtest

    def failure(self) -> Exception:
        """Why no period could be tried."""
        last = self.skipped[-1]
        return self.infeasible or InputError(
            f"{self.history.label}: no period could be tested. In the last, {last.period}, "
            f"{last.reason}. Try a longer --period"
        )


def _priced(plan: Plan, market: _Market, period: str, estimated: bool) -> Trial | None:
    """None if no shipment of the plan has a real rate."""
    seen = ~np.isnan(market.rate[plan.routes])
    if not seen.any():
        return None
    rates = np.where(seen, market.rate[plan.routes], market.stand_in[plan.routes])
    counted = ~np.isnan(rates)
    routes, quantities, risk = plan.routes[counted], plan.quantities[counted], plan.risk
    mean = float(plan.problem.mean[routes] @ quantities)
    budget = mean + risk.multiplier * risk.total_sd(plan.problem.sd[routes] * quantities)
    costs = rates[counted] * quantities
    return Trial(
        period,
        risk.measure,
        estimated,
        risk.correlation,
        budget,
        mean,
        cost=float(costs.sum()),
        held=bool(costs.sum() <= budget * (1 + OPTIMAL_GAP)),
        priced=float(plan.quantities[seen].sum() / plan.quantities.sum()),
        scaled_up=float(costs[quantities > 10 * market.quantity[routes]].sum()),
    )
