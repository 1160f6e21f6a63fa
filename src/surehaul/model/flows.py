"""What follows from the lots on a problem's routes and links: each site's total, and the costs.

`links` is a table with a row for each kind of link in `model.graph`, and a column for each hub.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from surehaul.base.arrays import Indexes, Ints, Mask, frozen
from surehaul.base.lots import as_quantity
from surehaul.model.graph import KEEP, OWN, PASS, STOCK
from surehaul.model.problem import Problem

NO_LINKS: Ints = frozen(np.zeros((4, 0), np.int64))


class Costs(NamedTuple):
    """The parts of a plan's expected cost."""

    freight: float
    site: float  # for each unit supplied or passed on
    fixed: float


def route_totals(problem: Problem, routes: Indexes, lots: NDArray[Any]) -> tuple[Any, Any]:
    """The lots on routes from each origin, and to each destination. Parts of lots stay floats."""
    lots = lots if lots.dtype.kind == "f" else lots.astype(np.int64, copy=False)
    sent = np.zeros(len(problem.origins), lots.dtype)
    received = np.zeros(len(problem.destinations), lots.dtype)
    np.add.at(sent, problem.route_origin[routes], lots)
    np.add.at(received, problem.route_destination[routes], lots)
    return sent, received


def usual_links(problem: Problem, routes: Indexes, lots: NDArray[Any], allowances: Ints) -> Any:
    """Links for a plan that states only its routes, with sites held to these allowances.

    A hub with stock meets its need from what arrives first, which passes on the least. What a hub
    sends beyond what it receives counts as its stock, and what it does not pass on as kept.
    """
    sent, received = route_totals(problem, routes, lots)
    sent, received = sent[problem.hub_origin], received[problem.hub_destination]
    stocked = problem.max_supply[problem.hub_origin] > 0
    need = -allowances[len(problem.origins) + problem.hub_destination] * stocked
    passed = np.clip(received - need, 0, sent)
    kept = received - passed
    return np.array([passed, sent - passed, kept, np.maximum(need - kept, 0)])


def net_lots(problem: Problem, routes: Indexes, lots: NDArray[Any], links: Ints = NO_LINKS) -> Ints:
    """The lots that each site sends out net: origins, then destinations (which are negative)."""
    sent, received = route_totals(problem, routes, lots.astype(np.int64, copy=False))
    sent[problem.hub_origin] = links[STOCK] + links[OWN]
    received[problem.hub_destination] = links[KEEP] + links[OWN]
    return np.concatenate([sent, -received])


def open_gates(problem: Problem, routes: Indexes, links: NDArray[Any]) -> Mask:
    """Which of `problem.graph.gates` are open."""
    graph = problem.graph
    ships = np.zeros(graph.nodes, bool)
    ships[graph.tail[routes]] = True
    ships[problem.hub_origin] = links[STOCK] + links[OWN] > 0
    return graph.gates.kept | ships[graph.gates.node]


def costs_of(problem: Problem, routes: Indexes, lots: NDArray[Any], links: NDArray[Any]) -> Costs:
    unit = problem.unit
    freight = float((problem.mean[routes] * (lots if unit == 1 else as_quantity(lots, unit))).sum())
    if not problem.has_site_costs:
        return Costs(freight, 0.0, 0.0)
    supplied = route_totals(problem, routes, lots)[0].astype(np.float64)
    supplied[problem.hub_origin] = links[STOCK] + links[OWN]
    site = (problem.supply_cost * as_quantity(supplied, unit)).sum()
    site += (problem.hub_cost * as_quantity(links[PASS], unit)).sum()
    fixed = problem.graph.gates.cost[open_gates(problem, routes, links)].sum()
    return Costs(freight, float(site), float(fixed))
