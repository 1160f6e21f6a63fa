"""The commands `estimate` and `backtest`."""

from collections.abc import Sequence
from dataclasses import asdict, fields, make_dataclass
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from surehaul.base.errors import InputError
from surehaul.cli.common.options import Everything, Json, TableOptions, option
from surehaul.cli.common.progress import ProgressMeter, note_compiling
from surehaul.cli.common.terminal import note, say_data
from surehaul.cli.common.values import parse_confidence, parse_share
from surehaul.history.options import BacktestOptions, EstimateOptions
from surehaul.writing.atomic import check_new, check_outputs, make_folder, write_files

HistoryFile = Annotated[
    Path, typer.Argument(metavar="HISTORY", help="A table with a row for each past shipment.")
]


def _flags(options: type) -> Any:
    """The library's options that have a help text, as a group of flags."""
    flags = []
    for field in fields(options):
        if hasattr(field.type, "__metadata__"):
            kind, metavar, text = get_args(field.type)
            parser = {"SHARE": parse_share, "LEVEL": parse_confidence}.get(metavar)
            kind = Path | None if metavar == "FILE" else kind
            names = [f"--{field.name.replace('_', '-')}"]
            flag = option(metavar, text, *names, parser=parser)
            flags.append((field.name, Annotated[kind, flag], field.default))
    return make_dataclass("Flags", flags, bases=(TableOptions,), frozen=True, kw_only=True)


EstimateFlags: Any = _flags(EstimateOptions)
BacktestFlags: Any = _flags(BacktestOptions)


def estimate(
    history: HistoryFile,
    options: EstimateFlags,
    out: Annotated[
        list[Path] | None, option("FILE", "Write the routes as .csv, .xlsx or .json. Repeatable.")
    ] = None,
    problem: Annotated[
        Path | None,
        option("FOLDER", "Write a whole problem, with the risk table that sets its budgets."),
    ] = None,
    left_out: Annotated[
        Path | None, option("FILE.csv", "List each row that was left out, with the reason.")
    ] = None,
    json: Json = False,
    everything: Everything = False,
) -> None:
    """Forecast rates from a shipment history, and learn how wide a budget must be."""
    from surehaul.cli.history.display import show_estimate
    from surehaul.history import estimation
    from surehaul.writing import history_files as writing
    from surehaul.writing.problem_writers import outdated_tables

    routes_files, inputs = out or [], [history, options.supply, options.demand]
    for path in routes_files:
        writing.checked_format(path)
    # A file may be meant for the problem's folder, which is not there yet.
    named = [path for path in (*routes_files, left_out) if path and path.parent != problem]
    check_outputs(named, inputs)
    if left_out:
        writing.checked_format(left_out, (".csv",))
    writing.check_no_network(filter(None, (*routes_files, left_out)), "routes")
    with ProgressMeter() as meter:
        result = estimation.estimate(history, **asdict(options), **_signs_of_life(meter))
    document = result.to_dict()
    files = [(path, writing.refreshed_contents(path, result, document)) for path in routes_files]
    outdated: list[Path] = []
    if left_out:
        files.append((left_out, writing.left_out_csv(result.left_out)))
    if problem:
        tables = writing.problem_contents(problem, result.problem(), document)
        outdated = [path for path in outdated_tables(problem, tables) if path not in dict(files)]
        for side in ("supply", "demand"):
            own, place = getattr(options, side), problem / f"{side}.csv"
            if own and Path(own).resolve() == place.resolve() and not options.allow_shortage:
                del tables[place]  # the planner's own table lies there already
        check_new(tables, "Choose another name, or refresh with --out routes.csv --out risk.csv")
        files += tables.items()
        if problem not in tables:
            make_folder(problem)
    _write(files, inputs, outdated)
    for line in result.notes:
        note(line)
    if json:
        say_data(writing.json_text(document))
    table = everything or not files
    show_estimate(document, result._volumes(), quiet=json, table=table, everything=everything)
    for path in writing.risk_tables_left_behind([path for path, _ in files]):
        note(
            f"{path} was learnt with the earlier rates. Refresh it too, with --out {path}", "yellow"
        )
    _note_written(files)


def backtest(
    history: HistoryFile,
    options: BacktestFlags,
    out: Annotated[
        list[Path] | None,
        option(
            "FILE", "Write charts as .html, or every period as .csv, .xlsx or .json. Repeatable."
        ),
    ] = None,
    json: Json = False,
) -> None:
    """Measure how often budgets would have held, period by period."""
    from surehaul.cli.history.display import show_backtest
    from surehaul.history import backtesting
    from surehaul.writing import history_files as writing

    for path in out or ():
        writing.checked_format(path, (*writing.FORMATS, ".html"))
    check_outputs(out or (), [history, options.supply, options.demand])
    writing.check_no_network(out or (), "trials")
    with ProgressMeter() as meter:
        result = backtesting.backtest(history, **asdict(options), **_signs_of_life(meter))
    document = result.to_dict()
    files = [(path, writing.file_contents(path, document, "trials")) for path in out or ()]
    _write(files, [history, options.supply, options.demand])
    for line in result.notes:
        note(line)
    if json:
        say_data(writing.json_text(document))
    show_backtest(document, quiet=json)
    _note_written(files)


def _signs_of_life(meter: ProgressMeter) -> dict[str, Any]:
    return {
        "on_progress": lambda count, done: meter.update(f"Period {count:,}", done),
        "on_compile": note_compiling,
    }


def _write(
    files: list[tuple[Path, bytes]], inputs: list[Path | None], outdated: Sequence[Path] = ()
) -> None:
    check_outputs([*(path for path, _ in files), *outdated], inputs)
    contents: dict[Path, bytes] = {}
    for path, content in files:
        if contents.setdefault(path.resolve(), content) != content:
            raise InputError(f"cannot write two different things to {path}")
    write_files(dict(files), outdated)


def _note_written(files: list[tuple[Path, bytes]]) -> None:
    for path in dict(files):
        note(f"Wrote {path}.")
