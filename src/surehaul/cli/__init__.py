"""Arguments and terminal display."""

import atexit
import gc


def main() -> None:
    """The `surehaul` command."""
    # Loading Numba makes many objects and no garbage. At the usual rate, searching them for
    # cycles, on the way and again on exit, takes a third of a short run.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)

    from surehaul.cli.app import build_app

    build_app()(prog_name="surehaul")
