"""The four steps, in headless Chromium against the real command."""

import json

import openpyxl
import pytest

import surehaul
from benchmarks.families import instance
from surehaul.base.text import money_text
from surehaul.writing.examples import example_problem
from tests.app.serving import invented_history, tables
from tests.cli.running import PATIENCE, invoke
from tests.report.conftest import browser  # noqa: F401 (a fixture)

MARKUP = '<img src=x onerror="document.title=1">%{x}'


@pytest.fixture(scope="module")
def tab(browser, running):  # noqa: F811
    """One page, since loading it is slow. A console error or an outside request is a fault."""
    page, faults = browser.new_page(), []
    page.set_default_timeout(1000 * PATIENCE)
    own = (running.address, "data:", "blob:")
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    page.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))
    page.goto(running.address)
    return page, faults


@pytest.fixture
def page(tab, served):
    page, faults = tab
    page.set_viewport_size({"width": 1280, "height": 900})
    go(page, "take")
    go(page, "file")
    yield page
    found, faults[:] = faults[:], []
    assert found == []


def settle(page):
    page.evaluate("new Promise(requestAnimationFrame)")
    page.wait_for_selector("main[aria-busy=false]:not(.drawing)")


def go(page, step):
    page.click(f"#app-steps [href='#{step}']")
    settle(page)


def click(page, selector):
    page.click(selector)
    settle(page)


def bring(page, files):
    page.set_input_files("#app-picker", files)
    settle(page)


def payloads(files):
    return [{"name": name, "mimeType": "", "buffer": text.encode()} for name, text in files.items()]


def enter(page, field, value):
    page.fill(field, value)
    page.press(field, "Enter")


def change(page, kind, amount=None, **names):
    for name, value in {"kind": kind, **names}.items():
        page.select_option(f"#app-change [name={name}]", value)
    if amount is not None:
        page.fill("#app-change [name=amount]", amount)
    click(page, "text=Add this change")


def download(page, name, folder):
    with page.expect_download() as started:
        page.click(f"text=Download {name}")
    assert started.value.suggested_filename == name
    started.value.save_as(folder / name)
    return folder / name


