import itertools
import shutil
from pathlib import Path

import pytest

from surehaul import Frontier
from surehaul.report.page import render_report

QUIET_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    with api.sync_playwright() as playwright:
        found = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
        path = next(filter(None, found), playwright.chromium.executable_path)
        if not Path(path).exists():
            pytest.skip("no Chromium on PATH, and none installed by Playwright")
        launched = playwright.chromium.launch(executable_path=path, args=QUIET_FLAGS)
        yield launched
        launched.close()


@pytest.fixture
def open_report(browser, tmp_path):
    """Opens a result's report. Any console error or request for another file fails the test."""
    context = browser.new_context(offline=True)
    faults, numbers = [], itertools.count()

    def opened(result, width=1200):
        path = tmp_path / f"report-{next(numbers)}.html"
        path.write_text(render_report(Frontier.of(result)), encoding="utf-8")
        local = (path.as_uri(), "data:", "blob:")
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 900})
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("request", lambda sent: sent.url.startswith(local) or faults.append(sent.url))
        page.goto(path.as_uri())
        return page

    yield opened
    context.close()
    assert faults == []
