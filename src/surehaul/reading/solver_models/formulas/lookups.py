"""The functions that pick cells out of a range: SUMIF, VLOOKUP, INDEX and their kin."""

import re
from collections.abc import Callable, Iterator, Sequence
from fnmatch import fnmatchcase
from typing import Any

from surehaul.reading.formats.cells import Objects
from surehaul.reading.solver_models.formulas.context import Context, Value
from surehaul.reading.solver_models.formulas.linear import (
    COMPARISONS,
    NOT_LINEAR,
    Linear,
    Scalar,
    comparable,
    figure,
    summand,
)
from surehaul.reading.solver_models.formulas.references import Area, Spot
from surehaul.reading.solver_models.formulas.syntax import Reference, SheetError, Tree, Unreadable

VARYING = (3, 0.0)  # in `Sheets.positions`, the key of the cells that have no fixed value
_CRITERION = re.compile(r"(<>|<=|>=|<|>|=)?(.*)", re.DOTALL)
_NUMBER = re.compile(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*")


def key_of(value: Scalar) -> tuple[int, float | str]:
    """What a criterion sees in a cell, to which the text "7" is the number 7."""
    if isinstance(value, str) and _NUMBER.fullmatch(value):
        return 0, float(value)
    return VARYING if isinstance(value, Linear) and value.varies else comparable(value)


def _criterion(value: Scalar) -> tuple[str, tuple[int, Any]]:
    parts = _CRITERION.fullmatch(value) if isinstance(value, str) and value else None
    if parts is None:
        return "=", comparable(figure(value) if value == "" else value)
    return parts[1] or "=", key_of(parts[2])


def _matching(c: Context, area: Area, sign: str, wanted: tuple[int, Any]) -> list[int]:
    """The positions in `area`, row by row, whose values stand in this relation to `wanted`."""
    positions = c.sheets.positions(area)
    if VARYING in positions and wanted[0] == 0:
        raise Unreadable(NOT_LINEAR)
    pattern = _wildcards(wanted[1]) if wanted[0] == 1 else None
    if sign == "=" and pattern is None:
        return positions.get(wanted, [])

    def fits(key: tuple[int, Any]) -> bool:
        if key[0] != wanted[0]:
            return sign == "<>"
        if pattern is not None and sign in ("=", "<>"):
            return fnmatchcase(key[1], pattern) == (sign == "=")
        return bool(COMPARISONS[sign](key, wanted))

    c.algebra.spend(area.size)
    return sorted(at for key, found in positions.items() if fits(key) for at in found)


def _wildcards(text: str) -> str | None:
    """A text with Excel's wildcards as a pattern for `fnmatch`."""
    if not re.search(r"[*?~]", text):
        return None
    return re.sub(r"~([*?~])|(\[)", lambda found: f"[{found[1] or found[2]}]", text)


def _picked(c: Context, areas: Sequence[Area], criteria: Sequence[Scalar]) -> list[int]:
    found = [_matching(c, a, *_criterion(v)) for a, v in zip(areas, criteria, strict=True)]
    c.algebra.spend(sum(map(len, found)))
    return sorted(set(found[0]).intersection(*found[1:]))


def _sum_ifs(c: Context, summed: Tree, *tests: Tree) -> Objects:
    areas = [c.area(tree) for tree in tests[::2]]
    # The summed range takes the shape of the tested one, whatever its own.
    source = c.area(summed).part(0, 0, *areas[0].shape)
    c.sheets.prepare(source)

    def cells(criteria: Sequence[Scalar]) -> Iterator[Linear]:
        for position in _picked(c, areas, criteria):
            down, across = divmod(position, source.shape[1])
            yield summand(
                c.sheets.value(Spot(source.sheet, source.top + down, source.left + across))
            )

    return c.each(lambda *criteria: c.algebra.total(cells(criteria)), *map(c.operand, tests[1::2]))


def _count_if(c: Context, cells: Tree, criterion: Tree) -> Linear:
    area, (sign, wanted) = c.area(cells), _criterion(c.scalar(criterion))
    if wanted[0] or VARYING not in c.sheets.positions(area):
        return Linear.of(len(_matching(c, area, sign, wanted)))
    figures = [entry for entry in c.entries([cells]) if isinstance(entry, Linear)]
    return c.algebra.total(
        figure(c.algebra.compare(sign, f, Linear.of(wanted[1]))) for f in figures
    )


def _position(c: Context, sought: Scalar, line: Area, way: int) -> int:
    """Of the first equal cell, or in a sorted line of the last that is not beyond `sought`."""
    wanted = key_of(sought)
    if wanted == VARYING:
        raise Unreadable(NOT_LINEAR)
    found = _matching(c, line, "=" if way == 0 else "<=" if way > 0 else ">=", wanted)
    cells = c.sheets.values(line).ravel()
    # Unlike a criterion, a lookup tells the text "7" from the number.
    found = [
        at
        for at in found
        if cells[at] != "" and isinstance(cells[at], str) == isinstance(sought, str)
    ]
    if not found:
        raise SheetError("looks up a value that is not there (#N/A)")
    return found[-1 if way else 0]


def _match(c: Context, sought: Tree, line: Tree, way: Tree = 1.0) -> Objects:
    area, order = c.area(line), c.whole(way)
    return c.each(lambda value: Linear.of(_position(c, value, area, order) + 1), c.operand(sought))


def _lookup(c: Context, sought: Tree, keys: Area, results: Area, way: int) -> Objects:
    def found(value: Scalar) -> Scalar:
        down, across = divmod(_position(c, value, keys, way), results.shape[1])
        return c.sheets.value(Spot(results.sheet, results.top + down, results.left + across))

    return c.each(found, c.operand(sought))


def _vlookup(c: Context, sought: Tree, table: Tree, column: Tree, rough: Tree = True) -> Objects:
    area = c.area(table)
    keys, results = (_index(area, 0, at) for at in (1, c.whole(column) or -1))
    return _lookup(c, sought, keys, results, abs(c.whole(rough)))


def _hlookup(c: Context, sought: Tree, table: Tree, row: Tree, rough: Tree = True) -> Objects:
    area = c.area(table)
    keys, results = (_index(area, at, 0) for at in (1, c.whole(row) or -1))
    return _lookup(c, sought, keys, results, abs(c.whole(rough)))


def _xlookup(c: Context, sought: Tree, keys: Tree, results: Tree, otherwise: Tree = None) -> Value:
    line, area = c.area(keys), c.area(results)
    if c.operand(sought).size > 1 and line.shape == area.shape and otherwise is None:
        return _lookup(c, sought, line, area, 0)
    try:
        at = _position(c, c.scalar(sought), line, 0) + 1
    except SheetError:
        if otherwise is None or c.operand(sought).size > 1:
            raise
        return c.value(otherwise)
    return _index(area, at, 0) if line.shape[1] == 1 else _index(area, 0, at)


def _index(area: Area, row: int, column: int) -> Area:
    """They count from 1, and 0 takes the whole line."""
    height, width = area.shape
    if not (0 <= row <= height and 0 <= column <= width):
        raise SheetError("looks beyond the end of a range (#REF!)")
    shape = 1 if row else height, 1 if column else width
    return area.part(max(row - 1, 0), max(column - 1, 0), *shape)


def _index_of(c: Context, cells: Tree, row: Tree, *column: Tree) -> Area:
    area = c.area(cells)
    if not column and area.shape[0] == 1:
        return _index(area, 0, c.whole(row))
    return _index(area, c.whole(row), c.whole(column[0]) if column else 0)


def _offset(
    c: Context, cells: Tree, down: Tree, across: Tree, height: Tree = None, width: Tree = None
) -> Area:
    start = c.area(cells)
    shape = c.whole(height, start.shape[0]), c.whole(width, start.shape[1])
    c.sheets.prepare(area := start.part(c.whole(down), c.whole(across), *shape))
    return area


def _indirect(c: Context, text: Tree) -> Area:
    area = Context(c.sheets, c.at).area(Reference(str(c.scalar(text))))
    c.sheets.prepare(area)
    return area


def _line_number(c: Context, tree: Tree, axis: int) -> Linear:
    if tree is None:
        return Linear.of(c.at.cell[axis] + 1)
    area = c.area(tree)
    if area.shape[axis] > 1:
        raise Unreadable("takes the ROW or COLUMN of several cells")
    return Linear.of((area.top, area.left)[axis] + 1)


LOOKUPS: dict[str, Callable[..., Value]] = {
    "SUMIF": lambda c, cells, criterion, summed=None: _sum_ifs(
        c, summed or cells, cells, criterion
    ),
    "SUMIFS": _sum_ifs,
    "COUNTIF": _count_if,
    "MATCH": _match,
    "VLOOKUP": _vlookup,
    "HLOOKUP": _hlookup,
    "XLOOKUP": _xlookup,
    "INDEX": _index_of,
    "OFFSET": _offset,
    "INDIRECT": _indirect,
    "ROW": lambda c, tree: _line_number(c, tree, 0),
    "COLUMN": lambda c, tree: _line_number(c, tree, 1),
    "ROWS": lambda c, tree: Linear.of(c.area(tree).shape[0]),
    "COLUMNS": lambda c, tree: Linear.of(c.area(tree).shape[1]),
    "COUNTA": lambda c, *trees: Linear.of(sum(entry != "" for entry in c.entries(trees))),
}
