"""The result of a backtest: how often each setting's budget held."""

import math
from dataclasses import asdict, dataclass
from statistics import NormalDist, fmean
from typing import Any, NamedTuple

from surehaul.display.frames import data_frame
from surehaul.history.shipments import History
from surehaul.model.risk import Risk
from surehaul.wording.record import LEAST_PRICED, priced_caution


class Trial(NamedTuple):
    """One setting's plan for one period, priced at that period's rates."""

    period: str
    risk: str
    estimated: bool  # whether the correlation came from the periods before
    correlation: float
    budget: float
    mean: float
    cost: float
    held: bool
    priced: float  # the share of the plan's quantity that had a real rate
    scaled_up: float  # the part of `cost` at rates that were paid on under a tenth as much


class Skipped(NamedTuple):
    period: str
    reason: str


@dataclass(frozen=True)
class Coverage:
    """One setting's record. Shares are None if it was never tried."""

    risk: str
    correlation: float | None  # None if estimated afresh for each period
    periods: int
    held: int
    promised: float  # how often the budget holds if the model is right; a floor under "any"
    share: float | None = None
    low: float | None = None  # Wilson's 95% interval for the share
    high: float | None = None
    budget_over_cost: float | None = None  # the sum of the budgets over the sum of the costs
    priced: float | None = None  # the mean over periods
    scaled_up: float | None = None  # as a share of all the cost
    loss: float | None = None  # the mean pinball loss over cost: it counts padding and misses
    verdict: str | None = None  # "as promised", or beyond sampling error "too seldom", "too often"
    deciding_period: str | None = None  # one that has over half of the cost or of the budgets

    @classmethod
    def of(cls, risk: Risk, correlation: float | None, trials: list[Trial]) -> "Coverage":
        count, held = len(trials), sum(trial.held for trial in trials)
        promised = risk.chance(risk.multiplier) if risk.measure == "cvar" else risk.confidence
        if not count:
            return cls(risk.measure, correlation, 0, 0, promised)
        cost = math.fsum(trial.cost for trial in trials)
        return cls(
            risk.measure,
            correlation,
            count,
            held,
            promised,
            held / count,
            *wilson_interval(held, count),
            budget_over_cost=math.fsum(trial.budget for trial in trials) / cost if cost else None,
            priced=math.fsum(trial.priced for trial in trials) / count,
            scaled_up=math.fsum(trial.scaled_up for trial in trials) / cost if cost else None,
            loss=_loss(trials, risk.confidence),
            verdict=_verdict(held, count, promised, floor=risk.measure == "any"),
            deciding_period=_deciding_period(trials),
        )


def _loss(trials: list[Trial], confidence: float) -> float | None:
    overruns = [1 - trial.budget / trial.cost for trial in trials if trial.cost]
    losses = [max(confidence * overrun, (confidence - 1) * overrun) for overrun in overruns]
    return fmean(losses) if losses else None


def _verdict(held: int, count: int, promised: float, floor: bool) -> str:
    """An exact binomial test, at 2.5% on each side."""

    def chance_of(times: int) -> float:
        ways = math.lgamma(count + 1) - math.lgamma(times + 1) - math.lgamma(count - times + 1)
        misses = (count - times) * math.log(max(1 - promised, 1e-300))
        return math.exp(ways + times * math.log(promised) + misses)

    if math.fsum(map(chance_of, range(held + 1))) < 0.025:
        return "too seldom"
    wide = not floor and math.fsum(map(chance_of, range(held, count + 1))) < 0.025
    return "too often" if wide else "as promised"


def _deciding_period(trials: list[Trial]) -> str | None:
    for figures in ([trial.cost for trial in trials], [trial.budget for trial in trials]):
        if len(trials) > 2 and 2 * max(figures) > sum(figures):
            return trials[figures.index(max(figures))].period
    return None


def wilson_interval(held: int, count: int) -> tuple[float, float]:
    z = NormalDist().inv_cdf(0.975)
    centre = (held + z * z / 2) / (count + z * z)
    reach = z * math.sqrt(held * (count - held) / count + z * z / 4) / (count + z * z)
    return (centre - reach if held else 0.0), (centre + reach if held < count else 1.0)


@dataclass(frozen=True, eq=False, repr=False)
class Backtest:
    confidence: float
    missing: str  # how shipments on routes with no rate in a period were priced
    warm_up: int
    settings: tuple[Coverage, ...]
    trials: tuple[Trial, ...]
    skipped: tuple[Skipped, ...]  # periods in which at least one setting could not be tried
    notes: tuple[str, ...]
    _history: History
    _given: tuple[str, ...]

    @property
    def cautions(self) -> tuple[str, ...]:
        """Why the figures say less than they seem to."""
        priced = min(setting.priced for setting in self.settings if setting.priced is not None)
        said = [priced_caution(priced)] if priced < LEAST_PRICED else []
        for period in dict.fromkeys(setting.deciding_period for setting in self.settings):
            if period:
                said.append(
                    f"{period} alone has over half of a setting's costs or budgets, so it decides "
                    "that setting's budget / cost. Go by the loss."
                )
        return tuple(said)

    def to_frame(self, library: str = "pandas") -> Any:
        """One row for each period and setting, as a "pandas", "polars" or "pyarrow" table."""
        columns = {name: [getattr(trial, name) for trial in self.trials] for name in Trial._fields}
        return data_frame(columns, library, Trial.__annotations__)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "format": 1,
            "confidence": self.confidence,
            **self._history.account(),
            "warm_up": self.warm_up,
            "periods": len({trial.period for trial in self.trials}),
            **{
                side: "given" if side in self._given else "derived" for side in ("supply", "demand")
            },
            "missing": self.missing,
            "settings": [asdict(coverage) for coverage in self.settings],
            "cautions": list(self.cautions),
            "skipped": [skipped._asdict() for skipped in self.skipped],
            "trials": [trial._asdict() for trial in self.trials],
        }

    def __repr__(self) -> str:
        periods = len({trial.period for trial in self.trials})
        return f"<Backtest: {len(self.settings)} settings over {periods:,} periods>"
