"""The command `explain`."""

import json
from typing import Annotated

import typer

from surehaul.cli.common.exits import Exit
from surehaul.cli.common.options import Levels, RiskOptions, number_option, option
from surehaul.cli.common.source import Source
from surehaul.cli.common.terminal import say_data
from surehaul.cli.common.values import level_count
from surehaul.results.endings import NoPlanYet


def explain(
    source: Source,
    *,
    plan: Annotated[
        int | None,
        option("NUMBER", "The plan, as `frontier` numbers it. Default: the one `solve` gives."),
    ] = None,
    compare: Annotated[
        int | None, option("NUMBER", "List what changes in this plan. Default: the next step up.")
    ] = None,
    budget: Annotated[
        float | None, number_option("MONEY", "Give the chance of costing no more than this.")
    ] = None,
    exact: Annotated[
        bool, typer.Option("--exact", help="Solve again for each site, however long it takes.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, with every row.")] = False,
    risk: RiskOptions,
    satisfaction_levels: Levels = "5",
    time_limit: Annotated[
        float | None, number_option("SECONDS", "Stop the search for plans after this long.")
    ] = None,
) -> None:
    """Explain one plan: what holds it back, where its risk lies, and what would change it."""
    from surehaul.answers import explanation
    from surehaul.cli.common.solving import run_with_progress
    from surehaul.cli.explain.display import show_explanation
    from surehaul.model.question import Question
    from surehaul.solver.settings import Settings
    from surehaul.wording.standing import stop_text

    question = Question("frontier", satisfaction_levels=level_count(satisfaction_levels))
    frontier = run_with_progress(source, risk, question, Settings(time_limit=time_limit))
    if not frontier:
        raise NoPlanYet(
            stop_text(frontier)
            if time_limit is None
            else f"the time limit of {time_limit:g} s came before any plan was found"
        )
    found = explanation.explain(frontier, plan, compare, budget, solve_sites=exact or None)
    if as_json:
        say_data(json.dumps(explanation.explanation_document(found), indent=2, allow_nan=False))
    else:
        show_explanation(found)
    if not frontier.complete:
        raise typer.Exit(Exit.TIME_LIMIT)
