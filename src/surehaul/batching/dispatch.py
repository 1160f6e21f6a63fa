"""Feeds tasks to an executor, and survives the loss of its workers."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from typing import Generic, NamedTuple, TypeVar

from surehaul.batching.cluster import ClusterWatch
from surehaul.batching.workers import LocalWorkers

_Result = TypeVar("_Result")

ATTEMPTS = 2
_QUEUED_ELSEWHERE = 256  # the size of someone else's executor is unknown
_DROPPED = "the executor dropped the task, as Dask does when it loses its scheduler"


class _Attempt(NamedTuple, Generic[_Result]):
    name: str
    task: Callable[[], _Result]
    number: int


class Dispatcher(Generic[_Result]):
    """Use it in a `with` block, whose end cancels what is left.

    A task that fails is tried again. If the caller's executor breaks for good, as the standard
    process pool does when any worker dies, local workers take over.
    """

    def __init__(
        self, executor: Executor | None, workers: int | None, watch: ClusterWatch | None = None
    ) -> None:
        self._watch = watch
        self._local = LocalWorkers(workers)  # starts no process until it is given a task
        self._executor = executor or self._local
        # Tasks hold their problems, so only enough are made to keep the workers busy.
        own_size = executor is None or workers
        self._most_running = 2 * self._local.count if own_size else _QUEUED_ELSEWHERE
        self._running: dict[Future[_Result], _Attempt[_Result]] = {}

    def __enter__(self) -> "Dispatcher[_Result]":
        return self

    def __exit__(self, *_: object) -> None:
        for future in self._running:
            future.cancel()
        self._local.shutdown(cancel_futures=True)

    def results(
        self, tasks: Iterable[tuple[str, Callable[[], _Result]]]
    ) -> Iterator[tuple[str, _Result | BaseException]]:
        """Each task's name with its result or its last error, as soon as it has one."""
        for name, task in tasks:
            self._submit(_Attempt(name, task, 1))
            yield from self._collect(timeout=0)
            while len(self._running) >= self._most_running:
                yield from self._collect()
        while self._running:
            yield from self._collect()

    def _submit(self, attempt: _Attempt[_Result]) -> None:
        try:
            future = self._executor.submit(attempt.task)
        except Exception as error:  # such as a lost scheduler
            future = Future()
            future.set_exception(error)
        self._running[future] = attempt

    def _collect(self, timeout: float = 0.25) -> Iterator[tuple[str, _Result | BaseException]]:
        wait(self._running, timeout, FIRST_COMPLETED)
        # Not the set from `wait`, which overlooks a future that its executor cancelled.
        for future in [future for future in self._running if future.done()]:
            attempt = self._running.pop(future)
            error = RuntimeError(_DROPPED) if future.cancelled() else future.exception()
            if error is None:
                yield attempt.name, future.result()
            elif isinstance(error, BrokenExecutor):
                # This task may not be to blame, so it keeps its attempts.
                self._executor = self._local
                self._submit(attempt)
            elif attempt.number < ATTEMPTS:
                self._submit(attempt._replace(number=attempt.number + 1))
            else:
                yield attempt.name, error
        if self._watch is not None and self._running:
            self._watch.look()
