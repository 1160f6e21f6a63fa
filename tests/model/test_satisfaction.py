import math
from fractions import Fraction

import numpy as np

from surehaul.model.satisfaction import SiteLimits


def test_levels_agree_with_a_listing_of_every_one():
    rng = np.random.default_rng(0)
    for _ in range(200):
        tenths = rng.integers(-60, 60, 4)
        spans = rng.integers(0, 40, 4)
        limits = SiteLimits(tenths / 10, (tenths + spans) / 10, 1.0)
        levels = {Fraction(1)} | {
            Fraction(int(ideal + span - 10 * sent), int(span))
            for ideal, span in zip(tenths, spans, strict=True)
            for sent in range(-7, 11)
            if ideal < 10 * sent <= ideal + span
        }
        levels = sorted(levels | {Fraction(0)})
        totals = []
        for level, above in zip(levels, [*levels[1:], None], strict=True):
            exact = [
                math.floor((int(t) + (1 - level) * int(s)) / 10)
                for t, s in zip(tenths, spans, strict=True)
            ]
            assert limits.allowances(level).tolist() == exact
            assert limits.next_level(level) == above
            totals.append(sum(exact[:3]))
        for total in range(totals[-1], totals[0] + 2):
            fitting = [level for level, most in zip(levels, totals, strict=True) if most >= total]
            assert limits.highest_level(np.arange(4) < 3, total) == max(fitting, default=None)
