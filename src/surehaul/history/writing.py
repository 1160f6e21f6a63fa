"""Estimates and backtests as the contents of files."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from surehaul.files.writing.atomic import utf8
from surehaul.files.writing.csv_text import csv_bytes
from surehaul.files.writing.problem_writers import problem_files
from surehaul.history.shipments import LeftOut
from surehaul.model.errors import InputError
from surehaul.model.problem import Problem


def json_text(document: dict[str, Any]) -> str:
    return json.dumps(document, indent=1, allow_nan=False) + "\n"


def checked_format(path: Path, formats: tuple[str, ...] = (".csv", ".xlsx", ".json")) -> str:
    if path.suffix.lower() not in formats:
        raise InputError(f"cannot write {path}: its name must end in {' or '.join(formats)}")
    return path.suffix.lower()


def file_contents(path: Path, document: dict[str, Any], table: str) -> bytes:
    """The whole document as JSON, or its records under `table` as CSV or a workbook."""
    extension = checked_format(path)
    if extension == ".json":
        return utf8(json_text(document))
    records = document[table]
    rows = [list(record.values()) for record in records]
    if extension == ".csv":
        return csv_bytes(list(records[0]), rows)
    from surehaul.files.writing.workbook_writer import Field, WorkbookWriter, name_field

    fields = [
        name_field(name, (record[name] for record in records))
        if isinstance(value, str)
        else Field(name, 17)
        for name, value in records[0].items()
    ]
    with WorkbookWriter() as writer:
        writer.add_table(table, fields, rows)
    return writer.content


def problem_contents(path: Path, problem: Problem, document: dict[str, Any]) -> dict[Path, bytes]:
    """A problem's files. In a folder, the routes table keeps the evidence behind each route."""
    contents = problem_files(problem, path)
    if (routes := path / "routes.csv") in contents:
        contents[routes] = file_contents(routes, document, "routes")
    return contents


def left_out_csv(rows: Sequence[LeftOut]) -> bytes:
    return csv_bytes(LeftOut._fields, rows)
