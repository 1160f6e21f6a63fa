"""The report, driven in a real browser. `open_report` fails on any console error or request."""

import csv
from dataclasses import replace

import numpy as np
import pytest

import surehaul
from benchmarks.families import instance
from surehaul import Problem, answers
from surehaul.reading.formats.formula_guard import unguarded
from surehaul.writing.examples import example_problem
from tests.report.reading import all_cells, cells, chart, number

AWKWARD = ["</script><b>", "%{x} &amp; $a$", "=1+1", '<a href="x">"É",<br>']


def point_at(page, shape):
    """Plotly listens on a layer above its shapes, so the mouse goes to where the shape is."""
    shape.evaluate("node => node.scrollIntoView({block: 'center'})")
    box = shape.bounding_box()
    place = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(*place, steps=2)
    return place


def assert_shows(page, plan):
    for name, value in {"budget": plan.budget, "mean": plan.mean, "sd": plan.sd}.items():
        assert page.inner_text(f"[data-text={name}]") == f"{value:,.2f}"
    assert page.inner_text("[data-text=preference]") == f"{plan.preference:g}"
    shown = {(row[0], row[1]): row[2:] for row in all_cells(page, "shipments")}
    risks = answers.risk_by_route(plan)
    assert len(shown) == len(risks)
    for row in risks:
        quantity, _, cost, share = map(number, shown[row.origin, row.destination])
        assert quantity == row.quantity
        assert cost == pytest.approx(row.mean, abs=0.0051)
        assert share == pytest.approx(100 * row.share, abs=0.051)
    assert cells(page, "risks")[0][0] == f"{risks[0].origin} → {risks[0].destination}"
    held = [f"{row.origin} → {row.destination}" for row in answers.held_back_by(plan)]
    assert [row[0] for row in all_cells(page, "held-back")] == held
    sites = {role: all_cells(page, f"{role}s") for role in ("origin", "destination")}
    for use, worth in zip(plan.site_use, answers.site_worth(plan), strict=True):
        (row,) = (row for row in sites[use.role] if row[0] == use.site)
        assert row[1] == f"{use.quantity:,g} of {use.target:,g}"
        assert (number(row[2] or "0") if len(row) == 4 else 0) == use.strain
        shown_worth = np.inf if row[-1] == "no plan" else number(row[-1])
        assert shown_worth == pytest.approx(worth.change, abs=0.0051)
    assert [row[1:] for row in cells(page, "confidences")] == [
        [f"{row.kept:,.2f}", f"{row.best.budget:,.2f}"]
        for row in answers.budget_by_confidence(plan)
    ]
    assert chart(page, "cost", "layout.shapes.map(line => line.x0)") == [plan.mean, plan.budget]


@pytest.fixture(scope="module")
def example():
    return surehaul.frontier(example_problem())


def test_choosing_a_plan_by_mouse_or_keyboard_shows_its_figures(open_report, example):
    page = open_report(example)
    assert page.inner_text("h1") == f"Set aside {example[0].budget:,.2f} for the cheapest plan"
    assert_shows(page, example[0])

    points = page.locator("#frontier-chart .point")
    for index in (3, 2):  # the second click lands on a chart that has been redrawn
        page.mouse.click(*point_at(page, points.nth(index)))
        page.wait_for_selector(f"#plan-title:text('Plan {index + 1} of')")
        assert chart(page, "frontier", "data.at(-1).y") == [example[index].budget]
    assert_shows(page, example[2])

    page.locator("#plan-list tbody tr").nth(1).locator("td").nth(2).click()
    assert page.inner_text("#plan-title") == f"Plan 2 of {len(example)}"
    page.focus("input[name=plan]:checked")
    for _ in range(3):
        page.keyboard.press("ArrowDown")
    page.press("#previous", "Enter")
    assert_shows(page, example[3])

    quantities = sorted(example[3].quantities)
    lines = "".join(chart(page, "flow", "layout.shapes.map(shape => shape.path)")).split("M")[1:]
    problem, routes = example.problem, example[3].routes
    starts = problem.origin_coordinates[problem.route_origin[routes]]
    ends = problem.destination_coordinates[problem.route_destination[routes]]
    pairs = zip(starts, ends, strict=True)
    assert sorted(lines) == sorted(f"{a[1]:.5f},{a[0]:.5f}L{b[1]:.5f},{b[0]:.5f}" for a, b in pairs)
    west, east, south, north = (
        end for axis in "xy" for end in chart(page, "flow", f"layout.{axis}axis.range")
    )
    (land,) = chart(page, "flow", "layout.images")
    assert land["x"] < west < east < land["x"] + land["sizex"]
    assert land["y"] - land["sizey"] < south < north < land["y"]
    page.click("#views [value=sankey]")
    assert sorted(chart(page, "flow", "data[0].link.value")) == quantities
    page.click("#views [value=matrix]")
    assert sorted(chart(page, "flow", "data[0].z.flat().filter(Boolean)")) == quantities

    page.select_option("#other", "0")
    assert {(row[0], number(row[1]), number(row[2])) for row in all_cells(page, "changes")} == {
        (f"{row.origin} → {row.destination}", row.before, row.after)
        for row in answers.changes(example[3], example[0])
    }


