"""Finds the routes: one list or matrix, or one for each leg."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import permutations

from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.reading.drafting import legs
from surehaul.reading.drafting.description import Part
from surehaul.reading.drafting.evidence import Evidence, is_matrix
from surehaul.reading.drafting.pointing import pointed_part
from surehaul.reading.drafting.survey import Survey, best_of, start_of
from surehaul.reading.formats.cells import quoted
from surehaul.reading.formats.loading import Sheet
from surehaul.reading.tables import matrix_tables as matrices
from surehaul.reading.tables.choices import Ambiguity
from surehaul.reading.tables.compounds import LOOSE
from surehaul.reading.tables.discovery import Found, is_result
from surehaul.reading.tables.headings import Vocabulary
from surehaul.reading.tables.matrix import Matrix
from surehaul.reading.tables.site_names import name_key
from surehaul.reading.tables.table import Table, best_block
from surehaul.reading.tables.vocabulary import ROUTE_EXTRAS, SITE_COLUMN, is_profit, role_named

Costs = Found | Matrix
_MOST_LEGS = 30


def route_parts(survey: Survey) -> list[Part]:
    """Matrices are not upright yet. With none at all, routes may follow from coordinates."""
    if "routes" not in survey.given:
        return _Guess(survey, survey.pool("routes")).parts(named=False)
    return [
        part
        for pointer in survey.given["routes"]
        for part in (
            [pointed_part(survey, pointer.region, "mean")]
            if pointer.region
            else _Guess(survey, survey.pool("routes", pointer.sheets)).parts(named=True)
        )
    ]


def visible_rivals(survey: Survey, sheets: Sequence[Sheet]) -> list[Sheet]:
    """Those of these sheets that could hold the routes."""
    return [sheet for sheet in sheets if any(_Guess(survey, [sheet]).kinds())]


def refuse_profit(place: str, word: str, way_out: str) -> InputError:
    return InputError(
        f"{place}: {quoted(word)} says that these figures are profits, to be maximised, but "
        f"Surehaul minimises costs. Give the cost of each route instead. {way_out}"
    )


class _Guess:
    def __init__(self, survey: Survey, pool: Sequence[Sheet]) -> None:
        self.survey, self.pool = survey, pool
        self.words = survey.words["routes"]

    def parts(self, named: bool) -> list[Part]:
        survey = self.survey
        # `--sheet` may pick a tableau over another sheet's list of routes.
        preferred = [sheet for sheet in self.pool if sheet in survey.preferred]
        for guess in [_Guess(survey, preferred), self] if preferred else [self]:
            if chosen := guess.choose():
                sources = guess.sources(chosen)
                return [guess.part(*pair) for pair in zip(chosen, sources, strict=True)]
        return self._by_name_alone(named)

    def choose(self) -> list[Costs]:
        rivals = next(filter(None, self.kinds()), [])
        if not rivals:
            return []
        best = best_of(rivals, self._rank) if rivals[1:] else rivals
        choices: list[list[Costs]] = []
        for each in best:
            if (network := self._with_legs(each)) not in choices:
                choices.append(network)
        if choices[1:] and self._are_chained(best):
            choices = [best]  # they lack a supply or a demand, and reading on will say which
        if choices[1:]:
            raise self._ambiguity(best, choices)
        for matrix in (each for each in choices[0] if isinstance(each, Matrix)):
            self._check(matrix)
        return choices[0]

    def kinds(self) -> Iterator[list[Costs]]:
        """The candidates, by kind, with the surest kind first."""
        by_distance = self.survey.options.per_distance is not None
        yield [*self._distance_lists] if by_distance else []
        yield [found for found in self._priced if not self._is_compound(found)]
        others = self._priced or self._distance_lists
        yield [*self._matrices] if not others or any(map(self._stands, self._matrices)) else []
        yield [*self._priced]
        yield [found for found in self._unpriced if not self._loose.missing(found.block.headings)]
        yield [*self._distance_lists]
        yield [*self._unpriced] if by_distance else []

    def sources(self, chosen: list[Costs]) -> list[str]:
        """A sheet stands for its parts if they would be found there again, however they grow."""
        sources = []
        for each in chosen:
            sheet, again = _sheet(each), False
            with suppress(InputError):
                own = [other for other in chosen if _sheet(other) is sheet]
                again = self.pool == [sheet] or _Guess(self.survey, [sheet]).choose() == own
            whole = self.survey.sources.get(sheet, "")
            sources.append(whole if again or not whole else self.survey.pointing_at(each))
        return sources

    def part(self, costs: Costs, source: str) -> Part:
        if isinstance(costs, Matrix):
            return Part(
                costs.grid, [costs.area], None, costs, source, None, "".join(costs.titles[-1:])
            )
        words = self.words
        if words.missing(costs.block.headings):
            loose = not self._loose.missing(costs.block.headings)
            words = self._loose if loose else replace(words, required=words.required[:2])
        return self.survey.list_part(costs, words, source)

    @cached_property
    def _loose(self) -> Vocabulary:
        if self.survey.options.released:
            return self.words
        return replace(self.words, compounds={**self.words.compounds, **LOOSE["routes"]})

    @cached_property
    def _priced(self) -> list[Found]:
        return [found for found in self.survey.lists(self.pool) if "routes" in found.roles]

    @cached_property
    def _unpriced(self) -> list[Found]:
        return [
            found
            for found in self.survey.lists(self.pool)
            if self.words.missing(found.block.headings) == ["mean"]
            and not found.roles
            and not is_result(found.block.headings)
        ]

    @cached_property
    def _distance_lists(self) -> list[Found]:
        asides = self.survey.options.asides("routes")
        lists = [*self._priced, *self._unpriced]
        return [f for f in lists if "distance" in asides.candidates(f.block.headings[1:])]

    @cached_property
    def _evidence(self) -> Evidence:
        names: set[str] = set()
        for listed in (*self._priced, *self._unpriced):
            with suppress(InputError):  # a ragged list is refused only if it is chosen
                names.update(*self._edges(listed))
        found = [m for m in self.survey.matrices(self.pool) if is_matrix(m, self.survey)]
        return Evidence(self.survey, found, names)

    @cached_property
    def _matrices(self) -> list[Matrix]:
        others = (*ROUTE_EXTRAS, "fixed_cost")
        return [
            matrix
            for matrix in self._evidence.found
            if self.survey.role(matrix) not in others and not self._evidence.is_plain_table(matrix)
        ]

    def _is_compound(self, found: Found) -> bool:
        return bool(replace(self.words, compounds={}).missing(found.block.headings))

    def _is_distance(self, matrix: Matrix) -> bool:
        return self.survey.role(matrix) == "distance"

    def _outranks_distance(self, matrix: Matrix) -> bool:
        """Beside distances, those are meant if there is a rate, and else what is titled costs."""
        if self.survey.options.released or not any(map(self._is_distance, self._matrices)):
            return False
        if self.survey.options.per_distance is not None:
            return self._is_distance(matrix)
        return self.survey.role(matrix) in ("mean", "per_distance")

    def _is_input(self, matrix: Matrix) -> bool:
        return not (self._evidence.is_solved(matrix) or self._evidence.is_derived(matrix))

    def _rank(self, costs: Costs) -> tuple[bool, ...]:
        survey = self.survey
        if isinstance(costs, Found):
            named = role_named(costs.sheet.name) == "routes"
            return costs.sheet in survey.preferred, named, len(costs.roles) == 1
        margins = matrices.has_margins(costs)
        return (
            bool(survey.chosen_title(costs, "mean")),
            self._is_input(costs),
            not self.survey.profit_word(costs),
            self._outranks_distance(costs),
            len(costs.columns.sites) > 1 or margins,
            survey.role(costs) in ("mean", "per_distance") or margins,
            self._has_sites(costs),
        )

    def _stands(self, matrix: Matrix) -> bool:
        """Whether it is a better guess than a list with unusual headings."""
        usable = not (self._priced and self._is_distance(matrix)) and self._is_input(matrix)
        return usable and self._has_sites(matrix)

    def _has_sites(self, matrix: Matrix) -> bool:
        return matrices.has_margins(matrix) or self._evidence.is_echoed(matrix)

    def _edges(self, costs: Costs) -> legs.Edges:
        if isinstance(costs, Matrix):
            return costs.keys
        found = self.words.candidates(costs.block.headings)
        left, reached = (
            set(map(name_key, costs.block.column(found[end][0]).distinct_text()[0])) - {""}
            for end in SITE_COLUMN.values()
        )
        return left, reached

    def _with_legs(self, first: Costs) -> list[Costs]:
        """`first` with the other legs of its network, if it is one leg of several."""
        alike: list[Costs] = [*(self._priced if first in self._priced else self._distance_lists)]
        if isinstance(first, Matrix):
            found = [m for m in self._matrices if self._is_distance(m) == self._is_distance(first)]
            alike = [
                m
                for m in found
                if m is first or (self._is_input(m) and not self.survey.profit_word(m))
            ]
            if alike[1:] and not self._evidence.may_be_list(first):
                alike = self._less_lists(first, alike)
        if self.survey.options.released or not 1 < len(alike) <= _MOST_LEGS or first not in alike:
            return [first]
        edges = {each: self._edges(each) for each in alike}
        turns = isinstance(first, Matrix)

        def clash(one: Costs, other: Costs) -> bool:
            return legs.share_routes(edges[one], edges[other], turns)

        nearest = sorted(alike, key=lambda each: (_sheet(each) is not _sheet(first),))
        chosen = sorted(legs.apart_from(first, nearest, clash), key=alike.index)
        if len(chosen) == 1:
            return chosen
        names = {key for each in chosen for end in edges[each] for key in end}
        listed = (self._evidence if turns else Evidence(self.survey, [], names)).listed
        shapes = [each if isinstance(each, Matrix) else edges[each] for each in chosen]
        flips = legs.flips(shapes, legs.directions(shapes, listed))
        upright = [
            edges[c][::-1] if flip else edges[c] for c, flip in zip(chosen, flips, strict=True)
        ]
        network = [chosen[at] for at in legs.through_network(upright, listed)]
        # A leg that is left over has a fault, which reading it will name.
        return network if first in network else [first]

    def _are_chained(self, rivals: list[Costs]) -> bool:
        """Whether they share no route, and each meets another end to end."""
        if self.survey.options.released or len(rivals) > _MOST_LEGS:
            return False
        pairs = list(permutations(map(self._edges, rivals), 2))
        meeting = sum(bool(one[1] & other[0]) for one, other in pairs)
        return meeting >= len(rivals) - 1 and not any(legs.share_routes(*pair) for pair in pairs)

    def _less_lists(self, first: Matrix, alike: list[Costs]) -> list[Costs]:
        """Beside a matrix from supply to demand, lists of both that share headings are no legs."""
        listed, (rows, columns) = self._evidence.listed, first.keys
        if not any(
            a <= listed["supply"] and b <= listed["demand"]
            for a, b in permutations([rows, columns])
        ):
            return alike
        others = [
            m for m in alike if isinstance(m, Matrix) and not legs.share_routes(m.keys, first.keys)
        ]
        return [first] if all(map(self._evidence.may_be_list, others)) else alike

    def _ambiguity(self, best: list[Costs], choices: list[list[Costs]]) -> Ambiguity:
        everywhere = [each for each in best if all(each in choice for choice in choices)]
        rivals = name_list([f"[{start_of(each)}]" for each in best if each not in everywhere], 4)
        what = "the routes table. Choose with --routes FILE, --routes SHEET or --sheet NAME"
        if isinstance(best[0], Matrix):
            what = (
                "the matrix of costs. Choose with --sheet NAME, --routes FILE, --column mean=TITLE "
                "or by range"
            )
        sources = [list(map(self.survey.pointing_at, choice)) for choice in choices]
        return Ambiguity.among(f"{rivals} could each be {what}", [{"routes": s} for s in sources])

    def _check(self, matrix: Matrix) -> None:
        place = matrices.extent(matrix)
        if word := self.survey.profit_word(matrix):
            raise refuse_profit(place, word, 'If they are costs, title them "Cost"')
        if matrices.looks_solved(matrix) and self.survey.role(matrix) != "mean":
            raise InputError(
                f"{place}: this looks like shipments, not costs, since it is all zero or adds up "
                'to the demands. If it is costs, write "Cost" in its corner. If the costs are '
                "elsewhere, point at them with --routes RANGE"
            )

    def _by_name_alone(self, named: bool) -> list[Part]:
        """A table that only its name vouches for, or else why there is none."""
        survey, words = self.survey, self.words
        for found in self._unpriced:
            for word in filter(is_profit, found.block.headings):
                way_out = f"If they are costs, use --column mean={quoted(word)}"
                raise refuse_profit(start_of(found), word, way_out)
        sheets = [sheet for sheet in self.pool if role_named(sheet.name) == "routes"]
        if sheets or named:
            block = best_block(sheets or self.pool, words, "routes")
            sheet = next(sheet for sheet in self.pool if sheet.label == block.label)
            table = Table.of(block, words)
            return [
                Part(sheet, [survey.everywhere(sheet)], table, None, survey.sources.get(sheet, ""))
            ]
        for found in self._unpriced:
            words.match(found.block)
        if survey.options.per_distance is not None:
            return []
        headings = [text for found in survey.lists(self.pool) for text in found.block.headings]
        placed = "latitude" in survey.words["supply"].candidates(headings)
        raise InputError(
            f"{survey.label}: found no routes table (columns origin, destination and mean), nor "
            "costs with site names above and to their left. Name its file with --routes FILE, its "
            f"cells with --routes RANGE, or its headings as in {words.option('mean')}"
            + (". For great circles between the coordinates, use --per-distance RATE" * placed)
        )


def _sheet(costs: Costs) -> Sheet:
    return costs.grid if isinstance(costs, Matrix) else costs.sheet
