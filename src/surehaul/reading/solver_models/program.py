"""A Solver model as a linear program, each of whose figures knows its cell."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from surehaul.base.errors import InputError
from surehaul.base.text import printable
from surehaul.reading.solver_models.formulas.evaluation import Evaluator
from surehaul.reading.solver_models.formulas.linear import Sources
from surehaul.reading.solver_models.formulas.references import Spot


class Figure(NamedTuple):
    value: float
    spot: Spot  # where a user finds it

    def times(self, factor: float) -> "Figure":
        product = self.value * factor
        return Figure(product if abs(factor) == 1 else tidy(product), self.spot)


@dataclass(eq=False)
class Variable:
    spot: Spot
    low: Figure
    high: Figure
    saved: float = 0.0
    costs: dict[Sources, float] = field(default_factory=dict)  # the parts of its cost
    whole: bool = False
    on_sheet: bool = True  # if not, it is implied by a formula, or was made up in rewriting

    @classmethod
    def at(cls, spot: Spot, on_sheet: bool = True) -> "Variable":
        return cls(spot, Figure(0.0, spot), Figure(math.inf, spot), on_sheet=on_sheet)

    @property
    def cost(self) -> float:
        return sum(self.costs.values())

    def narrow(self, low: Figure, high: Figure) -> None:
        self.low, self.high = narrowed(self.low, self.high, low, high)


@dataclass(eq=False)
class Row:
    """A constraint on one cell: `low` <= the sum of the weighted variables <= `high`."""

    weights: dict[Variable, float]
    low: Figure
    high: Figure
    spot: Spot
    text: str  # such as "F9 <= G9"
    group: int = 0  # the same for the rows that Solver lists as one constraint
    gate: Variable | None = None  # while this is 0, so are the variables
    sources: dict[Variable, Spot] = field(default_factory=dict)  # of the weights that have one

    def scale(self, factor: float) -> None:
        self.weights = {each: tidy(weight * factor) for each, weight in self.weights.items()}
        low, high = self.low.times(factor), self.high.times(factor)
        self.low, self.high = (low, high) if factor > 0 else (high, low)

    def narrow(self, low: Figure, high: Figure) -> None:
        self.low, self.high = narrowed(self.low, self.high, low, high)

    @property
    def mixed(self) -> bool:
        return len({weight > 0 for weight in self.weights.values()}) > 1


@dataclass(eq=False)
class Program:
    """Minimise `constant` plus the variables' costs."""

    cells: Evaluator
    sheet: str
    objective: Spot
    variables: list[Variable] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    constant: float = 0.0
    set_aside: float = 0.0  # the saved plan's cost on variables that rewriting took out
    site_costs: set[Sources] = field(default_factory=set)  # parts known to be no freight
    figures: set[Spot] = field(default_factory=set)  # every cell that gave a number
    notes: list[str] = field(default_factory=list)

    def fault(self, row: Row, cause: str) -> str:
        return f"{self.cells.place(row.spot)}: the Solver constraint {printable(row.text)} {cause}"

    def refuse(self, rows: Iterable[Row], cause: str) -> None:
        """Raises an error that names these rows, if there are any."""
        if faults := list(dict.fromkeys(self.fault(row, cause) for row in rows)):
            raise InputError.listing(faults)

    def rows_by_variable(self) -> dict[Variable, list[Row]]:
        rows = defaultdict(list)
        for row in self.rows:
            for variable in row.weights:
                rows[variable].append(row)
        return rows


def tidy(value: float) -> float:
    """Without the noise of binary arithmetic, as a spreadsheet shows it."""
    return float(f"{value:.15g}")


def difference(parts: list[float]) -> float:
    """Their sum, to the precision of the largest."""
    largest = max(map(abs, parts), default=0) or 1
    return round(math.fsum(parts), 13 - math.floor(math.log10(largest)))


def narrowed(low: Figure, high: Figure, least: Figure, most: Figure) -> tuple[Figure, Figure]:
    return least if least.value > low.value else low, most if most.value < high.value else high
