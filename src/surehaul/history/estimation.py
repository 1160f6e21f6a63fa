"""Turns a shipment history into a routes table."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from surehaul.base.arrays import Floats
from surehaul.base.errors import InputError
from surehaul.display.frames import Columns, data_frame
from surehaul.history.cautions import cautions
from surehaul.history.forecast import Observed, forecast
from surehaul.history.learning import Learner, Study
from surehaul.history.network import Network
from surehaul.history.options import EstimateOptions, taking
from surehaul.history.periods import period_label
from surehaul.history.rates import PeriodRates
from surehaul.history.residuals import Shape, shape
from surehaul.history.scores import preferences
from surehaul.history.shipments import LeftOut
from surehaul.history.volumes import checked_headroom
from surehaul.model.learnt import Learnt
from surehaul.model.problem import Problem
from surehaul.model.risk import settle_risk
from surehaul.wording.record import record_cautions, record_words

_TYPES = {"origin": str, "destination": str, "mode": str, "observations": int, "shipments": int}


class RouteEstimate(NamedTuple):
    origin: str
    destination: str
    mean: float
    sd: float
    preference: float | None  # None unless asked for
    observations: int  # periods with a shipment; without dates, shipments
    shipments: int
    observed_mean: float  # the route's own figures, before any shrinkage
    observed_sd: float | None


@dataclass(frozen=True, eq=False, repr=False)
class Estimate:
    """`routes` forecasts the next period. `cautions` say where the history strains the model."""

    routes: tuple[RouteEstimate, ...]
    cautions: tuple[str, ...]
    notes: tuple[str, ...]  # how the history was read
    _study: Study
    _network: Network
    _rates: PeriodRates  # that were learnt from
    _learnt: Learnt | None
    _shape: Shape | None

    @property
    def correlation(self) -> float | None:
        """The value to plan with. None if the history cannot tell."""
        measured = self._network.forecast.correlation
        return None if measured is None else measured.value

    @property
    def modes(self) -> tuple[str, ...]:
        """The mode of each of `routes`. Empty if the history tells none."""
        history, routes = self._network.history, self._network.forecast.routes
        return (
            tuple(history.modes[at] for at in history.route_mode[routes]) if history.modes else ()
        )

    @property
    def rows_used(self) -> int:
        return self._network.history.rows_used

    @property
    def left_out(self) -> tuple[LeftOut, ...]:
        """Each row that could not be used, with its place and the reason."""
        return self._network.history.left_out

    def problem(self, headroom: float | None = None) -> Problem:
        """These routes and what was learnt, with the supply and demand that were given.

        Otherwise demand is an average period's, and supply `headroom` times an average period's.
        """
        study = self._study
        if study.history.period is None and (study.sites is None or len(study.sites.given) < 2):
            raise InputError("supply and demand for one period need dates: give --date COLUMN")
        headroom = study.options.headroom if headroom is None else checked_headroom(headroom)
        problem = study.pose(self._network, headroom)
        total = float(problem.mean.sum() + problem.sd.sum())
        return problem.replacing(
            preference=self._columns().get("preference"),
            learnt=self._learnt and replace(self._learnt, rates_total=float(f"{total:.9g}")),
            notes=problem.notes,
        )

    def to_frame(self, library: str = "pandas") -> Any:
        """The routes, as a "pandas", "polars" or "pyarrow" table."""
        return data_frame(self._columns(), library, _TYPES)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        history, periods = self._network.history, self._rates.periods.tolist()
        correlation, columns = self._network.forecast.correlation, self._columns()
        ends = [history.period and period_label(periods[at], history.period) for at in (0, -1)]
        return {
            "format": 1,
            **history.account(),
            "periods": len(periods) if history.period else None,
            "first_period": ends[0],
            "last_period": ends[1],
            "forecast": self._network.forecast.method,
            "record": self._learnt and _record(self._learnt),
            "correlation": self.correlation,
            "correlation_error": None if correlation is None else correlation.error,
            "skewness": self._shape and self._shape.skewness.value,
            "excess_kurtosis": self._shape and self._shape.excess_kurtosis.value,
            "far_from_normal": self._shape and self._shape.far_from_normal,
            "cautions": list(self.cautions),
            "routes": [
                dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
            ],
        }

    def _columns(self) -> Columns:
        columns = dict(
            zip(RouteEstimate._fields, map(list, zip(*self.routes, strict=True)), strict=True)
        )
        if self.routes[0].preference is None:
            del columns["preference"]
        if modes := self.modes:
            columns = {"origin": [], "destination": [], "mode": list(modes)} | columns
        return columns

    def _volumes(self) -> list[float]:
        """All that each of `routes` carried."""
        carried = self._rates.route_sums(self._rates.quantity)
        return list(carried[self._network.forecast.routes])

    def __repr__(self) -> str:
        return f"<Estimate: {len(self.routes):,} routes from {self.rows_used:,} shipments>"


@taking(EstimateOptions)
def estimate(options: EstimateOptions) -> Estimate:
    """Each route's mean and sd in the next period, from a file or data frame of past shipments.

    `origin` to `date` name columns; `rate`, a cost per unit, may stand in for `total_cost`, and
    `lane` for both ends. `period` is "day", "week", "month" (the default), "quarter" or "year",
    and `date_order` ("dmy", "mdy" or "ymd") settles dates such as 01/02/2025. One of the columns
    `due_date`, `on_time` and `rating` gives preferences. `window` keeps only the last so many
    periods, and `min_periods` only the routes that shipped in so many.

    With dates, it plans for each past period in turn, to learn how wide a budget must be.
    `supply` and `demand` are tables for one period; either that is not given is derived.
    `on_progress` hears of the periods done and their share, and `on_compile` of a compilation.
    """
    study = Study.of(options)
    history, rates, learnt = study.history, study.history.rates, None
    if history.period:
        periods = study.recent(rates.by_period())
        rates = rates.where(rates.period >= periods[0].period[0])
    if rates.periods_by_route.max() < options.min_periods:
        raise InputError(
            f"--min-periods {options.min_periods} leaves no route: the most that any has is "
            f"{rates.periods_by_route.max()}"
        )
    if history.period:
        learner = Learner(study, scoring=True)
        for now in study.reporting(periods):
            learner.add(now)
        network, learnt = learner.network, learner.learnt
    else:
        network = study.network(forecast(rates), rates.periods_by_route, np.ones(rates.route_count))
    if not len(network.forecast.routes):
        raise InputError("--window and --min-periods leave no route between the sites given")
    found = network.forecast
    found = replace(found, mean=_rounded(found.mean), sd=_rounded(found.sd))
    network, form = replace(network, forecast=found), shape(rates)
    said = cautions(network, rates, form) + record_cautions(settle_risk(learnt))
    notes = (*study.notes, *_unused_notes(network, rates, options.min_periods))
    return Estimate(
        _routes(network, rates), tuple(said), notes, study, network, rates, learnt, form
    )


def _record(learnt: Learnt) -> dict[str, Any]:
    risk = settle_risk(learnt)
    figures = {"confidence": risk.confidence, "multiplier": risk.multiplier}
    return {**figures, **learnt.record(risk.confidence)._asdict(), "words": record_words(risk)}


def _routes(network: Network, rates: PeriodRates) -> tuple[RouteEstimate, ...]:
    history, found, observed = network.history, network.forecast, Observed.of(rates)
    kept = np.searchsorted(observed.routes, found.routes)
    liked: list[Any] = [None] * len(found.routes)
    if history.scores is not None:
        recent = history.shipment_period >= rates.period.min()
        scored = history.shipment_route[recent], history.scores[recent]
        liked = preferences(*scored, rates.route_count)[found.routes].tolist()
    return tuple(
        map(
            RouteEstimate,
            (history.origins[site] for site in network.origin.tolist()),
            (history.destinations[site] for site in network.destination.tolist()),
            found.mean.tolist(),
            found.sd.tolist(),
            liked,
            rates.periods_by_route[found.routes].tolist(),
            map(int, rates.route_sums(rates.shipments)[found.routes]),
            _rounded(observed.mean[kept]).tolist(),
            (None if math.isnan(sd) else sd for sd in _rounded(observed.sd[kept]).tolist()),
        )
    )


def _rounded(figures: Floats) -> Floats:
    """Eight digits are more than any history supports, and spare a reader the rest."""
    return np.array([float(f"{figure:.8g}") for figure in figures.tolist()])


def _unused_notes(network: Network, rates: PeriodRates, fewest: int) -> list[str]:
    recent = int(rates.shipments.sum())
    seen = rates.periods_by_route
    thin, lost = (
        int(((seen > 0) & (seen < fewest)).sum()),
        rates.shipments[seen[rates.route] < fewest],
    )
    notes = []
    if old := network.history.rows_used - recent:
        notes.append(f"Usable rows before the --window, and so not counted: {old:,}.")
    if thin:
        notes.append(
            f"Routes dropped for having under {fewest} observations: {thin:,}, "
            f"with {lost.sum():,} of the usable rows."
        )
    return notes
