"""The limit on a problem's size, and running out of memory under it."""

from collections.abc import Iterator
from contextlib import contextmanager

from surehaul.base.errors import InputError

MOST_ROUTES = 200_000_000


class OutOfMemory(InputError, MemoryError):
    """Caught as either."""


@contextmanager
def room_for(routes: int) -> Iterator[None]:
    """Refuses too many routes before the block, and says what ran out of memory within it."""
    if routes > MOST_ROUTES:
        raise InputError(f"{routes:,} routes is over the limit of {MOST_ROUTES:,}")
    try:
        yield
    except OutOfMemory:
        raise
    except MemoryError:
        raise OutOfMemory(
            f"{routes:,} routes need more memory than is free: leave out those that are too dear "
            "ever to be used"
        ) from None
