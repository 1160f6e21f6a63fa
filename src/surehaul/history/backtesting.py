"""Walks forward through a history: estimate from the past, plan, and pay the next real rates."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from surehaul.base.arguments import share, whole_number
from surehaul.base.arrays import Floats
from surehaul.base.errors import InputError
from surehaul.history.coverage import PRICINGS, Backtest, Coverage, Skipped, Trial
from surehaul.history.network import Lookback, Network
from surehaul.history.options import BacktestOptions, taking
from surehaul.history.periods import period_label
from surehaul.history.reading import read_history
from surehaul.history.shipments import History
from surehaul.history.sites import Sites
from surehaul.history.volumes import checked_headroom
from surehaul.model.plan import OPTIMAL_GAP
from surehaul.model.problem import Problem
from surehaul.model.question import Question
from surehaul.model.risk import MEASURES, Risk
from surehaul.results.endings import Infeasible, Interrupted
from surehaul.results.plan import Plan
from surehaul.solver.settings import Settings

_USUAL_WARM_UP = 8


@taking(BacktestOptions)
def backtest(options: BacktestOptions) -> Backtest:
    """How often budgets held, each planned from the periods before its own.

    The history is read as by `estimate`. `supply` and `demand` are tables for one period; either
    that is not given is derived from the past. Every risk measure is tried unless `risk` names
    one, with independent rates and with the estimated correlation unless `correlation` is given.
    A shipment on a route with no rate in its period is left out of cost and budget alike
    (`missing="omit"`), or priced at the route's estimated "mean" or its "last" rate.
    `on_progress` hears of the periods done and their share, and `on_compile` of a compilation.
    """
    lookback = Lookback(options.window, options.min_periods)
    missing, risk, correlation = options.missing, options.risk, options.correlation
    if not isinstance(missing, str) or missing not in PRICINGS:
        raise InputError(f"--missing must be one of {', '.join(PRICINGS)}, not {missing!r}")
    settings = [
        _Setting(Risk.at_confidence(options.confidence, measure), rho)
        for measure in (MEASURES[:3] if risk is None else [risk])
        for rho in ([0.0, None] if correlation is None else [share(correlation, "correlation")])
    ]
    past = read_history(replace(options, date="date") if options.date is None else options)
    tables, headroom = vars(options), checked_headroom(options.headroom)
    sites = Sites.of(past, tables, headroom, encoding=options.encoding, decimal=options.decimal)
    warm_up, running = _warm_up(past, options.warm_up), Settings(on_compile=options.on_compile)
    walk = _Walk(past, sites, lookback, options.allow_shortage, missing, running)
    periods = past.rates.periods[warm_up:].tolist()
    for done, now in enumerate(periods, 1):
        walk.try_period(now, settings)
        if options.on_progress:
            options.on_progress(done, done / len(periods))
    if not any(setting.trials for setting in settings):
        raise walk.failure()
    return Backtest(
        float(options.confidence),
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
