"""Answers that owe nothing to the solver: full enumeration, and seeded tiny problems."""

import itertools
import math
from fractions import Fraction
from statistics import NormalDist
from typing import NamedTuple

import numpy as np


class Outcome(NamedTuple):
    mean: float
    sd: float
    preference: float
    satisfaction: Fraction

    def budget(self, confidence):
        return self.mean + NormalDist().inv_cdf(confidence) * self.sd


def tiny(seed, shortage=False):
    """Arguments of `from_matrices`, rich in ties, zeros, limits and missing routes."""
    rng = np.random.default_rng(seed)
    m, n = rng.choice([1, 2, 3, 3, 3, 4]), rng.integers(1, 4)
    shape = m, n
    top = rng.choice([2, 5, 20])
    data = {
        "supply": rng.integers(0, 7, m),
        "demand": rng.integers(0, 4, n),
        "mean": np.where(rng.random(shape) < 0.1, np.nan, rng.integers(0, top, shape)),
        "sd": rng.integers(0, top, shape) * (rng.random(shape) < rng.choice([0.5, 1])),
        "preference": rng.choice([0, 0.2, 0.5, 0.8, 1], shape, p=[0.04, 0.24, 0.24, 0.24, 0.24]),
    }
    if rng.random() < 0.5:
        data["mean"] = data["mean"] + 10 * data["preference"]  # better routes cost more
    if rng.random() < 0.3:
        data["mean"] = data["mean"] + rng.random(shape).round(2)
    if rng.random() < 0.4:
        data["capacity"] = np.where(rng.random(shape) < 0.5, rng.integers(0, 3, shape), np.inf)
    if rng.random() < 0.3:
        minimum = rng.integers(1, 3, shape) * (rng.random(shape) < 0.25) * (data["preference"] > 0)
        data["minimum"] = np.minimum(minimum, data.get("capacity", np.inf))
    if shortage:
        data["supply"] = rng.integers(0, 4, m)
        data["max_supply"] = data["supply"] + rng.integers(0, 4, m) * (rng.random(m) < 0.6)
        data["min_demand"] = np.where(
            rng.random(n) < 0.7, rng.integers(0, data["demand"] + 1), data["demand"]
        )
    return data


def every_outcome(data, correlation=0.0):
    """The figures of every feasible plan that ships no more than demands and minimums ask."""
    supply, demand = data["supply"], data["demand"]
    most, least = data.get("max_supply", supply), data.get("min_demand", demand)
    usable = ~np.isnan(data["mean"]) & (data["preference"] > 0)
    low = np.where(usable, data.get("minimum", 0), 0).astype(int)
    high = np.where(usable, np.minimum(data.get("capacity", 9), 9), 0).astype(int)
    columns = []
    for j in range(len(demand)):
        need = max(demand[j], low[:, j].sum())
        ranges = [range(low[i, j], min(high[i, j], need) + 1) for i in range(len(supply))]
        columns.append([c for c in itertools.product(*ranges) if least[j] <= sum(c) <= need])
    flows = np.array(list(itertools.product(*columns)), int).reshape(-1, len(demand), len(supply))
    flows = flows.transpose(0, 2, 1)
    flows = flows[(flows.sum(2) <= most).all(1)]
    spreads = flows * data["sd"]
    variance = (1 - correlation) * (spreads**2).sum((1, 2)) + correlation * spreads.sum((1, 2)) ** 2
    means = (flows * np.nan_to_num(data["mean"])).sum((1, 2))
    preferences = np.where(flows > 0, data["preference"], 1).min((1, 2), initial=1)
    outcomes = []
    for k, flow in enumerate(flows):
        shares = [Fraction(1)]
        if "max_supply" in data:
            sides = ((flow.sum(1), supply, most), (flow.sum(0), demand, least))
            shares += [
                Fraction(int(hard - amount), int(hard - ideal))
                for side in sides
                for amount, ideal, hard in zip(*side, strict=True)
                if hard != ideal
            ]
        outcomes.append(Outcome(means[k], math.sqrt(variance[k]), preferences[k], min(shares)))
    return outcomes


def pareto_points(outcomes, confidence):
    """The non-dominated (satisfaction, preference, budget), sorted."""
    best = {}
    for outcome in outcomes:
        key = outcome.satisfaction, outcome.preference
        best[key] = min(best.get(key, math.inf), outcome.budget(confidence))
    return sorted(
        (*key, budget)
        for key, budget in best.items()
        if not any(
            other != key and other[0] >= key[0] and other[1] >= key[1] and cost <= budget + 1e-11
            for other, cost in best.items()
        )
    )
