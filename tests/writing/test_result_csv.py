import csv
import io

import pytest

import surehaul
from surehaul.writing.result_csv import result_csv
from tests.networks import LADDER, LADDER_BUDGETS, SHORT, named, problem, stopped


def table(result, *columns):
    text = result_csv(surehaul.Frontier.of(result)).decode("utf-8-sig")
    return [tuple(row[name] for name in columns) for row in csv.DictReader(io.StringIO(text))]


def test_each_shipment_carries_its_plan_and_the_settings():
    result = surehaul.frontier(problem(LADDER))
    assert table(result, "plan", "origin", "destination", "quantity", "preference") == [
        ("1", "Cheap", "Town", "10", "0.25"),
        ("2", "Middling", "Town", "10", "0.5"),
        ("3", "Dear", "Town", "10", "1"),
    ]
    budgets = [float(budget) for (budget,) in table(result, "budget")]
    assert budgets == pytest.approx(LADDER_BUDGETS, rel=1e-14)
    other = surehaul.solve(problem(LADDER), 0.9, risk="any", correlation=0.2)
    settings = table(other, "confidence", "risk", "correlation", "complete")
    assert settings == [("0.9", "any", "0.2", "true")]


def test_who_is_short_shows_even_if_it_gets_nothing():
    columns = "origin", "destination", "quantity", "origin_stretched_by", "destination_short_by"
    assert table(surehaul.solve(problem(SHORT)), *columns) == [
        ("Mill", "Lyon", "8", "1", "2"),
        ("Mill", "Turin", "3", "1", "3"),
    ]
    assert table(surehaul.solve(problem(SHORT), min_satisfaction=0), *columns) == [
        ("Mill", "Lyon", "6", "0", "4"),
        ("", "Turin", "0", "0", "6"),
    ]


def test_results_without_shipments_still_say_what_they_are():
    columns = "plan", "status", "complete"
    assert table(surehaul.solve(problem(LADDER, demand=[0])), *columns) == [
        ("1", "optimal", "true")
    ]
    nothing_yet = stopped(surehaul.frontier(problem(LADDER)), 0)
    assert table(nothing_yet, *columns) == [("", "no plan yet", "false")]


def test_names_stay_text():
    assert table(surehaul.solve(named(["=1+1"])), "origin", "destination") == [("'=1+1", "'=1+1")]
