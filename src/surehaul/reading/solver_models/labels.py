"""Finds the labels beside cells, and which of them a set of shipments has in common."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from surehaul.reading.formats.cells import Cell, cell_text, cells_in
from surehaul.reading.formats.surveys import UNCALCULATED
from surehaul.reading.solver_models.formulas.linear import Linear, Scalar
from surehaul.reading.solver_models.formulas.references import Area, Spot
from surehaul.reading.solver_models.formulas.syntax import Unreadable
from surehaul.reading.solver_models.program import Program, Variable
from surehaul.reading.tables.numerals import is_number

LEFT, RIGHT, UP = (0, -1), (0, 1), (-1, 0)

_MOST_LABELS = 12
_SIGNS = re.compile(r"[-<>=≤≥–—\s]*|[xXmM]|n/?a|N/?A")
_COPY = re.compile(r"(?:.*!)?\$?[A-Z]+\$?\d+|TRANSPOSE\(.*")
_LANE = re.compile(r"\s*(?:→|[-=]+>|\sto\s|\s[-–]\s|(?<=\w)[-–](?=\w))\s*")


class Label(NamedTuple):
    text: str
    spot: Spot
    in_row: bool  # if not, it stands above
    part: int = 0  # which of two names in one cell it is

    @property
    def is_word(self) -> bool:
        return not is_number(self.text)

    @property
    def key(self) -> tuple[bool, str]:
        return self.in_row, self.text


class Labels:
    def __init__(self, program: Program) -> None:
        self.cells = program.cells
        self._figures = {*program.figures, *self.cells.unknowns, *(r.spot for r in program.rows)}
        self._walks: dict[tuple[Spot, Cell], list[Label]] = {}
        self._merged: dict[str, dict[Cell, Cell]] = {}
        self._of: dict[Variable, list[Label]] = {}
        self._holders: dict[tuple[bool, str], set[Variable]] = {}

    def index(self, shipments: Collection[Variable]) -> None:
        """Notes which of them have each label, for `fits`."""
        self._holders = defaultdict(set)
        for variable in shipments:
            for label in self.of(variable):
                self._holders[label.key].add(variable)

    def of(self, variable: Variable) -> list[Label]:
        """Those of its own cell, nearest first, and then those of its cost."""
        if variable not in self._of:
            costs = [spot for sources in variable.costs for spot in sources][:2]
            found = [label for spot in (variable.spot, *costs) for label in self.around(spot)]
            # One cell may name both ends: "Leeds to York".
            lanes = [(label, _LANE.split(label.text)) for label in found[:2]]
            for label, ends in (lane for lane in lanes if len(lane[1]) == 2):
                found += [label._replace(text=end, part=part) for part, end in enumerate(ends)]
            firsts: dict[tuple[bool, str], Label] = {}
            for label in found if variable.on_sheet else ():
                firsts.setdefault(label.key, label)
            self._of[variable] = [label for label in firsts.values() if label.text]
        return self._of[variable]

    def around(self, spot: Spot) -> list[Label]:
        return [label for way in (LEFT, UP, RIGHT) for label in self.toward(spot, way)]

    def nearest(self, spot: Spot, way: Cell) -> Label | None:
        """The first word in that direction, or else the first number."""
        found = self.toward(spot, way)
        return next((label for label in found if label.is_word), found[0] if found else None)

    def heading(self, label: Label) -> str:
        """What stands over the column of a list that holds `label`."""
        sheet, row, column = label.spot
        flows = (self.nearest(s, UP) for s in self._changing_in_row(label.spot))
        top = next((found.spot.row for found in flows if found), row)
        return self.text(Spot(sheet, top, column)) if top < row else ""

    def fits(self, side: Collection[Variable], every: Collection[Variable]) -> dict[Label, float]:
        """How well each label marks out `side`, one of a site's two sets among `every` one of its.

        It is 1 if all of `side` have the label, and no other site's shipments do.
        """
        side = [variable for variable in side if variable.on_sheet]
        counts = Counter(label.key for variable in side for label in self.of(variable))
        firsts = {label.key: label for variable in side[::-1] for label in self.of(variable)}
        own = set(every)
        return {
            firsts[key]: count / len(side) * len(own & self._holders[key]) / len(self._holders[key])
            for key, count in counts.items()
            if 2 * count >= len(side)
        }

    def text(self, spot: Spot) -> str:
        if spot.sheet not in self._merged:
            self._merged[spot.sheet] = dict(self._merges(spot.sheet))
        spot = Spot(spot.sheet, *self._merged[spot.sheet].get(spot.cell, spot.cell))
        value = self.cells.saved(spot)
        if value == UNCALCULATED:
            found = self._worked_out(spot)
            value = found.constant if isinstance(found, Linear) else found
        return cell_text(value)

    def toward(self, spot: Spot, way: Cell) -> list[Label]:
        """The run of labels that comes first in that direction, past the model's own figures."""
        if (spot, way) in self._walks:
            return self._walks[spot, way]
        passed = [spot]
        labels: list[Label] = []
        while min((at := Spot(spot.sheet, spot.row + way[0], spot.column + way[1])).cell) >= 0:
            spot = at
            is_figure = self._is_figure(at)
            if is_figure and not labels:
                if (at, way) in self._walks:
                    labels = self._walks[at, way]
                    break
                passed.append(at)
                continue
            self.cells.algebra.spend(1)
            text = self.text(at)
            if not is_figure and not _SIGNS.fullmatch(text):
                labels.append(Label(text, at, way != UP))
            words = sum(label.is_word for label in labels)
            ended = way == RIGHT or (words if way == UP and len(labels) != 1 else labels)
            if (ended and not (text or is_figure)) or len(labels) == _MOST_LABELS:
                break
            if way == UP and (words == 2 or (words and is_figure)):
                break
        self._walks |= dict.fromkeys(((start, way) for start in passed), labels)
        return labels

    def _is_figure(self, spot: Spot) -> bool:
        """One that the model reads, or a number that is worked out: a label is at most copied."""
        if spot in self._figures:
            return True
        formula = self.cells.formula(spot)
        if not (formula and is_number(self.text(spot))):
            return False
        copy = self._worked_out(spot) if _COPY.fullmatch(formula.text) else None
        return not isinstance(copy, Linear) or copy.varies

    def _worked_out(self, spot: Spot) -> Scalar:
        try:
            self.cells.prepare(Area(spot.sheet, *spot.cell, *spot.cell))
            return self.cells.value(spot)
        except Unreadable:
            return ""

    def _changing_in_row(self, spot: Spot) -> Iterator[Spot]:
        for step in range(1, _MOST_LABELS * 2):
            for column in (spot.column + step, spot.column - step):
                if (at := Spot(spot.sheet, spot.row, column)) in self._figures:
                    yield at

    def _merges(self, sheet: str) -> Iterator[tuple[Cell, Cell]]:
        grid = self.cells.book.grids[sheet]
        for first, last in grid.merged:
            ends = min(last[0], len(grid.values)), min(last[1], grid.values.shape[1])
            self.cells.algebra.spend(Area(sheet, *first, *ends).size if ends >= first else 0)
            yield from ((cell, first) for cell in cells_in(first, ends))
