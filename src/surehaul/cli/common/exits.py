"""Exit codes, and how errors become them."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum

import typer

from surehaul.base.errors import InputError
from surehaul.cli.common.terminal import note
from surehaul.results.endings import Infeasible, NoPlanYet
from surehaul.writing.backups import notices_to


class Exit(IntEnum):
    DONE = 0
    REJECTED = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    TIME_LIMIT = 4
    INTERRUPTED = 130


@contextmanager
def reporting_errors() -> Iterator[None]:
    """Every command runs inside this, so it just raises: no traceback, and the right code."""
    try:
        with notices_to(lambda text: note(text, "yellow")):
            yield
    except InputError as error:
        raise _failure(f"Error: {error}", Exit.BAD_INPUT) from None
    except Infeasible as error:
        raise _failure(error.explanation, Exit.INFEASIBLE) from None
    except NoPlanYet as error:
        raise _failure(f"Stopped: {error}.", Exit.TIME_LIMIT) from None
    except KeyboardInterrupt:
        raise _failure("Interrupted.", Exit.INTERRUPTED) from None
    except MemoryError:
        raise _failure("Error: this needs more memory than is free", Exit.BAD_INPUT) from None


def _failure(message: str, code: Exit) -> typer.Exit:
    note(message, "red")
    return typer.Exit(int(code))
