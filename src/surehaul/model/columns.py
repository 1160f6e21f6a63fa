"""The columns of a problem, described once for its checks, its fingerprint and its files."""

from typing import NamedTuple

import numpy as np

from surehaul.base.arrays import Floats, Indexes, Mask
from surehaul.base.lots import RouteLots
from surehaul.base.text import printable
from surehaul.model.learnt import Learnt
from surehaul.model.satisfaction import SiteLimits


class Figure(NamedTuple):
    """A column of numbers. Where it says nothing, it holds `default`, or equals that column."""

    name: str
    table: str
    default: float | str
    meaning: str
    blank: bool = False  # whether NaN stands for the default, and files leave that out

    @property
    def heading(self) -> str:
        """Its name in its own table."""
        return self.name.removeprefix("hub_").removeprefix("supply_")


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
    Figure("supply_cost", "supply", 0.0, "Optional. Paid for each unit that it supplies.", True),
    Figure("fixed_cost", "supply", 0.0, "Optional. Paid once if it supplies anything.", True),
    Figure("throughput", "hubs", np.inf,
           "Optional. The most that it passes on; blank for no limit.", True),
    Figure("hub_cost", "hubs", 0.0, "Optional. Paid for each unit that it passes on.", True),
    Figure("hub_fixed_cost", "hubs", 0.0, "Optional. Paid once if it ships anything.", True),
)  # fmt: skip


class ProblemColumns:
    """A hub is listed among the origins and the destinations too, with its stock and need."""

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
    modes: tuple[str, ...]  # empty if routes have none
    route_mode: Indexes  # likewise
    supply_cost: Floats
    fixed_cost: Floats
    hubs: tuple[str, ...]
    hub_origin: Indexes  # each hub's place among the origins
    hub_destination: Indexes
    throughput: Floats
    hub_cost: Floats
    hub_fixed_cost: Floats
    keep_open: tuple[str, ...]  # sites that pay their fixed cost even if they ship nothing
    closed: tuple[str, ...]  # sites that ship nothing
    most_open: int | None
    learnt: Learnt | None  # from the history that the rates were estimated on
    origin_coordinates: Floats | None
    destination_coordinates: Floats | None
    unit: float
    notes: tuple[str, ...]  # what was understood, assumed or rounded
    route_lots: RouteLots
    site_limits: SiteLimits

    def default(self, figure: Figure) -> Floats | float:
        default = figure.default
        return getattr(self, default) if isinstance(default, str) else default

    @property
    def relays_only(self) -> Mask:
        """Over origins, then destinations: the entries of hubs that have no stock, or no need."""
        idle = np.zeros(len(self.origins) + len(self.destinations), bool)
        idle[self.hub_origin] = self.max_supply[self.hub_origin] == 0
        idle[len(self.origins) + self.hub_destination] = self.demand[self.hub_destination] == 0
        return idle

    def route_labels(self, routes: Indexes) -> dict[str, list[str]]:
        """The columns that tell these routes apart, in every output."""
        labels = {"origin": self.route_origin, "destination": self.route_destination}
        labels |= {"mode": self.route_mode} if self.modes else {}
        return {
            label: list(map(getattr(self, f"{label}s").__getitem__, codes[routes].tolist()))
            for label, codes in labels.items()
        }

    def route_name(self, route: int) -> str:
        origin = self.origins[self.route_origin[route]]
        mode = self.modes[self.route_mode[route]] if self.modes else ""
        ends = f"{origin} → {self.destinations[self.route_destination[route]]}"
        return printable(f"{ends} by {mode}" if mode else ends)
