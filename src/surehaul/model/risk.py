"""Risk settings: how many standard deviations a budget adds to the expected cost."""

import math
from dataclasses import dataclass, field, replace
from statistics import NormalDist

import numpy as np

from surehaul.base.arguments import number, share
from surehaul.base.arrays import Floats
from surehaul.base.errors import InputError
from surehaul.model.learnt import Learnt

MEASURES = ("normal", "any", "cvar", "history")


@dataclass(frozen=True)
class Risk:
    """A budget is `mean + multiplier * sd`, with all routes correlated at `correlation`."""

    confidence: float
    measure: str
    correlation: float
    multiplier: float
    learnt: Learnt | None = field(default=None, repr=False)  # under "history", and only then

    @classmethod
    def at_confidence(
        cls, confidence: float = 0.95, measure: str = "normal", correlation: float = 0.0
    ) -> "Risk":
        """The settings for a problem with no history."""
        return settle_risk(None, confidence, measure, correlation)

    def with_confidence(self, confidence: float) -> "Risk":
        return settle_risk(self.learnt, confidence, self.measure, self.correlation)

    def with_multiplier(self, multiplier: float) -> "Risk":
        """These settings at another multiplier. Its confidence may round to 1."""
        return replace(self, confidence=self.chance(multiplier), multiplier=multiplier)

    def chance(self, deviations: float) -> float:
        """The chance that cost stays within so many sds above its mean (a floor under "any")."""
        if self.learnt is not None:
            return self.learnt.chance(deviations)
        if self.measure == "any":
            return 1 - 1 / (1 + deviations * deviations) if deviations > 0 else 0.0
        return NormalDist().cdf(deviations)

    def total_sd(self, spreads: Floats) -> float:
        """The sd of a sum of route costs whose own sds are `spreads`."""
        variance = float(np.square(spreads).sum())
        if self.correlation:
            common = float(spreads.sum()) ** 2
            variance = (1 - self.correlation) * variance + self.correlation * common
        return math.sqrt(variance)


def settle_risk(
    learnt: Learnt | None,
    confidence: float = 0.95,
    risk: str | None = None,
    correlation: float | None = None,
) -> Risk:
    """The settings that a caller means. What a problem has `learnt` applies unless they say else.

    A correlation alone means normal costs, and a measure other than "history" alone means
    independent ones: past scores hold only for the correlation that they were measured with.
    """
    confidence = number(confidence, "confidence")
    if not 0.5 <= confidence < 1:
        raise InputError(f"confidence must be at least 0.5 and under 1, not {confidence:g}")
    if risk is None:
        risk = "history" if learnt is not None and correlation is None else "normal"
    if risk not in MEASURES:
        raise InputError(f"risk must be one of {', '.join(MEASURES)}, not {risk!r}")
    rho = 0.0 if correlation is None else share(correlation, "correlation")
    if risk != "history":
        return Risk(confidence, str(risk), rho, _multiplier(risk, confidence))
    if learnt is None:
        raise InputError(
            "the risk history needs a problem with a risk table, and this one has none. "
            "`surehaul estimate HISTORY --problem FOLDER` writes one"
        )
    if correlation is not None and rho != learnt.correlation:
        raise InputError(
            f"the risk history has its own correlation, {learnt.correlation:g}: "
            f"to plan with {rho:g}, choose the risk normal, any or cvar"
        )
    return Risk(confidence, "history", learnt.correlation, learnt.multiplier(confidence), learnt)


def _multiplier(measure: str, confidence: float) -> float:
    if measure == "any":
        return math.sqrt(confidence / (1 - confidence))
    quantile = NormalDist().inv_cdf(confidence)
    return NormalDist().pdf(quantile) / (1 - confidence) if measure == "cvar" else quantile
