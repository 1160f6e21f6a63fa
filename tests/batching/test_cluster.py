"""A real scheduler and worker on loopback, with and without this Surehaul."""

import os
import subprocess
import sys
from contextlib import ExitStack

import pytest
from distributed import Client, LocalCluster

import surehaul
from surehaul.batching import cluster
from tests.cli.running import PATIENCE, invoke
from tests.networks import LADDER, problem, saved

LOOPBACK = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]


@pytest.fixture
def local():
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=0, scheduler_kwargs={"dashboard": False}, **loopback) as started:
        yield started


@pytest.fixture
def start(tmp_path):
    """Starts a process of Dask's, in which `import surehaul` runs `source`."""

    def started(program, arguments, source):
        package = tmp_path / "elsewhere" / "surehaul"
        (package / "batching").mkdir(parents=True)
        (package / "batching" / "jobs.py").touch()
        (package / "__init__.py").write_text(source)
        command = [sys.executable, "-m", f"distributed.cli.{program}", *arguments, *LOOPBACK]
        env = os.environ | {"PYTHONPATH": str(package.parent)}
        process = stack.enter_context(subprocess.Popen(command, env=env, stderr=subprocess.DEVNULL))
        stack.callback(process.kill)

    with ExitStack() as stack:
        yield started


def test_a_worker_with_another_surehaul_gets_no_work(tmp_path, local, start):
    start("dask_worker", [local.scheduler_address, "--no-nanny", "--nthreads=1"], "")
    local.wait_for_workers(1, PATIENCE)
    source, out = saved(tmp_path / "a.json", LADDER), tmp_path / "out"
    done = invoke("batch", source, "--out", out, "--scheduler", local.scheduler_address)
    assert done.exit_code == 2
    assert "The Dask worker tcp://127.0.0.1:" in done.stderr
    assert done.stderr.count("Surehaul build") == 2
    assert not local.scheduler.n_tasks
    assert not list(out.iterdir())


def test_a_scheduler_without_surehaul_is_named(tmp_path, start):
    address = tmp_path / "scheduler.json"
    missing = "raise ModuleNotFoundError('no surehaul here')"
    start("dask_scheduler", ["--port=0", f"--scheduler-file={address}"], missing)
    with (
        Client(scheduler_file=str(address), timeout=PATIENCE, set_as_default=False) as client,
        pytest.raises(surehaul.InputError, match="scheduler has no working Surehaul"),
    ):
        surehaul.batch([problem(LADDER)], executor=client.get_executor(pure=False))


def test_the_loss_of_the_last_worker_is_said_and_ends_the_wait(monkeypatch):
    monkeypatch.setattr(cluster, "_LOOK_SECONDS", 0)
    monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 0)
    said = []
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with (
        LocalCluster(n_workers=1, processes=False, **loopback) as local,
        Client(local, set_as_default=False) as client,
    ):
        watch = cluster.ClusterWatch(client, said.append)
        watch.look()
        assert not said
        client.retire_workers(list(client.nthreads()))
        watch.look()
        assert said == ["No Dask worker is left. Waiting 0 s for one."]
        with pytest.raises(surehaul.InputError, match="none came back"):
            watch.look()


def test_a_worker_that_joins_later_without_surehaul_does_not_hang_the_batch(
    tmp_path, local, start, monkeypatch
):
    monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 0)
    missing = "raise ModuleNotFoundError('no surehaul here')"
    worker = ["dask_worker", [local.scheduler_address, "--no-nanny", "--nthreads=1"], missing]
    # It starts once the batch has said that it is waiting for one.
    monkeypatch.setattr(
        "surehaul.cli.batch.note", lambda text, *_: "yet" in text and start(*worker)
    )
    source, out = saved(tmp_path / "a.json", LADDER), tmp_path / "out"
    done = invoke("batch", source, "--out", out, "--scheduler", local.scheduler_address)
    assert done.exit_code == 2
    assert "worker" in done.stderr.splitlines()[-1]
