"""The value of each cell, as a linear form in the changing cells.

A formula that cannot lead to a changing cell gives its saved value. The others, and those that
were never calculated, are *live*: they are read term by term, the innermost first, so that a long
chain of cells needs no deep recursion.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from surehaul.base.errors import InputError
from surehaul.base.text import printable
from surehaul.reading.formats.cells import Cell, Formula, Objects, Workbook, objects, quoted
from surehaul.reading.formats.surveys import UNCALCULATED
from surehaul.reading.solver_models.formulas.context import Context, Value
from surehaul.reading.solver_models.formulas.functions import FUNCTIONS
from surehaul.reading.solver_models.formulas.linear import Algebra, Linear, Scalar, Text, Unknown
from surehaul.reading.solver_models.formulas.lookups import key_of
from surehaul.reading.solver_models.formulas.references import Area, References, Spot
from surehaul.reading.solver_models.formulas.syntax import (
    Call,
    Reference,
    SheetError,
    Tree,
    Unreadable,
    mentions,
    parse,
)

_MOST_DEPTH = 40  # of calls, names and cells, each within the last
_MOST_NAMES = 200  # that one formula leads to
_ROAMING = {"OFFSET", "INDIRECT"}  # they reach cells that the formula does not mention

_Node = Spot | Area


class Evaluator:
    def __init__(self, book: Workbook, steps: int = 0) -> None:
        self.book = book
        self.references = References(book)
        self.algebra = Algebra(book.label, steps)
        self.unknowns: dict[Spot, Unknown] = {}
        self._formulas: dict[str, Mapping[Cell, Formula]] = {}
        self._live: dict[_Node, bool] = {}
        self._results: dict[Spot, Objects | Unreadable] = {}
        self._arrays: dict[Area, Objects] = {}
        self._positions: dict[Area, dict[Any, list[int]]] = {}
        self._depth = 0

    @property
    def sheets_read(self) -> list[str]:
        return list(self._formulas)

    @property
    def workings(self) -> list[Spot]:
        """The formulas between the changing cells and what was asked for."""
        return [node for node, live in self._live.items() if live and isinstance(node, Spot)]

    def set_changing(self, spots: Collection[Spot], binary: Collection[Spot]) -> None:
        """Before any cell is read."""
        self.unknowns = {spot: Unknown(spot, spot in binary) for spot in spots}
        height, width = self.references.reach
        rows, columns = ([spot.cell[axis] + 1 for spot in spots] for axis in (0, 1))
        self.references.reach = max(height, *rows), max(width, *columns)

    def saved(self, spot: Spot) -> Any:
        values = self.book.grids[spot.sheet].values
        inside = spot.row < values.shape[0] and spot.column < values.shape[1]
        return values[spot.row, spot.column] if inside else ""

    def place(self, spot: Spot) -> str:
        return self.book.grids[spot.sheet].place(*spot.cell)

    def formula(self, spot: Spot) -> Formula | None:
        return None if spot in self.unknowns else self._formulas_of(spot.sheet).get(spot.cell)

    def refusal(self, error: Unreadable) -> InputError:
        cause, spot = error.args
        formula = self.formula(spot)
        shown = f" {quoted(f'={formula.text}')}" if formula and formula.text else ""
        return InputError(f"{self.place(spot)}: its formula{shown} {printable(cause)}")

    def value(self, spot: Spot) -> Scalar:
        if spot in self.unknowns:
            return Linear({(self.unknowns[spot], ()): 1.0})
        formula = self.formula(spot) if self._live.get(spot) else None
        value = self.saved(spot) if formula is None else self._result(spot, formula)
        if isinstance(value, Linear):
            return value if value.varies else Linear.of(value.constant, spot)
        if isinstance(value, bool) or value in ("TRUE", "FALSE"):
            return value in (True, "TRUE")
        if isinstance(value, int | float):
            return Linear.of(float(value), spot)
        text = Text(value)
        text.spot = spot
        return text

    def values(self, area: Area) -> Objects:
        if area not in self._arrays:
            self.algebra.spend(area.size)
            self._arrays[area] = objects(list(map(self.value, area.spots()))).reshape(area.shape)
        return self._arrays[area]

    def positions(self, area: Area) -> dict[Any, list[int]]:
        """Where each value is in `area`, row by row."""
        if area not in self._positions:
            positions = defaultdict(list)
            for position, value in enumerate(self.values(area).flat):
                positions[key_of(value)].append(position)
            self._positions[area] = dict(positions)
        return self._positions[area]

    def evaluate(self, tree: Tree, context: Context) -> Value:
        if not isinstance(tree, Reference | Call):
            return Linear.of(tree) if isinstance(tree, float) else "" if tree is None else tree
        self.algebra.spend(1)
        self._depth += 1
        try:
            if self._depth > _MOST_DEPTH:
                raise Unreadable("refers to itself, or is nested too deeply to follow")
            if isinstance(tree, Call):
                return self._call(tree, context)
            found = self.references.resolve(tree.text, context.at, context.shift)
            if isinstance(found, Area):
                return found
            # The relative references in a name are stored as seen from A1.
            return replace(context, shift=context.at.cell, arrays=True).value(parse(found))
        finally:
            self._depth -= 1

    def prepare_name(self, name: str, context: Context) -> None:
        for area in self._mentioned(name, context, set()):
            self.prepare(area)

    def prepare(self, area: Area) -> None:
        """Finds the live cells that `area` leads to, and reads them."""
        if area in self._live:
            return
        users: dict[_Node, list[_Node]] = defaultdict(list)
        lively: list[_Node] = []
        order: list[_Node] = []
        self._live[area] = False
        path: list[tuple[_Node, Iterator[_Node | None]]] = [(area, self._needs(area))]
        while path:
            node, needs = path[-1]
            for need in needs:
                self.algebra.spend(1)
                if need is None or self._live.get(need):
                    lively.append(node)
                    continue
                users[need].append(node)
                if need not in self._live:
                    self._live[need] = False
                    path.append((need, self._needs(need)))
                    break
            else:
                order.append(path.pop()[0])
        for node in lively:
            self._live[node] = True
            lively += users.pop(node, ())
        for node in order:
            if isinstance(node, Spot) and self._live[node]:
                with suppress(Unreadable):  # it is kept, and raised if the cell is needed
                    self.value(node)

    def _needs(self, node: _Node) -> Iterator[_Node | None]:
        """The formulas in an area, or the areas in a formula. None says that the node is live."""
        if isinstance(node, Spot):
            formula = self._formulas_of(node.sheet)[node.cell]
            # A formula that its format could not hold may be left as an error, with its old value.
            if self.saved(node) == UNCALCULATED or formula.text.startswith("#"):
                yield None
            try:
                yield from self._mentioned(formula.text, self._context(node, formula), set())
            except Unreadable:
                yield None
            return
        formulas = self._formulas_of(node.sheet)
        self.algebra.spend(min(node.size, len(formulas) + len(self.unknowns)))
        spots = node.spots()
        if node.size > len(formulas) + len(self.unknowns):
            known = [*(Spot(node.sheet, *cell) for cell in formulas), *self.unknowns]
            spots = (spot for spot in known if spot.sheet == node.sheet and node.holds(spot.cell))
        changing = False
        for spot in spots:
            if spot in self.unknowns:
                changing = True
            elif spot.cell in formulas:
                yield spot
        if changing:
            yield None

    def _mentioned(self, text: str, context: Context, names: set[str]) -> Iterator[Area]:
        references, functions = mentions(text)
        if any(name in _ROAMING or ":" in name for name in functions):
            raise Unreadable("refers to cells that it does not name, as with OFFSET")
        for reference in references:
            with suppress(SheetError):  # what is not in the workbook cannot change
                found = self.references.resolve(reference, context.at, context.shift)
                if isinstance(found, Area):
                    yield found
                elif found not in names:
                    if len(names) > _MOST_NAMES:
                        raise Unreadable("uses too many names to follow")
                    names.add(found)
                    yield from self._mentioned(
                        found, replace(context, shift=context.at.cell), names
                    )

    def _formulas_of(self, sheet: str) -> Mapping[Cell, Formula]:
        if sheet not in self._formulas:
            self._formulas[sheet] = self.book.formulas.get(sheet, dict)()
        return self._formulas[sheet]

    def _context(self, spot: Spot, formula: Formula) -> Context:
        if formula.array:
            return Context(self, Spot(spot.sheet, *formula.anchor), arrays=True)
        return Context(self, spot, (spot.row - formula.anchor[0], spot.column - formula.anchor[1]))

    def _result(self, spot: Spot, formula: Formula) -> Scalar:
        context = self._context(spot, formula)
        home = context.at
        if home not in self._results:
            self._results[home] = Unreadable("refers to itself", home)
            outer, self.algebra.at = self.algebra.at, home
            try:
                self._results[home] = context.operand(parse(formula.text))
            except Unreadable as error:
                self._results[home] = type(error)(*(*error.args, home)[:2])
            self.algebra.at = outer
        result = self._results[home]
        if isinstance(result, Unreadable):
            raise result.with_traceback(None)
        down, across = (
            (spot.cell[axis] - home.cell[axis]) * (result.shape[axis] > 1) for axis in (0, 1)
        )
        if not (0 <= down < result.shape[0] and 0 <= across < result.shape[1]):
            raise SheetError("has no value for this cell (#N/A)", spot)
        value: Scalar = result[down, across]
        return Linear() if isinstance(value, Text) and not value else value

    def _call(self, call: Call, context: Context) -> Value:
        if call.name not in FUNCTIONS:
            raise Unreadable(
                f"uses {call.name}, which cannot be followed. Leave it to a cell that holds a "
                "saved result and does not depend on the changing cells"
            )
        try:
            return FUNCTIONS[call.name](context, *call.arguments)
        except InputError:
            raise
        except (ArithmeticError, ValueError):
            raise SheetError(f"gives {call.name} a value that it cannot take") from None
        except (TypeError, IndexError):
            raise Unreadable(f"gives {call.name} arguments that cannot be followed") from None
