"""Invented problems for the checker's tests, and ways to tamper with their results."""

import itertools
import math

import numpy as np

import surehaul
from surehaul.results.frontier import Frontier
from surehaul.stored.document import result_document

NAN = math.nan


def depots(**changes):
    """Three depots and three towns, with a frontier of several plans."""
    arguments = {
        "supply": [30, 25, 40],
        "demand": [20, 15, 25],
        "mean": [[4.0, 6.5, 9.0], [5.5, 4.25, 7.0], [8.0, 7.5, 5.0]],
        "sd": [[1.5, 0.5, 0.0], [0.75, 2.0, 1.0], [0.5, 1.25, 2.5]],
        "preference": [[0.3, 0.9, 0.8], [0.7, 0.5, 0.9], [0.9, 0.8, 0.4]],
        "origins": ["Ash", "Birch", "Cedar"],
        "destinations": ["Dale", "Esk", "Fen"],
    }
    return surehaul.Problem.from_matrices(**arguments | changes)


def short_depots():
    """The same network with too little supply, which both kinds of site help to bear."""
    return depots(supply=[6, 4, 5], demand=[8, 6, 7], max_supply=[8, 4, 6], min_demand=[3, 6, 2])


def tiny(seed, flexible=False):
    """Small enough to enumerate, with ties, certain costs, missing routes and route limits."""
    rng = np.random.default_rng(seed)
    m, n = rng.integers(1, 4), rng.integers(1, 3)
    unit = rng.choice([1, 1, 0.1, 5])

    def matrix(*values):
        return rng.choice(values, (m, n))

    def quantities(lots):
        return np.round(lots * unit, 6)

    supply, demand = rng.integers(0, 5, m), rng.integers(0, 4, n)
    limits = {}
    if rng.random() < 0.4:
        limits["capacity"] = quantities(matrix(NAN, NAN, 1, 2))
    if rng.random() < 0.3:
        limits["minimum"] = quantities(matrix(0, 0, 0, 1))
    if flexible:
        supply //= 2
        limits["max_supply"] = quantities(supply + rng.choice([0, 1, 2.5], m))
        limits["min_demand"] = quantities(demand * rng.choice([0, 0.3, 1], n))
    return surehaul.Problem.from_matrices(
        quantities(supply),
        quantities(demand),
        matrix(0, 0.1, 1, 1, 2, 2.3, 7, NAN),
        matrix(0, 0, 0.3, 1, 1, 4),
        matrix(0.2, 0.5, 0.5, 0.8, 1),
        unit=unit,
        **limits,
    )


def all_flows(problem, level, min_preference=0.0):
    """Every whole-number flow of a level, one to a row."""
    allowances, m = problem.site_limits.allowances(level), len(problem.origins)
    lo, capacity = problem.route_lots.ranges(len(problem.mean))
    hi = np.minimum(capacity, allowances[problem.route_origin])
    hi[problem.preference < min_preference] = 0
    flows = list(itertools.product(*map(range, lo, hi + 1)))
    flows = np.array(flows, int).reshape(len(flows), len(lo))
    sites = np.eye(len(allowances), dtype=int)
    sent = flows @ (sites[problem.route_origin] - sites[problem.route_destination + m])
    return flows[(sent <= allowances).all(axis=1)]


def certified(problem, solver="frontier", **options):
    """A result document with its certificate, be the problem feasible or not."""
    try:
        result = getattr(surehaul, solver)(problem, certificate=True, **options)
    except surehaul.Infeasible as error:
        result = error.result
    return result_document(Frontier.of(result))


def first_floor(document):
    return document["certificate"]["levels"][0]["floors"][0]


def rejection(problem, document, **options):
    """Why `verify` rejects the document, which it must."""
    verdict = surehaul.verify(problem, document, **options)
    assert not verdict
    assert not verdict.ok
    assert not verdict.proven
    return "\n".join(verdict.reasons)


def reordered(problem):
    """The same problem, with the rows of each table in another order."""
    origins = np.roll(np.arange(len(problem.origins)), 1)
    destinations = np.roll(np.arange(len(problem.destinations)), -1)
    routes = np.random.default_rng(0).permutation(len(problem.mean))
    columns = {
        name: np.array(getattr(problem, name))[rows]
        for rows, names in (
            (origins, ("origins", "supply", "max_supply")),
            (destinations, ("destinations", "demand", "min_demand")),
            (routes, ("mean", "sd", "preference", "capacity", "minimum")),
        )
        for name in names
    }
    return surehaul.Problem(
        route_origin=np.argsort(origins)[problem.route_origin[routes]],
        route_destination=np.argsort(destinations)[problem.route_destination[routes]],
        unit=problem.unit,
        **columns,
    )


def restate(problem, document, at, matrix):
    """Swap a plan's shipments for `matrix`, with figures worked out to match them."""
    matrix = np.asarray(matrix)
    used = matrix.ravel() > 0
    mean, sd = matrix.ravel() @ problem.mean, np.linalg.norm(matrix.ravel() * problem.sd)
    document["plans"][at].update(
        mean=float(mean),
        sd=float(sd),
        budget=float(mean + document["multiplier"] * sd),
        preference=float(problem.preference[used].min()),
        shipments=[
            {
                "origin": problem.origins[o],
                "destination": problem.destinations[d],
                "quantity": int(q),
            }
            for (o, d), q in np.ndenumerate(matrix)
            if q
        ],
    )
