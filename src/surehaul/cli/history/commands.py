"""The commands `estimate` and `backtest`."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated

import typer

from surehaul.base.errors import InputError
from surehaul.cli.common.options import Everything, Json, TableOptions, option, share_option
from surehaul.cli.common.progress import ProgressMeter, note_compiling
from surehaul.cli.common.terminal import note, say_data
from surehaul.cli.common.values import parse_confidence
from surehaul.writing.atomic import check_new, check_outputs, make_folder, write_files

HistoryFile = Annotated[
    Path, typer.Argument(metavar="HISTORY", help="A table with a row for each past shipment.")
]
Headroom = Annotated[
    float, option("FACTOR", "Derived supply is this many times what an origin used to send.")
]


@dataclass(frozen=True, kw_only=True)
class HistoryOptions(TableOptions):
    """How a history is read. The names are those of the library's arguments."""

    origin: Annotated[str | None, option("COLUMN", "Where each shipment started.")] = None
    destination: Annotated[str | None, option("COLUMN", "Where it went.")] = None
    quantity: Annotated[str | None, option("COLUMN", "How much it carried.")] = None
    total_cost: Annotated[str | None, option("COLUMN", "What the whole shipment cost.")] = None
    rate: Annotated[str | None, option("COLUMN", "Or else, its cost for one unit.")] = None
    date: Annotated[str | None, option("COLUMN", "When it was delivered.")] = None
    period: Annotated[
        str | None,
        option("LENGTH", "What one plan covers: day, week, month (default), quarter or year."),
    ] = None
    date_order: Annotated[str | None, option("ORDER", "How to read 01/02/25: dmy, mdy or ymd.")] = (
        None
    )
    window: Annotated[int | None, option("COUNT", "Learn from only the last so many periods.")] = (
        None
    )
    min_periods: Annotated[int, option("COUNT", "Keep only routes used in so many periods.")] = 1


@dataclass(frozen=True, kw_only=True)
class PreferenceOptions:
    due_date: Annotated[
        str | None, option("COLUMN", "Preference is the share delivered by this date.")
    ] = None
    on_time: Annotated[str | None, option("COLUMN", "Or the share with a yes here.")] = None
    rating: Annotated[str | None, option("COLUMN", "Or the mean of these ratings.")] = None
    preference_scale: Annotated[float | None, option("TOP", "The top rating, such as 5.")] = None


def estimate(
    history: HistoryFile,
    options: HistoryOptions,
    preference: PreferenceOptions,
    out: Annotated[
        list[Path] | None, option("FILE", "Write the routes as .csv, .xlsx or .json. Repeatable.")
    ] = None,
    problem: Annotated[
        Path | None,
        option("FOLDER", "Write a whole problem, with an average period's supply and demand."),
    ] = None,
    headroom: Headroom = 2.0,
    left_out: Annotated[
        Path | None, option("FILE.csv", "List each row that was left out, with the reason.")
    ] = None,
    json: Json = False,
    everything: Everything = False,
) -> None:
    """Turn a shipment history into a routes table."""
    from surehaul.cli.history.display import show_estimate
    from surehaul.history import estimation
    from surehaul.writing import history_files as writing

    routes_files = out or []
    for path in routes_files:
        writing.checked_format(path)
    # A file may be meant for the problem's folder, which is not there yet.
    named = [path for path in (*routes_files, left_out) if path and path.parent != problem]
    check_outputs(named, [history])
    if left_out:
        writing.checked_format(left_out, (".csv",))
    writing.check_no_network(filter(None, (*routes_files, left_out)), "routes")
    result = estimation.estimate(history, **asdict(options), **asdict(preference))
    document = result.to_dict()
    files = [(path, writing.file_contents(path, document, "routes")) for path in routes_files]
    if left_out:
        files.append((left_out, writing.left_out_csv(result.left_out)))
    if problem:
        tables = writing.problem_contents(problem, result.problem(headroom), document)
        check_new(tables, "Choose another name, or refresh just the rates with --out routes.csv")
        files += tables.items()
        if problem not in tables:
            make_folder(problem)
    _write(files, [history])
    for line in result.notes:
        note(line)
    if json:
        say_data(writing.json_text(document))
    show_estimate(document, quiet=json, table=everything or not files, everything=everything)
    _note_written(files)


def backtest(
    history: HistoryFile,
    options: HistoryOptions,
    supply: Annotated[
        Path | None, option("FILE", "One period's supply. By default, derived from the past.")
    ] = None,
    demand: Annotated[Path | None, option("FILE", "One period's demand, likewise.")] = None,
    headroom: Headroom = 2.0,
    allow_shortage: Annotated[
        float | None, share_option("Let every demand fall short by up to this, such as 30%.")
    ] = None,
    confidence: Annotated[
        float, option("LEVEL", "How often budgets should hold.", parser=parse_confidence)
    ] = 0.95,
    risk: Annotated[str | None, option("MEASURE", "Try only normal, any or cvar.")] = None,
    correlation: Annotated[
        float | None, share_option("Try only this, instead of 0 and the estimated one.")
    ] = None,
    missing: Annotated[
        str,
        option("HOW", "A route with no rate in a period: omit it, or use its mean or last rate."),
    ] = "omit",
    warm_up: Annotated[
        int | None, option("COUNT", "Periods to learn from before the first plan. Usually 8.")
    ] = None,
    out: Annotated[
        list[Path] | None, option("FILE", "Write every period as .csv, .xlsx or .json. Repeatable.")
    ] = None,
    json: Json = False,
) -> None:
    """Measure how often budgets would have held, period by period."""
    from surehaul.cli.history.display import show_backtest
    from surehaul.history import backtesting
    from surehaul.writing import history_files as writing

    for path in out or ():
        writing.checked_format(path)
    check_outputs(out or (), [history, supply, demand])
    writing.check_no_network(out or (), "trials")
    with ProgressMeter() as meter:
        result = backtesting.backtest(
            history,
            **asdict(options),
            supply=supply,
            demand=demand,
            headroom=headroom,
            allow_shortage=allow_shortage,
            confidence=confidence,
            risk=risk,
            correlation=correlation,
            missing=missing,
            warm_up=warm_up,
            on_progress=lambda count, done: meter.update(f"Period {count:,}", done),
            on_compile=note_compiling,
        )
    document = result.to_dict()
    files = [(path, writing.file_contents(path, document, "trials")) for path in out or ()]
    _write(files, [history, supply, demand])
    for line in result.notes:
        note(line)
    if json:
        say_data(writing.json_text(document))
    show_backtest(document, quiet=json)
    _note_written(files)


def _write(files: list[tuple[Path, bytes]], inputs: list[Path | None]) -> None:
    check_outputs([path for path, _ in files], inputs)
    contents: dict[Path, bytes] = {}
    for path, content in files:
        if contents.setdefault(path.resolve(), content) != content:
            raise InputError(f"cannot write two different things to {path}")
    write_files(dict(files))


def _note_written(files: list[tuple[Path, bytes]]) -> None:
    for path in dict(files):
        note(f"Wrote {path}.")
