"""A shipment history as arrays, with an account of the rows that were left out."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from surehaul.base.arrays import Floats, Ints
from surehaul.history.rates import PeriodRates


class LeftOut(NamedTuple):
    place: str  # of the first cell that rules the row out
    reason: str
    cell: str


@dataclass(frozen=True, eq=False)
class History:
    """Routes are ordered by origin, destination and mode, and each of those by name."""

    label: str
    origins: tuple[str, ...]
    destinations: tuple[str, ...]
    route_origin: Ints
    route_destination: Ints
    modes: tuple[str, ...]  # empty if routes have none
    route_mode: Ints
    rates: PeriodRates
    period: str | None  # None without dates, when each shipment is a period of its own
    # One entry for each usable row:
    shipment_route: Ints
    shipment_period: Ints
    scores: Floats | None  # from 0 to 1, and NaN where there is no record
    whole_quantities: bool
    left_out: tuple[LeftOut, ...]
    notes: tuple[str, ...]
    files: tuple[Path, ...]

    @property
    def rows_used(self) -> int:
        return len(self.shipment_route)

    @property
    def rows(self) -> int:
        return self.rows_used + len(self.left_out)

    def reasons(self) -> list[tuple[int, LeftOut]]:
        """How many rows each reason rules out, commonest first, with the first such row."""
        first = {row.reason: row for row in reversed(self.left_out)}
        counts = Counter(row.reason for row in self.left_out)
        return [(count, first[reason]) for reason, count in counts.most_common()]

    def account(self) -> dict[str, Any]:
        """The part of a JSON result that says what was read."""
        return {
            "rows": self.rows,
            "rows_used": self.rows_used,
            "left_out": [
                {"reason": row.reason, "rows": count, "first": row.place, "cell": row.cell}
                for count, row in self.reasons()
            ],
            "period": self.period,
        }
