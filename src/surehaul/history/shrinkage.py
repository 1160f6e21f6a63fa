"""Empirical Bayes: each route's figure, pulled toward the pool as far as its noise warrants.

An optimiser picks the routes that look cheapest and steadiest, and among raw averages those are
the lucky ones. A posterior mean has no such bias, since choosing by the data tells nothing that
the posterior has not already used. So every function here returns posterior means.
"""

import numpy as np
from numpy.polynomial.hermite_e import hermegauss

from surehaul.base.arrays import Floats

# How far routes' log rates may lie apart: from all alike to many orders of magnitude.
_SPREADS = np.geomspace(1e-4, 10.0, 40)
_NODES, _NODE_WEIGHTS = hermegauss(15)
# Under this squared relative spread, a route's rate is fixed and the rest is rounding.
FIXED_RATE = 1e-16


def shrink_means(observed: Floats, noise: Floats) -> tuple[Floats, Floats]:
    """Posterior means of positive rates, and their squared relative errors.

    `noise` is each observed rate's squared relative error. True rates are taken to be lognormal
    across routes. The pool's spread is averaged over, not fitted: a fit often says 0, and then
    claims to know every rate exactly.
    """
    if len(observed) < 3:  # too few to be a pool
        return observed, noise
    variance = np.log1p(noise)
    logs = np.log(observed) + variance / 2

    def pool(spread: float) -> tuple[Floats, float]:
        precision = 1 / (variance + spread**2)
        return precision, float(precision @ logs / precision.sum())

    def chances_of(spreads: Floats) -> Floats:
        evidence = np.log(spreads)  # a flat prior, on a geometric grid
        for index, spread in enumerate(spreads):
            precision, centre = pool(spread)
            misfit = precision @ (logs - centre) ** 2
            evidence[index] += (np.log(precision).sum() - np.log(precision.sum()) - misfit) / 2
        odds: Floats = np.exp(evidence - evidence.max())
        return odds / float(odds.sum())

    # Many routes pin the spread down, so a second grid covers just the likely part of the first.
    likely = np.flatnonzero(chances_of(_SPREADS) > 1e-5)
    ends = _SPREADS[np.clip([likely[0] - 1, likely[-1] + 1], 0, len(_SPREADS) - 1)]
    spreads = np.geomspace(ends[0], ends[1], len(_SPREADS))
    shift, square = np.zeros((2, len(logs)))
    pool_mean = 0.0
    for spread, chance in zip(spreads, chances_of(spreads), strict=True):
        precision, centre = pool(spread)
        pull = variance * precision
        step = pull * (centre - logs)
        pool_mean += chance * (centre + spread**2 / 2)
        shift += chance * step
        square += chance * (step**2 + (1 - pull) * variance + pull**2 / precision.sum())
    doubt = np.maximum(square - shift**2, 0.0)
    # The lognormal's tail would lift a noisy rate past the pool, or away from it, on no evidence.
    gap = pool_mean - np.log(observed)
    move = np.clip(variance / 2 + shift + doubt / 2, np.minimum(gap, 0), np.maximum(gap, 0))
    return observed * np.exp(move), np.expm1(doubt)


def shrink_variances(squares: Floats, freedom: Floats) -> Floats:
    """Posterior means of variances, from sums of squares and their degrees of freedom.

    True variances are taken to be lognormal across routes. The conjugate prior would be simpler,
    but it cannot believe in a steady contract rate among volatile ones, however long its record.
    """
    varied = (squares > FIXED_RATE) & (freedom > 0)
    if not varied.any():
        return np.zeros(len(squares))
    # Fixed rates stay out of the pool: their logarithm would stretch it without limit.
    own = squares[varied], freedom[varied]
    centre, spread = float(np.median(np.log(own[0] / own[1]))), 1.0
    for _ in range(60):
        logs, chances = _log_variance_posterior(*own, centre, spread)
        before = centre, spread
        centre = float((chances * logs).sum(axis=0).mean())
        # One imagined route at distance 1 keeps a small pool from seeming uniform.
        spread = float((chances * (logs - centre) ** 2).sum() + 1) / len(own[0])
        if abs(centre - before[0]) + abs(spread - before[1]) < 2e-3:
            break
    logs, chances = _log_variance_posterior(squares, freedom, centre, spread)
    variances: Floats = (chances * np.exp(np.minimum(logs, 600))).sum(axis=0)
    # A very wide pool would give a route seen once a variance far beyond any that was observed.
    return np.minimum(variances, 3 * float((own[0] / np.maximum(own[1], 1)).max()))


def _log_variance_posterior(
    squares: Floats, freedom: Floats, centre: float, spread: float
) -> tuple[Floats, Floats]:
    """Quadrature nodes (a column for each route) and their chances. `spread` is a variance."""
    log_half = np.log(np.maximum(squares, FIXED_RATE) / 2)
    # The slope is convex and falling, so Newton's steps rise to its root from this point below it.
    mode = np.minimum(log_half - np.log(np.maximum(freedom, 1e-9) / 2), centre)
    mode = np.maximum(mode, centre - spread * freedom / 2)
    for _ in range(200):
        pressure = np.exp(log_half - mode)
        curvature = pressure + 1 / spread
        step = (pressure - freedom / 2 - (mode - centre) / spread) / curvature
        mode += step
        if np.abs(step).max() < 1e-6:
            break
    logs = mode + _NODES[:, None] / np.sqrt(curvature)
    density = -freedom / 2 * logs - np.exp(log_half - logs) - (logs - centre) ** 2 / (2 * spread)
    density += (_NODES**2 / 2 + np.log(_NODE_WEIGHTS))[:, None]
    chances = np.exp(density - density.max(axis=0))
    return logs, chances / chances.sum(axis=0)


def shrink_scores(totals: Floats, squares: Floats, counts: Floats) -> Floats:
    """Mean scores by Bühlmann's credibility, from each route's sum, sum of squares and count.

    A route with no score gets the pool's.
    """
    scored = counts > 0
    means = totals / np.maximum(counts, 1)
    everything, routes = counts.sum(), int(scored.sum())
    overall = totals.sum() / everything
    within = max(float((squares - totals * means).sum()), 0.0) / max(everything - routes, 1)
    if routes < 2 or within < 1e-12:
        return np.where(scored, means, overall)
    excess = counts @ (means - overall) ** 2 - (routes - 1) * within
    between = excess / (everything - counts @ counts / everything)
    # The pool never counts for more than 50 shipments, so a long record speaks for itself.
    credibility = counts / (counts + within / max(between, within / 50))
    pool = credibility @ means / credibility.sum()
    return float(pool) + credibility * (means - float(pool))