@pytest.mark.parametrize("risk", ["normal", "any"])
def test_the_money_question_is_answered_among_the_plans(open_report, risk):
    # The second plan is dearer but steadier, so with plenty of money it is the likelier.
    problem = Problem.from_matrices([1, 1], [1], [[100], [150]], [[10], [5]], [[0.5], [1]])
    frontier = surehaul.frontier(problem, risk=risk)
    page = open_report(frontier)

    def answer(money):
        page.fill("#money", str(money))
        return page.inner_text("#money-answer")

    chance = {"normal": "84.1%", "any": "at least 50%"}[risk]
    assert f"staying within 110.00 is {chance}." in answer(110)
    assert f"Among the plans here, plan 1 has the best chance, {chance}. None has" in answer(110)
    assert "every one is expected to cost more than that: 100.00" in answer(90)
    assert "budget fits is plan 1" in answer(155)
    assert "plan 2 has the best chance" in answer(210)
    page.locator("#money-answer button").first.click()
    assert page.inner_text("#plan-title") == "Plan 2 of 2"


def test_names_stay_text_in_tables_charts_tooltips_and_the_download(open_report):
    problem = Problem(
        origins=AWKWARD[:2],
        destinations=AWKWARD[2:],
        supply=[9, 9],
        demand=[5, 4],
        route_origin=[0, 1],
        route_destination=[0, 1],
        mean=[1, 2],
        sd=[1, 1],
        preference=[0.5, 1],
        origin_coordinates=[[10, 170], [-10, 170]],
        destination_coordinates=[[10, -170], [-10, -170]],
        notes=["<img src=x>"],
    )
    page = open_report(surehaul.frontier(problem))
    assert [row[:2] for row in cells(page, "shipments")] == [AWKWARD[::2], AWKWARD[1::2]]
    assert "<img src=x>" in page.inner_text("footer")
    assert page.locator("b, img, a").count() == 0

    def tooltip(shape, name):
        page.mouse.move(0, 0)
        point_at(page, shape)
        page.locator("#flow-chart .hovertext").filter(has_text=name).wait_for(timeout=10_000)

    def labels(selector):
        return sorted(page.locator(f"#flow-chart {selector}").all_text_contents())

    assert labels(".annotation-text") == sorted(AWKWARD)
    west, east = chart(page, "flow", "layout.xaxis.range")
    assert east - west < 90  # across the date line, not around the world
    for place, name in enumerate(AWKWARD):
        tooltip(page.locator("#flow-chart .point").nth(2 + place), name)
    page.click("#views [value=sankey]")
    assert labels(".node-label") == sorted(AWKWARD)
    for place in (0, 1):
        tooltip(page.locator(".sankey-link").nth(place), " → ".join(AWKWARD[place::2]))
    page.click("#views [value=matrix]")
    assert labels(":is(.xtick, .ytick) text") == sorted(AWKWARD)
    page.evaluate("Plotly.Fx.hover('flow-chart', {xval: 1, yval: 1})")
    page.locator(".hovertext").filter(has_text=" → ".join(AWKWARD[1::2])).wait_for(timeout=10_000)

    page.fill("#search", '"e" %{X}')
    assert [row[:2] for row in cells(page, "shipments")] == [AWKWARD[1::2]]
    with page.expect_download() as download:
        page.click("#download")
    with download.value.path().open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert rows[0]["destination"] == "'=1+1"
    assert [(r["origin"], unguarded(r["destination"]), r["quantity"]) for r in rows] == [
        (*AWKWARD[::2], "5"),
        (*AWKWARD[1::2], "4"),
    ]


