"""Watches a Dask cluster, which would leave a task that no worker can run waiting in silence."""

import sys
from collections.abc import Callable
from concurrent.futures import Executor
from time import monotonic
from typing import Any

from surehaul.base.errors import InputError

_LOOK_SECONDS = 2.0
PATIENCE_SECONDS = 30.0  # for a worker to come back after the last was lost


class ClusterWatch:
    """Checks the scheduler and the workers at once. Then call `look` often."""

    def __init__(self, client: Any, on_notice: Callable[[str], None]) -> None:
        self._client, self._on_notice = client, on_notice
        self._installation = _installation_finder()
        self._ours = self._installation()
        self._checked: set[str] = set()
        self._looked = monotonic()
        self._deserted: float | None = None
        try:
            theirs = client.run_on_scheduler(self._installation)
        except Exception as error:  # whatever went wrong over there
            theirs = error
        self._check("The Dask scheduler", theirs)
        self._earlier_arrival = self._last_arrival()
        # No waiting here: a cluster that scales by itself starts workers once it has tasks.
        if not self._workers():
            on_notice("The cluster has no workers yet. Waiting for one.")

    @classmethod
    def of(
        cls, executor: Executor | None, on_notice: Callable[[str], None]
    ) -> "ClusterWatch | None":
        dask = sys.modules.get("distributed.cfexecutor")
        if dask is None or not isinstance(executor, dask.ClientExecutor):
            return None
        return cls(executor._client, on_notice)

    def look(self) -> None:
        """Raises `InputError` if a new worker is unfit, or if the last is gone for good."""
        now = monotonic()
        if now - self._looked < _LOOK_SECONDS or self._client.status != "running":
            return
        self._looked = now
        try:
            if self._workers() or not self._has_had_workers():
                self._deserted = None
                return
        except OSError:  # the scheduler is lost, and Dask drops the tasks itself
            return
        if self._deserted is None:
            self._deserted = now
            self._on_notice(f"No Dask worker is left. Waiting {PATIENCE_SECONDS:g} s for one.")
        elif now - self._deserted >= PATIENCE_SECONDS:
            raise InputError(
                "no Dask worker is left, and none came back: see the workers' logs. One without "
                "Surehaul dies of its first task. What had finished is written"
            )

    def _has_had_workers(self) -> bool:
        # An unfit one can join, and die of its first task, between two looks.
        return bool(self._checked) or self._last_arrival() > self._earlier_arrival

    def _last_arrival(self) -> float:
        """When a worker last joined, by the scheduler's clock."""
        events = self._client.get_events("all")
        joined = (when for when, event in events if event.get("action") == "add-worker")
        return float(max(joined, default=0))

    def _workers(self) -> set[str]:
        workers = set(self._client.nthreads())
        if new := sorted(workers - self._checked):
            answers = self._client.run(self._installation, workers=new, on_error="return")
            for worker, theirs in answers.items():
                if not isinstance(theirs, OSError):  # or it has just gone
                    self._check(f"The Dask worker {worker}", theirs)
            self._checked.update(new)
        return workers

    def _check(self, who: str, theirs: str | BaseException) -> None:
        if theirs != self._ours:
            has = f"has {theirs}" if isinstance(theirs, str) else f"cannot load Surehaul ({theirs})"
            raise InputError(
                f"{who} {has}, and this is {self._ours}. Install the same Surehaul, with the same "
                "Python, on the scheduler and on every worker"
            )


def _installation_finder() -> Callable[[], str]:
    """A nested function travels as code, so it runs even where Surehaul is missing."""

    def installation() -> str:
        import hashlib
        from importlib import import_module
        from pathlib import Path

        try:
            home = Path(str(import_module("surehaul").__file__)).parent
            import_module("surehaul.batching.jobs")
        except ImportError as error:
            return f"no working Surehaul ({error})"
        # Not the version number: two checkouts may share one, and a bare copy has none.
        digest = hashlib.sha256()
        for file in sorted(home.rglob("*.py"), key=lambda path: path.parts):
            digest.update(file.read_text("utf-8").encode())
        return f"Surehaul build {digest.hexdigest()[:8]}"

    return installation
