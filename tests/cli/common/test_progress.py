import io
import sys

from surehaul.cli.common import progress


def run_for(seconds, monkeypatch):
    with progress.ProgressMeter() as meter:
        for second in range(seconds + 1):
            monkeypatch.setattr(progress, "monotonic", lambda now=second: now)
            meter.update(f"{second} plans", second / 10)


def test_a_log_gets_ever_fewer_lines(monkeypatch, capsys):
    run_for(9, monkeypatch)
    assert capsys.readouterr().err.splitlines() == [
        f"{second} plans, about {second}0% done after {second} s." for second in (2, 4, 8)
    ]


def test_a_terminal_gets_a_bar_only_on_a_long_run_and_its_cursor_back(monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: True
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", screen)
    run_for(0, monkeypatch)
    assert not screen.getvalue()
    run_for(3, monkeypatch)
    assert "3 plans" in screen.getvalue()
    assert "30%" in screen.getvalue()
    assert "\x1b[?25h" in screen.getvalue()
