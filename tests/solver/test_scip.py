"""Small problems against SCIP, which shares no code or method with the solver."""

import math

import numpy as np
import pytest

import surehaul
from benchmarks.families import FAMILIES, instance
from benchmarks.scip_model import scip_budget


@pytest.mark.parametrize("limited", [False, True])
@pytest.mark.parametrize("family", [name for name in FAMILIES if name != "bulk"])
def test_every_level_of_the_frontier(family, limited):
    data = instance(family, 4, 5, seed=3)
    if limited:
        data["capacity"] = np.tile(data["demand"] * 3 // 4 + 1, (4, 1))
        data["minimum"] = (data["preference"] > 0.9) * (data["demand"] // 10)
    level = 0.0
    for plan in surehaul.frontier(surehaul.Problem.from_matrices(**data)):
        status, budget, _ = scip_budget(data, level)
        assert status in ("optimal", "gaplimit")
        assert plan.budget == pytest.approx(budget, rel=1e-7)
        assert plan.budget <= budget * (1 + 1e-9)
        level = math.nextafter(plan.preference, 2)
    assert scip_budget(data, level)[0] == "infeasible"
