"""Worker processes on this machine, each of which can die without harm to the others."""

import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ThreadPoolExecutor
from typing import Any, TypeVar

# Unlike the standard pool, loky's needs no `__main__` guard in the caller's script, works in
# notebooks, and can stop a worker that is busy.
from loky import ProcessPoolExecutor, cpu_count  # type: ignore[import-untyped]

_Result = TypeVar("_Result")


class LocalWorkers(Executor):
    """A pool of one process for each thread, since a death breaks every task of a shared pool."""

    def __init__(self, count: int | None = None) -> None:
        self.count: int = count or cpu_count()
        self._threads = ThreadPoolExecutor(self.count, "surehaul-worker")
        self._pools: dict[int, Any] = {}
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, task: Callable[..., _Result], /, *args: Any, **kwargs: Any) -> Future[_Result]:
        return self._threads.submit(self._run, task, *args, **kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """With `cancel_futures`, tasks that are running are ended too."""
        self._threads.shutdown(wait=not cancel_futures, cancel_futures=cancel_futures)
        with self._lock:
            self._closed = True
            pools = list(self._pools.values())
        for pool in pools:
            pool.shutdown(wait=wait, kill_workers=cancel_futures)

    def _run(self, task: Callable[..., _Result], /, *args: Any, **kwargs: Any) -> _Result:
        thread = threading.get_ident()
        try:
            with self._lock:
                if self._closed:
                    raise CancelledError
                if thread not in self._pools:
                    self._pools[thread] = ProcessPoolExecutor(1, initializer=_leave_ctrl_c_alone)
                future: Future[_Result] = self._pools[thread].submit(task, *args, **kwargs)
            return future.result()
        except BrokenExecutor:
            with self._lock:
                del self._pools[thread]
            raise ChildProcessError("the worker process died") from None


def _leave_ctrl_c_alone() -> None:
    """Ctrl-C reaches every process of the terminal. The caller decides what it means."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
