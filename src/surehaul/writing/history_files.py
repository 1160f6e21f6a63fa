"""Estimates and backtests as the contents of files."""

import json
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from surehaul.base.errors import InputError
from surehaul.history.estimation import Estimate
from surehaul.history.shipments import LeftOut
from surehaul.model.loading import read
from surehaul.model.problem import Problem
from surehaul.reading.formats.loading import JsonDocument, Loader
from surehaul.reading.risk_table import is_risk_table
from surehaul.reading.tables.vocabulary import role_named
from surehaul.writing.atomic import utf8
from surehaul.writing.csv_text import csv_bytes
from surehaul.writing.problem_writers import problem_files

FORMATS = (".csv", ".xlsx", ".json")


def json_text(document: dict[str, Any]) -> str:
    return json.dumps(document, indent=1, allow_nan=False) + "\n"


def checked_format(path: Path, formats: tuple[str, ...] = FORMATS) -> str:
    if path.suffix.lower() not in formats:
        raise InputError(f"cannot write {path}: its name must end in {' or '.join(formats)}")
    return path.suffix.lower()


def check_no_network(paths: Iterable[Path], table: str) -> None:
    """A file of one table may replace another, but not a network or its supply or demand."""
    for path in paths:
        target = Path(os.path.realpath(path))
        if target.is_file() and _holds_more_than(table, target):
            raise InputError(
                f"{path} holds a network or other tables, and was left as it is. "
                "Choose another name"
            )


def _holds_more_than(table: str, path: Path) -> bool:
    if role_named(path.stem) in {"routes", "supply", "demand"} - {table}:
        return True
    try:
        content = Loader().open(path)
        if isinstance(content, JsonDocument):
            return isinstance(content.content.get("supply"), list | dict)
        if len(content) > 1:
            return any(sheet.name.rstrip(" 0123456789") != table for sheet in content)
        read(path)
    except InputError:
        return False
    return True


def file_contents(path: Path, document: dict[str, Any], table: str) -> bytes:
    """The whole document as JSON or a page, or its records under `table` as CSV or a workbook."""
    extension = path.suffix.lower()
    if extension == ".html":
        from surehaul.report.backtest import render_backtest

        return utf8(render_backtest(document))
    if extension == ".json":
        return utf8(json_text(document))
    records = document[table]
    rows = [list(record.values()) for record in records]
    if extension == ".csv":
        return csv_bytes(list(records[0]), rows)
    from surehaul.writing.workbook_writer import Field, WorkbookWriter, name_field

    fields = [
        name_field(name, (record[name] for record in records))
        if isinstance(value, str)
        else Field(name, 17)
        for name, value in records[0].items()
    ]
    with WorkbookWriter() as writer:
        writer.add_table(table, fields, rows)
    return writer.content


def refreshed_contents(path: Path, estimate: Estimate, document: dict[str, Any]) -> bytes:
    """The routes, unless the file is a risk table already: then the new risk table."""
    if not _is_risk_file(path):
        return file_contents(path, document, "routes")
    learnt = estimate.problem().learnt if document["period"] else None
    if learnt is None:
        raise InputError(f"{path} is a risk table, which needs dates: give --date COLUMN")
    columns = learnt.columns()
    return csv_bytes(list(columns), zip(*columns.values(), strict=True))


def risk_tables_left_behind(written: Sequence[Path]) -> list[Path]:
    """Those beside a routes table that was written without them."""
    beside = [path.with_name("risk.csv") for path in written if role_named(path.stem) == "routes"]
    return [path for path in dict.fromkeys(beside) if path not in written and _is_risk_file(path)]


def _is_risk_file(path: Path) -> bool:
    with suppress(InputError):
        if path.suffix.lower() == ".csv" and path.is_file():
            return is_risk_table(Loader().sheets(path, "risk")[0])
    return False


def problem_contents(path: Path, problem: Problem, document: dict[str, Any]) -> dict[Path, bytes]:
    """A problem's files. In a folder, the routes table keeps the evidence behind each route."""
    contents = problem_files(problem, path)
    if (routes := path / "routes.csv") in contents:
        contents[routes] = file_contents(routes, document, "routes")
    return contents


def left_out_csv(rows: Sequence[LeftOut]) -> bytes:
    return csv_bytes(LeftOut._fields, rows)
