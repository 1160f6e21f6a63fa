"""Sets of sites whose needs exceed what can reach them."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from surehaul.base.arrays import Floats, Ints, Mask
from surehaul.model.certificate import Cut
from surehaul.model.problem import Problem


class Bottleneck(NamedTuple):
    """Sites, and the lots that cross their border. No sites: the level closes a forced route."""

    min_preference: float
    sites: Mask
    capacity_in: int  # of the open routes from other origins
    minimum_out: int  # of the routes to other destinations

    @classmethod
    def around(
        cls, problem: Problem, allowances: Ints, min_preference: float, blocked: Mask
    ) -> "Bottleneck":
        """The origins in `blocked`, with every destination that depends on them, checked."""
        m = len(problem.origins)
        minimum, capacity = problem.route_lots.ranges(len(problem.mean))
        if minimum[problem.preference < min_preference].any():
            return cls(min_preference, np.zeros_like(blocked), 0, 0)
        inside = blocked[problem.route_origin]
        entering = ~inside & (problem.preference >= min_preference) & (problem.preference > 0)

        def by_destination(lots: Ints, routes: Mask) -> Floats:
            # Sums too large for a double to hold exactly are far above any demand.
            weights = np.where(routes, lots, 0)
            sums = np.bincount(problem.route_destination, weights, len(problem.destinations))
            return sums.astype(np.float64)

        from_outside = by_destination(capacity, entering)
        depends = -allowances[m:] > from_outside + by_destination(minimum, inside)
        sites = np.concatenate([blocked[:m], depends])
        capacity_in = int(from_outside[depends].astype(np.int64).sum())
        minimum_out = int(minimum[inside & ~depends[problem.route_destination]].sum())
        if int(allowances[sites].sum()) + capacity_in >= minimum_out:
            raise RuntimeError("the solver's cut blocks nothing: this is a bug in Surehaul")
        return cls(min_preference, sites, capacity_in, minimum_out)

    def highest_satisfaction(self, problem: Problem) -> Fraction | None:
        """The highest level at which these sites could be served."""
        if not self.sites.any():
            return None
        return problem.site_limits.highest_level(self.sites, self.minimum_out - self.capacity_in)

    def as_cut(self, problem: Problem) -> Cut:
        origins, destinations = np.split(self.sites, [len(problem.origins)])
        return Cut(
            self.min_preference,
            np.flatnonzero(origins).astype(np.int32),
            np.flatnonzero(destinations).astype(np.int32),
        )
