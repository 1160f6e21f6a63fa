import json
from collections import Counter

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import surehaul
from surehaul import InputError
from tests.history.invented import SCMS_COLUMNS, market, rows_table, saved

ROWS = [
    ("A", "X", 10, 50, "2024-01-05"),
    ("A", "X", 10, 150, "2024-01-20"),
    ("A", "X", 20, 240, "2024-02-11"),
    ("A", "X", 20, 280, "2024-03-02"),
]


def estimate(rows=ROWS, *more_headings, **options):
    return surehaul.estimate(rows_table(rows, *more_headings), **{"date": "date", **options})


def test_with_dates_the_spread_is_between_periods_and_without_between_shipments():
    (monthly,) = estimate().routes
    assert (monthly.observations, monthly.shipments) == (3, 4)
    assert (monthly.mean, monthly.observed_mean, monthly.observed_sd) == (12, 12, 2)
    assert monthly.sd > 2 * (1 + 1 / 3) ** 0.5
    undated = estimate(date="-")
    assert undated.routes[0].observations == 4
    assert undated.routes[0].observed_sd > 3.5
    assert undated.correlation is None
    assert "no --date" in undated.cautions[0]
    assert "No route has two observations" in estimate(period="quarter").cautions[0]


def test_a_table_gives_back_the_parameters_that_drew_it():
    truth = market(5, 300, correlation=0.3)
    found = surehaul.estimate(truth.table(), date="date", forecast="average")
    assert [route.mean for route in found.routes] == pytest.approx(truth.mean, rel=0.04)
    assert [route.sd for route in found.routes] == pytest.approx(truth.sd, rel=0.15)
    assert found.correlation == pytest.approx(0.3, abs=0.06)
    assert found.cautions == ()


def test_each_row_left_out_has_a_place_and_a_reason(tmp_path):
    faulty = {
        "the origin is blank": ("", "X", 1, 1, "2024-01-01"),
        "the destination is blank": ("A", "", 1, 1, "2024-01-01"),
        "the quantity is not a number": ("A", "X", "see note", "also text", "2024-01-01"),
        "the quantity is 0": ("A", "X", 0, 1, "2024-01-01"),
        "the quantity is out of range": ("A", "X", 1e300, 1, "2024-01-01"),
        "the cost is blank": ("A", "X", 1, "", "2024-01-01"),
        "the cost is negative": ("A", "X", 1, -5, "2024-01-01"),
        "the cost is not a number": ("A", "X", 1, "5%", "2024-01-01"),
        "the date is blank": ("A", "X", 1, 1, ""),
        "the date cannot be read": ("Ghost", "X", 1, 1, "soon"),
        "it is a total": ("Total", "", 60, 720, ""),
    }
    path = saved(tmp_path / "h.csv", rows_table([*ROWS, *faulty.values()]))
    found = surehaul.estimate(path, date="date")
    assert [row.reason for row in found.left_out] == list(faulty)
    assert found.left_out[2].place.endswith("row 8 (cell C8)")
    assert found.left_out[2].cell == "see note"
    assert found.routes == estimate().routes
    assert (found.to_dict()["rows"], found.rows_used) == (15, 4)


def test_spellings_of_one_site_are_merged_under_the_commonest():
    found = estimate([("a ", "x", *ROWS[0][2:]), *ROWS[1:]])
    assert found.routes == estimate().routes
    assert 'Took "a" as "A".' in found.notes


def test_a_dated_shipment_to_a_company_called_total_is_kept():
    assert estimate([("A", "Total", *row[2:]) for row in ROWS]).rows_used == 4


def test_a_rate_column_and_numbered_periods():
    table = {
        "from": ["A"] * 3,
        "to": ["X"] * 3,
        "qty": [20] * 3,
        "$/kg": [10, 12, 14],
        "t": [1, 2, 3],
    }
    assert surehaul.estimate(table, rate="$/kg", date="t").routes[0][:4] == estimate().routes[0][:4]


@pytest.mark.parametrize("library", [pd.DataFrame, pl.DataFrame, pa.table])
def test_frames_give_the_same_as_a_file(library, tmp_path):
    table = market(0, 6).table()
    expected = surehaul.estimate(saved(tmp_path / "h.csv", table), date="date")
    assert surehaul.estimate(library(table), date="date").routes == expected.routes


def test_timestamps_missing_values_and_row_order(tmp_path):
    frame = pd.DataFrame(market(0, 6).table())
    frame["date"] = pd.to_datetime(frame["date"])
    expected = surehaul.estimate(frame[1:], date="date").routes
    frame.loc[0, "date"] = pd.NaT
    frame = frame.sample(frac=1, random_state=0)
    frame.to_excel(tmp_path / "h.xlsx", index=False)
    for source in (frame, tmp_path / "h.xlsx"):
        found = surehaul.estimate(source, date="date")
        assert found.routes == expected
        assert [row.reason for row in found.left_out] == ["the date is blank"]


