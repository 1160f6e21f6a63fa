"""A problem's fingerprint, which ties a result to its input.

Stored results depend on every byte hashed here, so the recipe never changes. A new column joins
as the others do: only when it holds something but its default.
"""

import hashlib
import json
from collections.abc import Sequence

import numpy as np

from surehaul.base.arrays import Ints
from surehaul.model.columns import FIGURES
from surehaul.model.problem import Problem


def fingerprint(problem: Problem) -> str:
    """The same for any file format or row order. Coordinates and closed routes do not count."""
    origins, destinations = _by_name(problem.origins), _by_name(problem.destinations)
    pairs = np.argsort(origins)[problem.route_origin] * len(destinations)
    pairs += np.argsort(destinations)[problem.route_destination]
    routes = np.argsort(pairs, kind="stable")
    routes = routes[problem.preference[routes] > 0]

    heading = [sorted(problem.origins), sorted(problem.destinations), len(routes), problem.unit]
    digest = hashlib.sha256(json.dumps(heading).encode())
    digest.update(pairs[routes].astype("<i8").tobytes())
    orders = {"supply": origins, "demand": destinations, "routes": routes}
    for figure in FIGURES:
        values, rows = getattr(problem, figure.name), orders[figure.table]
        if (values != problem.default(figure))[rows].any():
            digest.update(figure.name.encode())
            digest.update(values[rows].astype("<f8").tobytes())
    return f"sha256:{digest.hexdigest()}"


def _by_name(names: Sequence[str]) -> Ints:
    return np.array(sorted(range(len(names)), key=names.__getitem__), np.int64)
