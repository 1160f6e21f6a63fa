"""The values of a formula's parts, as its functions ask for them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from surehaul.reading.formats.cells import Cell, Objects, objects
from surehaul.reading.solver_models.formulas.linear import Algebra, Linear, Scalar, number
from surehaul.reading.solver_models.formulas.references import Area, Spot
from surehaul.reading.solver_models.formulas.syntax import SheetError, Tree

Value = Scalar | Objects | Area | list[Area]  # an array has rows and columns


class Sheets(Protocol):
    algebra: Algebra

    def value(self, spot: Spot) -> Scalar: ...
    def values(self, area: Area) -> Objects: ...
    def positions(self, area: Area) -> dict[Any, list[int]]: ...
    def prepare(self, area: Area) -> None: ...
    def evaluate(self, tree: Tree, context: "Context") -> Value: ...


@dataclass(frozen=True)
class Context:
    sheets: Sheets
    at: Spot
    shift: Cell = (0, 0)  # from where the formula was written
    arrays: bool = False  # if not, a range where one value is due gives that in line with `at`

    @property
    def algebra(self) -> Algebra:
        return self.sheets.algebra

    def value(self, tree: Tree) -> Value:
        return self.sheets.evaluate(tree, self)

    def operand(self, tree: Tree) -> Objects:
        value = self.value(tree)
        if isinstance(value, Area) and not self.arrays:
            height, width = value.shape
            row = self.at.row if height > 1 else value.top
            column = self.at.column if width > 1 else value.left
            if not value.holds((row, column)):
                raise SheetError(f"takes the range {value.text(self.at.sheet)} as one value")
            value = self.sheets.value(Spot(value.sheet, row, column))
        return self.filled(value)

    def array(self, tree: Tree) -> Objects:
        return self.filled(replace(self, arrays=True).value(tree))

    def filled(self, value: Value) -> Objects:
        if isinstance(value, list):
            raise SheetError("takes several ranges as one")
        if isinstance(value, Area):
            return self.sheets.values(value)
        return value if isinstance(value, np.ndarray) else objects([value]).reshape(1, 1)

    def scalar(self, tree: Tree) -> Scalar:
        values = self.operand(tree)
        if values.size > 1:
            raise SheetError("takes an array as one value")
        only: Scalar = values[0, 0]
        return only

    def whole(self, tree: Tree, otherwise: int = 0) -> int:
        return otherwise if tree is None else int(number(self.scalar(tree)))

    def area(self, tree: Tree) -> Area:
        value = self.value(tree)
        if not isinstance(value, Area):
            raise SheetError("has a value where a range is due")
        return value

    def entries(self, trees: Sequence[Tree]) -> Iterator[Scalar]:
        """Every value in these arguments, be they values, arrays or ranges."""
        for value in map(self.value, trees):
            for part in value if isinstance(value, list) else [value]:
                self.algebra.spend((values := self.filled(part)).size)
                yield from values.flat

    def numbers(self, trees: Sequence[Tree]) -> list[float]:
        return [number(entry) for entry in self.entries(trees) if isinstance(entry, Linear)]

    def each(self, function: Callable[..., Scalar], *operands: Objects) -> Objects:
        """`function` of each position in these arrays, where a single row or column repeats."""
        try:
            shape = np.broadcast_shapes(*(operand.shape for operand in operands))
        except ValueError:
            raise SheetError("combines ranges of different sizes") from None
        self.algebra.spend(shape[0] * shape[1])
        spread = [o if o.shape == shape else np.broadcast_to(o, shape) for o in operands]
        return objects(list(map(function, *(each.flat for each in spread)))).reshape(shape)
