"""Saves workbooks again with LibreOffice, where it is installed."""

import shutil
import subprocess

import pytest


def saved_again(paths, kind, folder):
    """The paths of copies in `folder`, in the format whose extension is `kind`."""
    program = shutil.which("soffice")
    if program is None:
        pytest.skip("LibreOffice is not installed")
    # One profile serves the tests of a run, since making it takes seconds.
    profile = f"-env:UserInstallation={(folder.parent / 'libreoffice').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", kind, "--outdir", folder, *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return [folder / f"{path.stem}.{kind}" for path in paths]
