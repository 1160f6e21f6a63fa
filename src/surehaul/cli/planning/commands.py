"""The commands `frontier` and `solve`."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from surehaul.cli.common.options import (
    Levels,
    RiskOptions,
    RunOptions,
    number_option,
    option,
    preference_option,
    share_option,
)
from surehaul.cli.common.source import Source
from surehaul.cli.common.terminal import note, say_data
from surehaul.cli.common.values import level_count
from surehaul.results.endings import Infeasible, Interrupted

if TYPE_CHECKING:
    from surehaul.model.question import Question
    from surehaul.results.frontier import Frontier


@dataclass(frozen=True, kw_only=True)
class PlanOptions(RunOptions):
    out: Annotated[
        list[Path] | None, option("FILE", "Write a .json, .csv, .xlsx or .html file. Repeatable.")
    ] = None
    json: Annotated[bool, typer.Option("--json", help="Print JSON instead of a table.")] = False
    everything: Annotated[
        bool, typer.Option("--all", help="Show every row of a long table, not a digest.")
    ] = False
    method: Annotated[
        str, option("NAME", "exact, or one of the paper's procedures: bisection or vertices.")
    ] = "exact"
    threads: Annotated[int, option("COUNT", "Threads to share a frontier's levels.")] = 1


def frontier(
    source: Source, risk: RiskOptions, options: PlanOptions, satisfaction_levels: Levels = "5"
) -> None:
    """Find every best trade between budget and route preference."""
    from surehaul.model.question import Question

    question = Question("frontier", satisfaction_levels=level_count(satisfaction_levels))
    _answer(question, source, risk, options)


def solve(
    source: Source,
    *,
    min_preference: Annotated[
        float, preference_option("Use only routes of this preference or more.")
    ] = 0.0,
    min_satisfaction: Annotated[
        float | None,
        share_option("In a shortage, the least for any site. By default, the highest attainable."),
    ] = None,
    budget: Annotated[
        float | None,
        number_option("MONEY", "Instead, find the plan likeliest to cost no more than this."),
    ] = None,
    tidy: Annotated[
        float | None,
        share_option("Use as few shipments as fit within this share of the least budget: 0.5%."),
    ] = None,
    risk: RiskOptions,
    options: PlanOptions,
) -> None:
    """Find the one plan with the least budget, and list its shipments."""
    from surehaul.model.question import Question

    source.check_preference(min_preference)
    question = Question("solve", min_preference, min_satisfaction, budget, tidy=tidy)
    _answer(question, source, risk, options)


def _answer(question: "Question", source: Source, risk: RiskOptions, options: PlanOptions) -> None:
    # Imported before solving, so that Ctrl-C cannot fall between the result and its delivery.
    from surehaul.cli.planning.delivery import Delivery
    from surehaul.cli.planning.display import show_result
    from surehaul.stored.document import result_json
    from surehaul.writing.api import result_format

    recorded = source.problem_options()

    def deliver(result: "Frontier", paths: list[Path]) -> int:
        def show() -> None:
            if options.json:
                say_data(result_json(result, recorded))
            elif result or not result.complete:  # infeasibility is explained as an error
                show_result(result, options.everything)

        return int(Delivery(result, paths, recorded).run(show, shows_json=options.json))

    outputs = {path: result_format(path) for path in options.out or ()}
    source.check_outputs(outputs)
    if options.certificate and not (options.json or "json" in outputs.values()):
        note("The certificate goes only into JSON: add --json or --out result.json to keep it.")
    try:
        result = _run(question, source, risk, options)
    except Infeasible as error:
        # The JSON holds the proof that no plan exists. The other formats would hold nothing.
        if error.result is not None:
            deliver(error.result, [path for path in outputs if outputs[path] == "json"])
        for path in outputs:
            if error.result is None or outputs[path] != "json":
                note(f"There is no plan to write to {path}.")
        raise
    raise typer.Exit(deliver(result, list(outputs)))


def _run(
    question: "Question", source: Source, risk: RiskOptions, options: PlanOptions
) -> "Frontier":
    from surehaul.cli.common.solving import run_with_progress
    from surehaul.solver.settings import Settings

    settings = Settings(
        time_limit=options.time_limit,
        certificate=options.certificate,
        threads=options.threads,
        method=options.method,
    )
    try:
        return run_with_progress(source, risk, question, settings)
    except Interrupted as interruption:
        return interruption.result
