"""Which place in an input holds which table or column."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from surehaul.reading.formats.loading import Sheet
from surehaul.reading.tables.leftovers import Area
from surehaul.reading.tables.matrix import Matrix
from surehaul.reading.tables.matrix_tables import extent
from surehaul.reading.tables.regions import Region
from surehaul.reading.tables.site_names import name_key
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import SITE_COLUMN, TABLES


class Pointer(NamedTuple):
    """What a user named for a role: some sheets to look in, or one range."""

    sheets: Sequence[Sheet]
    region: Region | None = None


@dataclass(frozen=True, eq=False)
class Part:
    """A list, a matrix or a margin. A matrix of costs gets its table once it is upright."""

    sheet: Sheet
    areas: Sequence[Area]  # the cells that it takes up
    table: Table | None = None
    matrix: Matrix | None = None
    source: str = ""  # what finds it again, unless that follows from the other parts
    region: Region | None = None  # if the user pointed at it
    title: str = ""
    margin_of: Matrix | None = None  # whose rows are the sites of its table

    @property
    def rows(self) -> Table:
        assert self.table is not None
        return self.table

    @property
    def label(self) -> str:
        return self.rows.label if self.matrix is None else extent(self.matrix)

    @cached_property
    def ends(self) -> tuple[set[str], set[str]]:
        """The names at either end of its routes."""
        if self.matrix is not None:
            return self.matrix.keys
        left, reached = (
            set(map(name_key, self.rows.columns[end].distinct_text()[0])) - {""}
            for end in SITE_COLUMN.values()
        )
        return left, reached


@dataclass(eq=False)
class Description:
    """`tables` has routes (a part for each leg), supply, demand, and perhaps hubs.

    It may have nodes in place of supply and demand, and figures of sites that stand apart.
    """

    tables: dict[str, list[Part]] = field(default_factory=dict)
    columns: dict[str, list[Part]] = field(default_factory=dict)  # of routes, that stand apart
    modelled: list[Part] = field(default_factory=list)  # the cells that a Solver model reads
    notes: list[str] = field(default_factory=list)

    def add(self, role: str, part: Part) -> None:
        self.tables.setdefault(role, []).append(part)

    @property
    def legs(self) -> list[Part]:
        return self.tables.get("routes", [])

    @property
    def parts(self) -> Iterator[tuple[str, Part]]:
        for role, parts in (self.tables | self.columns | {"model": self.modelled}).items():
            yield from ((role, part) for part in parts)

    @property
    def sheets(self) -> list[Sheet]:
        return list(dict.fromkeys(part.sheet for _, part in self.parts))

    def areas(self, sheet: Sheet) -> list[Area]:
        return [area for _, part in self.parts if part.sheet is sheet for area in part.areas]

    @property
    def names(self) -> set[str]:
        return {key for leg in self.legs for end in leg.ends for key in end}

    @property
    def relays(self) -> set[str]:
        """The names at both ends of routes."""
        left, reached = ({key for leg in self.legs for key in leg.ends[end]} for end in (0, 1))
        return left & reached

    def keywords(
        self,
        given: Mapping[str, Sequence[Any]],
        pointers: Mapping[str, Sequence[Pointer]],
        sheet_sources: Mapping[Sheet, str],
    ) -> dict[str, Any]:
        """The keywords of `read` that lead to the same parts. `pointers` are those of `given`."""
        sources = {
            role: list(dict.fromkeys(part.source for part in parts if part.source))
            for role, parts in (self.tables | self.columns).items()
        }
        if nodes := sources.pop("nodes", None):
            sources |= dict.fromkeys(SITE_COLUMN, nodes)
        if not all(part.source for part in self.tables.get("hubs", ())):
            del sources["hubs"]
        for name, each in given.items():
            sources[name] = [
                self._lengthened(pointer.region, sheet_sources) or os.fspath(source)
                for source, pointer in zip(each, pointers[name], strict=True)
                if isinstance(source, str | os.PathLike)
            ]
        single = {name: each if each[1:] else each[0] for name, each in sources.items() if each}
        keywords = {name: single.pop(name) for name in (*TABLES, "hubs") if name in single}
        return keywords | ({"ranges": single} if single else {})

    def _lengthened(self, region: Region | None, sheet_sources: Mapping[Sheet, str]) -> str:
        """The range of a list that runs down its sheet, left open for more rows."""
        lists = (part for _, part in self.parts if part.matrix is None and part.region is region)
        part = next(lists, None)
        if (
            region is None
            or part is None
            or len(part.rows) not in (len(region.rows) - 1, len(region.rows))
        ):
            return ""
        return sheet_sources[region.grid] + region.open_ended
