"""A problem as a folder of CSV tables, a workbook or JSON, each of which reads back unchanged."""

import json
from collections.abc import Collection
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np

from surehaul.base.arrays import Floats, Mask
from surehaul.base.errors import InputError
from surehaul.base.faults import Faults
from surehaul.base.text import name_list
from surehaul.display.frames import Columns, as_records
from surehaul.model.columns import FIGURES
from surehaul.model.problem import Problem
from surehaul.model.validation import choose_unit
from surehaul.reading.formats.loading import EXTENSIONS
from surehaul.reading.problems.folders import is_always_read
from surehaul.reading.tables.site_names import name_key
from surehaul.stored.fingerprint import choices
from surehaul.stored.options import flags
from surehaul.writing.atomic import make_folder, write_files
from surehaul.writing.csv_text import csv_bytes

# A folder with such a name would be taken for a file of that kind.
_OTHER_FORMATS = (".csv", ".tsv", ".xls", ".xlsm", ".ods", ".parquet", ".html", ".lp", ".txt")


def write_problem(problem: Problem, path: Path) -> None:
    contents = problem_files(problem, path)
    if path not in contents:
        make_folder(path)
    write_files(contents, outdated_tables(path, contents))


def outdated_tables(path: Path, contents: Collection[Path]) -> list[Path]:
    """The files in the folder `path`, other than `contents`, that would be read with a problem."""
    if not path.is_dir():
        return []
    # By identity, since `Routes.csv` is `routes.csv` on some file systems.
    new = [file for file in contents if file.exists()]
    return [
        file
        for file in sorted(path.iterdir())
        if _is_table(file) and not any(map(file.samefile, new))
    ]


def _is_table(file: Path) -> bool:
    if file.suffix.lower() not in EXTENSIONS or file.name.startswith((".", "~$")):
        return False
    return file.is_file() and is_always_read(file)


def problem_files(problem: Problem, path: Path) -> dict[Path, bytes]:
    """The file, or the files in the folder, that `path` names."""
    extension = path.suffix.lower()
    if extension in _OTHER_FORMATS:
        raise InputError(
            f"cannot write a problem as {path}: name a folder (for CSV tables), "
            "a .xlsx file or a .json file"
        )
    if made := choices(problem):
        raise InputError(
            f"cannot write {path}: a problem's files have no place for {flags(made)}. Write the "
            "problem without them, and give them as options or in a surehaul.toml"
        )
    if extension == ".json":
        return {path: _problem_json(problem).encode()}
    if not _unit_is_implied(problem):
        raise InputError(
            f"cannot write {path}: tables have no place for the lot size of {problem.unit:g}, "
            "so they would read back as another problem. Write a .json file instead"
        )
    if problem.hubs and (names := _like_hubs(problem)):
        raise InputError(
            f"cannot write {path}: in tables, {name_list(names)} would read back as a hub, having "
            "routes in and out and no supply or demand. Write a .json file instead"
        )
    if extension == ".xlsx":
        from surehaul.writing.problem_workbook import problem_workbook

        return {path: problem_workbook(problem_tables(problem))}
    return {
        path / f"{name}.csv": csv_bytes(list(columns), zip(*columns.values(), strict=True))
        for name, columns in problem_tables(problem).items()
    }


def problem_tables(problem: Problem) -> dict[str, Columns]:
    """The standard tables that it needs, with None for a figure that is not set."""
    tables: dict[str, Columns] = {
        "routes": {**problem.route_labels(np.arange(len(problem.mean), dtype=np.int32))},
        "supply": {"origin": list(problem.origins)},
        "demand": {"destination": list(problem.destinations)},
        "hubs": {"hub": list(problem.hubs)},
    }
    for figure in FIGURES:
        values = getattr(problem, figure.name)
        given = (values != problem.default(figure)) | (not figure.blank)
        if not figure.blank or given.any():
            tables[figure.table][figure.heading] = _cells(values, given)
    tables["supply"] |= _coordinates(problem.origin_coordinates)
    tables["demand"] |= _coordinates(problem.destination_coordinates)
    if problem.hubs:
        _move_plain_hubs(problem, tables)
    elif not _needless_in_both(problem):  # otherwise an empty table says that none is a hub
        del tables["hubs"]
    return tables | ({"risk": problem.learnt.columns()} if problem.learnt else {})


def _move_plain_hubs(problem: Problem, tables: dict[str, Columns]) -> None:
    """Drop the rows that say nothing of a hub, where a reader would put them back in order."""
    if problem.origin_coordinates is not None:
        tables["hubs"] |= _coordinates(problem.origin_coordinates[problem.hub_origin])
    idle_origins, idle_destinations = np.split(problem.relays_only, [len(problem.origins)])
    idle_origins &= problem.supply_cost + problem.fixed_cost == 0
    for name, idle, rows in (
        ("supply", idle_origins, problem.hub_origin),
        ("demand", idle_destinations, problem.hub_destination),
    ):
        kept = len(idle) - idle.sum()
        if kept and rows[idle[rows]].tolist() == list(range(kept, len(idle))):
            tables[name] = {heading: cells[:kept] for heading, cells in tables[name].items()}


def _needless_in_both(problem: Problem) -> set[str]:
    """The keys of the names in both site tables that have no demand."""
    needless = compress(problem.destinations, problem.demand == 0)
    return set(map(name_key, needless)) & set(map(name_key, problem.origins))


def _like_hubs(problem: Problem) -> list[str]:
    """The sites that are no hubs, but which a reader would add to a hubs table that has rows."""
    keys = _needless_in_both(problem) - set(map(name_key, problem.hubs))
    keys &= {name_key(problem.destinations[site]) for site in np.unique(problem.route_destination)}
    empty = [site for site in np.unique(problem.route_origin) if not problem.max_supply[site]]
    return [name for site in empty if name_key(name := problem.origins[site]) in keys]


def _cells(values: Floats, given: Mask) -> list[Any]:
    return list(np.where(given, values.astype(object), np.array(None)))


def _coordinates(points: Floats | None) -> Columns:
    axes = () if points is None else zip(("latitude", "longitude"), points.T, strict=True)
    return {name: _cells(axis, axis == axis) for name, axis in axes if not np.isnan(axis).all()}


def _unit_is_implied(problem: Problem) -> bool:
    """Whether the quantities alone lead a reader to this problem's unit."""
    try:
        return choose_unit(problem, None, Faults(lambda *_: ""))[0] == problem.unit
    except InputError:
        return False


def _problem_json(problem: Problem) -> str:
    parts = [] if _unit_is_implied(problem) else [f'"unit": {problem.unit!r}']
    for name, columns in problem_tables(problem).items():
        records = map(json.dumps, as_records(columns))
        parts.append(f'"{name}": [' + ",".join(f"\n  {record}" for record in records) + "\n ]")
    return "{\n " + ",\n ".join(parts) + "\n}\n"
