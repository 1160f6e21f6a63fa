import numpy as np
import pytest

from surehaul.history.shrinkage import shrink_means, shrink_scores, shrink_variances


def test_the_cheapest_looking_routes_cost_what_is_said_and_the_error_is_right():
    random = np.random.default_rng(0)
    truth = np.exp(0.2 * random.normal(size=20_000))
    noise = random.choice([0.002, 0.04], len(truth))
    observed = truth * np.exp(random.normal(-np.log1p(noise) / 2, np.log1p(noise) ** 0.5))
    mean, doubt = shrink_means(observed, noise)
    lucky = np.argsort(observed)[:2000]
    assert truth[lucky].mean() / observed[lucky].mean() > 1.15
    assert truth[lucky].mean() / mean[lucky].mean() == pytest.approx(1, abs=0.01)
    assert np.mean((truth / mean - 1) ** 2 / doubt) == pytest.approx(1, abs=0.05)


def test_no_rate_moves_away_from_the_pool_or_past_it():
    observed = np.exp(np.linspace(0, 4, 200))
    mean, _ = shrink_means(observed, np.tile([0.01, 2.0], 100))
    pool = mean[mean > observed].max()
    assert (mean[observed > pool] <= observed[observed > pool]).all()
    assert pool < 1.5 * observed.mean()


def test_the_steadiest_looking_routes_vary_as_much_as_is_said():
    random = np.random.default_rng(1)
    truth = 0.01 * np.exp(0.8 * random.normal(size=6000))
    freedom = random.choice([1.0, 3.0, 20.0], len(truth))
    squares = truth * random.chisquare(freedom)
    lucky = np.argsort(squares / freedom)[:1000]
    assert truth[lucky].mean() / (squares / freedom)[lucky].mean() > 5
    found = shrink_variances(squares, freedom)
    assert truth[lucky].mean() / found[lucky].mean() == pytest.approx(1, abs=0.1)


def test_scores_match_the_posterior_of_the_beta_that_drew_them():
    random = np.random.default_rng(2)
    counts = random.integers(0, 30, 5000).astype(float)
    on_time = random.binomial(counts.astype(int), random.beta(8, 2, 5000)).astype(float)
    assert shrink_scores(on_time, on_time, counts) == pytest.approx(
        (8 + on_time) / (10 + counts), abs=0.02
    )
