"""Finds the columns of routes that stand apart from the costs, as matrices or second lists."""

from collections.abc import Sequence
from dataclasses import replace

from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.reading.drafting import legs
from surehaul.reading.drafting.description import Description, Part
from surehaul.reading.drafting.evidence import is_matrix
from surehaul.reading.drafting.pointing import named_like, pointed_part
from surehaul.reading.drafting.survey import Survey, best_of, is_taken
from surehaul.reading.formats.cells import Grid
from surehaul.reading.formats.loading import Sheet
from surehaul.reading.tables.choices import Ambiguity
from surehaul.reading.tables.discovery import Found
from surehaul.reading.tables.leftovers import leftovers, without
from surehaul.reading.tables.matrix import Matrix
from surehaul.reading.tables.tableau import find_matrices
from surehaul.reading.tables.vocabulary import ROUTE_EXTRAS, ROUTE_RANGES, role_named, role_titled


def add_extras(
    survey: Survey, description: Description, guessed: Sequence[str] = ROUTE_EXTRAS
) -> None:
    """Those that the user names, and those of `guessed` that are found."""
    search = _Search(survey, description)
    for role in ROUTE_RANGES:
        for position, pointer in enumerate(survey.given.get(role, ())):
            if pointer.region is None:
                parts = search.within(role, pointer.sheets)
            else:
                parts = [pointed_part(survey, pointer.region, role)]
            for part in parts:
                matrix = part.matrix and named_like(part.matrix, description.legs, position)
                description.columns.setdefault(role, []).append(replace(part, matrix=matrix))
    held = {name for leg in description.legs for name in leg.rows.columns}
    rated = "per_distance" in held | description.columns.keys() or survey.options.per_distance
    measured = "distance" in held or any(
        survey.options.aside("routes", leg.rows, "distance") for leg in description.legs
    )
    wanted = [*guessed, *(["distance"] if rated and not measured else [])]
    found = {
        role: search.anywhere(role, role in held)
        for role in wanted
        if role not in survey.given and survey.words["routes"].chosen.get(role) != ""
    }
    description.columns |= {role: parts for role, parts in found.items() if parts}


class _Search:
    def __init__(self, survey: Survey, description: Description) -> None:
        self.survey, self.description = survey, description
        self.words = survey.words["routes"]
        self.read = description.sheets
        self.by_matrix = any(leg.matrix for leg in description.legs)
        self._among_lists: dict[Grid, list[Matrix]] = {}

    def within(self, role: str, sheets: Sequence[Sheet]) -> list[Part]:
        """On sheets that the user names, a lone matrix needs no title."""
        found = self._matrices(sheets, titled=False)
        titled = [matrix for matrix in found if self.survey.role(matrix) == role]
        parts = self._lists(role, sheets) or self._best(role, titled or found)
        if not parts:
            raise self._absent(role, sheets[0])
        return parts

    def anywhere(self, role: str, held: bool) -> list[Part]:
        sheets = self.survey.sheets
        named = [sheet for sheet in sheets if _named(sheet) == role and sheet not in self.read]
        lists = self._lists(role, [*self.read, *(sheet for sheet in sheets if _named(sheet))])
        named = [sheet for sheet in named if all(sheet is not part.sheet for part in lists)]
        nearby = [*self.read, *(sheets if self.by_matrix else ())]
        found = self._matrices([*named, *nearby], titled=True)
        areas = [(part.sheet, part.areas[0]) for part in lists]
        rivals = [
            matrix
            for matrix in found
            if self.survey.role(matrix) == role
            and not any(
                sheet is matrix.grid and matrix.columns.head == area[0].start
                for sheet, area in areas
            )
        ]
        # A sheet called "capacity" is as likely to be about plants as about routes.
        if named and not (rivals or lists or held) and role != "capacity":
            raise self._absent(role, named[0])
        return lists + self._best(role, rivals)

    def _absent(self, role: str, sheet: Sheet) -> InputError:
        return InputError(
            f"{sheet.label}: expected a matrix of {role} values, with site names above and to "
            f"their left. Point at its cells with --range {role}=RANGE, or read without it with "
            f"--column {role}=-"
        )

    def _lists(self, role: str, sheets: Sequence[Sheet]) -> list[Part]:
        """The lists of routes without costs that have this column."""
        survey, words = self.survey, replace(self.words, required=self.words.required[:2])
        costs = Description({"routes": self.description.legs})
        return [
            survey.list_part(found, words, survey.sources.get(found.sheet, ""))
            for found in survey.lists(sheets)
            if self._gives(found, role)
            and not is_taken(
                costs, found.sheet, (slice(found.header, found.header + 2), found.area[1])
            )
        ]

    def _gives(self, found: Found, role: str) -> bool:
        headings = found.block.headings
        columns = self.words.candidates(headings) | self.survey.options.asides("routes").candidates(
            headings
        )
        ends = [len(columns.get(end, ())) for end in ("origin", "destination")]
        if not all(ends) or role not in columns or (columns[role] == [0] and max(ends) > 1):
            return False  # the last is a matrix's corner, before names such as "To York"
        return not ("mean" in columns or {"supply", "demand"} & {*found.roles})

    def _matrices(self, sheets: Sequence[Sheet], titled: bool) -> list[Matrix]:
        found = []
        for grid in dict.fromkeys(sheet for sheet in sheets if isinstance(sheet, Grid)):
            listed = grid in self.read and not self.by_matrix
            found += self._beside_lists(grid, titled) if listed else self.survey.matrices([grid])
        return [
            matrix
            for matrix in found
            if is_matrix(matrix, self.survey)
            and not is_taken(self.description, matrix.grid, matrix.body_area)
        ]

    def _beside_lists(self, grid: Grid, titled: bool) -> list[Matrix]:
        """Look for matrices in what the lists leave of their sheet, if a title suggests one."""
        if grid not in self._among_lists:
            areas = self.description.areas(grid)
            words = (word for block in leftovers(grid, areas) for word in block.words)
            if titled and not any(role_titled(word) in ROUTE_RANGES for word in words):
                return []
            found = find_matrices(without(grid, areas), self.survey.words)
            self._among_lists[grid] = [replace(matrix, grid=grid) for matrix in found]
        return self._among_lists[grid]

    def _best(self, role: str, rivals: list[Matrix]) -> list[Part]:
        survey, description = self.survey, self.description

        def rank(matrix: Matrix) -> tuple[bool, ...]:
            beside = any(matrix.grid is leg.sheet and leg.matrix for leg in description.legs)
            return bool(survey.chosen_title(matrix, role)), beside

        def clash(one: Matrix, other: Matrix) -> bool:
            return not description.relays or legs.share_routes(one.keys, other.keys)

        best, choices = best_of(rivals, rank), []
        for first in best:
            chosen = sorted(legs.apart_from(first, [*best, *rivals], clash), key=rivals.index)
            choices += [chosen] if chosen not in choices else []
        if choices[1:]:
            raise Ambiguity.among(
                f"{name_list([f'[{matrix.place}]' for matrix in best], 4)} could each be the "
                f"{role} matrix. Choose by its title with --column {role}=TITLE, or by its range",
                [{"ranges": {role: list(map(survey.pointing_at, each))}} for each in choices],
            )
        return [
            Part(matrix.grid, [matrix.area], None, matrix, survey.sources.get(matrix.grid, ""))
            for choice in choices
            for matrix in choice
        ]


def _named(sheet: Sheet) -> str | None:
    """The column that a sheet is named after."""
    role = role_named(sheet.name) or role_titled(sheet.name, ["distance"])
    return role if role in ROUTE_RANGES else None
