"""A Solver model as sites and the routes between them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from surehaul.reading.solver_models.formulas.references import Spot
from surehaul.reading.solver_models.program import Figure, Row, Variable

# The dummy sites that a reading may add.
UNMET, UNUSED, SURPLUS = "Unmet demand", "Unused supply", "Surplus"


@dataclass(eq=False)
class Site:
    """Its row limits what it sends less what it receives, once the network has a direction."""

    row: Row
    name: str = ""
    name_spot: Spot | None = None
    limits: list[Row] = field(default_factory=list)  # on one side of a hub
    gate: Variable | None = None
    throughput: Figure | None = None
    cost: Figure | None = None  # of each unit that it supplies or, in a hub, passes on
    charges: list[tuple[float, list[Variable]]] = field(default_factory=list)  # its parts
    sends: list[Variable] = field(init=False, default_factory=list)
    receives: list[Variable] = field(init=False, default_factory=list)
    made_up: bool = False

    @property
    def is_hub(self) -> bool:
        return bool(self.sends and self.receives)

    @property
    def most(self) -> float:
        """Its supply, or minus its demand."""
        return self.row.high.value

    @property
    def least(self) -> float:
        return self.row.low.value

    def sides(self) -> list[list[Variable]]:
        """The variables of weight 1, and those of weight -1."""
        weights = self.row.weights
        return [[each for each in weights if weights[each] == sign] for sign in (1, -1)]


@dataclass(eq=False)
class Network:
    sites: list[Site]
    routes: list[Variable]
    tail: dict[Variable, Site] = field(default_factory=dict)
    head: dict[Variable, Site] = field(default_factory=dict)
    modes: dict[Variable, str] = field(default_factory=dict)

    def join(self, route: Variable, site: Site, sign: float) -> None:
        site.row.weights[route] = sign
        (site.sends if sign > 0 else site.receives).append(route)
        (self.tail if sign > 0 else self.head)[route] = site

    def add_site(self, name: str, at: Figure, least: float = -math.inf) -> Site:
        """One that the model has no constraint for, and that may send out, net, up to `at`."""
        site = Site(Row({}, Figure(least, at.spot), at, at.spot, ""), name, made_up=True)
        self.sites.append(site)
        return site


def exact_sum(values: Iterable[float]) -> float:
    """As on paper, so that 0.1 and 0.2 balance 0.3."""
    return float(sum(Decimal(repr(float(value))) for value in values))
