"""The command `batch`."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from surehaul.base.errors import InputError
from surehaul.base.text import money_text, name_list
from surehaul.cli.common.exits import Exit
from surehaul.cli.common.options import Levels, RiskOptions, RunOptions, option, preference_option
from surehaul.cli.common.progress import ProgressMeter, note_compiling
from surehaul.cli.common.source import ReadingOptions
from surehaul.cli.common.terminal import Column, note, say, say_columns
from surehaul.cli.common.values import level_count

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from surehaul.batching.jobs import Outcome
    from surehaul.batching.summary import SummaryRow
    from surehaul.model.problem import Problem

# The first of these that any problem has decides the exit code.
_EXITS = {
    "unfinished": Exit.INTERRUPTED,
    "bad input": Exit.BAD_INPUT,
    "failed": Exit.BAD_INPUT,
    "infeasible": Exit.INFEASIBLE,
    "stopped": Exit.TIME_LIMIT,
}
_CONNECT_SECONDS = 10


def batch(
    inputs: Annotated[
        list[Path], typer.Argument(metavar="INPUT", help="Folders or files, one for each problem.")
    ],
    *,
    out: Annotated[Path, option("FOLDER", "Where the results and summary.csv go.")],
    by: Annotated[
        str | None, option("COLUMN", "Solve each value of this column apart, such as product.")
    ] = None,
    formats: Annotated[
        list[str] | None,
        option("NAME", "json (the default), csv, xlsx or html. Repeatable.", "--format"),
    ] = None,
    workers: Annotated[
        int | None, option("COUNT", "Worker processes. By default, one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None, option("ADDRESS", "Solve on the Dask cluster with this scheduler.")
    ] = None,
    min_preference: Annotated[
        float | None, preference_option("Find just the cheapest plan at this preference or more.")
    ] = None,
    satisfaction_levels: Levels = "5",
    risk: RiskOptions,
    limits: RunOptions,
    reading: ReadingOptions,
) -> None:
    """Solve many problems side by side, and compare them.

    Each result is written as it finishes. A bad problem does not stop the rest.
    """
    from surehaul.batching.entries import entries_of
    from surehaul.batching.jobs import Order, question_for
    from surehaul.batching.names import SUMMARY, named
    from surehaul.batching.runner import BatchRun
    from surehaul.solver.settings import Settings
    from surehaul.wording.chances import budget_cautions

    reading.check_preference(min_preference)
    order = Order(
        risk.confidence,
        risk.risk,
        risk.correlation,
        question_for(min_preference, level_count(satisfaction_levels)),
        Settings(time_limit=limits.time_limit, certificate=limits.certificate),
        tuple(dict.fromkeys(name.lower().lstrip(".") for name in formats or ["json"])),
    )
    reading.read_arguments()  # so that a mistyped option is one error, not one for each input
    entries = entries_of(named(inputs), reading.describe, reading.scenario, by)
    run = BatchRun(entries, order, out, total=by is not None)
    noted: dict[str, list[str]] = {}
    finished = 0

    def remember(name: str, lines: Iterable[str]) -> None:
        path = entries[name].path
        for line in lines:
            label = str(path) if len(entries) == len(inputs) else name
            noted.setdefault(line.replace(f"Read {path}:", "Read"), []).append(label)

    def on_loaded(name: str, problem: "Problem") -> None:
        remember(name, problem.notes)

    def report(outcome: "Outcome") -> None:
        nonlocal finished
        finished += 1
        if result := outcome.result:
            remember(outcome.name, budget_cautions(result.problem, result.risk))
        meter.update(f"{finished:,} of {len(entries):,} problems", finished / len(entries))

    if scheduler is None:
        from surehaul.solver.warm_flow import load_kernel

        load_kernel(note_compiling)  # or every worker would compile it for itself
    with _cluster(scheduler) if scheduler else nullcontext() as executor, ProgressMeter() as meter:
        try:
            run.run(executor, workers, report, lambda text: note(text, "yellow"), on_loaded)
        except KeyboardInterrupt:
            note("Interrupted. What had finished is written.", "yellow")
    rows = list(run.rows.values())
    _note_reading(noted, len(entries))
    _say_promises(rows)
    _show_summary(run.summary)
    if by is not None:
        say(f"\n{run.summary[-1].message}")
    for row in rows:
        if row.message:
            note(f"{row.name}: {row.message}", "yellow")
    note(f"Wrote the results and {SUMMARY}.csv to {out}.")
    statuses = {row.status for row in rows}
    raise typer.Exit(next((code for status, code in _EXITS.items() if status in statuses), 0))


@contextmanager
def _cluster(address: str) -> Iterator["Executor"]:
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError("--scheduler needs Dask: install Surehaul's `dask` extra") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False)


def _note_reading(noted: dict[str, list[str]], count: int) -> None:
    """Each note once, with the inputs that it is about."""
    for line, labels in noted.items():
        which = "Every input" if len(labels) == count > 1 else name_list(labels, 3)
        note(f"{which}: {line}", "yellow" if line.startswith("Caution: ") else "dim")


def _say_promises(rows: Sequence["SummaryRow"]) -> None:
    """What the budgets mean, which differs between problems that have their own histories."""
    from surehaul.wording.chances import risk_words

    certain = all(row.certain for row in rows)
    meant: dict[str, list[str]] = {}
    for row in rows:
        if row.plans and row.risk:
            meant.setdefault(risk_words(row.risk, certain), []).append(row.name)
    for words, names in meant.items():
        say(words if len(meant) == 1 else f"{name_list(names, 3)}: {words}")
    if meant:
        say()


def _show_summary(rows: Sequence["SummaryRow"]) -> None:
    def shown(value: float | None, text: Callable[[float], str] = "{:g}".format) -> str:
        return "" if value is None else text(value)

    columns = {
        Column("Problem", text=True): [row.name for row in rows],
        Column("Status"): [row.status.removeprefix("total") for row in rows],
        Column("Plans", spare=True): [shown(row.plans, "{:,}".format) for row in rows],
        Column("Least budget"): [shown(row.least_budget, money_text) for row in rows],
        Column("Its preference"): [shown(row.its_preference) for row in rows],
    }
    if any((row.plans or 0) > 1 for row in rows):
        columns[Column("Top preference", spare=True)] = [shown(row.top_preference) for row in rows]
        columns[Column("Its budget", spare=True)] = [
            shown(row.its_budget, money_text) for row in rows
        ]
    if any(row.strained for row in rows):
        columns[Column("Satisfaction")] = [shown(row.satisfaction) for row in rows]
    say_columns(columns)
