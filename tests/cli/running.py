"""Two ways to run the command: in this process, which is quick, or as a user does."""

import os
import subprocess
import sys
from signal import SIG_DFL, SIGINT, signal

from typer.testing import CliRunner

from surehaul.cli.app import build_app

# Bounds a hang, with room for the kernel's first compilation on a busy machine.
PATIENCE = 300


def invoke(*arguments):
    words = list(map(str, arguments))
    return CliRunner().invoke(build_app(), words, prog_name="surehaul", catch_exceptions=False)


def start(*arguments, program=None, env=None, **settings):
    """`program` is Python source to run in place of `-m surehaul`."""
    entry = ["-c", program] if program else ["-m", "surehaul"]
    return subprocess.Popen(
        [sys.executable, *entry, *map(str, arguments)],
        env=os.environ | (env or {}),
        text=True,
        # A test run in the background inherits an ignored SIGINT, and would pass that on.
        preexec_fn=None if os.name == "nt" else lambda: signal(SIGINT, SIG_DFL),
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **settings},
    )


def lines(text):
    """Each line as a list of words, so that tests do not depend on a table's spacing."""
    return [line.split() for line in text.splitlines()]
