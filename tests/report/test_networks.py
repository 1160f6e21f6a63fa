"""The report on hubs, modes, histories and tidy plans, in a real browser."""

import csv

import numpy as np
import pytest

import surehaul
from benchmarks.shapes import as_columns, direct, relayed
from surehaul import Problem, answers
from surehaul.wording.chances import chance_text
from surehaul.writing.examples import example_problem
from tests import networks
from tests.answers.networks import LEARNT, RECORD
from tests.report.reading import all_cells, cells, chart, number


def trace(page, name):
    page.select_option("#traced", label=name)
    return {row[0]: number(row[1]) for row in all_cells(page, "legs")}


def test_hubs_and_modes_are_shown_with_the_worth_of_throughput(open_report):
    frontier = surehaul.frontier(example_problem(hubs=True))
    plan, page = frontier[0], open_report(frontier, width=360)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    worth = {row.site: row.change for row in answers.site_worth(plan) if row.role == "hub"}
    assert min(worth.values()) < 0
    assert {row[0]: (row[1], number(row[-1])) for row in cells(page, "hubs")} == {
        use.hub: (f"{use.passed:,g} of {use.throughput:,g}", round(worth[use.hub], 2))
        for use in plan.hub_use
    }
    sites = [row[0] for table in ("origins", "destinations") for row in all_cells(page, table)]
    assert sorted(sites) == sorted(use.site for use in plan.site_use)
    assert f"{plan.costs.site:,.2f} site costs" in page.inner_text("[data-text=costs]")
    assert {row[0] for row in all_cells(page, "changes")} == {
        f"{row.origin} → {row.destination} by {row.mode}" for row in answers.changes(*frontier[:2])
    }

    page.fill("#search", "RAIL")
    assert [row[2] for row in cells(page, "shipments")] == ["rail"] * plan.modes.count("rail")
    with page.expect_download() as download:
        page.click("#download")
    with download.value.path().open(newline="") as file:
        found = surehaul.evaluate(frontier.problem, list(csv.DictReader(file)), draws=100)
    assert (found.feasible, found.budget) == (True, pytest.approx(plan.budget))


def test_a_mesh_is_drawn_whole_in_tiers_and_traced_as_linear_algebra_has_it(open_report):
    problem = Problem(**as_columns(relayed("mesh", 4, 12, 60)))
    hubs = problem.hub_origin, problem.hub_destination
    between = np.isin(problem.route_origin, hubs[0]) & np.isin(problem.route_destination, hubs[1])
    cheap = np.where(between, 0.1, problem.mean)  # so that goods pass several hubs
    plan = surehaul.solve(problem.replacing(mean=cheap, sd=cheap / 5, hub_cost=None))
    page = open_report(plan)
    labels, links = chart(page, "flow", "data[0].node.label"), chart(page, "flow", "data[0].link")
    assert "48 other destinations" in labels
    assert sum(links["value"]) == plan.quantities.sum()

    sites = list(dict.fromkeys(plan.problem.origins + plan.problem.destinations))
    onward = np.zeros((len(sites), len(sites)))
    for origin, destination, quantity in plan.shipments:
        onward[sites.index(origin), sites.index(destination)] += quantity
    onward /= np.maximum(onward.sum(axis=1, keepdims=True), 1)
    reaches = np.linalg.inv(np.eye(len(sites)) - onward)
    depths = []
    for customer in ("C1", "C2", "C3", "C4", "C5", "C6"):
        due = {
            f"{row.origin} → {row.destination} by {mode}": row.quantity * share
            for row, mode in zip(plan.shipments, plan.modes, strict=True)
            if (share := reaches[sites.index(row.destination), sites.index(customer)]) > 1e-12
        }
        assert trace(page, customer) == pytest.approx(due, abs=0.0051)
        depths += [leg for leg in due if leg.count("H") == 2]
    assert depths


def test_a_trace_leaves_out_a_forced_circle_and_counts_a_hubs_own_stock(open_report):
    legs = [("Mill", "A", 1), ("A", "<b>", 2), ("<b>", "A", 4), ("<b>", "Town", 8)]
    problem = networks.relayed(
        legs, {"Mill": 9, "A": 4}, {"Town": 10, "<b>": 2}, ["A", "<b>"], minimum=[0, 0, 500, 0]
    )
    page = open_report(surehaul.solve(problem))
    assert sorted(chart(page, "flow", "data[0].link.value")) == [8, 10, 500, 512]
    assert trace(page, "Town") == {"Mill → A": 6.67, "A → <b>": 10, "<b> → Town": 10}
    summary = page.inner_text("#trace-summary")
    assert "Town gets 10: 6.67 from Mill and 3.33 from A. Each unit costs 10.67" in summary
    assert trace(page, "<b>") == {"Mill → A": 1.33, "A → <b>": 2}
    assert page.locator("b").count() == 0


