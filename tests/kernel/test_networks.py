"""On any graph, the kernel ends at the optimality conditions or at a true cut."""

from graphlib import TopologicalSorter

import numpy as np
import pytest

import surehaul
from surehaul import Infeasible, Problem
from surehaul.solver import warm_flow
from surehaul.solver.warm_flow import Blocked, WarmFlow
from tests.networks import relayed


def tangled(seed, more_hubs):
    """Random routes among plants, hubs and customers: cycles, free and parallel routes, limits."""
    rng = np.random.default_rng(seed)
    m, h, n = rng.integers(1, rng.choice([4, 12, 40]), 3)
    h += more_hubs
    count = int(rng.integers(3, 9) * (m + h + n)) + 15 * more_hubs
    size = 10 ** rng.choice([0, 1, 3, 9])
    demand = np.ceil(size * rng.lognormal(0, 1, n + h)) * (rng.random(n + h) < 0.9)
    demand[n:] *= rng.random(h) < 0.3
    shares = rng.dirichlet(np.ones(m + h)) * np.r_[np.ones(m), rng.random(h) < 0.3]
    mean = rng.lognormal(1, rng.choice([0.01, 0.5, 2]), count).round(rng.choice([0, 2]))
    mean *= rng.random(count) < rng.choice([1, 0.8, 0.2])
    minimum = np.ceil(size * rng.random(count)) * (rng.random(count) < rng.choice([0, 0.02, 0.1]))
    capacity = minimum + np.ceil(3 * size * rng.random(count))
    hubs = [f"H{index}" for index in range(h)]
    origin, destination = rng.integers(m + h, size=count), rng.integers(n + h, size=count)
    preference = rng.integers(1, 7, count) / 6
    kept = (origin < m) | (origin - m != destination - n)
    routes = {
        "route_origin": origin,
        "route_destination": destination,
        "route_mode": np.arange(count),
        "mean": mean,
        "sd": (mean + rng.choice([0, 1])) * rng.random(count) * (rng.random(count) < rng.random()),
        "preference": np.where(minimum > 0, 1, preference),
        "minimum": minimum,
        "capacity": np.where(rng.random(count) < rng.choice([0, 0.3, 1]), capacity, np.nan),
    }
    return Problem(
        origins=[f"P{index}" for index in range(m)] + hubs,
        destinations=[f"C{index}" for index in range(n)] + hubs,
        supply=np.ceil(shares / shares.sum() * (demand.sum() + minimum.sum()) * rng.choice([1, 3])),
        demand=demand,
        hubs=hubs,
        throughput=np.where(rng.random(h) < 0.3, np.ceil(9 * size * rng.random(h)), np.nan),
        hub_cost=rng.integers(0, 2, h),
        modes=[f"M{index}" for index in range(count)],
        **{name: column[kept] for name, column in routes.items()},
    )


def net_outflow(graph, lots):
    net = np.zeros(graph.nodes, np.int64)
    np.add.at(net, graph.tail, lots)
    np.subtract.at(net, graph.head, lots)
    return net


def assert_optimal(flow, solution, is_open):
    graph, price, weight = flow.problem.graph, flow.prices(), solution.weight
    (minimum, capacity), lots = graph.ranges(), np.zeros(len(graph.tail), np.int64)
    arcs, carried = flow.shipments()
    lots[arcs] = carried
    assert ((minimum <= lots) & (lots <= capacity * is_open)).all()
    spare = graph.node_allowances(flow.allowances) - net_outflow(graph, lots)
    assert spare.min() >= 0
    assert not spare[graph.sites :].any()
    assert price[: graph.sites].min() >= 0
    noise = 1e-12 * (abs(price).max() + flow.costs.min() + 1e-3)
    assert price[spare > 0].max(initial=0) <= noise
    value = flow.costs @ lots + weight * np.square(graph.sd * lots).sum()
    assert solution.mean + weight * solution.variance == pytest.approx(value, rel=1e-12)
    assert solution.line == pytest.approx(value, rel=1e-10, abs=noise * (lots.max() + 1))
    gain, curve = price[graph.head] - price[graph.tail] - flow.costs, weight * graph.sd**2
    needed = graph.node_allowances(flow.allowances)[graph.head] < 0
    may_rise = is_open & (lots < capacity) & (needed | (graph.head >= graph.sites))
    assert (curve * (2 * lots + 1) - gain)[may_rise].min(initial=0) >= -noise
    assert (gain - curve * (2 * lots - 1))[lots > minimum].min(initial=0) >= -noise
    assert_no_waste(flow.problem, lots > minimum, spare)


