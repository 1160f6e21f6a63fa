"""A problem's fingerprint, which ties a result to its input.

Stored results depend on every byte hashed here, so the recipe never changes. A new column joins
as the others do: only when it holds something but its default.
"""

import hashlib
import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from surehaul.base.arrays import Ints
from surehaul.model.columns import FIGURES
from surehaul.model.problem import Problem


def fingerprint(problem: Problem) -> str:
    """The same for any file format or row order.

    Coordinates, closed routes and the risk table do not count, nor modes that part no two routes.
    """
    origins, destinations = _by_name(problem.origins), _by_name(problem.destinations)
    pairs = np.argsort(origins)[problem.route_origin] * len(destinations)
    pairs += np.argsort(destinations)[problem.route_destination]
    if parallel := has_parallel_routes(problem):
        routes = np.lexsort((np.argsort(_by_name(problem.modes))[problem.route_mode], pairs))
    else:
        routes = np.argsort(pairs, kind="stable")
    routes = routes[problem.preference[routes] > 0]

    heading = [sorted(problem.origins), sorted(problem.destinations), len(routes), problem.unit]
    network = choices(problem) | ({"hubs": sorted(problem.hubs)} if problem.hubs else {})
    if parallel:
        network["modes"] = [problem.modes[mode] for mode in problem.route_mode[routes].tolist()]
    digest = hashlib.sha256(json.dumps([*heading, network] if network else heading).encode())
    digest.update(pairs[routes].astype("<i8").tobytes())
    orders = {"supply": origins, "demand": destinations, "routes": routes}
    orders["hubs"] = _by_name(problem.hubs)
    for figure in FIGURES:
        values, rows = getattr(problem, figure.name), orders[figure.table]
        if (values != problem.default(figure))[rows].any():
            digest.update(figure.name.encode())
            digest.update(values[rows].astype("<f8").tobytes())
    return f"sha256:{digest.hexdigest()}"


def choices(problem: Problem) -> dict[str, Any]:
    """Those made of which sites open, named as the command's options."""
    made = {
        "keep_open": sorted({*problem.keep_open}),
        "close": sorted({*problem.closed}),
        "most_open": problem.most_open,
    }
    return {name: value for name, value in made.items() if value not in (None, [])}


def has_parallel_routes(problem: Problem) -> bool:
    if not problem.modes:
        return False
    pairs = problem.route_origin.astype(np.int64) * len(problem.destinations)
    pairs = np.sort(pairs + problem.route_destination)
    return bool((pairs[1:] == pairs[:-1]).any())


def _by_name(names: Sequence[str]) -> Ints:
    return np.array(sorted(range(len(names)), key=names.__getitem__), np.int64)
