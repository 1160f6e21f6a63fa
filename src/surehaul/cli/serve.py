"""The command `app`."""

import gc
import threading
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from surehaul.base.errors import InputError
from surehaul.cli.common.options import RiskOptions, option
from surehaul.cli.common.source import Source
from surehaul.cli.common.terminal import note, say_data

if TYPE_CHECKING:
    from surehaul.app.work import Work


def app(
    source: Source,
    risk: RiskOptions,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address to open.")
    ] = False,
    port: Annotated[
        int, option("N", "The port to listen on. By default, any that is free.", min=0, max=65535)
    ] = 0,
) -> None:
    """Plan in the browser: drop a file, decide, and ask what if.

    INPUT is optional. The page is served to this machine only, until Ctrl-C.
    """
    import webbrowser

    from surehaul.app.server import serve

    def announce(address: str) -> None:
        say_data(address)
        note("Surehaul is at that address. Ctrl-C stops it, and deletes what you uploaded.")
        if not no_browser:  # some browsers do not return until they close
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    gc.set_threshold(
        50_000
    )  # unlike the other commands, this one runs long enough to leave garbage
    with suppress(KeyboardInterrupt):
        serve(_first_work(source, risk), port, announce)


def _first_work(source: Source, risk: RiskOptions) -> "Work":
    from surehaul.app.work import Work

    has_input = source.input or source.using or source.routes
    description = source.description if has_input else source.describe(None)
    if description.input is not None and not description.input.exists():
        raise InputError(f"{description.input}: no such file or folder")
    if source.scenario is not None and source.scenario not in description.scenarios:
        source.loaded.scenario(source.scenario)  # for its refusal
    stated = {
        name: value
        for name, value in vars(risk).items()
        if value != getattr(RiskOptions, name) or name in description.solving
    }
    work = Work(replace(description, home=None), description.input, scenario=source.scenario)
    return work.setting("solving", stated)
