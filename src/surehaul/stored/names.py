"""Finds a problem's sites, hubs and routes by the names that a stored result gives them."""

from collections.abc import Sequence

import numpy as np

from surehaul.base.arrays import Indexes, Ints
from surehaul.model.problem import Problem

NO_ROUTE, SEVERAL_ROUTES = -1, -2
ANY_MODE = -1


class Names:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.origins, self.destinations, self.hubs, self.modes = (
            {name: at for at, name in enumerate(names)}
            for names in (problem.origins, problem.destinations, problem.hubs, problem.modes)
        )
        self._width = max(len(self.modes), 1)
        keys = self._first_key(problem.route_origin, problem.route_destination)
        keys += problem.route_mode if self.modes else 0
        order = np.argsort(keys, kind="stable")
        self._sorted_keys = keys[order]
        self._routes = np.append(order, NO_ROUTE)  # so that every search has somewhere to land

    def routes(self, origins: Sequence[int], destinations: Sequence[int], modes: Ints) -> Ints:
        """The route between each pair of sites, by that mode or by ANY_MODE."""
        low = self._first_key(origins, destinations) + np.maximum(modes, 0)
        high = low + np.where(modes == ANY_MODE, self._width, 1)
        first, last = np.searchsorted(self._sorted_keys, [low, high])
        found = np.where(last - first > 1, SEVERAL_ROUTES, self._routes[first])
        return np.where(last == first, NO_ROUTE, found)

    def _first_key(self, origins: Sequence[int] | Indexes, ends: Sequence[int] | Indexes) -> Ints:
        pairs = np.array(origins, np.int64) * len(self.destinations) + np.array(ends, np.int64)
        return pairs * self._width
