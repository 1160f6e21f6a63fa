"""Writes a result or a problem in the format that the file's extension names."""

import os
from collections.abc import Mapping
from pathlib import Path

from surehaul.base.errors import InputError
from surehaul.model.problem import Problem
from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan
from surehaul.writing.atomic import check_writable, naming, utf8, write_bytes

RESULT_FORMATS = ("json", "csv", "xlsx", "html")  # in the order of writing: the whole result first


def write(subject: Frontier | Plan | Problem, path: str | os.PathLike[str]) -> None:
    """Write a frontier or a plan as .json, .csv, .xlsx or .html.

    A problem is written as .json, .xlsx or, for any other name, a folder of CSV tables.
    If writing fails or is interrupted, an earlier file of that name is left as it was. One that
    is not an earlier output of the same kind is first kept as `NAME.bak`, with a `UserWarning`.
    """
    if not isinstance(path, str | os.PathLike) or not os.fspath(path):
        raise InputError(f"the place to write to must be a path, not {path!r:.60}")
    path = Path(path)
    if isinstance(subject, Problem):
        from surehaul.writing.problem_writers import write_problem

        with naming(path):  # a workbook has scratch files
            write_problem(subject, path)
    elif isinstance(subject, Frontier | Plan):
        write_result(Frontier.of(subject), path, {})
    else:
        kind = type(subject).__name__
        raise InputError(f"only a Frontier, a Plan or a Problem can be written, not a {kind}")


def write_result(result: Frontier, path: Path, options: Mapping[str, float]) -> None:
    extension = result_format(path)
    check_writable(path)
    with naming(path):  # a workbook has scratch files
        write_bytes(path, render(result, extension, options))


def result_format(path: Path) -> str:
    extension = path.suffix.lower().removeprefix(".")
    if extension not in RESULT_FORMATS:
        raise InputError(f"cannot write {path}: its name must end in .json, .csv, .xlsx or .html")
    return extension


def render(result: Frontier, extension: str, options: Mapping[str, float]) -> bytes:
    """The bytes of a result file. Each format loads its libraries only when it is asked for."""
    if extension == "json":
        from surehaul.stored.document import result_json

        return utf8(result_json(result, options))
    if extension == "csv":
        from surehaul.writing.result_csv import result_csv

        return result_csv(result)
    if extension == "xlsx":
        from surehaul.writing.result_workbook import result_workbook

        return result_workbook(result)
    from surehaul.report.page import render_report

    return utf8(render_report(result))