def assert_no_waste(problem, above_minimum, spare):
    graph, upstream = problem.graph, {}
    for tail, head in zip(graph.tail[above_minimum], graph.head[above_minimum], strict=True):
        upstream.setdefault(head, []).append(tail)
    fed = set(range(len(problem.origins)))
    for node in TopologicalSorter(upstream).static_order():  # raises if there is a cycle
        if fed.intersection(upstream.get(node, ())):
            fed.add(node)
            assert not spare[node]


def assert_true_cut(flow, bottleneck, is_open):
    graph, nodes = flow.problem.graph, bottleneck.nodes
    minimum, capacity = graph.ranges()
    entering, leaving = (
        nodes[graph.head] & ~nodes[graph.tail],
        nodes[graph.tail] & ~nodes[graph.head],
    )
    if bottleneck.flooded:
        assert not nodes[: graph.sites].any()
        assert minimum[entering].sum() > capacity[leaving & is_open].sum()
    else:
        held = flow.allowances[nodes[: graph.sites]].sum()
        assert held + capacity[entering & is_open].sum() < minimum[leaving].sum()


def outcomes(seed, more_hubs=0):
    """Solves one network again and again, as its level, weight, costs and closed arcs change."""
    problem, rng = tangled(seed, more_hubs), np.random.default_rng(seed)
    flow, graph = WarmFlow(problem), problem.graph
    for min_preference in (0, 0.3, 0, 0.5, 0):
        closed = (rng.random(len(graph.tail)) < rng.choice([0, 0.1])) & (graph.ranges()[0] == 0)
        is_open = ~closed & (graph.preference >= min_preference)
        flow.set_level(problem.site_limits.allowances(1), min_preference)
        flow.close(closed)
        flow.set_costs(graph.cost + rng.choice([0, 0.3]) * graph.sd)
        try:
            for weight in rng.choice([0, 0.01, 1, 100], 2) / max(problem.demand.max(), 1):
                assert_optimal(flow, flow.solve(weight, rng.choice([0, 1.6])), is_open)
            yield "solved"
        except Blocked as blocked:
            assert_true_cut(flow, blocked.bottleneck, is_open)
            yield "flooded" if blocked.bottleneck.flooded else "starved"


def test_random_networks():
    seen = [outcome for seed in range(300) for outcome in outcomes(seed)]
    assert seen.count("solved") > 400
    assert seen.count("starved") > 100
    assert seen.count("flooded") > 3


def test_networks_that_are_nearly_all_hubs():
    seen = [outcome for seed in range(40) for outcome in outcomes(seed, 300)]
    assert seen.count("solved") > 25


@pytest.mark.parametrize("forbidden", [0, 0.1])
def test_the_checker_accepts_every_frontier_and_cut(forbidden):
    plans = 0
    for seed in range(60):
        problem = tangled(seed, 0)
        dear = np.random.default_rng(seed).random(len(problem.mean)) < forbidden
        problem = problem.replacing(mean=np.where(dear, 1e32, problem.mean))
        try:
            result = surehaul.frontier(problem, certificate=True)
        except Infeasible as error:
            result = error.result
        assert surehaul.verify(problem, result).ok
        assert all(plan.status == "optimal" for plan in result), seed
        plans += len(result)
    assert plans > 50


def test_the_list_of_candidates_grows_on_demand(monkeypatch):
    expected = [list(outcomes(seed)) for seed in range(40)]
    monkeypatch.setattr(warm_flow, "_FIRST_ARCS", 1)
    monkeypatch.setattr(warm_flow, "_FIRST_ARCS_EACH", 0)
    assert [list(outcomes(seed)) for seed in range(40)] == expected


def test_what_a_minimum_brings_to_a_hub_goes_on_at_a_negative_price():
    routes = [("P", "H", 1), ("H", "A", 5), ("H", "B", 2), ("P", "A", 1)]
    problem = relayed(routes, {"P": 20}, {"A": 3, "B": 0}, ["H"], minimum=[7, 0, 0, 0])
    flow = WarmFlow(problem)
    flow.set_level(problem.site_limits.allowances(1), 0)
    assert flow.solve(0).mean == 7 * 1 + 7 * 2 + 3 * 1
    assert flow.prices()[-1] == -2


def test_closing_an_arc_with_a_minimum_leaves_no_plan():
    problem = Problem.from_matrices([5, 5], [3], [[1], [2]], minimum=[[0], [1]])
    flow = WarmFlow(problem)
    flow.set_level(problem.site_limits.allowances(1), 0)
    flow.close(np.array([False, True]))
    with pytest.raises(Blocked):
        flow.solve(0)
    flow.close(None)
    assert flow.solve(0).mean == 4
