"""Sets of nodes that rule out every plan: they need too much, or are sent too much."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from surehaul.base.arrays import Floats, Ints, Mask
from surehaul.model.certificate import Cut, Tree
from surehaul.model.problem import Problem

_FAULT = "the solver's cut blocks nothing: this is a bug in Surehaul"


class Bottleneck(NamedTuple):
    """Nodes of the problem's graph, and the lots that can and must cross their border.

    They need more than can reach them. Or they are `flooded`: hubs' nodes that cannot pass on what
    minimums bring them. With no nodes, the level closes a route that has a minimum.
    """

    min_preference: float
    nodes: Mask
    capacity: int  # of the open arcs that enter; if flooded, of those that leave
    minimum: int  # of the arcs that leave; if flooded, of those that enter
    flooded: bool = False
    tree: Tree | None = None  # with no nodes: it is the limit on open sites that bars every plan

    @classmethod
    def around(
        cls, problem: Problem, allowances: Ints, min_preference: float, is_open: Mask, blocked: Mask
    ) -> "Bottleneck":
        """The origins and hubs in `blocked`, with the destinations that need them, checked."""
        graph, m = problem.graph, len(problem.origins)
        minimum, capacity = graph.ranges()
        if minimum[~is_open].any():
            return cls(min_preference, np.zeros_like(blocked), 0, 0)

        def by_destination(lots: Ints, arcs: Mask) -> Floats:
            # Sums too large for a double to hold exactly are far above any demand.
            sums = np.bincount(graph.head, np.where(arcs, lots, 0), graph.nodes)
            return sums[m : graph.sites].astype(np.float64)

        nodes, inside = blocked.copy(), blocked[graph.tail]
        reach = by_destination(capacity, ~inside & is_open) + by_destination(minimum, inside)
        nodes[m : graph.sites] = -allowances[m:] > reach
        ends = nodes[graph.head]
        entering, leaving = (
            _total(capacity[ends & ~inside & is_open]),
            minimum[inside & ~ends].sum(),
        )
        if int(allowances[nodes[: graph.sites]].sum()) + entering >= int(leaving):
            raise RuntimeError(_FAULT)
        return cls(min_preference, nodes, entering, int(leaving))

    @classmethod
    def flooding(
        cls, problem: Problem, min_preference: float, is_open: Mask, nodes: Mask
    ) -> "Bottleneck":
        """Hubs' nodes that are sent more than can leave them, checked."""
        graph = problem.graph
        minimum, capacity = graph.ranges()
        starts, ends = nodes[graph.tail], nodes[graph.head]
        leaving, entering = (
            _total(capacity[starts & ~ends & is_open]),
            minimum[ends & ~starts].sum(),
        )
        if nodes[: graph.sites].any() or leaving >= int(entering):
            raise RuntimeError(_FAULT)
        return cls(min_preference, nodes, leaving, int(entering), True)

    def highest_satisfaction(self, problem: Problem) -> Fraction | None:
        """The highest level at which these nodes could be served."""
        sites = self.nodes[: problem.graph.sites]
        if not sites.any():
            return None
        return problem.site_limits.highest_level(sites, self.minimum - self.capacity)

    def as_cut(self, problem: Problem) -> Cut:
        m, sites = len(problem.origins), problem.graph.sites
        origins, destinations, hubs = np.split(self.nodes, [m, sites])
        return Cut(
            self.min_preference,
            np.flatnonzero(origins).astype(np.int32),
            np.flatnonzero(destinations).astype(np.int32),
            self.tree,
            hub_nodes=(sites + np.flatnonzero(hubs)).astype(np.int32),
            flooded=self.flooded,
        )


def _total(capacities: Ints) -> int:
    """Many unlimited capacities would overflow 64 bits."""
    return sum(capacities[capacities > 0].tolist())
