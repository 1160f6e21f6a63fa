"""Carries out a batch: reads each problem, has it solved, and writes what comes back."""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from pathlib import Path

from surehaul.base.arguments import number
from surehaul.base.errors import InputError
from surehaul.batching.cluster import ClusterWatch
from surehaul.batching.dispatch import Dispatcher
from surehaul.batching.entries import Entry
from surehaul.batching.jobs import Delivery, Order, Outcome, solve_job
from surehaul.batching.names import SUMMARY
from surehaul.batching.summary import SummaryRow, summary_row, total_row, write_summary
from surehaul.model.problem import Problem
from surehaul.writing.api import RESULT_FORMATS
from surehaul.writing.atomic import check_outputs, make_folder, write_bytes


class BatchRun:
    """`rows` is the summary so far, in the order of the inputs. No result is kept here."""

    def __init__(
        self, entries: Mapping[str, Entry], order: Order, folder: Path | None, *, total: bool
    ) -> None:
        for extension in order.formats:
            if extension not in RESULT_FORMATS:
                raise InputError(
                    f"a format is one of {', '.join(RESULT_FORMATS)}, not {extension!r}"
                )
        self._entries, self._order, self._folder, self._total = entries, order, folder, total
        self.rows = {
            name: summary_row(Outcome(name, "unfinished"), entry.source(name))
            for name, entry in entries.items()
        }
        if folder is not None:
            make_folder(folder)
            outputs = [folder / f"{name}.{kind}" for name in entries for kind in order.formats]
            inputs = {file for entry in entries.values() for file in entry.files}
            check_outputs([*outputs, folder / f"{SUMMARY}.csv"], inputs)

    @property
    def summary(self) -> list[SummaryRow]:
        rows = list(self.rows.values())
        if not self._total:
            return rows
        return [*rows, total_row(rows, str(self._entries[rows[0].name].path))]

    def run(
        self,
        executor: Executor | None,
        workers: int | None,
        report: Callable[[Outcome], None],
        on_notice: Callable[[str], None] = lambda _: None,
        on_loaded: Callable[[str, Problem], None] = lambda *_: None,
    ) -> None:
        """`report` gets each outcome once its files are written. Ctrl-C still writes a summary."""
        if workers is not None and number(workers, "workers") not in range(1, 100_001):
            raise InputError(f"workers must be a whole number from 1 to 100,000, not {workers}")

        def finish(delivery: Delivery) -> None:
            outcome = self._written(delivery)
            self.rows[outcome.name] = summary_row(outcome, self.rows[outcome.name].input)
            report(outcome)

        watch = ClusterWatch.of(executor, on_notice)
        try:
            with Dispatcher[Delivery](executor, workers and int(workers), watch) as dispatcher:
                for name, got in dispatcher.results(self._tasks(finish, on_loaded)):
                    finish(got if isinstance(got, Delivery) else _failure(name, got))
        finally:
            if self._folder is not None:
                write_summary(self._folder / f"{SUMMARY}.csv", self.summary, self._order)

    def _tasks(
        self, finish: Callable[[Delivery], None], on_loaded: Callable[[str, Problem], None]
    ) -> Iterator[tuple[str, Callable[[], Delivery]]]:
        for name, entry in self._entries.items():
            try:
                problem = entry.load()
            except Exception as error:  # whatever is wrong with one input, the rest go on
                finish(_failure(name, error))
            else:
                on_loaded(name, problem)
                order = replace(self._order, options=entry.options)
                yield name, partial(solve_job, name, problem, order)

    def _written(self, delivery: Delivery) -> Outcome:
        outcome = delivery.outcome
        for extension, content in delivery.contents.items():
            assert self._folder is not None, "no format is ordered without a folder"
            path = self._folder / f"{outcome.name}.{extension}"
            try:
                write_bytes(path, content)
                outcome = replace(outcome, files=(*outcome.files, path))
            except InputError as error:
                outcome = replace(outcome, status="failed", message=str(error))
        return outcome


def _failure(name: str, error: BaseException) -> Delivery:
    if isinstance(error, InputError):
        return Delivery(Outcome(name, "bad input", message=str(error)))
    return Delivery(Outcome(name, "failed", message=f"{type(error).__name__}: {error}"))
