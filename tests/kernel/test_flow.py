"""Every way into the kernel must end at the optimality conditions in its docstring."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from benchmarks.families import FAMILIES, instance
from surehaul import Problem
from surehaul.kernel.flow import solve_flow
from surehaul.solver.warm_flow import Stopped, WarmFlow

ROOT = Path(__file__).resolve().parents[2]


def flow_at(family, min_preference=0.0):
    problem = Problem.from_matrices(**instance(family, 25, 40))
    flow = WarmFlow(problem)
    flow.set_level(problem.site_limits.allowances(1), min_preference)
    return flow


def assert_optimal(flow, weight):
    solution = flow.solve(weight)
    problem, (routes, lots), price = flow.problem, flow.shipments(), flow.prices()
    shipped = np.zeros(25 * 40)
    shipped[routes] = lots
    is_open = problem.preference >= flow.min_preference
    gain = price[25 + problem.route_destination] - price[problem.route_origin] - problem.mean
    curve, noise = weight * problem.sd**2, 1e-11 * price.max()
    assert not shipped[~is_open].any()
    assert (curve * (2 * shipped + 1) - gain)[is_open].min() >= -noise
    assert (gain - curve * (2 * shipped - 1))[routes].min() >= -noise
    spare = problem.supply - shipped.reshape(25, 40).sum(1)
    assert spare.min() >= 0
    assert not (spare * price[:25]).any()
    assert (shipped.reshape(25, 40).sum(0) == problem.demand).all()
    assert solution.line == pytest.approx(solution.mean + weight * solution.variance, rel=1e-10)


@pytest.mark.parametrize("family", FAMILIES)
def test_cold_and_warm_starts(family):
    flow = flow_at(family)
    for weight, min_preference in ((1e-4, 0), (0, 0), (3, 0.5), (1e-7, 0.7), (1e-3, 0.1)):
        flow.set_level(flow.allowances, min_preference)
        assert_optimal(flow, weight)


@pytest.mark.parametrize("family", FAMILIES)
def test_prediction_affects_speed_alone(family):
    flow = flow_at(family)
    assert_optimal(flow, 1e-4)
    arcs, prices = flow.save()
    flow.restore(arcs, np.random.default_rng(0).random(len(prices)) * 500)
    assert_optimal(flow, 1e-4)
    flow.lower_prices()
    assert_optimal(flow, 1e-4)
    flow.restart_carefully()
    assert_optimal(flow, 1e-4)


def test_compiled_code_sees_the_stop_flag(monkeypatch):
    def stop_on_entry(*arguments):
        flow.stop[0] = 1
        return solve_flow(*arguments)

    flow = flow_at("tight")
    monkeypatch.setattr("surehaul.solver.warm_flow.solve_flow", stop_on_entry)
    with pytest.raises(Stopped):
        flow.solve(1e-4)


def test_no_index_is_out_of_bounds_and_no_cache_is_needed():
    """Compiles afresh with bounds checks, where Numba finds no folder to cache in."""
    script = (
        "import numba.core.caching as caching, pytest, sys\n"
        "caching.CacheImpl._locator_classes.clear()\n"
        "sys.exit(pytest.main(['-q', 'tests/solver/test_hard_inputs.py',"
        "'tests/kernel/test_networks.py', '-k', 'not checker']))"
    )
    environment = {**os.environ, "NUMBA_BOUNDSCHECK": "1"}
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
