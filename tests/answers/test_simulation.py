import math
from statistics import NormalDist

import numpy as np
import pytest

from surehaul.answers.simulation import simulate
from surehaul.model.risk import Risk

DRAWS = 100_000


def near(chance):
    return pytest.approx(chance, abs=4 * math.sqrt(chance * (1 - chance) / DRAWS))


@pytest.mark.parametrize(("given", "simulated"), [(0, 0.2), (0.5, 0.5)])
def test_normal_costs_match_the_closed_form(given, simulated):
    risk = Risk.at_confidence(0.9, correlation=given)
    alone, _, together, _ = simulate(np.full(9, 10.0), np.full(9, 2.0), 100, risk, DRAWS, 1)
    assert (alone.correlation, together.correlation) == (0, simulated)
    for scenario in (alone, together):
        total = NormalDist(90, 2 * math.sqrt(9 + 72 * scenario.correlation))
        assert scenario.held == near(total.cdf(100))
        assert scenario.budget_needed == pytest.approx(total.inv_cdf(0.9), rel=0.003)


def test_skewed_costs_match_the_lognormal():
    risk = Risk.at_confidence(0.95, correlation=1)
    together = simulate(np.array([4.0, 6]), np.array([4.0, 6]), 20, risk, DRAWS, 1)[3]
    logs = NormalDist(math.log(10) - math.log(2) / 2, math.sqrt(math.log(2)))
    assert (together.costs, together.held) == ("skewed", near(logs.cdf(math.log(20))))


def test_the_seed_decides_the_draws():
    def run(seed):
        return simulate(np.array([0.0, 5]), np.ones(2), 6, Risk.at_confidence(), 1000, seed)

    assert run(3) == run(3) != run(4)


@pytest.mark.parametrize("means", [[], [0.1, 0.2, 0.0]])
def test_certain_costs_always_hold(means):
    scenarios = simulate(np.array(means), np.zeros(len(means)), 0.3, Risk.at_confidence(), 100, 0)
    assert [scenario.held for scenario in scenarios] == [1] * 4
