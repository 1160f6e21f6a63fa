import os
import subprocess
import sys
from importlib.metadata import version

import pytest

from surehaul.cli.app import COMMANDS
from tests.cli.running import PATIENCE, invoke, start
from tests.networks import LADDER, saved


def test_help_and_version():
    assert invoke("--version").stdout == f"surehaul {version('surehaul')}\n"
    promised = "frontier solve verify example export batch estimate evaluate backtest explain"
    assert set(promised.split()) <= set(invoke("--help").stdout.split())


@pytest.mark.parametrize("name", [command.__name__ for command in COMMANDS])
def test_every_command_has_help_and_needs_arguments(name):
    assert invoke(name, "--help").stdout.startswith(f"Usage: surehaul {name}")
    assert name == "app" or invoke(name).exit_code == 2  # the app needs none, and runs on


def test_help_loads_nothing_heavy():
    process = start("frontier", "--help", env={"PYTHONPROFILEIMPORTTIME": "1"})
    shown, imports = process.communicate(timeout=PATIENCE)
    loaded = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "--confidence" in shown
    assert "typer" in loaded
    assert not loaded & {"numpy", "numba", "rich.console", "xlsxwriter", "jinja2", "loky"}


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_closed_pipe_costs_neither_the_files_nor_the_exit_code(tmp_path, flags):
    reading, writing = os.pipe()
    os.close(reading)
    source, out = saved(tmp_path / "in.json", LADDER), tmp_path / "out.csv"
    # With the second set of flags, standard error is closed too.
    errors = writing if flags else subprocess.PIPE
    process = start("frontier", source, "--out", out, *flags, stdout=writing, stderr=errors)
    os.close(writing)
    told = process.communicate(timeout=PATIENCE)[1] or ""
    assert process.returncode == 0
    assert "Middling" in out.read_text()
    assert "Error" not in told


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_under_standard_output_is_an_error(tmp_path):
    with open("/dev/full", "w") as full:  # noqa: PTH123
        process = start("--version", stdout=full)
        told = process.communicate(timeout=PATIENCE)[1]
    assert (process.returncode, told) == (
        2,
        "Error: cannot write the output: No space left on device\n",
    )
