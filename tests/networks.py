"""Small networks whose answers can be worked out by hand, for the tests of outputs."""

import json
import math
from dataclasses import replace
from statistics import NormalDist

from surehaul import Problem

K = NormalDist().inv_cdf(0.95)
# Ten units for one town, from a cheap and disliked source, a middling one or a dear one.
LADDER = {
    "origins": ["Cheap", "Middling", "Dear"],
    "destinations": ["Town"],
    "supply": [10, 10, 10],
    "demand": [10],
    "mean": [[100], [200], [300]],
    "sd": [[10], [0], [0]],
    "preference": [[0.25], [0.5], [1]],
}
LADDER_BUDGETS = [1000 + K * 100, 2000, 3000]
# Twelve units at most for a demand of sixteen: at best, every site's satisfaction is one half.
SHORT = {
    "origins": ["Mill"],
    "destinations": ["Lyon", "Turin"],
    "supply": [10],
    "max_supply": [12],
    "demand": [10, 6],
    "min_demand": [6, 0],
    "mean": [[1, 2]],
}
INFEASIBLE = {**LADDER, "demand": [40]}
AWKWARD_NAMES = ["=1+1", "+A1", "-2", "@x", "[red]Zürich[/red]", "東京", "007", 'a,"b"', "{=1}"]


def problem(data, **changes):
    return Problem.from_matrices(**{**data, **changes})


def saved(path, data, **changes):
    path.write_text(json.dumps({**data, **changes}, default=lambda array: array.tolist()))
    return path


def named(names):
    """Each origin alone serves the destination of the same name, with one unit."""
    rows = range(len(names))
    mean = [[1 + row if row == column else math.inf for column in rows] for row in rows]
    ones = [1] * len(names)
    return Problem.from_matrices(ones, ones, mean, origins=names, destinations=names)


def stopped(result, plans, gap=0.0):
    """`result` as if the time limit had come after so many plans, the last with this gap."""
    kept = result.plans[:plans]
    kept = (*kept[:-1], *(replace(plan, gap=gap) for plan in kept[-1:]))
    return replace(result, plans=kept, claim=replace(result.claim, stopped="time limit"))


def relayed(routes, supply, demand, hubs=(), **columns):
    """A problem from (origin, destination, mean) rows, and supply and demand by name."""
    supply, demand = (
        {**side, **{hub: side.get(hub, 0) for hub in hubs}} for side in (supply, demand)
    )
    return Problem(
        origins=supply,
        destinations=demand,
        supply=list(supply.values()),
        demand=list(demand.values()),
        route_origin=[list(supply).index(route[0]) for route in routes],
        route_destination=[list(demand).index(route[1]) for route in routes],
        mean=[route[2] for route in routes],
        hubs=hubs,
        **columns,
    )
