"""Walks through a history, and learns from each period only after planning for it.

`estimate` walks to the end, and `backtest` asks for a budget at every step. So the backtest
tests just what an estimate made at that time would have given.
"""

import math
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean
from typing import TypeVar

import numpy as np

from surehaul.base.arguments import share, whole_number
from surehaul.base.arrays import Floats, Ints
from surehaul.base.errors import InputError
from surehaul.history.forecast import Forecast, forecast
from surehaul.history.network import Network
from surehaul.history.options import FORECASTS, HistoryOptions
from surehaul.history.periods import SEASONS, period_label
from surehaul.history.pricing import Outcome, outcome
from surehaul.history.rates import PeriodRates
from surehaul.history.reading import read_history
from surehaul.history.residuals import FEWEST_PERIODS
from surehaul.history.shipments import History
from surehaul.history.sites import Sites
from surehaul.history.tracking import Tracker
from surehaul.history.volumes import checked_headroom
from surehaul.model.learnt import LARGEST_SCORE, Learnt
from surehaul.model.problem import Problem
from surehaul.model.question import Question
from surehaul.model.risk import Risk, settle_risk
from surehaul.results.endings import Infeasible, Interrupted
from surehaul.results.plan import Plan
from surehaul.solver.settings import Settings

_Each = TypeVar("_Each")
_USUAL_WARM_UP = 8
_MOST_SCORES = 500  # enough for 99.8%, and keeps the cost of a period bounded


def usual_warm_up(periods: int) -> int:
    return min(_USUAL_WARM_UP, max(periods // 2, 2))


@dataclass(frozen=True, eq=False)
class Study:
    """A history, with the checked options that say how to plan from it."""

    options: HistoryOptions
    history: History
    sites: Sites | None  # the planner's own

    @classmethod
    def of(cls, options: HistoryOptions) -> "Study":
        fewest, window = whole_number(options.min_periods, "--min-periods", 1), options.window
        if window is not None and whole_number(window, "--window", 2) < fewest:
            raise InputError(f"no route can have {fewest} periods in a --window of {window}")
        if options.forecast not in FORECASTS:
            raise InputError(f"--forecast must be best or average, not {options.forecast!r}")
        checked_headroom(options.headroom)
        if options.allow_shortage is not None:
            share(options.allow_shortage, "the allowed shortage")
        history = read_history(options)
        return cls(options, history, Sites.of(history, options))

    def recent(self, periods: list[PeriodRates]) -> list[PeriodRates]:
        return periods[-int(self.options.window or len(periods)) :]

    def reporting(self, periods: Sequence[_Each]) -> Iterator[_Each]:
        """Tells of the progress after each."""
        for done, now in enumerate(periods, 1):
            yield now
            if self.options.on_progress:
                self.options.on_progress(done, done / len(periods))

    @property
    def notes(self) -> tuple[str, ...]:
        return self.history.notes + (self.sites.notes if self.sites else ())

    def network(self, found: Forecast, seen: Floats | Ints, flow: Floats) -> Network:
        """Routes are left out only now, since they too said something about the others."""
        kept = seen >= self.options.min_periods
        planned = kept & self.sites.listed if self.sites else kept
        return Network(self.history, found.where(planned[found.routes]), flow * kept)

    def pose(self, network: Network, headroom: float) -> Problem:
        problem = self.sites.problem(network, headroom) if self.sites else network.problem(headroom)
        return problem.allowing(shortage=self.options.allow_shortage)

    def solve(self, problem: Problem, risk: Risk) -> Plan:
        from surehaul.solver.run import run  # so that bad input need not wait for Numba

        settings = Settings(on_compile=self.options.on_compile)
        try:
            return run(problem, risk, Question("solve"), settings)[0]
        except Interrupted:
            raise KeyboardInterrupt from None  # one period's plan is no partial answer


class Learner:
    """What is known after the periods added so far. Unless `scoring`, it makes no plans."""

    def __init__(self, study: Study, scoring: bool, periods: Iterable[PeriodRates] = ()) -> None:
        self._study, self._scoring, history = study, scoring, study.history
        self._tracker = None
        if history.period and study.options.forecast == "best":
            self._tracker = Tracker(history.rates.route_count, SEASONS.get(history.period, 1))
        self._periods: list[int] = []
        self._shipped, self._seen, self.last_rate = np.zeros((3, history.rates.route_count))
        self._scores: deque[float] = deque(maxlen=_MOST_SCORES)
        # For each plan: the periods before it, the confidence that it needed, the share priced.
        self._tests: deque[tuple[int, float, float]] = deque(maxlen=_MOST_SCORES)
        for now in periods:
            self.add(now)

    def add(self, now: PeriodRates) -> None:
        if (
            self._scoring
            and len(self._periods) >= FEWEST_PERIODS
            and len(self.network.forecast.routes)
        ):
            self._score(now)
        if self._tracker:
            self._tracker.add(now)
        self._periods.append(int(now.period[0]))
        self._shipped[now.route] += now.quantity
        self._seen[now.route] += 1
        self.last_rate[now.route] = now.rate
        for known in ("network", "problem", "learnt"):
            self.__dict__.pop(known, None)

    @cached_property
    def network(self) -> Network:
        history, periods = self._study.history, self._periods
        if self._tracker and len(periods) >= FEWEST_PERIODS and self._tracker.has_record:
            found = self._tracker.forecast()
        else:
            rates = history.rates
            found = forecast(
                rates.where((periods[0] <= rates.period) & (rates.period <= periods[-1]))
            )
        if found.correlation:
            rho = round(found.correlation.value, 4)
            found = replace(found, correlation=found.correlation._replace(value=rho))
        return self._study.network(found, self._seen, self._shipped / len(periods))

    @cached_property
    def problem(self) -> Problem:
        return self._study.pose(self.network, self._study.options.headroom)

    @cached_property
    def learnt(self) -> Learnt:
        found, period = self.network.forecast, self._study.history.period or ""
        warm_up = usual_warm_up(len(self._periods))
        tests = [test for test in self._tests if test[0] >= warm_up]
        return Learnt(
            correlation=found.correlation.value if found.correlation else 0.0,
            scores=tuple(self._scores),
            needed=tuple(needed for _, needed, _ in tests),
            period=period,
            last_period=period_label(self._periods[-1], period),
            forecast=found.method,
            priced=round(fmean([priced for *_, priced in tests] or [1.0]), 4),
        )

    def _score(self, now: PeriodRates) -> None:
        paid = self._outcome(now)
        if paid is None:
            return
        needed = 0.0 if paid._replace(budget=paid.mean).held else 1.0
        if paid.sd:
            score = min(max((paid.cost - paid.mean) / paid.sd, -LARGEST_SCORE), LARGEST_SCORE)
            needed *= math.ceil(self.learnt.chance(score) * 1e6) / 1e6
            self._scores.append(round(score, 4) + 0.0)
        self._tests.append((len(self._periods), needed, paid.priced))

    def _outcome(self, now: PeriodRates) -> Outcome | None:
        """Of the plan at the usual confidence: scores differ little with the confidence."""
        risk, study, numbers = settle_risk(self.learnt), self._study, self.network.forecast.routes
        # Routes that come later may be needed for the planner's own tables. Derived ones always
        # have a plan, unless the volumes are beyond the solver.
        with suppress(InputError):
            with suppress(Infeasible, InputError):
                return outcome(study.solve(self.problem, risk), numbers, now)
            derived = self.network.problem(study.options.headroom)
            return outcome(study.solve(derived, risk), numbers, now)
        return None
