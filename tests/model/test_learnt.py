import pickle

import numpy as np
import pytest

from surehaul import InputError
from surehaul.model.learnt import Learnt
from surehaul.model.risk import settle_risk

LEVELS = [0.5, 0.6, 0.8, 0.9, 0.95, 0.99, 0.9999]
DRAWS = {
    "normal": lambda random, size: random.normal(1, 3, size),
    "heavy": lambda random, size: random.standard_t(3, size),
    "skewed": lambda random, size: random.lognormal(0, 0.7, size),
}


def learnt(scores):
    return Learnt(correlation=0.3, scores=tuple(scores))


@pytest.mark.parametrize("count", [0, 1, 2, 5, 18, 19, 200])
def test_chance_undoes_the_multiplier(count):
    past = learnt(np.random.default_rng(count).normal(2, 1, count))
    multipliers = [past.multiplier(level) for level in LEVELS]
    assert multipliers == sorted(multipliers)
    assert [past.chance(each) for each in multipliers] == pytest.approx(LEVELS, abs=1e-9)
    assert (past.chance(-np.inf), past.chance(np.inf)) == (0, 1)


def test_with_no_scores_the_tail_is_students():
    assert learnt([]).multiplier(0.95) == pytest.approx(2.131847 * 1.5**0.5)
    assert np.isfinite(learnt([]).multiplier(1 - 2**-53))


@pytest.mark.parametrize("shape", DRAWS)
@pytest.mark.parametrize(("count", "level"), [(12, 0.8), (18, 0.95), (60, 0.95), (40, 0.99)])
def test_the_next_score_stays_under_the_multiplier_as_often_as_asked(shape, count, level):
    random = np.random.default_rng(0)
    later = DRAWS[shape](random, 20_000)
    pasts = [learnt(scores) for scores in DRAWS[shape](random, (200, count))]
    held = np.mean([(later <= past.multiplier(level)).mean() for past in pasts])
    assert held == pytest.approx(level, abs=0.025)


def test_one_freak_score_does_not_set_the_budget():
    usual = list(np.random.default_rng(0).normal(size=15))
    assert learnt([*usual, 1e6]).multiplier(0.95) < 2 * learnt(usual).multiplier(0.95)
    assert learnt([*usual, 1e6]).multiplier(0.99) == 1e6


def test_a_budget_is_never_under_the_mean():
    risk = settle_risk(learnt([-3.0] * 30), 0.8)
    assert risk.multiplier == 0
    assert risk.chance(0) > 0.8


def test_what_was_learnt_applies_unless_the_caller_says_otherwise():
    past = learnt([0.5, 1, 2])
    risk = settle_risk(past)
    assert (risk.measure, risk.correlation) == ("history", 0.3)
    assert risk.multiplier == past.multiplier(0.95)
    assert risk == settle_risk(past, 0.95, "history", 0.3) == pickle.loads(pickle.dumps(risk))
    assert risk.with_confidence(0.8) == settle_risk(past, 0.8)
    assert risk.with_multiplier(risk.multiplier).confidence == pytest.approx(0.95)
    for given in ({"risk": "normal"}, {"risk": "any"}, {"correlation": 0.1}):
        assert settle_risk(past, **given) == settle_risk(None, **given)
    with pytest.raises(InputError, match="its own correlation"):
        settle_risk(past, risk="history", correlation=0.1)
    with pytest.raises(InputError, match="surehaul estimate"):
        settle_risk(None, risk="history")
