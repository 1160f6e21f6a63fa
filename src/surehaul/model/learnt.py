"""What a history taught about budgets: how far past plans' costs fell from their forecasts."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from surehaul.base.arguments import share
from surehaul.base.arrays import Floats, as_floats
from surehaul.base.errors import InputError
from surehaul.reading.risk_table import risk_columns

# The fitted tail takes a score for no more than this many robust sds from the median. Otherwise
# one freak invoice would set every later budget.
_FARTHEST_SCORE = 4.0
_USUAL_CONFIDENCE = 0.95
_WORST_COVERED_AT = (0.975, 0.99)  # the second largest score, and the largest
LARGEST_SCORE = 1e12
_SD_PER_MEDIAN_DEVIATION = 1.4826


class Record(NamedTuple):
    held: int
    periods: int


@dataclass(frozen=True, kw_only=True, repr=False)
class Learnt:
    """A score is `(cost - mean) / sd` of the plan that would have been made in a past period."""

    correlation: float
    scores: tuple[float, ...] = ()
    # For each period after the warm-up, the least confidence at which its budget would have held.
    needed: tuple[float, ...] = ()
    period: str = "period"  # what one plan covers, such as "month"
    last_period: str = ""
    forecast: str = ""  # which won, in words
    priced: float = 1.0  # the share of past plans' quantity that had a real rate
    rates_total: float | None = None  # of the forecast means and sds, to notice other rates

    def __post_init__(self) -> None:
        checked = {
            "correlation": share(self.correlation, "the learnt correlation"),
            "priced": share(self.priced, "the share priced"),
            "scores": _within(self.scores, "scores", -LARGEST_SCORE, LARGEST_SCORE),
            "needed": _within(self.needed, "the confidences needed", 0, 1),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def multiplier(self, confidence: float) -> float:
        """The next score stays under this with that chance. Never negative: a budget adds risk."""
        return max(self._outlook.quantile(confidence), 0.0)

    def chance(self, deviations: float) -> float:
        """The chance that the next score is no more than `deviations`."""
        return self._outlook.chance(deviations)

    def periods_needed(self, confidence: float) -> int:
        """With fewer scores, not even the worst of them vouches for this confidence."""
        return math.ceil(round(confidence / (1 - confidence), 6)) if confidence < 1 else 10**16

    def record(self, confidence: float) -> Record:
        """How often the budget at this confidence held, each time set from earlier periods."""
        return Record(sum(level <= confidence for level in self.needed), len(self.needed))

    def fits(self, mean: Floats, sd: Floats) -> bool:
        """Whether these are, as far as their total shows, the rates that were forecast."""
        total = self.rates_total
        return total is None or math.isclose(float(mean.sum() + sd.sum()), total, rel_tol=1e-6)

    def columns(self) -> dict[str, list[Any]]:
        """The `risk` table."""
        return risk_columns(vars(self))

    @cached_property
    def _outlook(self) -> "_Outlook":
        return _Outlook.of(np.sort(self.scores))

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __repr__(self) -> str:
        return f"<Learnt: {len(self.scores):,} scores, correlation {self.correlation:g}>"


def _within(values: tuple[float, ...], name: str, least: float, most: float) -> tuple[float, ...]:
    array = as_floats(values, name)
    if array.ndim != 1 or not ((least <= array) & (array <= most)).all():
        raise InputError(f"{name} must be a list of numbers from {least:g} to {most:g}")
    return tuple(array.tolist())


class _Outlook(NamedTuple):
    """The distribution of the next score.

    It is as likely to fall in any gap between n past scores as in another, so the i-th smallest
    has chance i / (n + 1), whatever their shape. The largest two are too erratic to rely on, so
    from there on Student's t stands in, with the heavy tail of four degrees of freedom. Yet the
    highest confidences must cover even those two, since they did happen.
    """

    chances: Floats
    scores: Floats
    scale: float

    @classmethod
    def of(cls, ascending: Floats) -> "_Outlook":
        count = len(ascending)
        pool = np.append(ascending, [-1.0, 1.0])  # as if the model had twice been right
        middle = np.median(pool)
        reach = _FARTHEST_SCORE * _SD_PER_MEDIAN_DEVIATION * np.median(np.abs(pool - middle))
        pool[:count] = np.clip(ascending, middle - reach, middle + reach)
        scale = float(pool.std()) * math.sqrt(1 + 1 / len(pool))
        chances = np.arange(1, count + 1) / (count + 1) if count else np.array([0.5])
        top = [pool.mean() + scale * _t_quantile(chance) for chance in chances[-2:]]
        fitted = cls(chances, np.maximum.accumulate(np.append(ascending[:-2], top)), scale)
        return fitted._covering(ascending[-2:]) if count > 1 else fitted

    def _covering(self, worst: Floats) -> "_Outlook":
        covered = np.maximum(self.chances[-2:], _WORST_COVERED_AT)
        added = np.setdiff1d([_USUAL_CONFIDENCE, *covered], self.chances)
        places = np.searchsorted(self.chances, added)
        chances = np.insert(self.chances, places, added)
        scores = np.insert(self.scores, places, [self.quantile(chance) for chance in added])
        for chance, score in zip(covered, worst, strict=True):
            scores[(chances >= chance) & (scores < score)] = score
        return self._replace(chances=chances, scores=scores)

    def quantile(self, chance: float) -> float:
        within = min(max(chance, self.chances[0]), self.chances[-1])
        beyond = self.scale * (_t_quantile(chance) - _t_quantile(within))
        return float(np.interp(within, self.chances, self.scores)) + beyond

    def chance(self, score: float) -> float:
        within = float(np.interp(score, self.scores, self.chances))
        beyond = score - min(max(score, self.scores[0]), self.scores[-1])
        return _t_chance(_t_quantile(within) + beyond / self.scale) if beyond else within


def _t_quantile(chance: float) -> float:
    """The inverse of `_t_chance`, which is a cubic in the sine."""
    sine = 2 * math.sin(math.asin(2 * chance - 1) / 3)
    return 2 * sine / math.sqrt(1 - sine * sine)


def _t_chance(t: float) -> float:
    sine = math.sin(math.atan(t / 2))
    return 0.5 + sine * (3 - sine * sine) / 4
