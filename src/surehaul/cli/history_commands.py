"""The commands `estimate`, `backtest` and `evaluate`."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated

import typer

from surehaul.cli.options import Source, TableOptions, option, share_option
from surehaul.cli.progress import ProgressMeter, note_compiling
from surehaul.cli.terminal import note, say_data
from surehaul.cli.values import parse_confidence
from surehaul.files.writing.atomic import check_new, check_outputs, make_folder, write_files
from surehaul.model.errors import InputError

HistoryFile = Annotated[
    Path, typer.Argument(metavar="HISTORY", help="A table with a row for each past shipment.")
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON instead of a table.")]
Everything = Annotated[bool, typer.Option("--all", help="Show every row of a long table.")]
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
    from surehaul.cli.history_display import show_estimate
    from surehaul.history import estimation, writing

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
    from surehaul.cli.history_display import show_backtest
    from surehaul.history import backtesting, writing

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


def evaluate(
    source: Source,
    plan: Annotated[
        Path,
        typer.Argument(metavar="PLAN", help="A table of shipments, or a result of Surehaul's."),
    ],
    pick: Annotated[str | None, option("PLAN", "Which of several plans, counting from 1.")] = None,
    confidence: Annotated[
        float | None,
        option("LEVEL", "By default the plan's own, or 0.95.", parser=parse_confidence),
    ] = None,
    risk: Annotated[
        str | None, option("MEASURE", "normal, any or cvar. By default the plan's own, or normal.")
    ] = None,
    correlation: Annotated[float | None, share_option("By default the plan's own, or 0.")] = None,
    draws: Annotated[int, option("COUNT", "How many outcomes to simulate.")] = 20_000,
    seed: Annotated[int, option("NUMBER", "The simulation's seed.")] = 0,
    plan_column: Annotated[
        list[str] | None, option("NAME=HEADING", "As --column, for the plan. Repeatable.")
    ] = None,
    plan_sheet: Annotated[str | None, option("NAME", "As --sheet, for the plan.")] = None,
    json: Json = False,
    everything: Everything = False,
) -> None:
    """Check any plan: its violations, its budget, and what the best plan saves."""
    from surehaul.answers import evaluation
    from surehaul.cli.evaluation_display import flags_hint, show_evaluation
    from surehaul.files.results.options import flags, plan_options
    from surehaul.history.writing import json_text

    if source.input is None and not source.routes:
        raise InputError("evaluate takes two arguments: INPUT, then PLAN")
    source, _ = source.adopting(plan_options(plan))
    problem = source.read()
    try:
        result = evaluation.evaluate(
            problem,
            plan,
            confidence,
            risk=risk,
            correlation=correlation,
            pick=pick,
            draws=draws,
            seed=seed,
            columns=Source(column=plan_column).read_arguments()["columns"],
            sheet=plan_sheet,
            encoding=source.encoding,
            decimal=source.decimal,
            on_compile=note_compiling,
        )
    except InputError as error:
        # The readers name their usual options, which here belong to INPUT.
        advice = str(error).replace("--sheet", "--plan-sheet").replace("--column", "--plan-column")
        raise InputError(advice) from None
    for line in result.notes:
        note(line)
    if json:
        say_data(json_text(result.to_dict()))
    else:
        show_evaluation(result, everything)
    if hint := flags_hint(result, flags(source.problem_options())):
        note(hint, "yellow")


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
