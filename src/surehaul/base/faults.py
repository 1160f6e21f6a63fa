"""Collects bad values, so that one error can name them all."""

from collections.abc import Callable

import numpy as np

from surehaul.base.arrays import Floats, Mask
from surehaul.base.errors import MOST_FAULTS_SHOWN, InputError

# (table, index of the row among its data rows, column) -> where a user finds that value.
# Tables and columns have their standard names: ("routes", 6, "mean") -> "routes.csv, row 8".
Locate = Callable[[str, int, str], str]


class Faults:
    def __init__(self, locate: Locate) -> None:
        self.locate = locate
        self._messages: list[str] = []
        self._count = 0

    def add(self, table: str, column: str, bad: Mask, cause: Callable[[int], str]) -> None:
        """Record each row where `bad` holds. `cause` words the fault of one row."""
        rows = np.flatnonzero(bad)
        self._count += len(rows)
        for row in rows[: max(0, MOST_FAULTS_SHOWN - len(self._messages))].tolist():
            self._messages.append(f"{self.locate(table, row, column)}: {cause(row)}")

    def add_values(self, table: str, column: str, values: Floats, bad: Mask, cause: str) -> None:
        self.add(table, column, bad, lambda row: f"{column} {values[row]:.15g} {cause}")

    def raise_any(self) -> None:
        if self._count:
            raise InputError.listing(self._messages, self._count)
