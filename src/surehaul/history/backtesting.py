"""Walks forward through a history: estimate from the past, plan, and pay the next real rates."""

from dataclasses import dataclass, field, replace

from surehaul.base.arguments import share, whole_number
from surehaul.base.errors import InputError
from surehaul.history.coverage import Backtest, Coverage, Skipped, Trial
from surehaul.history.learning import Learner, Study, usual_warm_up
from surehaul.history.options import BacktestOptions, taking
from surehaul.history.periods import period_label
from surehaul.history.pricing import outcome
from surehaul.history.rates import PeriodRates
from surehaul.history.shipments import History
from surehaul.model.learnt import Learnt
from surehaul.model.risk import MEASURES, Risk, settle_risk
from surehaul.results.endings import Infeasible
from surehaul.wording.backtests import PRICINGS


@taking(BacktestOptions)
def backtest(options: BacktestOptions) -> Backtest:
    """How often budgets held, each planned from the periods before its own.

    The history is read, and plans are made, as by `estimate`. Every risk measure is tried unless
    `risk` names one: "history" with its own correlation, and the others with independent rates and
    with the estimated correlation, unless `correlation` is given.
    A shipment on a route with no rate in its period is left out of cost and budget alike
    (`missing="omit"`), or priced at the route's estimated "mean" or its "last" rate.
    """
    if not isinstance(options.missing, str) or options.missing not in PRICINGS:
        raise InputError(f"--missing must be one of {', '.join(PRICINGS)}, not {options.missing!r}")
    settings = _settings(options)
    study = Study.of(replace(options, date="date") if options.date is None else options)
    periods, warm_up = study.history.rates.by_period(), _warm_up(study.history, options.warm_up)
    scoring = any(setting.risk.learnt for setting in settings)
    walk, learner = _Walk(study, options.missing, settings), Learner(study, scoring)
    for done in study.reporting(range(len(periods))):
        if done >= warm_up:
            if options.window:  # to forget a period, it must learn the others afresh
                learner = Learner(study, scoring, study.recent(periods[:done]))
            walk.try_period(learner, periods[done])
        if not options.window:
            learner.add(periods[done])
    if not any(setting.trials for setting in settings):
        raise walk.failure()
    return Backtest(
        float(options.confidence),
        options.missing,
        warm_up,
        tuple(Coverage.of(each.risk, each.correlation, each.trials) for each in settings),
        tuple(trial for setting in settings for trial in setting.trials),
        tuple(dict.fromkeys(walk.skipped)),
        study.notes,
        study.history,
        study.sites.given if study.sites else (),
    )


def _settings(options: BacktestOptions) -> list["_Setting"]:
    correlation, settings = options.correlation, []
    given = [0.0, None] if correlation is None else [share(correlation, "correlation")]
    for measure in MEASURES if options.risk is None else [options.risk]:
        risk = settle_risk(Learnt(correlation=0), options.confidence, measure)
        if measure != "history":
            settings += [_Setting(risk, rho) for rho in given]
        elif correlation is None:
            settings.append(_Setting(risk, None))
    if not settings:
        raise InputError("--risk history has its own correlation: leave out --correlation")
    return settings


def _warm_up(history: History, asked: int | None) -> int:
    if history.period is None:
        raise InputError("a backtest needs dates: give --date COLUMN")
    count = len(history.rates.periods)
    warm_up = usual_warm_up(count) if asked is None else whole_number(asked, "--warm-up", 2)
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

    def risk_after(self, learnt: Learnt) -> Risk:
        if self.risk.learnt:
            return settle_risk(learnt, self.risk.confidence)
        rho = learnt.correlation if self.correlation is None else self.correlation
        return replace(self.risk, correlation=rho)


@dataclass
class _Walk:
    study: Study
    missing: str
    settings: list[_Setting]
    skipped: list[Skipped] = field(default_factory=list)
    infeasible: Infeasible | None = None

    def try_period(self, learner: Learner, now: PeriodRates) -> None:
        label = period_label(int(now.period[0]), self.study.history.period or "")
        if not len(learner.network.forecast.routes):
            self.skipped.append(Skipped(label, "no route had enough periods"))
            return
        problem, numbers = learner.problem, learner.network.forecast.routes
        stand_in = {"mean": problem.mean, "last": learner.last_rate[numbers]}.get(self.missing)
        for setting in self.settings:
            risk = setting.risk_after(learner.learnt)
            try:
                paid = outcome(self.study.solve(problem, risk), numbers, now, stand_in)
            except Infeasible as error:
                self.infeasible = error
                self.skipped.append(Skipped(label, "the routes known by then allowed no plan"))
                return
            if paid is None:
                self.skipped.append(Skipped(label, "no route of the plan had a rate"))
                continue
            estimated, rho = setting.correlation is None, risk.correlation
            figures = paid.budget, paid.mean, paid.cost, paid.held, paid.priced, paid.scaled_up
            setting.trials.append(Trial(label, risk.measure, estimated, rho, *figures))

    def failure(self) -> Exception:
        """Why no period could be tried."""
        last = self.skipped[-1]
        return self.infeasible or InputError(
            f"{self.study.history.label}: no period could be tested. In the last, {last.period}, "
            f"{last.reason}. Try a longer --period"
        )
