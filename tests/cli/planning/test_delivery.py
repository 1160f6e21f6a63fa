import json
import signal
import threading
from pathlib import Path

import pytest

import surehaul
from surehaul.cli.planning import delivery
from surehaul.writing.api import write_result
from tests.networks import LADDER, problem, stopped

FILES = [Path(f"plans.{extension}") for extension in ("xlsx", "csv", "json")]


@pytest.fixture(autouse=True)
def terminal(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


def deliver(monkeypatch, result, presses):
    """`presses` counts the Ctrl-Cs during each format. Gives the exit code, and what was done."""
    done = []

    def write(result, path, options):
        for _ in range(presses.get(path.suffix, 0)):
            signal.raise_signal(signal.SIGINT)
        write_result(result, path, options)
        done.append(path.suffix)

    monkeypatch.setattr(delivery, "write_result", write)
    sending = delivery.Delivery(result, FILES, {})
    return sending.run(lambda: done.append("shown"), shows_json=False), done


@pytest.mark.parametrize(
    ("presses", "code", "kept"),
    [
        ({}, 0, [".json", ".csv", ".xlsx"]),
        ({".json": 1}, 130, [".json"]),
        ({".json": 2}, 130, []),
        ({".xlsx": 1}, 130, [".json", ".csv"]),
    ],
)
def test_ctrl_c_spares_the_json_and_names_what_it_cost(monkeypatch, capsys, presses, code, kept):
    result = surehaul.frontier(problem(LADDER))
    assert deliver(monkeypatch, result, presses) == (code, [*kept, "shown"])
    told = capsys.readouterr().err
    for path in FILES:
        assert path.exists() == (path.suffix in kept) == (f"{path} was not written" not in told)
    if kept:
        assert len(json.loads(Path("plans.json").read_text())["plans"]) == 3


def test_a_stopped_run_is_shown_before_it_is_written(monkeypatch):
    result = stopped(surehaul.frontier(problem(LADDER)), 2)
    assert deliver(monkeypatch, result, {}) == (4, ["shown", ".json", ".csv", ".xlsx"])


def test_a_slow_file_is_announced_while_it_is_written(monkeypatch):
    told, heard = [], threading.Event()
    monkeypatch.setattr(delivery, "_SLOW_SECONDS", 0)
    monkeypatch.setattr(delivery, "note", lambda text, *_: (told.append(text), heard.set()))
    monkeypatch.setattr(delivery, "write_result", lambda *_: heard.wait(30))
    result = surehaul.frontier(problem(LADDER))
    delivery.Delivery(result, FILES[:1], {}).run(lambda: None, shows_json=False)
    assert told == ["Writing plans.xlsx… Ctrl-C skips it.", "Wrote plans.xlsx."]
