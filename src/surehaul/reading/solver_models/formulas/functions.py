"""The operators and functions that a formula may use on its way from the changing cells.

A formula that does not lead to them may use any, since its saved value is taken.
"""

import math
from collections.abc import Callable, Sequence
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal
from functools import partial, reduce

import numpy as np

from surehaul.reading.formats.cells import Objects, cell_text, objects
from surehaul.reading.solver_models.formulas.context import Context, Value
from surehaul.reading.solver_models.formulas.linear import (
    COMPARISONS,
    Linear,
    Scalar,
    checked,
    figure,
    number,
    summand,
)
from surehaul.reading.solver_models.formulas.lookups import LOOKUPS
from surehaul.reading.solver_models.formulas.references import Area
from surehaul.reading.solver_models.formulas.syntax import Call, SheetError, Tree, Unreadable

Function = Callable[..., Value]  # of a context, and then the trees of its arguments
_ZERO = Linear.of(0.0)


def _cellwise(function: Callable[..., Scalar]) -> Function:
    """An operator, from a function of the algebra and one value of each operand."""
    return lambda c, *trees: c.each(partial(function, c.algebra), *map(c.operand, trees))


def _of_constants(function: Callable[..., float]) -> Function:
    return _cellwise(lambda _, *values: Linear.of(float(function(*map(number, values)))))


def _of_all(function: Callable[[Sequence[float]], float]) -> Function:
    return lambda c, *trees: Linear.of(float(function(c.numbers(trees) or [0.0])))


def _rounding(way: str) -> Function:
    def rounded(value: float, digits: float = 0) -> float:
        return float(Decimal(f"{value:.15g}").quantize(Decimal(10) ** -int(digits), way))

    return _of_constants(rounded)


def _text(value: Scalar) -> str:
    if isinstance(value, Linear):
        return cell_text(number(value))
    return str(value).upper() if isinstance(value, bool) else checked(value)


def _joined(_: object, *values: Scalar) -> str:
    text = "".join(map(_text, values))
    if len(text) > 32_767:
        raise SheetError("makes a text that is too long")
    return text


def _sum(c: Context, *trees: Tree) -> Linear:
    return c.algebra.total(summand(entry) for entry in c.entries(trees) if entry != "")


def _subtotal(c: Context, kind: Tree, *trees: Tree) -> Linear:
    if c.whole(kind) not in (9, 109):
        raise Unreadable("uses a SUBTOTAL that is not a sum")
    return _sum(c, *trees)


def _product(c: Context, *trees: Tree) -> Linear:
    return reduce(c.algebra.times, [e for e in c.entries(trees) if isinstance(e, Linear)])


def _dot(c: Context, *arrays: Objects) -> Linear:
    terms = zip(*(map(summand, array.flat) for array in arrays), strict=True)
    return c.algebra.total(reduce(c.algebra.times, factors) for factors in terms)


def _sum_product(c: Context, *trees: Tree) -> Linear:
    arrays = [c.array(tree) for tree in trees]
    if len({array.shape for array in arrays}) > 1:
        raise SheetError("multiplies ranges of different sizes")
    return _dot(c, *arrays)


def _matrix_product(c: Context, left: Tree, right: Tree) -> Objects:
    rows, columns = c.array(left), c.array(right).T
    if rows.shape[1] != columns.shape[1]:
        raise SheetError("multiplies ranges of different sizes")
    products = [_dot(c, row, column) for row in rows for column in columns]
    return objects(products).reshape(len(rows), len(columns))


def _truth(c: Context, value: Scalar) -> Scalar:
    return c.algebra.compare("<>", figure(value), _ZERO)


def _if(c: Context, test: Tree, yes: Tree, no: Tree = False) -> Value:
    tests = c.each(partial(_truth, c), c.operand(test))
    if tests.size == 1 and isinstance(tests[0, 0], bool):
        return c.value(yes if tests[0, 0] else no)

    def chosen(truth: Linear | bool, one: Scalar, other: Scalar) -> Scalar:
        if isinstance(truth, bool):
            return one if truth else other
        return c.algebra.choose(truth, figure(one), figure(other))

    return c.each(chosen, tests, c.operand(yes), c.operand(no))


def _if_error(c: Context, tree: Tree, otherwise: Tree) -> Value:
    try:
        values = c.operand(tree)
        return c.each(lambda value: checked(value) if isinstance(value, str) else value, values)
    except SheetError:
        if c.arrays:
            raise Unreadable("uses IFERROR on an array that holds an error") from None
        return c.value(otherwise)


def _sign(c: Context, tree: Tree) -> Objects:
    def sign(value: Scalar) -> Linear:
        above, below = (figure(c.algebra.compare(way, figure(value), _ZERO)) for way in "><")
        return c.algebra.minus(above, below)

    return c.each(sign, c.operand(tree))


def _union(c: Context, *trees: Tree) -> list[Area]:
    return [c.area(tree) for tree in trees]


def _constants(c: Context, *rows: Call) -> Objects:
    return np.stack([objects([c.scalar(entry) for entry in row.arguments]) for row in rows])


def _comparison(sign: str) -> Function:
    return _cellwise(lambda algebra, one, other: algebra.compare(sign, one, other))


FUNCTIONS: dict[str, Function] = {
    "+": _cellwise(lambda algebra, *values: algebra.total(map(figure, values))),
    "*": _cellwise(lambda algebra, one, other: algebra.times(figure(one), figure(other))),
    "/": _cellwise(lambda algebra, one, other: algebra.over(figure(one), figure(other))),
    "^": _of_constants(math.pow),
    "&": _cellwise(_joined),
    ",": _union,
    "{": _constants,
    **{sign: _comparison(sign) for sign in COMPARISONS},
    "SUM": _sum,
    "SUBTOTAL": _subtotal,
    "PRODUCT": _product,
    "SUMPRODUCT": _sum_product,
    "MMULT": _matrix_product,
    "TRANSPOSE": lambda c, tree: c.array(tree).T,
    "IF": _if,
    "IFERROR": _if_error,
    "IFNA": _if_error,
    "SIGN": _sign,
    "N": _cellwise(lambda _, value: summand(value) if isinstance(value, str) else figure(value)),
    "SINGLE": lambda c, tree: Context(c.sheets, c.at, c.shift).operand(tree),
    "TRUE": lambda c, _: True,
    "FALSE": lambda c, _: False,
    "AND": lambda c, *trees: all(number(entry) for entry in c.entries(trees) if entry != ""),
    "OR": lambda c, *trees: any(number(entry) for entry in c.entries(trees)),
    "CONCATENATE": _cellwise(_joined),
    "MIN": _of_all(min),
    "MAX": _of_all(max),
    "AVERAGE": _of_all(lambda values: sum(values) / len(values)),
    "ABS": _of_constants(abs),
    "SQRT": _of_constants(math.sqrt),
    "POWER": _of_constants(math.pow),
    "INT": _of_constants(math.floor),
    "ROUND": _rounding(ROUND_HALF_UP),
    "ROUNDUP": _rounding(ROUND_UP),
    "ROUNDDOWN": _rounding(ROUND_DOWN),
    **LOOKUPS,
}
