"""`surehaul.read`."""

import os
from collections.abc import Mapping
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
    ranges: Mapping[str, Any] | None = None,
    only: str | None = None,
) -> Problem:
    """The problem in a folder of tables, a workbook, a CSV file or a JSON file.

    `routes`, `supply`, `demand` and `hubs` each name a file, a sheet, a range such as "Plan!A2:E6"
    or a data frame, or a list of those, in place of what `path` holds. `hubs=False` says that there
    are none. `ranges` does the same for one column: {"sd": "Plan!A9:E13"}. `columns` maps standard
    names to headings: {"mean": "Rate"}. `cv` supplies missing sds as a share of the mean,
    `preference_scale` is the top mark of ratings, and `per_distance` turns distances into costs.
    `only="product=Oats"` reads the rows of one product or period. `encoding`, `decimal` ("." or
    ",") and `sheet` settle what a file leaves in doubt. What was understood and assumed is in the
    problem's `notes`.
    """
    return problem_from(read_columns(**locals()))
