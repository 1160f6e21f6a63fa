"""The columns of a problem, described once for its checks, its fingerprint and its files."""

from typing import NamedTuple

import numpy as np

from surehaul.base.arrays import Floats, Indexes
from surehaul.base.lots import RouteLots
from surehaul.base.text import printable
from surehaul.model.satisfaction import SiteLimits


class Figure(NamedTuple):
    """A column of numbers. Where it says nothing, it holds `default`, or equals that column."""

    name: str
    table: str
    default: float | str
    meaning: str
    blank: bool = False  # whether NaN stands for the default, and files leave that out


# Fingerprints follow this order, so these keep theirs.
FIGURES = (
    Figure("supply", "supply", 0.0, "The most that it ships in the ordinary way."),
    Figure("max_supply", "supply", "supply",
           "Optional. The most that it ships when stretched; blank if it cannot be.", True),
    Figure("demand", "demand", 0.0, "What it needs."),
    Figure("min_demand", "demand", "demand",
           "Optional. The least that it accepts in a shortage; blank if it needs all.", True),
    Figure("mean", "routes", 0.0, "The expected cost of shipping one unit."),
    Figure("sd", "routes", 0.0, "Optional. The standard deviation of that cost between planning "
           "periods; 0 for a fixed rate."),
    Figure("preference", "routes", 1.0, "Optional. How well you like the route, up to 1, such as "
           "its on-time share. 0 closes it."),
    Figure("capacity", "routes", np.inf,
           "Optional. The most that it can carry; blank for no limit.", True),
    Figure("minimum", "routes", 0.0,
           "Optional. The least that it must carry; blank for none.", True),
)  # fmt: skip


class ProblemColumns:
    origins: tuple[str, ...]
    destinations: tuple[str, ...]
    supply: Floats
    max_supply: Floats
    demand: Floats
    min_demand: Floats
    route_origin: Indexes
    route_destination: Indexes
    mean: Floats
    sd: Floats
    preference: Floats
    capacity: Floats
    minimum: Floats
    origin_coordinates: Floats | None
    destination_coordinates: Floats | None
    unit: float
    notes: tuple[str, ...]  # what was understood, assumed or rounded
    route_lots: RouteLots
    site_limits: SiteLimits

    def default(self, figure: Figure) -> Floats | float:
        default = figure.default
        return getattr(self, default) if isinstance(default, str) else default

    def route_labels(self, routes: Indexes) -> dict[str, list[str]]:
        """The columns that tell these routes apart, in every output."""
        return {
            "origin": [self.origins[site] for site in self.route_origin[routes].tolist()],
            "destination": [
                self.destinations[site] for site in self.route_destination[routes].tolist()
            ],
        }

    def route_name(self, route: int) -> str:
        origin = self.origins[self.route_origin[route]]
        return printable(f"{origin} → {self.destinations[self.route_destination[route]]}")
