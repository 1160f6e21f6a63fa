import multiprocessing
import os
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import psutil
import pytest

from surehaul.batching.dispatch import Dispatcher


def results(tasks, executor=None, workers=2):
    with Dispatcher(executor, workers) as dispatcher:
        return dict(dispatcher.results(tasks.items()))


@pytest.mark.parametrize("pool", ["ours", "standard"])
def test_a_task_that_kills_its_worker_fails_alone(pool):
    tasks = {"before": partial(abs, -1), "fatal": partial(os._exit, 9)}
    tasks |= {f"after {number}": partial(abs, -number) for number in range(6)}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as standard:
        got = results(tasks, standard if pool == "standard" else None)
    assert str(got.pop("fatal")) == "the worker process died"
    assert got == {"before": 1, **{f"after {number}": number for number in range(6)}}


def test_a_task_whose_worker_dies_once_is_tried_again(tmp_path):
    def unlucky():
        if not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(9)
        return "done"

    assert results({"task": unlucky}) == {"task": "done"}


def test_an_executor_that_takes_no_work_fails_each_task_and_hangs_nothing():
    closed = ThreadPoolExecutor()
    closed.shutdown()
    got = results({"a": int, "b": int}, closed)
    assert [type(error) for error in got.values()] == [RuntimeError] * 2


def test_a_task_that_its_executor_drops_is_reported():
    class Dropping(Executor):
        def submit(self, task):
            future = Future()
            future.cancel()
            return future

    assert "dropped" in str(results({"a": int}, Dropping())["a"])


def test_tasks_are_made_only_as_workers_need_them():
    made = []

    def tasks():
        for number in range(100):
            made.append(number)
            yield str(number), partial(time.sleep, 0.05)

    with ThreadPoolExecutor(1) as pool, Dispatcher(pool, 1) as dispatcher:
        next(dispatcher.results(tasks()))
    assert len(made) <= 2


def test_leaving_early_ends_busy_workers(tmp_path):
    def busy():
        (tmp_path / str(os.getpid())).touch()
        time.sleep(120)

    def after_busy_starts():
        deadline = time.monotonic() + 120
        while not list(tmp_path.iterdir()) and time.monotonic() < deadline:
            time.sleep(0.01)

    with Dispatcher(None, 2) as dispatcher:
        assert (
            next(dispatcher.results([("busy", busy), ("quick", after_busy_starts)]))[0] == "quick"
        )
        worker = psutil.Process(int(next(tmp_path.iterdir()).name))
    assert not worker.is_running()
