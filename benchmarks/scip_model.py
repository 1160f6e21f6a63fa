"""One level as a whole-number cone model for SCIP, written apart from Surehaul's own export."""

import time
from statistics import NormalDist
from typing import Any

import numpy as np
from pyscipopt import Model, quicksum


def scip_budget(
    data: dict[str, Any], min_preference: float = 0.0, time_limit: float = 120
) -> tuple[str, float, float]:
    """(status, budget at 95%, seconds spent solving), to the gap that Surehaul proves."""
    supply, demand, mean, sd = (data[name] for name in ("supply", "demand", "mean", "sd"))
    upper = np.minimum(np.minimum.outer(supply, demand), data.get("capacity", np.inf))
    lower = np.broadcast_to(data.get("minimum", 0), mean.shape)
    usable = ~np.isnan(mean) & (data["preference"] >= min_preference)
    if lower[~usable].any():
        return "infeasible", np.inf, 0.0
    model = Model()
    model.hideOutput()
    model.setParam("limits/gap", 1e-9)
    model.setParam("limits/time", time_limit)
    flows = {
        route: model.addVar(vtype="I", lb=lower[route], ub=max(upper[route], lower[route]))
        for route in map(tuple, np.argwhere(usable))
    }
    for axis, limits in enumerate((supply, demand)):
        for site, limit in enumerate(limits):
            total = quicksum(flow for route, flow in flows.items() if route[axis] == site)
            model.addCons(total >= limit if axis else total <= limit)
    spread = model.addVar(lb=0)
    variance = quicksum(sd[route] ** 2 * flow * flow for route, flow in flows.items())
    model.addCons(variance <= spread * spread)
    multiplier = NormalDist().inv_cdf(0.95)
    expected = quicksum(mean[route] * flow for route, flow in flows.items())
    model.setObjective(expected + multiplier * spread)
    start = time.perf_counter()
    model.optimize()
    seconds = time.perf_counter() - start
    if not model.getNSols():
        return model.getStatus(), np.inf, seconds
    # Priced afresh from whole flows, since SCIP's own objective has its feasibility tolerance.
    plan = np.zeros(mean.shape)
    for route, flow in flows.items():
        plan[route] = round(model.getVal(flow))
    budget = np.nansum(mean * plan) + multiplier * np.linalg.norm(sd * plan)
    return model.getStatus(), float(budget), seconds
