import json
import subprocess
import sys
import threading
import time

import pytest
from distributed import LocalCluster

import surehaul
from benchmarks.families import instance
from tests.cli.running import PATIENCE, invoke, lines
from tests.networks import INFEASIBLE, LADDER, saved


def budgets(path):
    return [plan["budget"] for plan in json.loads(path.read_text())["plans"]]


def test_local_workers_solve_inputs_of_the_same_name(tmp_path):
    inputs = []
    for week, demand in (("week1", 10), ("week2", 5), ("week3", 40)):
        (tmp_path / week).mkdir()
        inputs.append(saved(tmp_path / week / "plan.json", LADDER, demand=[demand]))
    out = tmp_path / "results"
    done = invoke("batch", *inputs, "--out", out, "--workers", 1, "--confidence", "50%")
    assert done.exit_code == 3
    assert budgets(out / "week1-plan.json") == [1000, 2000, 3000]
    assert budgets(out / "week2-plan.json") == [500, 1000, 1500]
    assert ["week2-plan", "solved", "3", "500.00", "0.25", "1", "1,500.00"] in lines(done.stdout)
    assert ["week3-plan", "infeasible", "0"] in lines(done.stdout)
    assert "Town" in done.stderr


def test_bad_input_exits_with_2(tmp_path):
    done = invoke("batch", tmp_path / "missing.csv", "--out", tmp_path / "results")
    assert done.exit_code == 2
    assert ["missing", "bad", "input"] in lines(done.stdout)


def test_a_scheduler_without_dask_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    source = saved(tmp_path / "a.json", INFEASIBLE)
    done = invoke("batch", source, "--out", tmp_path / "results", "--scheduler", "unused")
    assert done.exit_code == 2
    assert "`dask` extra" in done.stderr


@pytest.fixture
def cluster():
    """A real scheduler on loopback, and its two worker processes by name."""
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=0, scheduler_kwargs={"dashboard": False}, **loopback) as local:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", local.scheduler_address]
        command += ["--host=127.0.0.1", "--no-nanny", "--no-dashboard", "--nthreads=1"]
        command += ["--dashboard-address=127.0.0.1:0"]
        workers = {
            name: subprocess.Popen([*command, f"--name={name}"], stderr=subprocess.DEVNULL)
            for name in ("doomed", "survivor")
        }
        try:
            deadline = time.monotonic() + PATIENCE
            while len(local.scheduler.workers) < 2:
                assert time.monotonic() < deadline, "the workers did not start"
                assert all(worker.poll() is None for worker in workers.values())
                time.sleep(0.05)
            yield local, workers
        finally:
            for worker in workers.values():
                worker.kill()
                worker.wait()


def test_a_dask_cluster_loses_no_result_when_a_busy_worker_is_killed(tmp_path, cluster):
    local, workers = cluster
    problems = {f"week{seed}": instance("freight", 8, 20, seed) for seed in range(8)}
    expected = {
        name: [plan.budget for plan in surehaul.frontier(surehaul.Problem.from_matrices(**data))]
        for name, data in problems.items()
    }
    doomed = next(state for state in local.scheduler.workers.values() if state.name == "doomed")
    finished, lost = threading.Event(), []

    def kill_when_busy():
        while not (doomed.processing or finished.wait(0.005)):
            pass
        lost.append(len(doomed.processing))
        workers["doomed"].kill()

    killer = threading.Thread(target=kill_when_busy)
    killer.start()
    try:
        inputs = [saved(tmp_path / f"{name}.json", data) for name, data in problems.items()]
        done = invoke(
            "batch", *inputs, "--out", tmp_path / "out", "--scheduler", local.scheduler_address
        )
    finally:
        finished.set()
        killer.join()
    assert lost[0] > 0
    assert [state.name for state in local.scheduler.workers.values()] == ["survivor"]
    assert done.exit_code == 0, done.output
    assert {name: budgets(tmp_path / "out" / f"{name}.json") for name in problems} == expected
