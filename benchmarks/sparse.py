"""A large sparse network in the style of the `freight` family."""

import numpy as np
from scipy.spatial import KDTree

ROUTES_EACH = 20
NEAREST = 60


def sparse_instance(m: int, n: int, seed: int = 0) -> dict[str, object]:
    """Arguments of `Problem`. Each destination has 20 routes, drawn from its 60 nearest origins."""
    rng = np.random.RandomState(seed)
    origins, destinations = rng.rand(m, 2), rng.rand(n, 2)
    distance, nearest = KDTree(origins).query(destinations, NEAREST)
    drawn = rng.rand(n, NEAREST).argsort(axis=1)[:, :ROUTES_EACH]
    distance = np.take_along_axis(distance, drawn, axis=1).ravel()
    mean = np.round((20 + 200 * distance) * rng.lognormal(0, 0.15, distance.size), 2)
    demand = rng.randint(10, 201, n)
    share = rng.uniform(0.5, 1.5, m)
    return {
        "origins": [f"O{index}" for index in range(m)],
        "destinations": [f"D{index}" for index in range(n)],
        "supply": np.ceil(share / share.sum() * 1.15 * demand.sum()),
        "demand": demand,
        "route_origin": np.take_along_axis(nearest, drawn, axis=1).ravel(),
        "route_destination": np.repeat(np.arange(n), ROUTES_EACH),
        "mean": mean,
        "sd": np.round(mean * rng.uniform(0.05, 0.4, mean.size), 2),
        "preference": rng.randint(1, 21, mean.size) / 20,
    }
