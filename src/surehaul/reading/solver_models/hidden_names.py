"""Reads the hidden names in which Solver and OpenSolver keep a model, as a linear program."""

import math
import re
from collections.abc import Iterator
from itertools import count, takewhile

from surehaul.base.errors import InputError
from surehaul.base.text import printable
from surehaul.reading.formats.cells import Workbook
from surehaul.reading.formats.limits import check_limit
from surehaul.reading.solver_models.formulas.context import Context, Value
from surehaul.reading.solver_models.formulas.evaluation import Evaluator
from surehaul.reading.solver_models.formulas.linear import Linear, Unknown, figure, number
from surehaul.reading.solver_models.formulas.references import Area, Spot
from surehaul.reading.solver_models.formulas.syntax import Reference, Unreadable
from surehaul.reading.solver_models.program import Figure, Program, Row, Variable, difference, tidy

MOST_CHANGING_CELLS = 200_000

_RELATIONS = {1: "<=", 2: "=", 3: ">=", 4: "integer", 5: "binary"}
_DELETED = re.compile(r"(?:(?=[^,]*#REF!)[^,]++,?)++")
_MAXIMISE, _MINIMISE = 1, 2
_LARGEST = 1e200

_Side = tuple[Linear, Spot | None]  # of a constraint, and its cell if it has one


def model_sheets(book: Workbook) -> list[str]:
    """The sheets that have changing cells. Other programs store the names for the whole book."""
    names = book.definitions.names
    shared = names.get(("", "solver_adj"), "").lstrip("=(")
    return [sheet for sheet in book.grids if (sheet, "solver_adj") in names] or [
        sheet for sheet in book.grids if shared.startswith((f"{sheet}!", _quoted(sheet)))
    ]


def is_abandoned(book: Workbook, sheet: str) -> bool:
    """Whether a model has no objective or no constraint, or all its changing cells were deleted."""
    names = book.definitions.names
    changing, objective, live, first = (
        names.get((sheet, f"solver_{name}"), names.get(("", f"solver_{name}")))
        for name in ("adj", "opt", "num", "lhs1")
    )
    lost = any(text is None or _DELETED.fullmatch(text) for text in (changing, objective))
    return lost or live == "0" or first is None


def _quoted(sheet: str) -> str:
    return "'" + sheet.replace("'", "''") + "'!"


def read_program(cells: Evaluator, sheet: str) -> Program:
    names = _Names(cells, sheet)
    try:
        return _program(cells, names)
    except Unreadable as error:
        if len(error.args) > 1:
            raise cells.refusal(error) from None
        raise names.refusal(f"its {names.last} {printable(error.args[0])}") from None


class _Names:
    def __init__(self, cells: Evaluator, sheet: str) -> None:
        self.cells, self.sheet = cells, sheet
        self.context = Context(cells, Spot(sheet, 0, 0), arrays=True)
        self.last = ""  # what was last asked for, in words

    def refusal(self, cause: str) -> InputError:
        label = self.cells.book.grids[self.sheet].label
        return InputError(f"{label}: the Solver model cannot be read, since {cause}")

    def has(self, name: str) -> bool:
        names = self.cells.book.definitions.names
        return any((scope, f"solver_{name}") in names for scope in (self.sheet, ""))

    def setting(self, name: str, otherwise: int) -> int:
        self.last = f"setting solver_{name}"
        return self.context.whole(Reference(f"solver_{name}")) if self.has(name) else otherwise

    def value(self, name: str, words: str) -> Value:
        self.last = words
        if not self.has(name):
            raise Unreadable("is missing")
        self.cells.prepare_name(f"solver_{name}", self.context)
        return self.context.value(Reference(f"solver_{name}"))

    def spots(self, name: str, words: str) -> list[Spot]:
        self.last = words
        value = self.context.value(Reference(f"solver_{name}")) if self.has(name) else None
        if not isinstance(value, Area | list):
            raise Unreadable("names no cells")
        areas = value if isinstance(value, list) else [value]
        size = sum(area.size for area in areas)
        check_limit(self.cells.book.label, size, MOST_CHANGING_CELLS, f"cells in Solver's {words}")
        return [spot for area in areas for spot in area.spots()]

    def forms(self, name: str, words: str) -> list[_Side]:
        value = self.value(name, words)
        found: list[_Side]
        if isinstance(value, Area | list):
            found = [(figure(self.cells.value(at)), at) for at in self.spots(name, words)]
        else:
            found = [(figure(entry), None) for entry in self.context.filled(value).flat]
        if not all(abs(term) < _LARGEST for form, _ in found for term in form.values()):
            raise Unreadable("gives a number that is too large, or none")
        return found

    def constraints(self) -> Iterator[tuple[int, str]]:
        """Deleted ones stay behind, past the count."""
        stored = next(n for n in count() if not self.has(f"lhs{n + 1}"))
        for index in range(1, self.setting("num", stored) + 1):
            relation = _RELATIONS.get(self.setting(f"rel{index}", 0))
            if relation is None:
                raise self.refusal(f"its constraint {index} is not <=, =, >=, integer or binary")
            yield index, relation


