"""The hubs and routes at a bottleneck's border, which a planner could widen or reopen."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from surehaul.base.lots import as_quantity
from surehaul.base.text import name_list, quantity_text
from surehaul.model.problem import Problem
from surehaul.solver.cuts import Bottleneck


class Chokes(NamedTuple):
    hubs: tuple[str, ...]  # whose throughput binds
    routes: tuple[str, ...]  # whose capacity does
    inside: tuple[str, ...]  # the hubs within the bottleneck
    sentences: list[str]


def find_chokes(problem: Problem, bottleneck: Bottleneck) -> Chokes:
    graph, nodes, count = problem.graph, bottleneck.nodes, len(problem.hubs)
    starts, ends = nodes[graph.tail], nodes[graph.head]
    crosses = starts & ~ends if bottleneck.flooded else ends & ~starts
    # Each hub's first link is the one that its throughput limits.
    hubs = np.flatnonzero(crosses[graph.routes : graph.routes + count])
    shut = np.array([name in problem.closed for name in problem.origins], bool)
    routes = np.flatnonzero(crosses[: graph.routes] & (problem.preference > 0))
    is_shut = shut[problem.route_origin[routes]]
    is_liked = problem.preference[routes] >= bottleneck.min_preference
    full, disliked = routes[is_liked & ~is_shut], routes[~is_liked & ~is_shut]
    closed = [problem.origins[site] for site in np.unique(problem.route_origin[routes[is_shut]])]

    hub_names = tuple(problem.hubs[hub] for hub in hubs)
    route_names = tuple(map(problem.route_name, full.tolist()))
    limits = as_quantity(graph.ranges()[1], problem.unit)
    inside = np.flatnonzero(nodes[graph.sites :].reshape(count, 2).any(axis=1))
    reached = np.zeros(len(problem.destinations), bool)
    reached[problem.route_destination[problem.preference > 0]] = True
    reached[problem.hub_destination] |= problem.max_supply[problem.hub_origin] > 0
    cut_off = inside[~reached[problem.hub_destination[inside]]]
    lists = {
        "Hubs at their throughput": _with_limits(hub_names, limits[graph.routes + hubs].tolist()),
        "Routes at their capacity": _with_limits(route_names, limits[full].tolist()),
        "Closed sites that could help": closed,
        "Less preferred routes that could help": list(map(problem.route_name, disliked.tolist())),
        "Hubs that no open route reaches": [problem.hubs[hub] for hub in cut_off],
    }
    sentences = [f"{label}: {name_list(names)}." for label, names in lists.items() if names]
    return Chokes(hub_names, route_names, tuple(problem.hubs[hub] for hub in inside), sentences)


def _with_limits(names: Sequence[str], limits: Sequence[float]) -> list[str]:
    return [f"{name} ({quantity_text(limit)})" for name, limit in zip(names, limits, strict=True)]
