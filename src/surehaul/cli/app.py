"""The list of commands."""

from collections.abc import Callable
from typing import Annotated

import typer

from surehaul.cli.batch import batch
from surehaul.cli.checking import export, verify
from surehaul.cli.common.commands import as_command
from surehaul.cli.common.exits import reporting_errors
from surehaul.cli.common.terminal import say
from surehaul.cli.evaluate.command import evaluate
from surehaul.cli.example import example
from surehaul.cli.explain.command import explain
from surehaul.cli.history.commands import backtest, estimate
from surehaul.cli.planning.commands import frontier, solve
from surehaul.cli.serve import app as serve

COMMANDS: tuple[Callable[..., None], ...] = (
    example,
    serve,
    frontier,
    solve,
    explain,
    batch,
    verify,
    export,
    estimate,
    evaluate,
    backtest,
)


def build_app() -> typer.Typer:
    # Plain help: loading Rich's help panels takes longer than all the rest of `--help`.
    app = typer.Typer(
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        add_completion=False,
        no_args_is_help=True,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_surehaul)
    for command in COMMANDS:
        app.command()(as_command(command))
    return app


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        with reporting_errors():
            say(f"surehaul {version('surehaul')}")
        raise typer.Exit


def _surehaul(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    """Plan shipments when freight costs are uncertain and some routes are preferred.

    To try it: surehaul example network && surehaul frontier network
    """
