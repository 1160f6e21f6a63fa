"""Slow work, done in threads and remembered, so that no request waits long for it."""

import threading
from collections.abc import Callable, Hashable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

_Result = TypeVar("_Result")
Key = tuple[Hashable, ...]  # starts with the kind of work
_KEPT_OF_EACH_KIND = 5


class Cancelled(Exception):
    """The user stopped a job before it had anything to show."""


class Job:
    def __init__(self, doing: str) -> None:
        self.doing, self.detail = doing, ""
        self.share: float | None = None
        self.cancelled = False
        self.wanted = True
        self.outcome: Future[Any] = Future()

    def report(self, detail: str, share: float | None) -> None:
        """Once cancelled, this acts as Ctrl-C does, which the library knows how to stop for."""
        if self.cancelled:
            raise KeyboardInterrupt
        self.detail, self.share = detail, share

    def wait(self, seconds: float) -> None:
        wait([self.outcome], seconds)

    def run(self, work: Callable[["Job"], Any]) -> None:
        try:
            self.outcome.set_result(work(self))
        except KeyboardInterrupt:
            self.outcome.set_exception(Cancelled())
        except Exception as error:
            self.outcome.set_exception(error)


class Pending(Exception):
    """An answer needs this job's result. Ask again when it is done."""

    def __init__(self, job: Job) -> None:
        self.job = job


class Jobs:
    def __init__(self) -> None:
        self._jobs: dict[Key, Job] = {}  # the least recently needed first
        self._lock = threading.Lock()

    def need(self, key: Key, doing: str, work: Callable[[Job], _Result]) -> _Result:
        """What `work` gave or raised. Until it is done, this raises Pending."""
        with self._lock:
            job = self._jobs.pop(key, None)
            if job is None:
                job = Job(doing)
                threading.Thread(target=job.run, args=[work], daemon=True).start()
            self._jobs[key], job.wanted = job, True
            done = [k for k, each in self._jobs.items() if k[0] == key[0] and each.outcome.done()]
            for old in done[:-_KEPT_OF_EACH_KIND]:
                del self._jobs[old]
        if not job.outcome.done():
            raise Pending(job)
        result: _Result = job.outcome.result()
        return result

    def doubt(self) -> None:
        """After an edit. `drop_unwanted` will end the jobs that nothing has needed since."""
        with self._lock:
            for job in self._jobs.values():
                job.wanted = False

    def drop_unwanted(self) -> None:
        self._drop(lambda job: not job.wanted and (job.cancelled or not job.outcome.done()))

    def cancel(self) -> None:
        """What they have found so far stands as their result, until `retry`."""
        with self._lock:
            for job in self._jobs.values():
                job.cancelled |= not job.outcome.done()

    def retry(self) -> None:
        self._drop(lambda job: job.cancelled)

    def _drop(self, condition: Callable[[Job], bool]) -> None:
        with self._lock:
            for key in [key for key, job in self._jobs.items() if condition(job)]:
                self._jobs.pop(key).cancelled = True
