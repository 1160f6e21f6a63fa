"""Turns a shipment history into a routes table."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from surehaul.base.errors import InputError
from surehaul.display.frames import Columns, data_frame
from surehaul.history.cautions import cautions
from surehaul.history.network import Lookback, Network
from surehaul.history.options import DEFAULT_HEADROOM, EstimateOptions, taking
from surehaul.history.periods import period_label
from surehaul.history.reading import read_history
from surehaul.history.residuals import Shape, shape
from surehaul.history.scores import preferences
from surehaul.history.shipments import LeftOut
from surehaul.history.volumes import checked_headroom
from surehaul.model.problem import Problem

_TYPES = {"origin": str, "destination": str, "observations": int, "shipments": int}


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
    _network: Network
    _shape: Shape | None

    @property
    def correlation(self) -> float | None:
        """The value to plan with. None if the history cannot tell."""
        measured = self._network.forecast.correlation
        return None if measured is None else measured.value

    @property
    def rows_used(self) -> int:
        return self._network.history.rows_used

    @property
    def left_out(self) -> tuple[LeftOut, ...]:
        """Each row that could not be used, with its place and the reason."""
        return self._network.history.left_out

    def problem(self, headroom: float = DEFAULT_HEADROOM) -> Problem:
        """These routes, with an average period's demand and `headroom` times its supply."""
        if self._network.history.period is None:
            raise InputError("supply and demand for one period need dates: give --date COLUMN")
        columns = self._columns()
        return Problem(
            **self._network.site_columns(checked_headroom(headroom)),
            **{name: columns.get(name) for name in ("mean", "sd", "preference")},  # type: ignore[arg-type]
        )

    def to_frame(self, library: str = "pandas") -> Any:
        """The routes, as a "pandas", "polars" or "pyarrow" table."""
        return data_frame(self._columns(), library, _TYPES)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        history, periods = self._network.history, self._network.rates.periods.tolist()
        correlation, columns = self._network.forecast.correlation, self._columns()
        ends = [history.period and period_label(periods[at], history.period) for at in (0, -1)]
        return {
            "format": 1,
            **history.account(),
            "periods": len(periods) if history.period else None,
            "first_period": ends[0],
            "last_period": ends[1],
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
        return columns

    def __repr__(self) -> str:
        return f"<Estimate: {len(self.routes):,} routes from {self.rows_used:,} shipments>"


@taking(EstimateOptions)
def estimate(options: EstimateOptions) -> Estimate:
    """Each route's mean and sd in the next period, from a file or data frame of past shipments.

    `origin` to `date` name columns; `rate`, a cost per unit, may stand in for `total_cost`.
    `period` is "day", "week", "month" (the default), "quarter" or "year", and `date_order` ("dmy",
    "mdy" or "ymd") settles dates such as 01/02/2025. One of the columns `due_date`, `on_time` and
    `rating` gives preferences. `window` keeps only the last so many periods, and `min_periods`
    only the routes that shipped in so many.
    """
    lookback = Lookback(options.window, options.min_periods)
    if options.window is not None and options.date is None:
        raise InputError("--window needs --date COLUMN")
    shipments = read_history(options)
    network = Network.of(shipments, shipments.rates, lookback)
    if not len(network.forecast.routes):
        raise InputError(
            f"--min-periods {options.min_periods} leaves no route: the most that any has is "
            f"{network.rates.periods_by_route.max()}"
        )
    form = shape(network.rates)
    notes = (*shipments.notes, *_unused_notes(network, lookback))
    return Estimate(_routes(network), tuple(cautions(network, form)), notes, network, form)


def _routes(network: Network) -> tuple[RouteEstimate, ...]:
    history, rates, forecast = network.history, network.rates, network.forecast
    liked: list[Any] = [None] * len(forecast.routes)
    if history.scores is not None:
        recent = history.shipment_period >= rates.period.min()
        scored = history.shipment_route[recent], history.scores[recent]
        liked = preferences(*scored, rates.route_count)[forecast.routes].tolist()
    return tuple(
        map(
            RouteEstimate,
            (history.origins[site] for site in network.origin.tolist()),
            (history.destinations[site] for site in network.destination.tolist()),
            map(_rounded, forecast.mean),
            map(_rounded, forecast.sd),
            liked,
            rates.periods_by_route[forecast.routes].tolist(),
            map(int, rates.route_sums(rates.shipments)[forecast.routes]),
            map(_rounded, forecast.observed_mean),
            (None if math.isnan(sd) else _rounded(sd) for sd in forecast.observed_sd),
        )
    )


def _rounded(figure: float) -> float:
    """Eight digits are more than any history supports, and spare a reader the rest."""
    return float(f"{figure:.8g}")


def _unused_notes(network: Network, lookback: Lookback) -> list[str]:
    recent = int(network.rates.shipments.sum())
    kept = int(network.rates.route_sums(network.rates.shipments)[network.forecast.routes].sum())
    thin = int((network.rates.periods_by_route > 0).sum()) - len(network.forecast.routes)
    notes = []
    if old := network.history.rows_used - recent:
        notes.append(f"Usable rows before the --window, and so not counted: {old:,}.")
    if thin:
        notes.append(
            f"Routes dropped for having under {lookback.min_periods} observations: {thin:,}, "
            f"with {recent - kept:,} of the usable rows."
        )
    return notes
