"""The bundled examples. Their cities are real; their quantities, rates and ratings are invented."""

from pathlib import Path

from surehaul.base.errors import InputError
from surehaul.model.loading import read
from surehaul.model.problem import Problem
from surehaul.writing.atomic import check_new, make_folder, write_files
from surehaul.writing.problem_writers import outdated_tables, problem_files

_DATA = Path(__file__).parent / "example_data"


def example_problem(*, shortage: bool = False, hubs: bool = False) -> Problem:
    if shortage and hubs:
        raise InputError("--shortage and --hubs are two examples: choose one")
    return read(_DATA / ("shortage" if shortage else "hubs" if hubs else "network"))


def write_example(path: Path, *, shortage: bool = False, hubs: bool = False) -> None:
    """Write an example as a folder, a workbook or JSON. No file that is there already changes."""
    contents = problem_files(example_problem(shortage=shortage, hubs=hubs), path)
    check_new(contents, "Choose another name")
    make_folder(next(iter(contents)).parent)
    missing = {file: content for file, content in contents.items() if not file.exists()}
    write_files(missing, outdated_tables(path, contents))
