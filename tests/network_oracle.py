"""Seeded tiny networks with hubs, and all their plans. This owes nothing to `problem.graph`."""

import itertools
import math
from fractions import Fraction

import numpy as np

from tests.oracles import Outcome


def tiny_network(seed, shortage=False, fixed_costs=False):
    """Keywords of `Problem`, rich in cycles, free and parallel routes, minimums and hub stock."""
    rng = np.random.default_rng(seed)
    plants, hubs, shops = rng.integers(1, 3), rng.integers(1, 4), rng.integers(1, 3)
    m, n, top = plants + hubs, shops + hubs, rng.choice([2, 5, 12])

    def sometimes(chance, values):
        return values * (rng.random(len(values)) < chance)

    # Origins are plants, then hubs, and destinations are shops, then hubs.
    path = [rng.integers(plants), *(plants + rng.permutation(hubs)[: rng.integers(1, hubs + 1)])]
    routes = {(tail, head - plants + shops, 0) for tail, head in itertools.pairwise(path)}
    routes |= {(path[-1], shop, 0) for shop in range(shops)}
    size = rng.integers(5, 9)
    for _ in range(20):
        route = rng.integers(m), rng.integers(n), rng.integers(2)
        if len(routes) < size and route[0] - plants != route[1] - shops:
            routes.add(route)
    origin, destination, mode = rng.permutation(sorted(routes)).T
    count = len(mode)
    preference = rng.choice([0, 0.3, 0.6, 1], count, p=[0.02, 0.28, 0.3, 0.4])
    names = [f"H{hub}" for hub in range(hubs)]
    data = {
        "origins": [f"P{plant}" for plant in range(plants)] + names,
        "destinations": [f"S{shop}" for shop in range(shops)] + names,
        "hubs": names,
        "modes": ["rail", "truck"],
        "supply": np.r_[rng.integers(1, 7, plants), sometimes(0.3, rng.integers(1, 3, hubs))],
        "demand": np.r_[rng.integers(0, 3, shops), sometimes(0.25, np.ones(hubs, int))],
        "route_origin": origin,
        "route_destination": destination,
        "route_mode": mode,
        "mean": sometimes(0.8, rng.integers(0, top, count) + rng.choice([0, 6]) * preference),
        "sd": sometimes(rng.choice([0.4, 1]), rng.integers(0, top, count)),
        "preference": preference,
        "capacity": np.where(rng.random(count) < 0.2, rng.integers(1, 3, count), np.inf),
        "minimum": sometimes(rng.choice([0, 0, 0.2]), preference > 0).astype(int),
        "throughput": np.where(rng.random(hubs) < 0.3, rng.integers(0, 4, hubs), np.inf),
        "hub_cost": sometimes(0.4, rng.integers(0, top, hubs)),
        "supply_cost": sometimes(rng.choice([0, 0.7]), rng.integers(0, 10 * top, m) / 10),
    }
    if shortage:
        data["max_supply"] = data["supply"]
        data["supply"] = rng.integers(data["supply"] > 0, np.minimum(data["supply"], 2) + 1)
        data["min_demand"] = rng.integers(0, data["demand"] + 1)
    if fixed_costs:
        data["fixed_cost"] = sometimes(0.6, rng.integers(1, 3 * top, m) * (data["supply"] > 0))
        data["hub_fixed_cost"] = sometimes(0.6, rng.integers(1, 3 * top, hubs))
    return data


def every_network_outcome(data, correlation=0.0):
    """The figures of every feasible plan in which no route carries more than could be of use."""
    supply, demand, hubs = data["supply"], data["demand"], len(data["hubs"])
    most, least = data.get("max_supply", supply), data.get("min_demand", demand)
    leaves = data["route_origin"][:, None] == np.arange(len(supply))
    reaches = data["route_destination"][:, None] == np.arange(len(demand))
    room = np.where(data["preference"] > 0, data["capacity"], 0)
    useful = demand.sum() + data["minimum"].sum()
    flows = np.zeros((1, 0), np.int8)
    for low, high in zip(data["minimum"], np.minimum(room, useful).astype(int), strict=True):
        flows = _with_each(flows, range(low, high + 1))
        sent = flows @ leaves[: flows.shape[1], :-hubs]
        flows = flows[(sent <= most[:-hubs]).all(1)]
    flows = flows[(flows @ reaches[:, :-hubs] >= least[:-hubs]).all(1)]

    # Each hub keeps some of what arrives, and uses some of its stock itself.
    count = len(room)
    for hub in range(-hubs, 0):
        stranded = data["minimum"] @ reaches[:, hub] - room[leaves[:, hub]].sum()
        flows = _with_each(flows, range(int(max(demand[hub], stranded)) + 1))
        flows = _with_each(flows, range(min(demand[hub], most[hub]) + 1))
        kept, own = flows[:, -2:].T
        passed = flows[:, :count] @ reaches[:, hub] - kept
        stock = flows[:, :count] @ leaves[:, hub] - passed
        fits = (passed >= 0) & (passed <= data["throughput"][hub]) & (stock >= 0)
        flows = flows[fits & (stock + own <= most[hub]) & (kept + own >= least[hub])]
    flows = flows.astype(int)
    flows, kept, own = flows[:, :count], flows[:, count::2], flows[:, count + 1 :: 2]
    supplied, received = flows @ leaves, flows @ reaches
    fixed = (supplied[:, -hubs:] > 0) @ data.get("hub_fixed_cost", np.zeros(hubs))
    passed = received[:, -hubs:] - kept
    supplied[:, -hubs:] += own - passed
    received[:, -hubs:] = kept + own
    fixed = fixed + (supplied > 0) @ data.get("fixed_cost", np.zeros(len(supply)))
    means = (
        flows @ data["mean"] + supplied @ data["supply_cost"] + passed @ data["hub_cost"] + fixed
    )
    spreads = flows * data["sd"]
    variances = (1 - correlation) * (spreads**2).sum(1) + correlation * spreads.sum(1) ** 2
    preferences = np.where(flows > 0, data["preference"], 1).min(1, initial=1)
    hard, ideal = np.r_[most, least], np.r_[supply, demand]
    moves = hard != ideal
    rooms, spans = (hard - np.c_[supplied, received])[:, moves], (hard - ideal)[moves].tolist()
    return [
        Outcome(
            mean, math.sqrt(variance), preference, min([Fraction(1), *map(Fraction, room, spans)])
        )
        for mean, variance, preference, room in zip(
            means.tolist(), variances.tolist(), preferences.tolist(), rooms.tolist(), strict=True
        )
    ]


def _with_each(rows, values):
    column = np.tile(np.array(values, np.int8), len(rows))
    return np.column_stack([rows.repeat(len(values), 0), column])
