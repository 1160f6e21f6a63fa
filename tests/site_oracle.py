"""Seeded problems with sites to choose, and their frontiers from every set of sites in turn."""

import itertools

import numpy as np

import surehaul
from surehaul import Infeasible, Problem


def candidates(seed, plants=5, hubs=0, shops=7, shortage=False, limits=True):
    """Keywords of `Problem`. Scales of risk, fixed cost and quantity vary from seed to seed."""
    rng = np.random.default_rng(seed)
    m, n, lots = plants + hubs, shops + hubs, rng.choice([3, 40, 5000])
    pairs = np.argwhere(rng.random((m, n)) < rng.choice([0.6, 1]))
    pairs = pairs[pairs[:, 0] - plants != pairs[:, 1] - shops]
    origin, destination = pairs.T
    count, is_direct = len(pairs), (origin < plants) & (destination < shops)

    def sometimes(chance, values):
        return values * (rng.random(len(values)) < chance)

    demand = np.r_[rng.integers(1, lots, shops), sometimes(0.2, rng.integers(1, lots, hubs))]
    most = int(demand.sum() * rng.choice([0.5, 1, 3])) + 2
    supply = np.r_[rng.integers(most // 4 + 1, most, plants), sometimes(0.2, np.full(hubs, lots))]
    mean = rng.integers(0, 12, count) + 8.0 * is_direct * bool(hubs)
    fixed = rng.choice([0.3, 3, 30]) * lots
    names = [f"H{hub}" for hub in range(hubs)]
    data = {
        "origins": [f"P{plant}" for plant in range(plants)] + names,
        "destinations": [f"S{shop}" for shop in range(shops)] + names,
        "hubs": names,
        "supply": supply,
        "demand": demand,
        "route_origin": origin,
        "route_destination": destination,
        "mean": mean,
        "sd": sometimes(rng.choice([0, 0.7, 1, 1]), rng.uniform(0, rng.choice([2, 15]), count)),
        "preference": rng.choice([0.4, 0.7, 1], count, p=[0.2, 0.2, 0.6]),
        "capacity": np.where(rng.random(count) < 0.1, rng.integers(1, lots, count), np.inf),
        "minimum": sometimes(rng.choice([0, 0, 0.04]), np.ones(count)),
        "throughput": np.where(rng.random(hubs) < 0.5, rng.integers(1, most, hubs), np.inf),
        "hub_cost": rng.integers(0, 3, hubs),
        "supply_cost": sometimes(0.3, rng.uniform(0, 3, m)),
        "fixed_cost": sometimes(0.85, rng.uniform(0.5, 1.5, m) * fixed * (supply > 0)),
        "hub_fixed_cost": sometimes(0.85, rng.uniform(0.2, 1, hubs) * fixed),
    }
    if shortage:
        data["min_demand"] = demand // 3
    if limits and rng.random() < 0.4:
        data = at_most(data, int(rng.integers(1, plants)))
    if limits and rng.random() < 0.3:
        data["keep_open"] = ["P0"]
    if limits and rng.random() < 0.3 and not data["minimum"][origin == 1].any():
        data["closed"] = ["P1"]
    return data


def at_most(data, count):
    """A limit counts each site once, so no hub's stock may have a fixed cost of its own."""
    is_plant = ~np.isin(data["origins"], data["hubs"])
    return data | {"most_open": count, "fixed_cost": data["fixed_cost"] * is_plant}


def every_set(data):
    """For each allowed set of open sites, its fixed cost and the problem of its flows alone."""
    plants, m = len(data["origins"]) - len(data["hubs"]), len(data["origins"])
    sources = np.flatnonzero(data["supply"] > 0) if data["fixed_cost"].any() else []
    relays = range(plants, m) if data["hub_fixed_cost"].any() else []
    sources = [site for site in sources if site not in relays or data["fixed_cost"][site]]
    sites = [(True, site) for site in sources] + [(False, site) for site in relays]
    costs = np.r_[data["fixed_cost"][sources], data["hub_fixed_cost"][: len(relays)]]
    choice = ("fixed_cost", "hub_fixed_cost", "most_open", "keep_open")
    flows = {key: column for key, column in data.items() if key not in choice}
    kept = [data["origins"][site] in data.get("keep_open", ()) for _, site in sites]
    for is_open in map(np.array, itertools.product([False, True], repeat=len(sites))):
        if is_open.sum() > data.get("most_open", len(sites)) or (kept & ~is_open).any():
            continue
        supply, preference = data["supply"].copy(), data["preference"].copy()
        for is_source, site in itertools.compress(sites, ~is_open):
            if is_source:
                supply[site] = 0
            if site < plants or not is_source:
                preference[data["route_origin"] == site] = 0
        # A hub with no way out may keep what minimums bring it, but a closed one may not.
        forced = np.bincount(data["route_destination"], data["minimum"], len(data["demand"]))
        shut = [
            site - m for is_source, site in itertools.compress(sites, ~is_open) if not is_source
        ]
        if not (data["minimum"][preference == 0].any() or (forced > data["demand"])[shut].any()):
            try:
                yield (
                    costs @ is_open,
                    Problem(**flows | {"supply": supply, "preference": preference}),
                )
            except surehaul.InputError:
                continue  # a minimum that the stock of a closed site would have met


def plans_of_every_set(data, solve):
    """(satisfaction, preference, budget, floor) of each plan that `solve` lists for any set."""
    points = []
    for fixed, problem in every_set(data):
        try:
            plans = solve(problem)
        except Infeasible:
            continue
        points += [
            (p.exact_satisfaction, p.preference, p.budget + fixed, p.budget * (1 - p.gap) + fixed)
            for p in plans
        ]
    return points


def undominated(points):
    def beats(one, other):
        as_good = one[0] >= other[0] and one[1] >= other[1] and one[2] <= other[2] * (1 + 1e-9)
        return as_good and (one[:2] != other[:2] or one[2] < other[2])

    best = {point[:3] for point in points if not any(beats(each, point) for each in points)}
    return sorted(best)
