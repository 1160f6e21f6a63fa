"""Seeded, invented networks shaped like real ones.

`direct` returns the keyword arguments of `Problem.from_matrices`. `relayed` and `opening` return
those of `Problem.from_tables`, each table a dict of columns.
"""

import numpy as np

DIRECT = {
    "smooth": "a price for each kilometre, with no noise to break ties",
    "clustered": "all plants lie in one corner, so a customer's routes cost nearly the same",
    "zones": "a tariff of seven distance bands",
    "tariff": "the same bands, with certain costs",
    "production": "the plant's own cost dwarfs the freight",
    "corridor": "all sites lie along one road",
    "additive": "a price at the origin plus a price at the destination",
    "flat": "every mean is equal, and only the sds differ",
}
RELAYED = {
    "depots": "rail or truck to hubs of limited throughput, then trucks; and some direct trucks",
    "mesh": "the same, and each hub can also ship to its six nearest hubs",
}


def _distance(a, b):
    return 2000 * np.linalg.norm(a[:, None] - b[None], axis=2)


def _volumes(rng, m, n):
    demand = np.maximum(1, rng.lognormal(4, 1.2, n)).astype(np.int64)
    share = rng.lognormal(0, 0.7, m)
    return np.ceil(share / share.sum() * demand.sum() * 1.15).astype(np.int64), demand


def direct(shape, m, n, seed=0):
    rng = np.random.RandomState(seed)  # this generator's stream is frozen across NumPy releases
    plants, customers = rng.rand(m, 2), rng.rand(n, 2)
    if shape == "clustered":
        plants, customers = 0.2 * plants, 0.2 + 0.8 * customers
    elif shape == "corridor":
        plants[:, 1] = customers[:, 1] = 0
    km = _distance(plants, customers)
    supply, demand = _volumes(rng, m, n)
    mean = 5 + 0.02 * km
    if shape in ("zones", "tariff"):
        mean = 8 + 3.0 * np.digitize(km, [150, 300, 600, 1000, 1400, 1800])
    elif shape == "additive":
        mean = 1.0 * rng.randint(20, 40, (m, 1)) + rng.randint(3, 12, (1, n))
    sd = 0.15 * mean * (shape != "tariff")
    if shape == "production":
        mean = mean + rng.uniform(400, 520, (m, 1))
    elif shape == "flat":
        mean, sd = np.full((m, n), 10.0), rng.uniform(0.5, 3, (m, n))
    preference = rng.randint(10, 21, (m, n)) / 20
    return {
        "supply": supply,
        "demand": demand,
        "mean": mean.round(2),
        "sd": sd.round(2),
        "preference": preference,
    }


def relayed(shape, m, h, n, seed=0):
    rng = np.random.RandomState(seed)
    places = {"P": rng.rand(m, 2), "H": rng.rand(h, 2), "C": rng.rand(n, 2)}
    supply, demand = _volumes(rng, m, n)
    throughput = np.ceil(rng.uniform(0.5, 2.5, h) * demand.sum() / h).astype(np.int64)
    handling = rng.uniform(0.5, 2, h).round(2)
    routes = {name: [] for name in ("origin", "destination", "mode", "mean", "sd", "preference")}

    def link(tails, heads, nearest, mode, base, per_km, spread, least_preference):
        km = _distance(places[tails], places[heads])
        if tails == heads:
            np.fill_diagonal(km, np.inf)
        rows = np.argsort(km, axis=0, kind="stable")[: min(nearest, len(km) - (tails == heads))]
        tail, head = rows.ravel(), np.tile(np.arange(km.shape[1]), len(rows))
        mean = ((base + per_km * km[tail, head]) * rng.lognormal(0, 0.05, len(tail))).round(2)
        routes["origin"] += [f"{tails}{site + 1}" for site in tail]
        routes["destination"] += [f"{heads}{site + 1}" for site in head]
        routes["mode"] += [mode] * len(tail)
        routes["mean"] += mean.tolist()
        routes["sd"] += (mean * rng.uniform(*spread, len(tail))).round(2).tolist()
        routes["preference"] += (rng.randint(least_preference, 21, len(tail)) / 20).tolist()

    link("P", "H", m, "rail", 3, 0.004, (0.05, 0.15), 10)
    link("P", "H", m, "truck", 1, 0.008, (0.1, 0.3), 15)
    link("H", "C", 20, "truck", 2, 0.02, (0.1, 0.3), 12)
    link("P", "C", 2, "truck", 4, 0.02, (0.1, 0.3), 12)
    if shape == "mesh":
        link("H", "H", 6, "truck", 0.5, 0.003, (0.1, 0.3), 12)
    names = {kind: [f"{kind}{site + 1}" for site in range(len(places[kind]))] for kind in places}
    return {
        "routes": routes,
        "supply": {"origin": names["P"], "supply": supply.tolist()},
        "demand": {"destination": names["C"], "demand": demand.tolist()},
        "hubs": {"hub": names["H"], "throughput": throughput.tolist(), "cost": handling.tolist()},
    }


def opening(m, n, seed=0):
    """Tables for choosing among m plants, which together could supply three times the demand."""
    rng = np.random.RandomState(seed)
    km = _distance(rng.rand(m, 2), rng.rand(n, 2))
    demand = rng.randint(10, 200, n)
    share = rng.uniform(0.3, 1.7, m)
    supply = np.ceil(share / share.sum() * demand.sum() * 3).astype(np.int64)
    mean = (5 + 0.02 * km) * rng.lognormal(0, 0.1, (m, n))
    sd = mean * rng.uniform(0.05, 0.4, (m, n))
    preference = rng.randint(10, 21, (m, n)) / 20
    tables = as_tables(
        {
            "supply": supply,
            "demand": demand,
            "mean": mean.round(2),
            "sd": sd.round(2),
            "preference": preference,
        }
    )
    tables["supply"]["fixed_cost"] = (
        (4 * np.sqrt(supply * supply.mean()) * rng.uniform(0.8, 1.2, m)).round().tolist()
    )
    return tables


def as_tables(matrices):
    origins = [f"P{site + 1}" for site in range(len(matrices["supply"]))]
    destinations = [f"C{site + 1}" for site in range(len(matrices["demand"]))]
    routes = {
        "origin": np.repeat(origins, len(destinations)).tolist(),
        "destination": destinations * len(origins),
    }
    return {
        "routes": routes
        | {name: matrices[name].ravel().tolist() for name in ("mean", "sd", "preference")},
        "supply": {"origin": origins, "supply": matrices["supply"].tolist()},
        "demand": {"destination": destinations, "demand": matrices["demand"].tolist()},
    }


def as_columns(tables):
    """The tables of `relayed` as the keyword arguments of `Problem`."""
    routes, hubs = tables["routes"], tables["hubs"]
    names = {
        "origin": tables["supply"]["origin"] + hubs["hub"],
        "destination": tables["demand"]["destination"] + hubs["hub"],
        "mode": sorted(set(routes["mode"])),
    }
    columns = {name: np.array(routes[name]) for name in ("mean", "sd", "preference")}
    for kind, listed in names.items():
        place = {name: index for index, name in enumerate(listed)}
        columns[f"{kind}s"] = listed
        columns[f"route_{kind}"] = np.array([place[name] for name in routes[kind]])
    for side in ("supply", "demand"):
        columns[side] = np.pad(tables[side][side], (0, len(hubs["hub"])))
    return columns | {
        "hubs": hubs["hub"],
        "throughput": hubs["throughput"],
        "hub_cost": hubs["cost"],
    }
