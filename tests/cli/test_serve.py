import os
import signal
import socket

import pytest

from tests.app.serving import serving, tables
from tests.cli.running import PATIENCE, invoke


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send these")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGINT", "SIGHUP"])
def test_uploads_are_deleted_at_exit(tmp_path, name):
    with serving(tmp_path) as app:
        app.drop(tables())
        assert len(list(app.scratch.rglob("*.csv"))) == 3
        app.process.send_signal(getattr(signal, name))
        assert app.process.wait(PATIENCE) == 0
    assert list(app.scratch.iterdir()) == []


def test_an_input_takes_the_usual_options_and_is_read_again_when_saved(tmp_path):
    def save(files):
        for name, text in files.items():
            (tmp_path / "network" / name).write_text(text)

    (tmp_path / "network").mkdir()
    save(tables())
    with serving(tmp_path, "network", "--confidence", "50%", "--close", "Derby") as app:
        assert "York needs 60" in app.snapshot("decide")["fault"]["why"][0]
        save({"demand.csv": "destination,demand\nYork,5\n"})
        assert app.view("decide")["headline"] == "Set aside 35.00"
        (saved := tmp_path / "surehaul.toml").write_bytes(
            app.send("download/surehaul.toml").content
        )
    assert "35.00" in invoke("solve", saved).stdout


def test_a_missing_input_or_a_busy_port_is_refused(tmp_path):
    missing = invoke("app", tmp_path / "absent.xlsx", "--no-browser")
    assert (missing.exit_code, missing.stdout) == (2, "")
    assert "absent.xlsx: no such file" in missing.stderr
    with socket.create_server(("127.0.0.1", 0)) as busy:
        refused = invoke("app", "--no-browser", "--port", busy.getsockname()[1])
    assert refused.exit_code == 2
    assert "cannot listen on port" in refused.stderr
