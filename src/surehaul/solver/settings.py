"""How a run is carried out. Importing this does not load the kernel."""

from collections.abc import Callable
from dataclasses import dataclass

from surehaul.base.arguments import number
from surehaul.base.errors import InputError

# "exact" is ours. The others are the paper's Main Algorithm over one of its two procedures.
METHODS = ("exact", "bisection", "vertices")


@dataclass(frozen=True)
class Settings:
    time_limit: float | None = None  # seconds, not counting the one-time compilation
    certificate: bool = False
    threads: int = 1
    method: str = "exact"
    # Called a few times a second with the plans found so far and the share of the work done.
    on_progress: Callable[[int, float], None] | None = None
    # Called once if the kernel is not cached, just before it compiles.
    on_compile: Callable[[], None] | None = None
    # Called as often as `on_progress` during a search for sites, with the best budget and its gap.
    on_gap: Callable[[float, float], None] | None = None
    # With no time limit, a search for sites stops after about this many minutes' counted work.
    work: float = 1.0

    def __post_init__(self) -> None:
        if self.time_limit is not None and number(self.time_limit, "the time limit") < 0:
            raise InputError(f"the time limit must be 0 seconds or more, not {self.time_limit:g}")
        if number(self.threads, "threads") not in range(1, 257):
            raise InputError(f"threads must be a whole number from 1 to 256, not {self.threads}")
        if self.method not in METHODS:
            raise InputError(f"method must be one of {', '.join(METHODS)}, not {self.method!r}")