def test_the_four_steps(page, tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Plan"
    for row in [
        ["", "York", "Bath", "Supply"],
        ["Leeds", 7, 11, 40],
        ["Derby", 6, 8, 55],
        ["Demand", 25, 35],
        [],
        ["Last winter"],
        ["", "York", "Bath"],
        ["Leeds", 1, 2],
        ["Derby", 4, 3],
    ]:
        book.active.append([cell or None for cell in row])
    book.save(path := tmp_path / "my plan.xlsx")

    def library(factor):
        mean, sd = [[7, 11], [6 * factor, 8 * factor]], [[1, 2], [4 * factor, 3 * factor]]
        return surehaul.solve(surehaul.Problem.from_matrices([40, 55], [25, 35], mean, sd), 0.9)

    bring(page, path)
    page.drag_and_drop("[data-cell=A7]", "[data-cell=C9]")
    assert page.input_value("#app-range") == "A7:C9"
    page.select_option("#app-role", "sd")
    click(page, "#app-set")
    assert "Plan!A7:C9" in page.inner_text("#app-corrections")
    for cell, role in {"B2": "cost", "D3": "supply", "C4": "demand", "B8": "risk"}.items():
        assert f"app-{role}" in page.get_attribute(f"[data-cell={cell}]", "class")

    click(page, "text=See the plans")
    enter(page, "[name=confidence]", "90")
    settle(page)
    assert page.inner_text("h1") == f"Set aside {money_text(library(1).budget)}"

    go(page, "whatif")
    change(page, "rates", "25", origin="Derby")
    change(page, "site", site="Leeds")
    assert "need 60, but at most 55" in page.inner_text("#app-troubles")
    click(page, "#app-undo")
    enter(page, "#app-rename input", "Dear Derby")
    settle(page)
    page.reload()
    settle(page)
    assert page.inner_text("h1") == f"Dear Derby: set aside {money_text(library(1.25).budget)}"
    assert page.locator("#app-changes span").all_inner_texts() == [
        "Raise the rates from Derby by 25%"
    ]
    moved = (library(1).to_matrix() != library(1.25).to_matrix()).sum()
    assert page.locator("#app-differences tbody tr").count() == moved > 0

    go(page, "take")
    saved = download(page, "surehaul.toml", tmp_path)
    plans = json.loads(invoke("solve", saved, "--scenario", "Dear Derby", "--json").stdout)["plans"]
    assert plans[0]["budget"] == pytest.approx(library(1.25).budget)
    assert invoke("batch", saved, "--out", tmp_path / "all", "--workers", 1).exit_code == 0
    assert "Dear Derby" in (tmp_path / "all/summary.csv").read_text()
    cells = [
        cell
        for sheet in openpyxl.load_workbook(download(page, "plan.xlsx", tmp_path), data_only=True)
        for row in sheet.values
        for cell in row
    ]
    assert pytest.approx(library(1.25).budget) in cells
    report = download(page, "report.html", tmp_path).read_text(encoding="utf-8")
    assert f"Set aside {money_text(library(1.25).budget)}" in report


def test_a_chosen_plan_of_the_hub_example_outlasts_a_change_on_a_narrow_screen(page):
    frontier = surehaul.frontier(example_problem(hubs=True))
    page.set_viewport_size({"width": 380, "height": 800})
    click(page, "#app-welcome [data-example=hubs]")
    go(page, "decide")
    page.click("#next")
    page.wait_for_selector("text=Plan 2 of")
    assert page.inner_text(".tiles [data-text=budget]") == money_text(frontier[1].budget)
    page.locator("#saving").scroll_into_view_if_needed()
    page.wait_for_selector("#confidences >> text=Planning again")

    go(page, "whatif")
    change(page, "rates", "10", mode="rail")
    assert money_text(frontier[1].budget) in page.inner_text("#app-figures")
    assert page.locator("#app-chart .legendtext").all_text_contents() == ["As read", "Scenario 1"]
    for step in ("file", "decide", "whatif", "take"):
        go(page, step)
        assert page.evaluate("document.documentElement.scrollWidth") == 380


def test_a_bad_cell_is_marked_and_names_stay_text(page):
    quoted = '"{}"'.format(MARKUP.replace('"', '""'))
    files = {name: text.replace("Leeds", quoted) for name, text in tables(rate="seven").items()}
    bring(page, payloads(files))
    assert page.inner_text("td.app-bad[data-cell=C2]") == "seven"
    assert "seven" in page.inner_text("#app-verdict")
    page.focus(".app-view")
    for key in ("ArrowLeft", "Shift+ArrowLeft", "Shift+ArrowDown"):
        page.keyboard.press(key)
    assert page.input_value("#app-range") == "A2:B3"
    assert page.inner_text("[data-cell=A2]") == MARKUP

    bring(page, payloads({name: text.replace("seven", "7") for name, text in files.items()}))
    go(page, "whatif")
    change(page, "supply", "-50", site=MARKUP)
    enter(page, "#app-rename input", MARKUP)
    for step, place in (("decide", "#shipments"), ("whatif", "#app-differences"), ("whatif", "h1")):
        go(page, step)
        assert MARKUP in page.inner_text(place)
        assert page.locator("img").count() == 0


def test_a_history_shows_its_record_once_its_cost_column_is_named(page):
    bring(page, payloads({"bills.csv": invented_history().replace("rate", "cost")}))
    page.click(".app-window th >> text=/^D$/")
    page.select_option("#app-role", "rate")
    click(page, "#app-set")
    assert page.input_value("#app-history [name=rate]") == "cost"
    marks = page.locator(".app-marks i").count()
    assert f"of the last {marks} months" in page.inner_text("#app-record")


def test_a_long_solve_shows_progress_and_is_replaced_or_cancelled(page, tmp_path):
    problem = surehaul.Problem.from_matrices(**instance("distinct", 30, 100))
    surehaul.write(problem, path := tmp_path / "long.json")
    # Every level of satisfaction, each with hundreds of plans, would take hours.
    (saved := tmp_path / "surehaul.toml").write_text(
        'format = 1\n[solving]\nsatisfaction_levels = "all"\n[reading]\nallow_shortage = 0.5\n'
    )
    bring(page, [path, saved])
    page.click("text=See the plans")
    page.wait_for_selector("#app-working >> text=plans so far")
    enter(page, "[name=allow_shortage]", "")
    settle(page)
    assert money_text(surehaul.solve(problem).budget) in page.inner_text("h1")

    page.click("#app-undo")
    page.wait_for_selector("#app-working >> text=/: [1-9].* plans so far/")
    click(page, "#app-cancel")
    assert "You cancelled the search" in page.inner_text("#app-fault")
    assert page.locator("#plan-list tbody tr").count() > 0
    go(page, "take")
    report = download(page, "report.html", tmp_path).read_text(encoding="utf-8")
    assert "Incomplete: stopped by the app" in report
