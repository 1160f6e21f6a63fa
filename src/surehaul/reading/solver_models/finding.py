"""Decides whether an input is read through a Solver model, and through which."""

import shlex
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from surehaul.base.errors import InputError
from surehaul.base.text import name_list, printable
from surehaul.reading.formats.cells import Grid, Workbook
from surehaul.reading.formats.loading import Sheet
from surehaul.reading.solver_models.model import SolverModel
from surehaul.reading.tables.discovery import find_tables
from surehaul.reading.tables.headings import Vocabulary
from surehaul.reading.tables.vocabulary import TABLES

_WITHOUT = "To read the sheet's tables without its Solver model, point at them with --routes"


class _Attempt(NamedTuple):
    grid: Grid
    outcome: SolverModel | InputError | None  # None if it was never finished
    labels: set[str]  # of the sheets that it reads


def solver_model(
    sheets: Sequence[Sheet], chosen: str | None, words: Mapping[str, Vocabulary], notes: list[str]
) -> SolverModel | None:
    """The model to follow, if there is one. `notes` gains those that were passed over.

    `chosen` is the name of the sheet that the user asked for.
    """
    books = dict.fromkeys(s.workbook for s in sheets if isinstance(s, Grid) and s.workbook)
    attempts = [attempt for book in books for attempt in _attempts(book, chosen, words)]
    pointed = {*TABLES[1:], "mean"} & {name for table in words.values() for name in table.chosen}
    usable = [] if pointed else [attempt for attempt in attempts if attempt.outcome]
    usable = [attempt for attempt in usable if _is_wanted(attempt, sheets, chosen, words)]
    usable = [attempt for attempt in usable if not attempt.grid.hidden] or usable
    models = [attempt for attempt in usable if isinstance(attempt.outcome, SolverModel)]
    if len(models) > 1:
        options = " or ".join(f"--sheet {shlex.quote(printable(a.grid.name))}" for a in models)
        places = name_list([f"({attempt.grid.label})" for attempt in models])
        raise InputError(f"{places} could each be the Solver model to read. Choose with {options}")
    taken = (models or usable)[:1]
    if others := [attempt.grid.name for attempt in attempts if attempt not in taken]:
        notes.append(f"Check the limits: the Solver model of sheet {name_list(others)} is unused.")
    for attempt in taken:
        if isinstance(attempt.outcome, InputError):
            raise InputError(f"{attempt.outcome}\n{_WITHOUT}")
        return attempt.outcome
    return None


def _attempts(
    book: Workbook, chosen: str | None, words: Mapping[str, Vocabulary]
) -> list[_Attempt]:
    if not any(name == "solver_adj" for _, name in book.definitions.names):
        return []
    # Only a workbook with a model pays for importing the tokenizer.
    from surehaul.reading.solver_models.formulas.evaluation import Evaluator
    from surehaul.reading.solver_models.hidden_names import is_abandoned, model_sheets
    from surehaul.reading.solver_models.recovery import recover

    names = model_sheets(book)
    attempts: list[_Attempt] = []
    steps = 0
    for name in [name for name in names if _is_called(name, chosen)] or names:
        cells = Evaluator(book, steps)
        outcome: SolverModel | InputError | None
        try:
            outcome = None if is_abandoned(book, name) else recover(cells, name, words)
        except InputError as error:
            outcome = error
        steps = cells.algebra.steps
        labels = {book.grids[sheet].label for sheet in (name, *cells.sheets_read)}
        attempts.append(_Attempt(book.grids[name], outcome, labels))
    return attempts


def _is_called(name: str, chosen: str | None) -> bool:
    return chosen is not None and name.strip().casefold() == str(chosen).strip().casefold()


def _is_wanted(
    attempt: _Attempt, sheets: Sequence[Sheet], chosen: str | None, words: Mapping[str, Vocabulary]
) -> bool:
    """Not if the user chose another sheet, or if the problem is listed apart from the model."""
    apart = [sheet for sheet in sheets if sheet.label not in attempt.labels]
    if chosen is not None:
        return not any(_is_called(sheet.name, chosen) for sheet in apart)
    roles = set()
    for sheet in apart:
        found = {role for table in find_tables(sheet, words) for role in table.roles}
        in_other_file = getattr(sheet, "workbook", None) is not attempt.grid.workbook
        roles |= set(TABLES) if in_other_file and "routes" in found else found
    return not roles >= set(TABLES)
