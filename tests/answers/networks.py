"""Tiny seeded networks with hubs, solved, and their least budgets by enumeration."""

import math

import numpy as np

import surehaul
from surehaul import Problem
from surehaul.model.learnt import Learnt
from tests.network_oracle import every_network_outcome, tiny_network

# An invented history: 19 scores from -0.8 to 2.8, and a record of four months.
LEARNT = Learnt(
    correlation=0.3,
    scores=tuple(step / 5 for step in range(-4, 15)),
    needed=(0.5, 0.7, 0.9, 0.97),
    period="month",
)
RECORD = "Such a budget held in 3 of the last 4 months."


def solved(count, shortage=False, fixed_costs=False, **options):
    """(keywords, plan) for the plans of each of the first `count` seeds that has any."""
    for seed in range(count):
        data = tiny_network(seed, shortage, fixed_costs)
        if seed % 2:  # so that throughputs bind
            data["throughput"] = np.minimum(data["throughput"], 1)
        try:
            frontier = surehaul.frontier(Problem(**data), satisfaction_levels=3, **options)
        except surehaul.Infeasible:
            continue
        yield from ((data, plan) for plan in frontier)


def least_budget(data, plan, multiplier=None):
    """With no less preference or satisfaction than the plan has."""
    multiplier = plan.risk.multiplier if multiplier is None else multiplier
    return min(
        (
            each.mean + multiplier * each.sd
            for each in every_network_outcome(data)
            if each.preference >= plan.preference and each.satisfaction >= plan.exact_satisfaction
        ),
        default=math.inf,
    )


def one_more(data, role, site):
    column = {"origin": "supply", "destination": "demand", "hub": "throughput"}[role]
    return data | {column: data[column] + (np.array(data[f"{role}s"]) == site)}
