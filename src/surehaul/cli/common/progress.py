"""Signs of life on standard error: a bar on a terminal, and an occasional line in a log."""

import sys
from time import monotonic
from typing import TYPE_CHECKING

from surehaul.cli.common.terminal import console, is_terminal, note

if TYPE_CHECKING:
    from rich.progress import Progress

_BAR_AFTER = 0.5  # seconds; shorter runs show nothing
_FIRST_LINE_AFTER = 2.0
_LONGEST_SILENCE = 60.0


def note_compiling() -> None:
    note("Compiling the solver for this machine. This happens once and takes about half a minute.")


class ProgressMeter:
    """Use it in a `with` block. Its clock starts at the first update, after any compilation."""

    def __init__(self) -> None:
        self._start: float | None = None
        self._next_line = _FIRST_LINE_AFTER
        self._bar: Progress | None = None

    def __enter__(self) -> "ProgressMeter":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.stop()

    def update(self, text: str, done: float) -> None:
        """`done` is the share of the work, from 0 to 1."""
        if self._start is None:
            self._start = monotonic()
        elapsed = monotonic() - self._start
        if is_terminal(sys.stderr) and not console(sys.stderr).is_dumb_terminal:
            if elapsed >= _BAR_AFTER:
                self._bar = bar = self._bar or _started_bar()
                bar.update(bar.task_ids[0], description=text, completed=done)
        elif elapsed >= self._next_line:
            self._next_line = elapsed + min(elapsed, _LONGEST_SILENCE)
            note(f"{text}, about {done:.0%} done after {elapsed:.0f} s.")


def _started_bar() -> "Progress":
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        console=console(sys.stderr),
        transient=True,
        refresh_per_second=4,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    bar.add_task("", total=1.0)
    bar.start()
    return bar
