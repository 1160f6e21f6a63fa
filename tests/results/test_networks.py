"""Hubs, modes, open sites, tidying and a history's record, in each output but the report."""

import csv
import io
from dataclasses import replace

import openpyxl
import pytest

import surehaul
from benchmarks.shapes import direct
from surehaul import Problem
from surehaul.cli.planning.display import show_result
from surehaul.wording.standing import standing_words
from surehaul.wording.tidiness import dust_words, tidy_words
from surehaul.writing.result_csv import result_csv
from surehaul.writing.result_workbook import result_workbook
from tests.answers.networks import LEARNT, RECORD
from tests.cli.running import lines
from tests.networks import LADDER, problem, relayed

# Plan 1 goes by rail through the dock. Plan 2, which is preferred, goes by truck from the forge.
CHOICE = relayed(
    [("Mill", "=Dock", 1), ("=Dock", "Town", 2), ("Forge", "Town", 9)],
    {"Mill": 20, "Forge": 20},
    {"Town": 10},
    ["=Dock"],
    modes=["rail", "truck"],
    route_mode=[0, 1, 1],
    preference=[0.5, 1, 1],
    supply_cost=[3, 4, 0],
    fixed_cost=[7, 8, 0],
    throughput=[40],
    hub_cost=[0.5],
    hub_fixed_cost=[6],
)
SPLIT = "30.00 is freight, 35.00 site costs and 13.00 fixed costs."
OPEN = "2 of 3 sites are open: Mill and =Dock. Closed: Forge."


def outputs(result, capsys):
    """All the text of the terminal, the notebook and the workbook's summary."""
    frontier = surehaul.Frontier.of(result)
    show_result(frontier, everything=False)
    summary = openpyxl.load_workbook(io.BytesIO(result_workbook(frontier)))["Summary"]
    words = " ".join(str(cell) for row in summary.values for cell in row)
    return capsys.readouterr().out, result._repr_html_(), words


def csv_rows(result):
    return list(csv.DictReader(io.StringIO(result_csv(surehaul.Frontier.of(result)).decode())))


def test_one_plan_names_its_modes_hubs_open_sites_and_costs(capsys):
    plan = surehaul.solve(CHOICE)
    terminal, notebook, _ = outputs(plan, capsys)
    assert all(sentence in text for sentence in (SPLIT, OPEN) for text in (terminal, notebook))
    assert ["Mill", "=Dock", "rail", "10", "1.00", "0.50", "10.00"] in lines(terminal)
    assert ["=Dock", "10", "40", "25.0%", "5.00"] in lines(terminal)
    assert list(plan.to_frame()["mode"]) == ["rail", "truck"]


def test_a_frontier_follows_its_open_sites_and_splits_each_cost(capsys):
    frontier = surehaul.frontier(CHOICE)
    terminal, notebook, _ = outputs(frontier, capsys)
    assert f"Plan 1. Of the expected cost, {SPLIT} {OPEN}" in terminal
    assert "From plan 1, plan 2 opens Forge and closes Mill and =Dock." in terminal
    assert "<td>8.00</td><td>Forge</td>" in notebook
    due = [[30, 35, 13, "Mill; =Dock"], [90, 40, 8, "Forge"]]
    names = ["freight_cost", "site_cost", "fixed_cost", "open_sites"]
    assert frontier.to_frame()[names].to_numpy().tolist() == due
    rows = [[row[name] for name in ("mode", *names)] for row in csv_rows(frontier)[::2]]
    assert rows == [["rail", *map(str, due[0])], ["truck", *map(str, due[1])]]


def test_the_workbook_has_a_sheet_for_hubs_and_one_for_open_sites():
    book = openpyxl.load_workbook(io.BytesIO(result_workbook(surehaul.frontier(CHOICE))))
    assert list(book["Hubs"].values)[1:] == [
        (1, "=Dock", 10, 10, 10, 40, 0.25, 5),
        (2, "=Dock", 0, 0, 0, 40, 0, 0),
    ]
    assert book["Hubs"]["B2"].data_type == "s"
    assert list(book["Open sites"].values)[1:4] == [
        (1, "Mill", "origin", "open", 7, 7),
        (1, "Forge", "origin", "closed", 8, 0),
        (1, "=Dock", "hub", "open", 6, 6),
    ]
    headings, first = list(book["Summary"].values)[-3:-1]
    figures = dict(zip(headings, first, strict=True))
    assert [figures[f"{part} cost"] for part in ("Freight", "Site", "Fixed")] == [30, 35, 13]
    assert figures["Open sites"] == "Mill and =Dock"


def test_the_planners_own_choices_are_repeated(capsys):
    plan = surehaul.solve(CHOICE.replacing(keep_open=["Mill"], closed=["=Dock"], most_open=2))
    asked = "As asked: Mill is kept open; =Dock is closed; at most 2 sites may open."
    assert all(asked in text for text in outputs(plan, capsys))


def test_a_stop_by_the_work_limit_says_how_to_go_on():
    result = surehaul.frontier(CHOICE)
    stopped = replace(result, claim=replace(result.claim, stopped="work limit"))
    for each in (stopped, replace(stopped, plans=())):
        assert "give --time-limit SECONDS" in standing_words(each)


def test_a_history_budget_carries_its_record_cautions_and_multiplier(capsys):
    learnt = problem(LADDER).replacing(learnt=replace(LEARNT, priced=0.4))
    plan = surehaul.solve(learnt)
    for result in (plan, surehaul.frontier(learnt)):
        for text in outputs(result, capsys):
            assert RECORD in text
            assert "Only 40% of past plans" in text
    assert float(csv_rows(plan)[0]["multiplier"]) == LEARNT.multiplier(0.95)
    within = surehaul.solve(learnt, budget=1220)
    assert all("is 80%, going by 19 past plans" in text for text in outputs(within, capsys))


@pytest.fixture(scope="module")
def dusty():
    return Problem.from_matrices(**direct("flat", 6, 12))


def test_a_tidy_plan_gives_both_counts_and_both_budgets(dusty, capsys):
    least, tidy = surehaul.solve(dusty), surehaul.solve(dusty, tidy=0.02)
    counts = f"Tidied to {len(tidy.routes)} shipments from {len(least.routes)}"
    for text in outputs(tidy, capsys):
        assert (
            f"{counts}, for a budget of {tidy.budget:,.2f} instead of {least.budget:,.2f}" in text
        )
        proven = float(text.partition("Proven to be within ")[2].partition("%")[0]) / 100
        assert tidy.budget / least.budget - 1 <= proven <= 0.02
        assert "--tidy" not in text
    row = csv_rows(tidy)[0]
    figures = [float(row[name]) for name in ("shipments", "untidy_shipments", "untidy_budget")]
    assert figures == [len(tidy.routes), len(least.routes), pytest.approx(least.budget)]
    assert "found no way" in tidy_words(surehaul.solve(problem(LADDER), tidy=0.02))


def test_only_a_dusty_plan_names_the_option(dusty, capsys):
    assert "`surehaul solve --tidy 0.5%`" in outputs(surehaul.solve(dusty), capsys)[0]
    assert "--tidy 0.5% --min-preference 0.5`" in dust_words(surehaul.frontier(dusty)[0])
    assert not dust_words(surehaul.solve(dusty, 0.5))
    assert not dust_words(surehaul.solve(dusty.replacing(minimum=[1] * 72)))
