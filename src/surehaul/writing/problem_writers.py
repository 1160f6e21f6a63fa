"""A problem as a folder of CSV tables, a workbook or JSON, each of which reads back unchanged."""

import json
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np

from surehaul.base.arrays import Floats, Mask
from surehaul.base.errors import InputError
from surehaul.base.faults import Faults
from surehaul.display.frames import Columns, as_records
from surehaul.model.columns import FIGURES
from surehaul.model.problem import Problem
from surehaul.model.validation import choose_unit
from surehaul.reading.formats.loading import EXTENSIONS
from surehaul.reading.tables.headings import heading_key
from surehaul.reading.tables.vocabulary import ROUTE_EXTRAS, TABLES, role_named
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
    named = heading_key(file.stem) in (*TABLES, "hubs", "risk")
    return file.is_file() and (named or role_named(file.stem) in ROUTE_EXTRAS)


def problem_files(problem: Problem, path: Path) -> dict[Path, bytes]:
    """The file, or the files in the folder, that `path` names."""
    extension = path.suffix.lower()
    if extension in _OTHER_FORMATS:
        raise InputError(
            f"cannot write a problem as {path}: name a folder (for CSV tables), "
            "a .xlsx file or a .json file"
        )
    if extension == ".json":
        return {path: _problem_json(problem).encode()}
    if not _unit_is_implied(problem):
        raise InputError(
            f"cannot write {path}: tables have no place for the lot size of {problem.unit:g}, "
            "so they would read back as another problem. Write a .json file instead"
        )
    if extension == ".xlsx":
        from surehaul.writing.problem_workbook import problem_workbook

        return {path: problem_workbook(problem_tables(problem))}
    return {
        path / f"{name}.csv": csv_bytes(list(columns), zip(*columns.values(), strict=True))
        for name, columns in problem_tables(problem).items()
    }


def problem_tables(problem: Problem) -> dict[str, Columns]:
    """The three standard tables, with None for a limit that is not set."""
    tables: dict[str, Columns] = {
        "routes": {**problem.route_labels(np.arange(len(problem.mean), dtype=np.int32))},
        "supply": {"origin": list(problem.origins)},
        "demand": {"destination": list(problem.destinations)},
    }
    for figure in FIGURES:
        values = getattr(problem, figure.name)
        given = (values != problem.default(figure)) | (not figure.blank)
        if not figure.blank or given.any():
            tables[figure.table][figure.name] = _cells(values, given)
    tables["supply"] |= _coordinates(problem.origin_coordinates)
    tables["demand"] |= _coordinates(problem.destination_coordinates)
    return tables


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
        parts.append(f'"{name}": [\n  ' + ",\n  ".join(records) + "\n ]")
    return "{\n " + ",\n ".join(parts) + "\n}\n"
