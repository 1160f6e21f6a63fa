"""How often a budget holds when costs are drawn at random, the model's way and other ways."""

import math
from dataclasses import dataclass

import numpy as np

from surehaul.base.arguments import whole_number
from surehaul.base.arrays import Floats
from surehaul.model.plan import OPTIMAL_GAP
from surehaul.model.risk import Risk

# What the correlated scenarios assume when the budget itself assumes independence.
STRESS_CORRELATION = 0.2
_MOST_DRAWS = 10_000_000
_COSTS_AT_ONCE = 1 << 18


@dataclass(frozen=True)
class Scenario:
    costs: str  # "normal" or "skewed"
    correlation: float
    held: float  # the share of draws within the budget
    error: float  # the standard error of that share
    budget_needed: float  # what would have held at the confidence asked for


def simulate(
    means: Floats, sds: Floats, budget: float, risk: Risk, draws: int, seed: int
) -> tuple[Scenario, ...]:
    """Normal and skewed costs, independent and then correlated. The arrays are by shipment.

    Skewed costs are lognormal with the same means and sds, and correlated through their logs.
    """
    draws = whole_number(draws, "draws", 100, _MOST_DRAWS)
    generator = np.random.default_rng(whole_number(seed, "the seed", 0, 2**64 - 1))
    correlations = (0.0, risk.correlation or STRESS_CORRELATION)
    # No positive cost has mean 0 and a spread, so such a shipment stays normal.
    skewable = means > 0
    log_sds = np.sqrt(np.log1p((sds[skewable] / means[skewable]) ** 2))
    totals = np.empty((2, 2, draws))
    step = max(_COSTS_AT_ONCE // (len(means) + 1), 1)
    for start in range(0, draws, step):
        shocks = generator.standard_normal((min(step, draws - start), len(means) + 1))
        for (normal, skewed), rho in zip(
            totals[:, :, start : start + step], correlations, strict=True
        ):
            scores = math.sqrt(rho) * shocks[:, :1] + math.sqrt(1 - rho) * shocks[:, 1:]
            normal[:] = means.sum() + scores @ sds
            factors = np.exp(scores[:, skewable] * log_sds - log_sds**2 / 2)
            skewed[:] = factors @ means[skewable] + scores[:, ~skewable] @ sds[~skewable]
    return tuple(
        _scenario(costs, rho, outcomes, budget, risk.confidence)
        for rho, pair in zip(correlations, totals, strict=True)
        for costs, outcomes in zip(("normal", "skewed"), pair, strict=True)
    )


def _scenario(costs: str, rho: float, totals: Floats, budget: float, confidence: float) -> Scenario:
    held = float(np.mean(totals <= budget * (1 + OPTIMAL_GAP)))
    error = math.sqrt(held * (1 - held) / len(totals))
    return Scenario(costs, rho, held, error, float(np.quantile(totals, confidence)))
