"""`surehaul.read`."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from surehaul.model.problem import Problem, problem_from
from surehaul.reading.problems.reading import read_columns


def read(
    path: str | os.PathLike[str] | None = None,
    *,
    routes: Any = None,
    supply: Any = None,
    demand: Any = None,
    hubs: Any = None,
    columns: Mapping[str, str] | None = None,
    cv: float | None = None,
    preference_scale: float | None = None,
    unit: float | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    per_distance: float | None = None,
) -> Problem:
    """The problem in a folder of tables, a workbook, a CSV file or a JSON file.

    `routes`, `supply` and `demand` each name a file, a sheet of `path` or a data frame, in place
    of the table that `path` holds. So does `hubs`, or False says that there are none.
    `columns` maps standard names to headings: {"mean": "Rate"}.
    `cv` supplies missing sds as a share of the mean, and `preference_scale` is the top mark of
    ratings. `encoding`, `decimal` ("." or ",") and `sheet` settle what a file leaves in doubt.
    What was understood and assumed is in the problem's `notes`.
    """
    return problem_from(read_columns(**locals()))


def read_with_files(*path: Any, **options: Any) -> tuple[Problem, tuple[Path, ...]]:
    reading = read_columns(*path, **options)
    return problem_from(reading), reading.files
