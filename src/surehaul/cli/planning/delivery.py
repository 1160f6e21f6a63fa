"""Hands over a result: its files, the quickest first, and its display. Ctrl-C costs the least."""

import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from surehaul.base.errors import InputError
from surehaul.cli.common.exits import Exit
from surehaul.cli.common.terminal import is_terminal, note
from surehaul.results.frontier import Frontier
from surehaul.wording.standing import standing_words
from surehaul.writing.api import RESULT_FORMATS, result_format, write_result

_SLOW_SECONDS = 1.0


class Delivery:
    """`options` are those that the JSON records."""

    def __init__(self, result: Frontier, paths: Iterable[Path], options: Mapping[str, float]):
        self._result, self._options = result, options
        self._waiting = sorted(paths, key=lambda path: RESULT_FORMATS.index(result_format(path)))
        self._failed = self._interrupted = False

    def run(self, show: Callable[[], None], *, shows_json: bool) -> Exit:
        """Whoever stopped a run is waiting, and sees it first. Otherwise a pager delays no file."""
        result = self._result
        try:
            with self._sparing_one_ctrl_c():
                if not result.complete:
                    show()
                    if shows_json or not is_terminal(sys.stdout):
                        note(standing_words(result), "yellow")  # standard output may go unread
                while self._waiting and result_format(self._waiting[0]) == "json":
                    self._write_next()
            while self._waiting and not self._interrupted:
                self._write_next()
        except KeyboardInterrupt:
            self._interrupted = True
        for path in self._waiting:
            note(f"Interrupted: {path} was not written.", "yellow")
        if result.complete:
            with self._sparing_one_ctrl_c():
                show()
        if self._failed:
            return Exit.BAD_INPUT
        if self._interrupted or result.claim.stopped == "interrupt":
            return Exit.INTERRUPTED
        return Exit.DONE if result.complete else Exit.TIME_LIMIT

    def _write_next(self) -> None:
        """A file that fails does not cost the others."""
        path = self._waiting[0]
        advice = "" if result_format(path) == "json" else " Ctrl-C skips it."
        notice = threading.Timer(_SLOW_SECONDS, note, [f"Writing {path}…{advice}"])
        try:
            notice.start()
            write_result(self._result, path, self._options)
            outcome = f"Wrote {path}.", "dim"
        except InputError as error:
            outcome, self._failed = (f"Error: {error}", "red"), True
        finally:
            notice.cancel()
        del self._waiting[0]
        note(*outcome)

    @contextmanager
    def _sparing_one_ctrl_c(self) -> Iterator[None]:
        """The first Ctrl-C is only remembered. The next stops the block."""
        usual = signal.default_int_handler

        def remember(*_: object) -> None:
            signal.signal(signal.SIGINT, usual)
            self._interrupted = True
            with suppress(RuntimeError):  # the signal came in the middle of another notice
                note("Saving the result first. Press Ctrl-C again to lose it.", "yellow")

        in_main = threading.current_thread() is threading.main_thread()
        if self._interrupted or not in_main or signal.getsignal(signal.SIGINT) is not usual:
            yield
            return
        signal.signal(signal.SIGINT, remember)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, usual)
