"""What a run was asked, and what it claims in return."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from surehaul.model.certificate import Certificate

StopCause = Literal["time limit", "interrupt"]


@dataclass(frozen=True)
class Question:
    """A whole frontier, or one plan: the least budget, or the likeliest to stay within `budget`."""

    kind: Literal["frontier", "solve"] = "frontier"
    min_preference: float = 0.0
    min_satisfaction: float | None = None  # solve only; None is the highest attainable
    budget: float | None = None  # solve only
    satisfaction_levels: int | Literal["all"] = 5  # frontier only


@dataclass(frozen=True, eq=False)
class Claim:
    """`levels` are the satisfaction levels that were searched, lowest first; (1,) if rigid."""

    question: Question
    levels: tuple[Fraction, ...]
    stopped: StopCause | None = None
    certificate: Certificate | None = None
