"""Which names routes leave, and which they reach."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from surehaul.reading.tables.site_names import name_key
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import SITE_COLUMN, is_total


class Hub(NamedTuple):
    name: str
    place: str  # where it is first named


class Ends:
    """The names that routes leave and reach, as keys. A route to itself does neither."""

    def __init__(self, legs: Iterable[Table]) -> None:
        self.left: dict[str, Hub] = {}
        self.reached: set[str] = set()
        self.looped: set[str] = set()
        for routes in legs:
            self._add(routes)

    def _add(self, routes: Table) -> None:
        cells = routes.columns["origin"]
        (origins, tails), (destinations, heads) = (
            routes.columns[end].distinct_text() for end in SITE_COLUMN.values()
        )
        starts, ends = (list(map(name_key, names)) for names in (origins, destinations))
        code_of = {key: code for code, key in enumerate(starts)}
        loops = (
            np.array([code_of.get(key, -1) for key in ends], np.int32)[heads]
            == (np.array([code_of[key] for key in starts], np.int32)[tails])
        )
        self.looped |= {starts[code] for code in np.unique(tails[loops]).tolist()}
        rows = np.flatnonzero(~loops)
        self.reached |= {ends[code] for code in np.flatnonzero(np.bincount(heads[rows])).tolist()}
        first = np.full(len(origins), -1)
        first[tails[rows[::-1]]] = rows[::-1]
        for code, row in enumerate(first.tolist()):
            if row >= 0 and starts[code] not in self.left:
                self.left[starts[code]] = Hub(origins[code], cells.place(row))

    @cached_property
    def relays(self) -> list[str]:
        return [key for key in self.left if key in self.reached and key and not is_total(key)]

    @property
    def names(self) -> set[str]:
        return (self.left.keys() | self.reached | self.looped) - {""}
