"""Risk settings: how many standard deviations a budget adds to the expected cost."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from surehaul.base.arguments import number, share
from surehaul.base.arrays import Floats
from surehaul.base.errors import InputError

MEASURES = ("normal", "any", "cvar")


@dataclass(frozen=True)
class Risk:
    """A budget is `mean + multiplier * sd`, with all routes correlated at `correlation`."""

    confidence: float
    measure: str
    correlation: float
    multiplier: float

    @classmethod
    def at_confidence(
        cls, confidence: float = 0.95, measure: str = "normal", correlation: float = 0.0
    ) -> "Risk":
        confidence = number(confidence, "confidence")
        if not 0.5 <= confidence < 1:
            raise InputError(f"confidence must be at least 0.5 and under 1, not {confidence:g}")
        if measure not in MEASURES:
            raise InputError(f"risk must be one of {', '.join(MEASURES)}, not {measure!r}")
        multiplier = NormalDist().inv_cdf(confidence)
        if measure == "any":
            multiplier = math.sqrt(confidence / (1 - confidence))
        elif measure == "cvar":
            multiplier = NormalDist().pdf(multiplier) / (1 - confidence)
        return cls(confidence, str(measure), share(correlation, "correlation"), multiplier)

    def with_multiplier(self, multiplier: float) -> "Risk":
        """These settings at another multiplier. Its confidence may round to 1."""
        return Risk(self.chance(multiplier), self.measure, self.correlation, multiplier)

    def chance(self, deviations: float) -> float:
        """The chance that cost stays within so many sds above its mean (a floor under "any")."""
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