def _program(cells: Evaluator, names: _Names) -> Program:
    # Solver's larger editions keep further blocks of changing cells under numbered names.
    blocks = ["adj", *takewhile(names.has, (f"adj{number}" for number in count(1)))]
    changing = [spot for name in blocks for spot in names.spots(name, "list of changing cells")]
    check_limit(cells.book.label, len(changing), MOST_CHANGING_CELLS, "changing cells")
    constraints = list(names.constraints())
    kinds: dict[str, set[Spot]] = {"integer": set(), "binary": set()}
    for index, relation in constraints:
        if relation in kinds:
            kinds[relation].update(names.spots(f"lhs{index}", f"constraint {index}"))
    cells.set_changing(changing, kinds["binary"])
    program = Program(cells, names.sheet, names.spots("opt", "objective")[0])
    cells.prepare_name("solver_opt", names.context)
    _check_sense(program, names.setting("typ", _MINIMISE))
    (objective, _), *_ = names.forms("opt", "objective")
    sides = [
        (index, relation, *pair)
        for index, relation in constraints
        if relation not in kinds
        for pair in _pairs(names, index)
    ]
    variables = _variables(program, kinds["integer"])
    for (unknown, sources), value in objective.items():
        if unknown is not None:
            variables[unknown].costs[sources] = value
            program.figures.update(sources)
    program.constant = difference([value for (of, _), value in objective.items() if of is None])
    for index, relation, left, right in sides:
        _add_row(program, variables, index, relation, left, right)
    _check_signs(program, assumed=names.setting("neg", 1) == 1)
    return program


def _check_sense(program: Program, sense: int) -> None:
    place = program.cells.place(program.objective)
    if sense == _MAXIMISE:
        raise InputError(
            f"{place}: the Solver model maximises this cell, as for a profit. Surehaul only "
            "minimises costs"
        )
    if sense != _MINIMISE:
        raise InputError(f"{place}: the Solver model seeks a value for this cell, not the least")


def _pairs(names: _Names, index: int) -> list[tuple[_Side, _Side]]:
    left, right = (names.forms(f"{side}{index}", f"constraint {index}") for side in ("lhs", "rhs"))
    if len(right) not in (1, len(left)):
        raise Unreadable(f"compares {len(left):,} cells with {len(right):,}")
    return list(zip(left, right * (len(left) // len(right)), strict=True))


def _variables(program: Program, whole: set[Spot]) -> dict[Unknown, Variable]:
    cells = program.cells
    variables = {}
    for spot, unknown in cells.unknowns.items():
        variable = variables[unknown] = Variable.at(spot)
        variable.whole = unknown.binary or spot in whole
        variable.saved = float(saved) if isinstance(saved := cells.saved(spot), int | float) else 0
        variable.low = Figure(0.0 if unknown.binary else -math.inf, spot)
    for watched, switch in cells.algebra.switches.items():
        gate = variables[switch] = Variable.at(switch.spot, on_sheet=False)
        weights = {variables[each]: 1.0 for each in sorted(watched, key=lambda each: each.spot)}
        gate.whole, gate.saved = True, float(any(each.saved > 0 for each in weights))
        limits = Figure(-math.inf, switch.spot), Figure(math.inf, switch.spot)
        text = f"that the formula in {switch.spot.text(program.sheet)} implies"
        program.rows.append(Row(weights, *limits, switch.spot, text, gate=gate))
    for unknown, variable in variables.items():
        variable.high = Figure(1.0 if unknown.binary else math.inf, unknown.spot)
    program.variables = list(variables.values())
    return variables


def _add_row(
    program: Program,
    variables: dict[Unknown, Variable],
    group: int,
    relation: str,
    left: _Side,
    right: _Side,
) -> None:
    texts = [at.text(program.sheet) if at else _shown(form) for form, at in (left, right)]
    form = program.cells.algebra.minus(left[0], right[0])
    spot = (left[1] if left[0].varies else right[1]) or left[1] or program.objective
    constants = [(cells, value) for (of, cells), value in form.items() if of is None]
    fixed = [at for side, at in (right, left) if at and not side.varies]
    source = next(iter([cells[0] for cells, value in constants if cells and value] + fixed), spot)
    parts = [-value for _, value in constants if value]
    limit = Figure(parts[0] if len(parts) == 1 else difference(parts), source)
    row = Row(
        {variables[unknown]: tidy(weight) for unknown, weight in form.coefficients().items()},
        Figure(-math.inf, spot) if relation == "<=" else limit,
        Figure(math.inf, spot) if relation == ">=" else limit,
        spot,
        f" {relation} ".join(texts),
        group,
        sources={variables[of]: cells[0] for of, cells in form if of and cells},
    )
    program.figures.update(cell for _, cells in form for cell in cells)
    if len(row.weights) == 1 and spot in program.cells.unknowns:
        ((variable, weight),) = row.weights.items()
        row.scale(1 / weight)
        variable.narrow(row.low, row.high)
    else:
        program.rows.append(row)


def _shown(form: Linear) -> str:
    return "a formula" if form.varies else f"{number(form):.15g}"


def _check_signs(program: Program, assumed: bool) -> None:
    """Solver can be set to let the changing cells go below 0."""
    free = [each for each in program.variables if each.low.value == -math.inf]
    for each in program.variables:
        used = not assumed and each.saved < -1e-6
        if each.low.value < 0 and (used or each.low.value > -math.inf):
            raise InputError(
                f"{program.cells.place(each.spot)}: the Solver model lets this cell go below 0, "
                "and a shipment cannot. List each direction as a route of its own"
            )
    for each in free:
        each.low = Figure(0.0, each.spot)
    if free and not assumed:
        program.notes.append("Solver may make shipments negative here. They were kept from that.")
