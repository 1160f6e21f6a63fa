"""The command `example`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from surehaul.cli.common.terminal import note


def example(
    path: Annotated[
        Path,
        typer.Argument(metavar="PATH", help="A folder for CSV tables, or a .xlsx or .json file."),
    ],
    shortage: Annotated[
        bool, typer.Option("--shortage", help="A network whose demand exceeds its supply.")
    ] = False,
    hubs: Annotated[
        bool, typer.Option("--hubs", help="A network with hubs, rail and truck, and site costs.")
    ] = False,
) -> None:
    """Write an example network, to try or to use as a template.

    Its cities are real and its figures are invented. No existing file is changed.
    """
    from surehaul.writing.examples import write_example

    write_example(path, shortage=shortage, hubs=hubs)
    note(f"Wrote {path}: real cities, invented figures.", "")
    note(f"Next: surehaul frontier {shlex.quote(str(path))}", "")
