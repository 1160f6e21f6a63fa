"""What the rest of an input says of a matrix: whether it is a plain table, shipments or spend."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import permutations

import numpy as np

from surehaul.base.arrays import Floats
from surehaul.reading.drafting.survey import Survey
from surehaul.reading.tables import matrix_tables as matrices
from surehaul.reading.tables.headings import heading_words
from surehaul.reading.tables.matrix import Matrix, rough_figures
from surehaul.reading.tables.numerals import is_number
from surehaul.reading.tables.pointed_lists import pointed_sites
from surehaul.reading.tables.site_blocks import SiteBlock, site_blocks
from surehaul.reading.tables.site_names import name_key
from surehaul.reading.tables.vocabulary import ROUTE_EXTRAS, SITE_COLUMN, role_named

_MOST_COMPARED = 30
_ATTRIBUTE = re.compile(
    r"\b(?:[xy]|id|no|name|code|type|lat|latitude|lon|lng|longitude|zip|postcode|region|country|"
    r"date|year|month|week|days?|hours?|time|size|area|weight|volume|quantity|qty|amount|price|"
    r"costs?|rates?|value|count|number|priority|rank|score|population|distance|km|miles)\b"
)


class Evidence:
    def __init__(self, survey: Survey, found: Sequence[Matrix], names: set[str]) -> None:
        """`found` are the matrices in question, and `names` those of any lists of routes."""
        self.survey, self.found = survey, found
        self.names = names | {key for matrix in found for edge in matrix.keys for key in edge}

    @cached_property
    def _blocks(self) -> dict[str, list[SiteBlock]]:
        """Whatever may give supply, or demand."""
        survey, words = self.survey, self.survey.words
        blocks = [b.titled(words) for s in survey.searched for b in site_blocks(s, self.names)]
        held = {side: [b for b in blocks if b.holds(side, words[side])] for side in SITE_COLUMN}
        for side, each in held.items():
            for pointer in survey.given.get(side, ()):
                if pointer.region is None:
                    each += [b for s in pointer.sheets for b in site_blocks(s, self.names)]
                elif (pointed := pointed_sites(pointer.region, words, self.names, False))[1]:
                    each.append(pointed[0])
        return held

    @cached_property
    def listed(self) -> dict[str, set[str]]:
        """The names that have a supply somewhere, and those that have a demand."""
        listed = {
            side: {key for b in each for key in b.keys} for side, each in self._blocks.items()
        }
        for matrix in self.found:
            for edge, names in zip((matrix.columns, matrix.rows), matrix.keys, strict=True):
                listed.get(edge.side or "", set()).update(names)
        return listed

    def is_echoed(self, matrix: Matrix) -> bool:
        """Whether the names over its columns are sites, going by their use elsewhere."""
        names = matrix.keys[1]
        return (
            bool(matrix.rows.side)
            or any(names & other.keys[0] for other in self.found)
            or any(names & listed for listed in self.listed.values())
        )

    def may_be_list(self, matrix: Matrix) -> bool:
        """'Plant, Docks, Staff, Supply' has all that a list needs, and no other sign of sites."""
        if not matrix.columns.side or matrix.rows.side or self.survey.role(matrix):
            return False
        return bool(_corner(matrix)) and not self.is_echoed(matrix)

    def is_plain_table(self, matrix: Matrix) -> bool:
        """Whether its headings are the names of columns, or figures, rather than sites."""
        rows, columns = matrix.rows, matrix.columns
        if rows.side and columns.side:
            return False
        headings = matrix.flipped().row_names.text()
        # The figures beside a site, or after a margin's label, are no names.
        if any(map(is_number, [*headings, *matrix.row_names.text()])):
            sites = (edge for other in self.found if other is not matrix for edge in other.keys)
            corner = name_key(_corner(matrix))
            labels = role_named(corner) in SITE_COLUMN and not (rows.side or columns.side)
            if labels or any(corner in edge for edge in sites) or self._is_named_by_figures(matrix):
                return True
        if rows.side or matrices.has_margins(matrix):
            return False
        wordy = any(
            _ATTRIBUTE.search(heading_words(text)) or "_" in text or text.islower()
            for text in headings
        )
        figure_first = bool(columns.margins) and min(columns.margins) < columns.sites[0]
        return (wordy or figure_first) and not self.is_echoed(matrix)

    def _is_named_by_figures(self, matrix: Matrix) -> bool:
        """Whether some names are numbers, and others the sites of a matrix with no such names."""
        mixed = [edge for edge in matrix.keys if any(map(is_number, edge))]
        worded = [
            edge
            for other in self.found
            if not any(is_number(key) for edge in other.keys for key in edge)
            for edge in other.keys
        ]
        return any(edge & words for edge in mixed for words in worded)

    def is_solved(self, matrix: Matrix) -> bool:
        return self.survey.role(matrix) == "solution" or matrices.looks_solved(matrix)

    def is_derived(self, matrix: Matrix) -> bool:
        """Whether it follows from a matrix on the same routes: as its shipments, or their spend."""
        return matrix in self._derived

    @cached_property
    def _derived(self) -> set[Matrix]:
        found = self.found[:_MOST_COMPARED]
        twins = {m: [o for o in found if o is not m and _aligned(m, o) is not None] for m in found}
        doubtful = [m for m in found if twins[m] and self.survey.role(m) != "mean"]
        plans = {m for m in found if self.is_solved(m)}
        plans |= {m for m in doubtful if self._meets_demand(m)}
        for _ in doubtful:
            plans |= {m for m in doubtful if any(_feeds(m, other) for other in plans)}
        spend = {
            matrix
            for matrix in found
            for rates, plan in permutations(twins[matrix], 2)
            if plan in plans and _is_spend(matrix, rates, plan)
        }
        return plans | spend

    def _meets_demand(self, matrix: Matrix) -> bool:
        demands = [
            (block.names, block.line(at))
            for block in self._blocks["demand"]
            for at in block.numeric
        ]
        for way in (way for other in self.found for way in (other, other.flipped())):
            if way.columns.side == "demand":
                demands += [(way.row_names, way.line(at)) for at in way.columns.margins]
        for names, figures in demands:
            wanted = dict(
                zip(map(name_key, names.text()), rough_figures(figures.values), strict=True)
            )
            if any(_agree(sums, wanted) for sums in _sums(matrix)):
                return True
        return False


def is_matrix(matrix: Matrix, survey: Survey) -> bool:
    """A list of sites or of routes also has names down its side and figures under headings."""
    if matrix.rows.side and matrix.columns.side:
        return True
    names = matrix.flipped().row_names.text()
    headings = survey.words["routes"].candidates(names)
    if {"mean", "per_distance", *ROUTE_EXTRAS} & headings.keys():
        return False
    if role_named(matrix.grid.name) in (*SITE_COLUMN, "hubs"):
        return False
    if matrix.rows.side or matrix.columns.side:
        return len(names) > 1 and "latitude" not in survey.words["supply"].candidates(names)
    return True


def _corner(matrix: Matrix) -> str:
    return matrix.cells([matrix.columns.head], matrix.rows.head).text()[0]


def _aligned(matrix: Matrix, other: Matrix) -> Floats | None:
    """The figures of `other` as `matrix` lies, if the two have the same sites."""
    for way in (other, other.flipped()):
        if way.keys == matrix.keys:
            order = []
            for own, theirs in ((matrix, way), (matrix.flipped(), way.flipped())):
                at = {name_key(name): line for line, name in enumerate(theirs.row_names.text())}
                order.append([at[name_key(name)] for name in own.row_names.text()])
            return way.figures[np.ix_(*order)]
    return None


def _is_spend(matrix: Matrix, rates: Matrix, plan: Matrix) -> bool:
    unit, shipped = _aligned(matrix, rates), _aligned(matrix, plan)
    if unit is None or shipped is None or np.array_equal(unit, matrix.figures):
        return False
    return bool(shipped.any() and np.allclose(matrix.figures, unit * shipped, 1e-6, 0.005))


def _sums(matrix: Matrix) -> list[dict[str, float]]:
    return [
        dict(zip(map(name_key, way.row_names.text()), matrix.figures.sum(axis), strict=True))
        for way, axis in ((matrix, 1), (matrix.flipped(), 0))
    ]


def _agree(sums: dict[str, float], wanted: dict[str, float]) -> bool:
    return (
        len(sums) > 1
        and any(sums.values())
        and bool(np.allclose([wanted.get(key, -1) for key in sums], list(sums.values())))
    )


def _feeds(matrix: Matrix, plan: Matrix) -> bool:
    """Whether it brings each hub just what a solved leg takes from it."""
    apart = _aligned(matrix, plan) is None
    return apart and any(_agree(own, other) for own in _sums(matrix) for other in _sums(plan))
