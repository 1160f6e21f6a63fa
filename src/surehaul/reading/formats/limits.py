"""The sizes past which input is refused. `docs/formats.md` states them."""

from pathlib import Path

from surehaul.base.errors import InputError
from surehaul.base.text import printable

MOST_FILE_BYTES = 500_000_000
MOST_EXPANDED_BYTES = 1_000_000_000
MOST_CELLS = 50_000_000
MOST_LINES = 10_000_000
MOST_ROUTES = 5_000_000
MOST_JSON_DEPTH = 32
MOST_FORMULAS = 1_000_000


def check_limit(place: str, count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(f"{place}: {count:,} {what} is over the limit of {most:,}")


def check_expanded(place: str, size: int) -> None:
    check_limit(place, size, MOST_EXPANDED_BYTES, "bytes, once expanded,")


def check_cells(place: str, rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"{place}: {rows:,} rows by {columns:,} columns is over the limit of "
            f"{MOST_CELLS:,} cells. Delete stray cells far from the tables"
        )


def read_bytes(path: Path) -> bytes:
    """The contents of a file or pipe that is within the size limit."""
    place = printable(str(path))
    try:
        check_limit(place, path.stat().st_size, MOST_FILE_BYTES, "bytes")
        pieces: list[bytes] = []
        size = 0
        with path.open("rb") as file:
            # A pipe has no size to check beforehand.
            while piece := file.read(1 << 24):
                pieces.append(piece)
                size += len(piece)
                check_limit(place, size, MOST_FILE_BYTES, "bytes")
    except FileNotFoundError:
        raise InputError(f"{place}: no such file or folder") from None
    except OSError as error:
        raise InputError(f"{place}: cannot be read: {error.strerror}") from None
    if not size:
        raise InputError(f"{place}: the file is empty")
    return b"".join(pieces)
