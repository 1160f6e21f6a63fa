"""Estimates what one more lot is worth, from a plan's prices and the cheapest way to reroute it.

Prices alone are not enough: where limits bind exactly, as when supply equals demand, a whole range
of them fits the plan. They do make every rerouting cost non-negative, so that the search for
cheapest paths ends even though the costs of single lots do not quite add up.
"""

from typing import NamedTuple

import numpy as np

from surehaul.base.arrays import Floats, Indexes, Ints
from surehaul.base.lots import in_lots, limit_lots
from surehaul.model.flows import open_gates
from surehaul.model.graph import KEEP, PASS
from surehaul.results.plan import Plan


class _Moves(NamedTuple):
    """The ways to move one lot, as arcs between the nodes of the problem's graph."""

    tails: Indexes
    heads: Indexes
    costs: Floats

    def distances(self, start: Floats) -> Floats:
        distance = start.copy()
        improved = np.isfinite(distance)
        while improved.any():
            arcs = np.flatnonzero(improved[self.tails])
            before = distance.copy()
            np.minimum.at(distance, self.heads[arcs], before[self.tails[arcs]] + self.costs[arcs])
            improved = distance < before
        return distance


def estimated_changes(plan: Plan, limits: Ints) -> Floats:
    """For one more lot at each site, and then of each hub's throughput. `limits` are the sites'."""
    problem, graph, prices = plan.problem, plan.problem.graph, plan.prices
    m, sites = len(problem.origins), graph.sites
    tails, heads, costs = _moves(plan)
    moves = _Moves(tails, heads, np.maximum(costs + prices[tails] - prices[heads], 0.0))
    spare = np.zeros(graph.nodes, bool)
    spare[:sites] = plan.net_lots < limits
    to_serve = moves.distances(np.where(spare, -prices, np.inf)) + prices
    ends = np.where(np.arange(graph.nodes) < sites, prices, np.inf)
    to_relieve = _Moves(heads, tails, moves.costs).distances(ends) - prices

    change = np.maximum(to_serve[:sites], 0.0)
    change[:m] = np.where(spare, 0.0, to_relieve)[:m]
    # A hub that needs one more lot may also keep one more.
    needs = m + problem.hub_destination
    full = plan.links[KEEP] == np.ceil(in_lots(problem.demand[needs - m], problem.unit)[0])
    full &= -limits[needs] >= plan.links[KEEP]
    change[needs] = np.minimum(change[needs], np.where(full, to_serve[sites::2], np.inf))
    # One more lot through a hub comes from spare supply and relieves a site, or goes round.
    outside = to_serve[sites::2] + problem.hub_cost + to_relieve[sites + 1 :: 2]
    change = np.concatenate([change, _throughput_changes(plan, moves, outside)])
    scale = np.abs(np.concatenate([prices[:sites], prices[sites + 1 :: 2]]))
    changes: Floats = np.where(np.abs(change) <= 1e-9 * scale, 0.0, change * problem.unit)
    return changes


def _throughput_changes(plan: Plan, moves: _Moves, outside: Floats) -> Floats:
    problem, prices = plan.problem, plan.prices
    changes = np.zeros(len(problem.hubs))
    for hub in np.flatnonzero(plan.links[PASS] >= limit_lots(problem.throughput, problem.unit)):
        intake = problem.graph.sites + 2 * hub
        changes[hub] = min(outside[hub], 0.0)
        gain = prices[intake + 1] - prices[intake] - problem.hub_cost[hub]
        near = moves.costs < gain + changes[hub]  # any dearer move would spend all of the gain
        start = np.where(np.arange(len(prices)) == intake + 1, 0.0, np.inf)
        back = _Moves(*(column[near] for column in moves)).distances(start)[intake]
        changes[hub] = min(changes[hub], back - gain)
    return changes


def _moves(plan: Plan) -> _Moves:
    """One lot more on each open arc, and one lot less on each used one."""
    problem, graph, risk = plan.problem, plan.problem.graph, plan.risk
    used, carried = graph.join(plan.routes, plan.lots.astype(np.int64), plan.links)
    lots = np.zeros(len(graph.tail))
    lots[used] = carried
    minimum, capacity = graph.ranges()
    tolls = _tolls(plan)[graph.tail]
    more = np.flatnonzero((graph.preference >= plan.preference) & (lots < capacity))
    less = np.flatnonzero(lots > minimum)
    arcs = np.concatenate([more, less])
    sign = np.repeat([1.0, -1.0], [len(more), len(less)])

    spreads = graph.sd * lots
    total, sd = risk.total_sd(spreads), graph.sd[arcs]
    covariance = (1 - risk.correlation) * spreads[arcs] + risk.correlation * spreads.sum()
    growth = sd * (sd + 2 * sign * covariance)
    # The change in the plan's sd, in a form that does not subtract two near-equal roots.
    roots = np.sqrt(np.maximum(total * total + growth, 0.0)) + total
    costs = sign * graph.cost[arcs] + risk.multiplier * growth / np.where(roots, roots, 1.0)

    tails, heads, forward = graph.tail[arcs], graph.head[arcs], sign > 0
    costs += tolls[arcs] / problem.unit
    return _Moves(np.where(forward, tails, heads), np.where(forward, heads, tails), costs)


def _tolls(plan: Plan) -> Floats:
    """What the first lot to leave each node pays to open it. Infinite if no more sites may open."""
    graph = plan.problem.graph
    gates, is_open = graph.gates, open_gates(plan.problem, plan.routes, plan.links)
    tolls = np.zeros(graph.nodes)
    at_most = gates.most is not None and is_open.sum() >= gates.most
    tolls[gates.node[~is_open]] = np.inf if at_most else gates.cost[~is_open]
    return tolls
