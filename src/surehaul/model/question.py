"""What a run was asked, and what it claims in return."""

import math
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral
from typing import Literal, NamedTuple

from surehaul.base.arguments import number, share
from surehaul.base.errors import InputError
from surehaul.model.certificate import Certificate

# The work limit ends a search for sites that was given no time limit.
StopCause = Literal["time limit", "interrupt", "work limit", "cancel"]


@dataclass(frozen=True)
class Question:
    """A whole frontier, or one plan: the least budget, or the likeliest to stay within `budget`."""

    kind: Literal["frontier", "solve"] = "frontier"
    min_preference: float = 0.0
    min_satisfaction: float | None = None  # solve only; None is the highest attainable
    budget: float | None = None  # solve only
    satisfaction_levels: int | Literal["all"] = 5  # frontier only
    tidy: float | None = None  # solve only: the share of the budget to spend on fewer shipments

    def __post_init__(self) -> None:
        checked = {"min_preference": share(self.min_preference, "the least preference")}
        if self.min_satisfaction is not None:
            checked["min_satisfaction"] = share(self.min_satisfaction, "the least satisfaction")
        if self.budget is not None:
            checked["budget"] = number(self.budget, "the budget")
            if not 0 <= self.budget < math.inf:
                raise InputError(f"the budget must be finite and not negative, not {self.budget:g}")
        if self.tidy is not None:
            checked["tidy"] = share(self.tidy, "tidy")
            if self.kind != "solve":
                raise InputError("tidy is for one plan: use solve, with the preference wanted")
            if self.budget is not None:
                raise InputError(
                    "tidy cannot go with a given budget, since it spends a share of the least one: "
                    "give a confidence instead"
                )
        count: object = self.satisfaction_levels
        if count != "all":
            if (
                isinstance(count, bool)
                or not isinstance(count, Integral)
                or not 0 < int(count) <= 1000
            ):
                raise InputError(
                    f'satisfaction levels must be "all" or a count from 1 to 1000, not {count!r}'
                )
            checked["satisfaction_levels"] = int(count)
        # Plain numbers, whatever NumPy type was passed, so that a result can be written as JSON.
        self.__dict__.update(checked)


class Untidy(NamedTuple):
    """The plan of least budget that a tidy one was made from."""

    shipments: int
    budget: float


@dataclass(frozen=True, eq=False)
class Claim:
    """`levels` are the satisfaction levels that were searched, lowest first; (1,) if rigid."""

    question: Question
    levels: tuple[Fraction, ...]
    stopped: StopCause | None = None
    certificate: Certificate | None = None
    untidy: Untidy | None = None
