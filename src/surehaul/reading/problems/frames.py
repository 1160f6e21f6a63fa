"""Builds a problem from pandas, Polars or Arrow tables."""

from typing import Any

from surehaul.base.errors import InputError
from surehaul.model.problem import Problem
from surehaul.reading.problems.reading import read


def problem_from_frames(routes: Any, supply: Any, demand: Any, **options: Any) -> Problem:
    """`options` are those of `read`. Rows count from 1 in messages."""
    tables = {"routes": routes, "supply": supply, "demand": demand}
    for name, table in tables.items():
        if table is None:
            raise InputError(f"{name}: expected a pandas, Polars or Arrow table, not None")
    return read(**tables, **options)
