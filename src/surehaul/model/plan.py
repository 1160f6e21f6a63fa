"""One shipment plan, with its figures. `results.plan.Plan` adds the ways to show it."""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from surehaul.base.arrays import Floats, Indexes, Ints
from surehaul.base.lots import amounts, as_quantity
from surehaul.base.text import money_text, satisfaction_text
from surehaul.model.flows import NO_LINKS, Costs, costs_of, net_lots, open_gates, route_totals
from surehaul.model.graph import PASS
from surehaul.model.problem import Problem
from surehaul.model.question import Claim
from surehaul.model.risk import Risk

OPTIMAL_GAP = 1e-9


class Shipment(NamedTuple):
    origin: str
    destination: str
    quantity: float  # an int when the unit is whole


class SiteUse(NamedTuple):
    """What one site ships or receives, against its supply or demand."""

    role: str  # "origin" or "destination"
    site: str
    target: float  # its supply or demand
    quantity: float
    strain: float  # how far an origin is stretched, or a destination is short
    satisfaction: float


class HubUse(NamedTuple):
    """What one hub passes on, against its throughput (inf for none)."""

    hub: str
    throughput: float
    passed: float
    received: float  # on routes, its own need included
    sent: float  # on routes, its own stock included


@dataclass(frozen=True, eq=False, repr=False)
class BarePlan:
    """No plan of this one's level has a budget under `budget * (1 - gap)`."""

    problem: Problem
    risk: Risk
    routes: Indexes  # the routes used, ascending, as indexes into the problem's columns
    lots: NDArray[np.unsignedinteger[Any]]  # on each of them, in the narrowest type that fits
    mean: float
    sd: float
    budget: float
    preference: float
    exact_satisfaction: Fraction
    gap: float
    prices: Floats  # the solver's price of a unit at each node of `problem.graph`
    claim: Claim | None = None  # set when the plan is a result by itself, from `solve`
    links: Ints = field(default_factory=lambda: NO_LINKS)  # the lots within hubs: see `model.flows`

    @property
    def status(self) -> str:
        return "optimal" if self.gap <= OPTIMAL_GAP else "feasible"

    @property
    def satisfaction(self) -> float:
        return float(self.exact_satisfaction)

    @property
    def quantities(self) -> Floats:
        """The quantity on each of `routes`."""
        return as_quantity(self.lots, self.problem.unit)

    @property
    def shipments(self) -> list[Shipment]:
        labels = self.problem.route_labels(self.routes)
        quantities = amounts(self.lots, self.problem.unit)
        return list(map(Shipment, labels["origin"], labels["destination"], quantities))

    @property
    def modes(self) -> list[str]:
        """The mode of each of `shipments`; "" where a route has none."""
        return self.problem.route_labels(self.routes).get("mode", [""] * len(self.routes))

    @property
    def net_lots(self) -> Ints:
        """What each site sends out net: origins, then destinations (which are negative)."""
        return net_lots(self.problem, self.routes, self.lots, self.links)

    @property
    def costs(self) -> Costs:
        """`mean`, split into `freight`, `site` and `fixed` costs."""
        return costs_of(self.problem, self.routes, self.lots, self.links)

    @property
    def open_sites(self) -> list[str]:
        """Of the sites to choose among, those that ship anything or are kept open."""
        is_open = open_gates(self.problem, self.routes, self.links)
        return list(dict.fromkeys(compress(self.problem.graph.gates.names, is_open)))

    @property
    def hub_use(self) -> list[HubUse]:
        problem = self.problem
        sent, received = route_totals(problem, self.routes, self.lots)
        lots = [self.links[PASS], received[problem.hub_destination], sent[problem.hub_origin]]
        quantities = as_quantity(np.array(lots), problem.unit).tolist()
        return list(map(HubUse, problem.hubs, problem.throughput.tolist(), *quantities))

    @property
    def site_use(self) -> list[SiteUse]:
        """Origins first, then destinations. A hub is among them only for its stock or its need."""
        problem = self.problem
        sent = as_quantity(self.net_lots, problem.unit)
        ideal = np.concatenate([problem.supply, -problem.demand])
        span = np.concatenate([problem.max_supply, -problem.min_demand]) - ideal
        # Rounding drops the noise that subtracting decimals leaves.
        strain = np.where(span > 0, np.maximum(sent - ideal, 0.0), 0.0).round(9)
        satisfaction = np.maximum(1 - strain / np.where(span > 0, span, 1.0), 0.0)
        roles = ["origin"] * len(problem.origins) + ["destination"] * len(problem.destinations)
        figures = np.column_stack([np.abs(ideal), np.abs(sent), strain, satisfaction]).tolist()
        sites = problem.origins + problem.destinations
        rows = compress(zip(roles, sites, figures, strict=True), ~problem.relays_only)
        return [SiteUse(role, site, *row) for role, site, row in rows]

    def chance_within(self, budget: float) -> float:
        """The chance that this plan costs `budget` or less, under its risk settings."""
        if self.sd == 0:
            return float(self.mean <= budget * (1 + OPTIMAL_GAP))
        return self.risk.chance((budget - self.mean) / self.sd)

    def to_matrix(self) -> NDArray[Any]:
        """Quantities, origins by destinations, over all modes: integers when the unit is whole."""
        problem = self.problem
        quantities = self.quantities
        whole = problem.unit.is_integer() and quantities.max(initial=0) < 2**63
        shape = len(problem.origins), len(problem.destinations)
        matrix = np.zeros(shape, np.int64 if whole else np.float64)
        cells = problem.route_origin[self.routes], problem.route_destination[self.routes]
        np.add.at(matrix, cells, quantities.astype(matrix.dtype))
        return matrix

    @property
    def risk_shares(self) -> Floats:
        """Each shipment's covariance with the whole plan, as a share. All 0 if cost is certain."""
        spreads, correlation = self.problem.sd[self.routes] * self.quantities, self.risk.correlation
        parts = spreads * ((1 - correlation) * spreads + correlation * spreads.sum())
        shares: Floats = parts / (parts.sum() or 1.0)
        return shares

    def __repr__(self) -> str:
        rigid = self.problem.site_limits.rigid
        satisfaction = "" if rigid else f", satisfaction {satisfaction_text(self.satisfaction)}"
        return (
            f"<Plan: budget {money_text(self.budget)}, preference {self.preference:g}"
            f"{satisfaction}, {self.status}>"
        )
