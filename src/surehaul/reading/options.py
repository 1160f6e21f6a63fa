"""The options of `read`, checked once."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from surehaul.base.arguments import number
from surehaul.base.errors import InputError
from surehaul.reading.formats.cells import quoted
from surehaul.reading.tables.compounds import ASIDES
from surehaul.reading.tables.headings import Vocabulary, heading_key, heading_keys
from surehaul.reading.tables.numerals import decimal_mark
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import asides, vocabularies

_LARGEST_CV = 10


@dataclass(frozen=True)
class Options:
    columns: Mapping[str, str] | None = None
    cv: float | None = None
    preference_scale: float | None = None
    unit: float | None = None
    decimal: str | None = None
    sheet: str | None = None
    per_distance: float | None = None
    no_hubs: bool = False
    released: bool = False  # read as the first release did, to verify what it stored

    def __post_init__(self) -> None:
        columns = {} if self.columns is None else self.columns
        if not isinstance(columns, Mapping) or not all(
            isinstance(text, str) for pair in columns.items() for text in pair
        ):
            raise InputError('columns must map names to headings, as in {"mean": "Rate"}')
        if self.cv is not None and not 0 <= number(self.cv, "--cv") <= _LARGEST_CV:
            raise InputError(
                f"--cv is a share of the mean, such as 0.2, and at most {_LARGEST_CV}: "
                f"not {self.cv:g}"
            )
        scale = self.preference_scale
        if scale is not None and not 0 < number(scale, "--preference-scale") < math.inf:
            raise InputError(f"--preference-scale is the top rating, such as 5: not {scale:g}")
        rate = self.per_distance
        if rate is not None and not 0 <= number(rate, "--per-distance") < math.inf:
            raise InputError(f"--per-distance is the cost of a unit for a km or mile: not {rate:g}")
        decimal_mark(self.decimal)

    @cached_property
    def vocabularies(self) -> dict[str, Vocabulary]:
        return vocabularies(self.columns or {}, self.released)

    def asides(self, role: str) -> Vocabulary:
        return asides(self.columns or {}, role)

    def aside(self, role: str, table: Table, name: str) -> list[str]:
        """The headings of a table's unread columns that hold `name`, such as "distance"."""
        words = self.asides(role)
        ranked = [(rank, h) for h in table.unread for rank, n in words.meanings(h) if n == name]
        chosen = [heading for rank, heading in ranked if rank <= 0]
        return list(dict.fromkeys(chosen or [heading for _, heading in sorted(ranked)]))

    def check_columns_used(self, tables: Iterable[Table]) -> None:
        """A mistyped heading must not pass, with some other column read in its stead."""
        used = {
            (name, key)
            for table in tables
            for name, heading in (*table.headings.items(), *product(ASIDES, table.unread))
            for key in heading_keys(heading)
        }
        for name, heading in (self.columns or {}).items():
            if heading.strip("-") and (name.rpartition(".")[2], heading_key(heading)) not in used:
                raise InputError(f"--column {name}: no table has the heading {quoted(heading)}")
