"""The network that some periods of a history describe."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from surehaul.base.arrays import Floats, Ints
from surehaul.history.forecast import Forecast
from surehaul.history.shipments import History
from surehaul.history.volumes import typical_volumes
from surehaul.model.problem import Problem


@dataclass(frozen=True, eq=False)
class Network:
    history: History
    forecast: Forecast  # of the routes that are kept
    flow: Floats  # a period's mean quantity, by route of the history: 0 if it is too thin to keep

    @cached_property
    def origin(self) -> Ints:
        return self.history.route_origin[self.forecast.routes]

    @cached_property
    def destination(self) -> Ints:
        return self.history.route_destination[self.forecast.routes]

    def volumes(self, headroom: float, routes: Ints) -> tuple[Floats, Floats]:
        """A period's supply and demand on these routes, for every site of the history."""
        history = self.history
        return typical_volumes(
            (history.route_origin[routes], len(history.origins)),
            (history.route_destination[routes], len(history.destinations)),
            self.flow[routes],
            headroom,
            history.whole_quantities,
        )

    def route_columns(self) -> dict[str, Any]:
        """The arguments of `Problem` for the routes, but for their ends."""
        history, forecast = self.history, self.forecast
        modes = history.route_mode[forecast.routes] if history.modes else None
        return {
            "mean": forecast.mean,
            "sd": forecast.sd,
            "modes": history.modes,
            "route_mode": modes,
        }

    def problem(self, headroom: float) -> Problem:
        """With derived supply and demand, for the sites that have a route."""
        supply, demand = self.volumes(headroom, self.forecast.routes)
        origins, route_origin = np.unique(self.origin, return_inverse=True)
        destinations, route_destination = np.unique(self.destination, return_inverse=True)
        return Problem(
            origins=[self.history.origins[site] for site in origins],
            destinations=[self.history.destinations[site] for site in destinations],
            supply=supply[origins],
            demand=demand[destinations],
            route_origin=route_origin,
            route_destination=route_destination,
            **self.route_columns(),
        )