@pytest.mark.parametrize(
    ("option", "good", "bad"),
    [
        ({"due_date": "record"}, "2024-01-05", "2024-01-04"),
        ({"on_time": "record"}, "Yes", "no"),
        ({"on_time": "record"}, True, False),
        ({"on_time": "record"}, 1.0, 0.0),
        ({"rating": "record", "preference_scale": 5}, 5, 0),
        ({"rating": "record"}, "100%", "0%"),
    ],
)
def test_preferences(option, good, bad):
    records = {"A": [good] * 180 + [bad] * 20, "B": [good, bad] * 100, "C": [bad], "D": [""]}
    rows = [(site, "X", 1, 1, "2024-01-05", cell) for site in records for cell in records[site]]
    a, b, once_late, unknown = (r.preference for r in estimate(rows, "record", **option).routes)
    assert (a, b) == pytest.approx((0.9, 0.5), abs=0.011)
    assert 0.3 < once_late < unknown < a


def test_a_route_that_is_always_late_stays_open():
    assert estimate([(*row, "no") for row in ROWS], "ok", on_time="ok").routes[0].preference == 0.01


def test_window_and_min_periods_say_what_they_drop():
    found = estimate([*ROWS, ("B", "X", 5, 5, "2024-03-09")], window=2, min_periods=2)
    assert [(route.origin, route.observed_mean) for route in found.routes] == [("A", 13)]
    assert "not counted: 2." in found.notes[0]
    assert "with 1 of the usable rows" in found.notes[1]


def test_drift_and_economies_of_scale_are_pointed_out():
    drifting, scaling = market(0, 60), market(0, 60)
    drifting.rate *= 1 + drifting.period / 50
    scaling.rate *= 100 / scaling.quantity
    for truth, words in ((drifting, "drift"), (scaling, "fall as quantities rise")):
        (caution,) = surehaul.estimate(truth.table(), date="date").cautions
        assert words in caution


def test_the_problem_has_an_average_periods_volumes():
    problem = estimate([*ROWS, ("A", "Y", 4, 5, "2024-03-09")]).problem(headroom=1.5)
    assert problem.demand.tolist() == [20, 1]
    assert problem.supply.tolist() == [32]


@pytest.mark.parametrize("size", [0.003, 0.37, 1, 1e6])
def test_the_problem_always_has_a_plan(size):
    truth = market(1, 30, present=0.05)
    truth.quantity = np.full(len(truth.route), size)
    problem = surehaul.estimate(truth.table(), date="date").problem(headroom=1)
    assert (surehaul.solve(problem).to_matrix().sum(axis=0) >= problem.demand - 1e-9).all()


@pytest.mark.parametrize("library", ["pandas", "polars", "pyarrow"])
def test_the_frame_is_a_routes_table(library):
    found = estimate([*ROWS, ("B", "X", 5, 5, "2024-03-09")])
    supply, demand = {"origin": ["A", "B"], "supply": [5, 5]}, {"destination": ["X"], "demand": [5]}
    problem = surehaul.Problem.from_tables(found.to_frame(library), supply, demand)
    assert problem.sd.tolist() == [route.sd for route in found.routes]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"quantity": "kg"}, 'no quantity column "kg".*--quantity COLUMN'),
        ({"quantity": "origin", "origin": "quantity"}, "no row.*quantity is not a number"),
        ({"date": "note"}, "no row.*date cannot be read"),
        ({"period": "fortnight"}, "period must be one of"),
        ({"date": "-", "period": "week"}, "--period needs --date"),
        ({"date": "-", "window": 3}, "--window needs --date"),
        ({"date_order": "dym"}, "date order must be"),
        ({"rate": "stars", "total_cost": "total_cost"}, "only one of"),
        ({"rating": "stars", "on_time": "note"}, "only one of"),
        ({"rating": "stars"}, "row 1.*over 1.*--preference-scale"),
        ({"rating": "stars", "preference_scale": 3}, "over the --preference-scale of 3"),
        ({"rating": "note"}, "no usable row has a value"),
        ({"on_time": "note"}, '"maybe" is not yes or no'),
        ({"min_periods": 9}, "leaves no route.*is 3"),
        ({"window": 2.5}, "whole number"),
        ({"origin": 3}, "must name a column"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(InputError, match=message):
        estimate([(*row, 4, "maybe") for row in ROWS], "stars", "note", **options)


def test_the_real_history_agrees_with_the_network_derived_from_it(shared):
    found = surehaul.estimate(
        shared / "data/scms-history.csv", **SCMS_COLUMNS, period="quarter", min_periods=4
    )
    assert found.rows_used == 6174
    assert sum(Counter(row.reason for row in found.left_out).values()) == 10_324 - 6174
    assert "far from normal" in found.cautions[0]
    expected = pd.read_csv(shared / "data/scms/routes.csv").set_index(["origin", "destination"])
    means = {(route.origin, route.destination): route.observed_mean for route in found.routes}
    assert means == pytest.approx(expected["mean"].to_dict(), abs=0.00501)
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["periods"] == 38


def test_the_histories_that_the_first_release_misread(shared):
    def read(name, **options):
        columns = {"quantity": "Pallets", "total_cost": "Invoice", "date": "Delivered"}
        path = shared / f"data/faults/history-{name}.csv"
        return surehaul.estimate(path, **columns, **options).to_dict()

    found = read("ctime")
    assert (found["periods"], found["first_period"]) == (8, "2024-01")
    assert read("week-numbers")["first_period"] == "2024-01"
    assert read("week-numbers", period="week")["first_period"] == "2024-W04"
    for name, message in (("no-year", "ambiguous"), ("two-currencies", "another currency")):
        with pytest.raises(InputError, match=message):
            read(name)
