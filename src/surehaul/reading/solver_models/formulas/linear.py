"""Linear forms in the changing cells, whose coefficients remember the cells that they came from."""

import math
import operator
import re
from collections.abc import Iterable
from dataclasses import dataclass

from surehaul.base.errors import InputError
from surehaul.reading.formats.cells import quoted
from surehaul.reading.solver_models.formulas.references import Spot
from surehaul.reading.solver_models.formulas.syntax import SheetError, Unreadable

MOST_STEPS = 10_000_000  # cells visited and terms made, for one model
NOT_LINEAR = "is not linear in the changing cells, as a network's costs and limits are"
COMPARISONS = {
    "=": operator.eq, "<>": operator.ne, "<=": operator.le, ">=": operator.ge,
    "<": operator.lt, ">": operator.gt,
}  # fmt: skip

_MOST_SOURCES = 4
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|#ERROR|Err:\d+")

Sources = tuple[Spot, ...]  # the cells whose product a coefficient is


@dataclass(frozen=True, eq=False)
class Unknown:
    """A changing cell, or else whether any of some others ships: 1 if so, and 0 if not."""

    spot: Spot
    binary: bool = False
    watches: frozenset["Unknown"] = frozenset()


class Linear(dict[tuple[Unknown | None, Sources], float]):
    """The sum of its terms. Those of the unknown None are constant."""

    @classmethod
    def of(cls, number: float, *sources: Spot) -> "Linear":
        return cls({(None, sources): number})

    @property
    def constant(self) -> float:
        return sum(value for (unknown, _), value in self.items() if unknown is None)

    @property
    def varies(self) -> bool:
        return any(unknown is not None for unknown, _ in self)

    def coefficients(self) -> dict[Unknown, float]:
        totals: dict[Unknown, float] = {}
        for (unknown, _), value in self.items():
            if unknown is not None:
                totals[unknown] = totals.get(unknown, 0.0) + value
        return {unknown: value for unknown, value in totals.items() if value}


class Text(str):
    """The text of a cell, which is empty if the cell is blank."""

    spot: Spot


Scalar = Linear | str | bool


def figure(value: Scalar) -> Linear:
    """As an operator takes it: a blank is 0, and text may spell a number."""
    if isinstance(value, bool):
        return Linear.of(1.0) if value else Linear()
    if isinstance(value, Linear) or not value:
        return summand(value)
    try:
        return Linear.of(float(checked(value)), *_sources(value))
    except ValueError:
        raise SheetError(f"takes {_shown(value)} as a number") from None


def summand(value: Scalar) -> Linear:
    """As SUM and SUMPRODUCT take it: all that is not a number is 0."""
    if isinstance(value, Linear):
        return value
    return Linear() if isinstance(value, bool) else Linear.of(0.0, *_sources(checked(value)))


def number(value: Scalar) -> float:
    form = figure(value)
    if form.varies:
        raise Unreadable(NOT_LINEAR)
    return form.constant


def checked(text: str) -> str:
    if _ERROR.fullmatch(text):
        raise SheetError(f"reads the error {_shown(text)}")
    return text


def comparable(value: Scalar) -> tuple[int, float | str]:
    """Excel puts numbers before text, and ignores case."""
    if isinstance(value, Linear):
        return 0, float(f"{number(value):.15g}")
    return (2, float(value)) if isinstance(value, bool) else (1, value.casefold())


def _sources(value: Scalar) -> Sources:
    return (value.spot,) if isinstance(value, Text) else ()


def _shown(text: str) -> str:
    return quoted(text) + "".join(f" in {spot.text('')}" for spot in _sources(text))


class Algebra:
    """Adds, multiplies and compares forms, within a limit on all the work."""

    def __init__(self, label: str, steps: int) -> None:
        self.label = label
        self.steps = steps
        self.switches: dict[frozenset[Unknown], Unknown] = {}
        self.at = Spot("", 0, 0)  # the cell whose formula is being read

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > MOST_STEPS:
            raise InputError(
                f"{self.label}: the formulas of the Solver model are over the limit of "
                f"{MOST_STEPS:,} cells and terms to follow"
            )

    def total(self, forms: Iterable[Linear]) -> Linear:
        total = Linear()
        for form in forms:
            self.spend(len(form) + 1)
            for term, value in form.items():
                total[term] = total.get(term, 0.0) + value
        return total

    def times(self, one: Linear, other: Linear) -> Linear:
        form, factor = (other, one) if other.varies else (one, other)
        if factor.varies:
            raise Unreadable(NOT_LINEAR)
        if len(factor) > _MOST_SOURCES:
            factor = Linear.of(factor.constant, *next(iter(factor))[1])
        self.spend(len(form) * len(factor) + 1)
        product = Linear()
        for (_, more), scale in factor.items():
            for (unknown, sources), value in form.items():
                term = unknown, (sources + more)[:_MOST_SOURCES]
                product[term] = product.get(term, 0.0) + value * scale
        if not all(map(math.isfinite, product.values())):
            raise SheetError("gives a number that is too large")
        return product

    def over(self, form: Linear, divisor: Linear) -> Linear:
        by = number(divisor)
        if not by:
            raise SheetError("divides by zero")
        return self.times(form, Linear.of(1 / by, *next(iter(divisor))[1]))

    def minus(self, one: Linear, other: Linear) -> Linear:
        return self.total([one, self.times(other, Linear.of(-1.0))])

    def compare(self, sign: str, one: Scalar, other: Scalar) -> Scalar:
        """True or false, or else a form that is 1 or 0 with one binary unknown."""
        holds = COMPARISONS[sign]
        if not any(isinstance(side, Linear) and side.varies for side in (one, other)):
            if isinstance(one, Linear) != isinstance(other, Linear) and "" in (one, other):
                blank = isinstance(one, Text) or isinstance(other, Text)
                one, other = (figure(one), figure(other)) if blank else (one, other)
            return bool(holds(comparable(one), comparable(other)))
        if isinstance(one, str) or isinstance(other, str):
            return sign == "<>"
        gap = self.minus(figure(one), figure(other))
        slopes = gap.coefficients()
        if len(slopes) == 1 and next(iter(slopes)).binary:
            (switch,) = slopes
        elif not gap.constant and len({slope > 0 for slope in slopes.values()}) == 1:
            watched = frozenset(slopes)
            switch = self.switches.setdefault(watched, Unknown(self.at, True, watched))
        else:
            raise Unreadable(NOT_LINEAR)
        off, on = holds(gap.constant, 0), holds(gap.constant + sum(slopes.values()), 0)
        return off if off == on else Linear({(None, ()): float(off), (switch, ()): on - off})

    def choose(self, test: Linear, yes: Linear, no: Linear) -> Linear:
        """`yes` where `test`, a form from `compare`, is 1, and `no` where it is 0."""
        ((switch, slope),) = test.coefficients().items()
        on, off = (yes, no) if slope > 0 else (no, yes)
        rise = self.minus(on, off)
        # What is shipped is 0 while its switch is off, so only the constant needs the switch.
        if not rise.coefficients().keys() <= switch.watches:
            raise Unreadable(NOT_LINEAR)
        switched = Linear({(of or switch, cells): value for (of, cells), value in rise.items()})
        return self.total([off, switched])
