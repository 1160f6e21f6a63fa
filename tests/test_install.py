"""A wheel and a git URL each install outside the checkout, and solve the example there."""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parents[1]
# What a user's machine would not have: these could lead Python back to the checkout.
OWN_SETTINGS = ("PYTHONPATH", "PYTHONHOME", "VIRTUAL_ENV", "GIT_DIR", "GIT_INDEX_FILE")

pytestmark = pytest.mark.skipif(
    not (shutil.which("git") and (CHECKOUT / ".git").exists()), reason="needs a git checkout"
)


def run(*command, cwd):
    env = {name: value for name, value in os.environ.items() if name not in OWN_SETTINGS}
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=env, capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def scratch(tmp_path):
    """Removed at once, since an environment takes hundreds of megabytes."""
    yield tmp_path
    shutil.rmtree(tmp_path, ignore_errors=True)


@pytest.mark.parametrize("kind", ["wheel", "git"])
def test_a_new_install_solves_the_example(scratch, kind):
    pip = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
    source = f"git+{CHECKOUT.as_uri()}"
    if kind == "wheel":
        run(*pip, "wheel", "--no-deps", CHECKOUT, cwd=scratch)
        (source,) = scratch.glob("surehaul-*-py3-none-any.whl")
    # The environment starts empty, so it gets just the dependencies that the package declares.
    venv.create(scratch / "env", symlinks=os.name != "nt")
    scripts = scratch / "env" / ("Scripts" if os.name == "nt" else "bin")
    python = shutil.which("python", path=scripts)
    run(*pip, "--python", python, "install", "--no-compile", source, cwd=scratch)
    command = shutil.which("surehaul", path=scripts)

    home = run(python, "-c", "import surehaul; print(surehaul.__file__)", cwd=scratch)
    assert Path(home.strip()).is_relative_to(scratch)
    assert Path(home.strip()).with_name("py.typed").exists()
    run(command, "example", "network", cwd=scratch)
    outs = [f"--out=plans.{extension}" for extension in ("json", "csv", "xlsx", "html")]
    shown = run(command, "frontier", "network", "--certificate", *outs, cwd=scratch)
    assert shown.startswith("9 plans")
    run(command, "verify", "network", "plans.json", cwd=scratch)
    if kind == "wheel":
        run(command, "example", "shortage.xlsx", "--shortage", cwd=scratch)
        run(command, "batch", "shortage.xlsx", "--out=results", cwd=scratch)
