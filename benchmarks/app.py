"""How soon the app shows a change, measured in headless Chromium against the real command."""

import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import surehaul
from benchmarks.families import instance
from benchmarks.timing import Row, Section, duration, side_by_side
from surehaul.base.text import money_text
from surehaul.describing.changes import Change, changed

TARGET = 0.3  # seconds, beyond the solver's own
REPEATS = 7
# From the event until the frame that holds the new text and every new chart has been painted.
TIMED = """async ([field, value, kind]) => {
  const [main, input] = ["main", field].map((selector) => document.querySelector(selector));
  const frame = () => new Promise(requestAnimationFrame);
  const start = performance.now();
  input.value = value;
  if (kind === "submit") input.form.requestSubmit();
  else input.dispatchEvent(new Event(kind, { bubbles: true }));
  do await frame();
  while (main.ariaBusy === "true" || main.classList.contains("drawing"));
  await new Promise((painted) => setTimeout(painted));
  return (performance.now() - start) / 1000;
}"""


@contextmanager
def _opened(path: Path) -> Iterator[tuple[Any, str]]:
    from playwright.sync_api import sync_playwright

    command = [sys.executable, "-m", "surehaul", "app", str(path), "--no-browser"]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server,
        sync_playwright() as playwright,
    ):
        try:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1360, "height": 900})
            page.set_default_timeout(120_000)
            yield page, server.stdout.readline().strip()
            browser.close()
        finally:
            server.terminate()


def _row(page: Any, work: str, trials: list[tuple[list[Any], Any]]) -> Row:
    """Each trial is what to type, and the same question for the library. The first warms up."""
    page.wait_for_selector("main[aria-busy=false]:not(.drawing)")
    times = []
    for typed, solve in trials:
        shown = page.evaluate(TIMED, typed)
        if money_text(solve()[0].budget) not in page.inner_text("h1"):
            raise SystemExit(f"{work}: the page says {page.inner_text('h1')}, unlike the library")
        times.append((shown, *side_by_side(solve, repeats=1)))
    beyond = statistics.median(shown - solver for shown, solver in times[1:])
    solver = statistics.median(solver for _, solver in times[1:])
    measured = f"{duration(beyond)} beyond the solver's {duration(solver)}"
    return Row(work, f"within {TARGET} s of the solver's time", measured, beyond <= TARGET)


def redraw() -> Section:
    problem = scenario = surehaul.Problem.from_matrices(**instance("freight", 50, 200))
    levels, rates = [], []
    for step in range(1, REPEATS + 2):
        level = 96 - 2 * step
        typed = ["[name=confidence]", level, "change"]
        levels.append((typed, lambda level=level: surehaul.frontier(problem, level / 100)))
        scenario = changed(scenario, [Change("rates", by=step / 100)])
        typed = ["[name=amount]", step, "submit"]
        rates.append((typed, lambda scenario=scenario: surehaul.frontier(scenario)))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "freight.xlsx")
        surehaul.write(problem, path)
        rows = []
        for step, work, trials in (
            ("whatif", "The app, 50×200: a what-if, compared", rates),
            ("decide", "The app, 50×200: a new confidence, with the whole report", levels),
        ):
            with _opened(path) as (page, address):
                page.goto(f"{address}#{step}")
                rows.append(_row(page, work, trials))
    return Section(rows)
