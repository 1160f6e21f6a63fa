"""Tiny seeded problems, and every plan of each, found by brute force."""

import itertools
from fractions import Fraction

import numpy as np

import surehaul
from surehaul import Problem


def arguments(seed):
    """The keywords of `from_matrices`, with ties, certain routes, and sometimes route limits."""
    rng = np.random.default_rng(seed)
    shape = (2, 3) if seed % 2 else (3, 2)
    made = {
        "supply": rng.integers(1, 5, shape[0]),
        "demand": rng.integers(0, 3, shape[1]),
        "mean": rng.integers(1, 7, shape).astype(float),
        "sd": rng.integers(0, 5, shape).astype(float),
        "preference": rng.choice([0.3, 0.6, 1.0], shape),
    }
    if seed % 3 == 0:
        made["capacity"] = rng.integers(1, 3, shape)
        made["minimum"] = (rng.random(shape) < 0.15).astype(int)
    return made


def solved(count, flexible=False, **options):
    """(keywords, frontier) for each of the first `count` seeds that has a plan."""
    for seed in range(count):
        made = arguments(seed)
        if flexible:
            made |= {
                "min_demand": made["demand"],
                "demand": made["demand"] + [1, 3, 0][: len(made["demand"])],
            }
        try:
            yield made, surehaul.frontier(Problem.from_matrices(**made), **options)
        except surehaul.Infeasible:
            continue


def every_plan(made, min_preference=0.0, supply=None, demand=None):
    """The expected cost and sd of each feasible plan, with independent costs."""
    supply = made["supply"] if supply is None else supply
    demand = made["demand"] if demand is None else demand
    shape = made["mean"].shape
    low = made.get("minimum", np.zeros(shape, int))
    high = np.minimum(np.maximum(demand, low), made.get("capacity", 99))
    high = np.where(made["preference"] >= min_preference, high, 0)
    ranges = [range(a, b + 1) for a, b in zip(low.ravel(), high.ravel(), strict=True)]
    flows = np.array(list(itertools.product(*ranges))).reshape(-1, *shape)
    flows = flows[(flows.sum(2) <= supply).all(1) & (flows.sum(1) >= demand).all(1)]
    return (flows * made["mean"]).sum((1, 2)), np.sqrt(((flows * made["sd"]) ** 2).sum((1, 2)))


def least_budget(made, multiplier, min_preference=0.0, **limits):
    means, sds = every_plan(made, min_preference, **limits)
    return (means + multiplier * sds).min(initial=np.inf)


def demand_at(made, satisfaction: Fraction):
    """The least whole deliveries that reach this satisfaction."""
    pairs = zip(
        made.get("min_demand", made["demand"]).tolist(), made["demand"].tolist(), strict=True
    )
    return np.array([-(-(low + satisfaction * (high - low)) // 1) for low, high in pairs])
