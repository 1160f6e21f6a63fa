"""The command `evaluate`."""

from pathlib import Path
from typing import Annotated

import typer

from surehaul.base.errors import InputError
from surehaul.cli.common.options import Everything, Json, option, share_option
from surehaul.cli.common.progress import note_compiling
from surehaul.cli.common.source import Source
from surehaul.cli.common.terminal import note, say_data
from surehaul.cli.common.values import parse_confidence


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
        str | None,
        option(
            "MEASURE",
            "history, normal, any or cvar. By default the plan's own, or as in `solve`.",
        ),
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
    from surehaul.cli.evaluate.display import flags_hint, show_evaluation
    from surehaul.stored.options import flags, plan_options
    from surehaul.writing.history_files import json_text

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
        show_evaluation(problem, result, everything)
    if hint := flags_hint(result, flags(source.problem_options())):
        note(hint, "yellow")
