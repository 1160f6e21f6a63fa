"""Surehaul and its in-process peers, each as a call from arrays to an answer."""

from collections.abc import Callable
from statistics import NormalDist
from typing import Any

import clarabel
import numpy as np
import ot
from pylmcf.graph import Graph
from scipy import sparse

import surehaul

Instance = dict[str, Any]


def one_plan(data: Instance, **options: Any) -> surehaul.Plan:
    return surehaul.solve(surehaul.Problem.from_matrices(**data), **options)


def all_plans(data: Instance, **options: Any) -> surehaul.Frontier:
    return proven(surehaul.frontier(surehaul.Problem.from_matrices(**data), **options))


def proven(plans: Any) -> Any:
    if any(plan.status != "optimal" for plan in plans):
        raise SystemExit("a plan was not proven optimal")
    return plans


def emd(data: Instance) -> Callable[[], float]:
    """The least expected cost by POT's network simplex. Its input is prepared off the clock."""
    supply, demand, costs = data["supply"].astype(float), data["demand"].astype(float), data["mean"]
    if surplus := supply.sum() - demand.sum():
        demand = np.append(demand, surplus)
        costs = np.hstack([costs, np.zeros((len(supply), 1))])
    return lambda: float(ot.emd(supply, demand, costs, numItermax=10**9, log=True)[1]["cost"])


def lemon(problem: surehaul.Problem, calls: int) -> Callable[[], float]:
    """The least expected cost by LEMON's network simplex, for costs in whole cents.

    A graph for each call is built off the clock, since a second solve would start warm.
    """
    graph, m = problem.graph, len(problem.origins)
    supply = graph.node_allowances(problem.site_limits.allowances(1))
    node, arcs = np.arange(graph.nodes), np.arange(len(graph.tail))
    if problem.hubs and np.isinf(problem.throughput).all() and not problem.hub_cost.any():
        # Such a hub needs only one node, as a DIMACS file gives it.
        intake = graph.sites + 2 * np.arange(len(problem.hubs))
        node[intake + 1] = node[problem.hub_origin] = node[m + problem.hub_destination] = intake
        arcs = arcs[: graph.routes]
    tail, head = node[graph.tail[arcs]], node[graph.head[arcs]]
    cost, capacity = np.rint(100 * graph.cost[arcs]), graph.ranges()[1][arcs]
    supply = np.bincount(node, supply, graph.nodes)
    if surplus := supply.sum():
        # It goes to one more node, for nothing.
        sources = np.flatnonzero(supply > 0)
        tail, head = np.append(tail, sources), np.append(head, [graph.nodes] * len(sources))
        cost, capacity = np.pad(cost, (0, len(sources))), np.append(capacity, supply[sources])
        supply = np.append(supply, -surplus)
    used, ends = np.unique([tail, head], return_inverse=True)
    tail, head = ends.reshape(2, -1)
    order = np.lexsort((head, tail))
    prepared = [Graph(len(used), tail[order], head[order]) for _ in range(calls)]
    for each in prepared:
        each.set_edge_costs(cost[order].astype(np.int64))
        each.set_edge_capacities(capacity[order].clip(0, supply.clip(0).sum()).astype(np.int64))
        each.set_node_supply(supply[used].astype(np.int64))
    waiting = iter(prepared)

    def solve() -> float:
        each = next(waiting)
        each.solve()
        return float(each.total_cost()) / 100

    return solve


def relaxed_budget(data: Instance) -> float:
    """The least 95% budget when shipments need not be whole, by Clarabel."""
    m, n = data["mean"].shape
    # Variables: the flows, then their total sd. Each block of rows reads `b - A x in its cone`.
    constraints = sparse.bmat(
        [
            [sparse.kron(sparse.eye(m), np.ones((1, n))), None],
            [-sparse.kron(np.ones((1, m)), sparse.eye(n)), None],
            [-sparse.eye(m * n), None],
            [None, -sparse.eye(1)],
            [-sparse.diags(data["sd"].ravel()), None],
        ],
        format="csc",
    )
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    solution = clarabel.DefaultSolver(
        sparse.csc_matrix((m * n + 1, m * n + 1)),
        np.append(data["mean"].ravel(), NormalDist().inv_cdf(0.95)),
        constraints,
        np.concatenate([data["supply"], -data["demand"], np.zeros(2 * m * n + 1)]),
        [clarabel.NonnegativeConeT(m + n + m * n), clarabel.SecondOrderConeT(m * n + 1)],
        settings,
    ).solve()
    return float(solution.obj_val)