def test_a_shortage_opens_on_the_fairest_plan_and_fits_a_phone(open_report):
    frontier = surehaul.frontier(example_problem(shortage=True))
    fairest = surehaul.solve(frontier.problem)
    page = open_report(frontier, width=360)
    assert_shows(page, fairest)
    assert page.inner_text("[data-text=satisfaction]") == f"{fairest.satisfaction:.4g}"
    assert chart(page, "frontier", "data.at(-2).marker.color") == [p.satisfaction for p in frontier]
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_one_plan_with_decimal_lots_correlation_and_cvar(open_report):
    problem = Problem.from_matrices([0.7, 2.1], [0.3, 1.1], [[30, 20], [31, 25]], [[5, 9], [4, 3]])
    plan = surehaul.solve(problem, risk="cvar", correlation=0.3)
    page = open_report(plan)
    assert_shows(page, plan)
    assert "mean cost in the worst 5%" in page.inner_text("#decision")
    assert page.locator("#choice").count() == 0


@pytest.mark.parametrize(("demand", "words"), [(0, "Nothing is shipped"), (2, "cost is certain")])
def test_plans_without_risk_or_shipments(open_report, demand, words):
    page = open_report(surehaul.frontier(Problem.from_matrices([3], [demand], [[5]])))
    assert words in page.inner_text("#decision")
    assert page.is_hidden("#cost-chart")
    assert page.is_visible("#flow-chart") == bool(demand)
    page.fill("#money", "10")
    assert "is 100%" in page.inner_text("#money-answer")
    assert "NaN" not in page.inner_text("body")


def test_a_stopped_run_says_so_and_solves_nothing_more(open_report, example, monkeypatch):
    monkeypatch.delattr("surehaul.solver.run.run")
    claim = replace(example.claim, stopped="time limit")
    page = open_report(
        replace(example, plans=(example[0], replace(example[1], gap=0.2)), claim=claim)
    )
    assert "stopped by the time limit" in page.inner_text("#stopped")
    assert "estimates" in page.inner_text("#worth-note")
    page.click("#next")
    assert "up to 20% lower" in page.inner_text("[data-text=proof]")
    assert "did not solve this plan again" in page.inner_text("#saving")

    page = open_report(replace(example, plans=(), claim=claim))
    assert page.inner_text("h1") == "No plan was found"
    assert "says nothing of whether one exists" in page.inner_text("#stopped")


def test_a_long_frontier_reaches_its_last_plan_and_prints_it(open_report, monkeypatch):
    for allowance in ("CONFIDENCE_WORK", "EXACT_WORTH_WORK", "ESTIMATED_WORTH_WORK"):
        monkeypatch.setattr(f"surehaul.report.content.{allowance}", 100_000)
    frontier = surehaul.frontier(Problem.from_matrices(**instance("distinct", 50, 200)))
    page = open_report(frontier)
    page.locator("input[name=plan]").nth(500).check()
    plan = frontier[500]
    assert page.inner_text("[data-text=budget]") == f"{plan.budget:,.2f}"
    assert sorted(chart(page, "flow", "data[0].z.flat().filter(Boolean)")) == sorted(
        plan.quantities
    )
    assert "surehaul explain --plan 501" in page.inner_text("#worth-note")

    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    assert len(cells(page, "shipments")) == len(plan.routes)
    assert page.locator("#plan-list tbody tr:visible").count() in (20, 21)
    assert page.is_visible("#plan-list tr:has(:checked)")
    assert page.is_hidden("#download")


def test_ten_thousand_shipments_are_searched_and_sorted_but_not_all_drawn(open_report):
    quantities = np.arange(1, 10_001).reshape(100, 100)
    problem = Problem.from_matrices(
        quantities.sum(1), quantities.sum(0), np.ones((100, 100)), 1, minimum=quantities
    )
    plan = surehaul.solve(problem)
    page = open_report(plan)
    assert "15 of 10,000 shown" in page.inner_text("#shipments .more")
    assert cells(page, "shipments")[0][:3] == ["O100", "D100", "10,000"]
    page.fill("#search", "o42")
    page.press("#shipments [aria-sort] button", "Enter")
    assert cells(page, "shipments")[0][:3] == ["O42", "D1", "4,101"]
    assert "100 of 10,000 shipments" in page.inner_text("#found")