def test_a_history_gives_the_record_the_chances_and_the_bars(open_report):
    plan = surehaul.solve(networks.problem(networks.LADDER).replacing(learnt=LEARNT), 0.99)
    page = open_report(plan)
    assert RECORD.replace("3 of", "4 of") in page.inner_text("#decision")
    assert "Too few periods to confirm 99%" in page.inner_text(".caution")
    assert cells(page, "confidences")[1] == ["80%", "1,220.00", "1,220.00", "2 of 4"]
    bars = chart(page, "cost", "data[0].hovertext")
    assert sum(int(bar.split()[0]) for bar in bars) == len(LEARNT.scores)
    for money in (0, 850, 1003, 1117, 1290, 1400, 1700, 9000):
        page.fill("#money", str(money))
        chance = chance_text(plan.chance_within(money), plan)
        assert f"is {chance}." in page.inner_text("#money-answer")


def test_a_figure_too_long_for_a_phones_chart_is_left_to_the_tiles(open_report):
    plan = surehaul.solve(Problem.from_matrices([9], [9], [[2e10]], [[1e9]]))
    page = open_report(plan, width=360)
    assert chart(page, "cost", "layout.annotations[0].text") == "Expected"
    page.set_viewport_size({"width": 1200, "height": 900})
    page.wait_for_selector("#cost-chart :text('180,000,000,000.00')")


def test_a_dusty_plan_names_the_option_that_tidies_it(open_report):
    problem = Problem.from_matrices(**direct("flat", 6, 12))
    plan = surehaul.solve(problem)
    page = open_report(plan)
    assert f"has {len(plan.routes)} shipments between 18 sites" in page.inner_text("#dust")
    assert page.inner_text("#dust code") == "surehaul solve --tidy 0.5%"

    tidy = surehaul.solve(problem, tidy=0.02)
    page = open_report(tidy)
    assert f"{len(tidy.routes)} shipments from {len(plan.routes)}" in page.inner_text("#decision")
    assert f"{tidy.budget:,.2f} instead of {plan.budget:,.2f}" in page.inner_text(
        "[data-text=tidy]"
    )
    assert page.inner_text("[data-text=proof]").startswith("Proven to be within")
    assert page.is_hidden("#dust")


def test_closed_sites_are_marked_and_followed_along_the_frontier(open_report):
    problem = example_problem(hubs=True).replacing(hub_fixed_cost=[9000, 6000, 8000, 5000, 7000])
    frontier = surehaul.frontier(problem)
    page = open_report(frontier, width=360)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    first = frontier[0]
    shut = [hub for hub in problem.hubs if hub not in first.open_sites]
    assert [text.split("<br>") for text in chart(page, "flow", "data.at(-1).hovertext")] == [
        [hub, "Closed"] for hub in shut
    ]
    assert {f"{hub} closed" for hub in shut} < {row[0] for row in cells(page, "hubs")}
    assert {row[0]: (row[1], number(row[3])) for row in cells(page, "open-sites")} == {
        row.site: ("open" if row.open else "closed", round(row.change, 2))
        for row in answers.site_switches(first)
    }

    runs = page.locator("#sites-along th button")
    starts = [int(text.split("–")[0]) - 1 for text in runs.all_text_contents()]
    sites = [plan.open_sites for plan in frontier]
    assert starts == [at for at in range(len(sites)) if not at or sites[at] != sites[at - 1]]
    assert len(cells(page, "sites-along")) == len(
        set().union(*sites) - set(sites[0]).intersection(*sites)
    )
    for site, *marks in cells(page, "sites-along"):
        assert [mark == "●" for mark in marks] == [site in sites[start] for start in starts]
    runs.last.click()
    assert page.inner_text("#open-count") == f"{len(sites[-1])} of 5"


def test_a_name_cannot_turn_round_the_words_after_it(open_report):
    legs = [("Mill", "Do\u202eck", 1), ("Do\u202eck", "Town", 1)]
    problem = networks.relayed(legs, {"Mill": 5}, {"Town": 5}, ["Do\u202eck"])
    page = open_report(surehaul.solve(problem.replacing(modes=["\u2067rail"], route_mode=[0, 0])))
    assert cells(page, "shipments")[0][:3] == ["Mill", r"Do\u202eck", r"\u2067rail"]
    assert not {"\u202e", "\u2067"} & set(page.inner_text("body"))
    with page.expect_download() as download:
        page.click("#download")
    assert '"Mill","Do\u202eck","\u2067rail"' in download.value.path().read_text(encoding="utf-8")
