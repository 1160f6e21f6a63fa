import openpyxl
import pytest

import surehaul
from surehaul import InputError
from tests.history.invented import saved

MONTHS = ["2024-01", "2024-02", "2024-03", "2024-03"]
PLAIN = {"from": ["A"] * 4, "to": ["X"] * 4, "Rate": [10, 12, 14, 16], "Date": MONTHS}


def estimate(without=(), options=None, **columns):
    table = {name: cells for name, cells in (PLAIN | columns).items() if name not in without}
    return surehaul.estimate(table, **options or {})


def test_rate_and_date_need_no_option_and_no_quantity():
    found = estimate()
    assert (found.routes[0].observations, found.routes[0].observed_mean) == (3, 13)
    assert found.problem().demand.tolist() == [1]
    assert any("each row counts as one unit" in note for note in found.notes)


def test_a_total_cost_outranks_a_rate_that_nobody_named():
    columns = {"qty": [2] * 4, "total cost": [8] * 4}
    assert estimate(**columns).routes[0].mean == 4
    assert estimate(options={"rate": "Rate"}, **columns).routes[0].observed_mean == 13


def test_a_missing_cost_names_both_options():
    with pytest.raises(InputError, match=r"no rate column.*--rate COLUMN.*--total-cost COLUMN"):
        estimate(without=["Rate"], Cost=[1] * 4)


def test_a_rate_for_each_mile_is_not_taken_for_the_routes():
    with pytest.raises(InputError, match="not the cost of a whole route"):
        estimate(["Rate"], **{"Rate Per Mile": [2] * 4})


@pytest.mark.parametrize("date", ["soon", "01/02/2024"])
def test_dates_that_nobody_named_can_be_ignored(date):
    with pytest.raises(InputError, match=r"row 1.*--date -$"):
        estimate(Date=[date] * 4)
    assert estimate(options={"date": "-"}, Date=[date] * 4).routes[0].observations == 4


def test_dates_of_one_month_that_nobody_named_leave_the_spread_between_shipments():
    assert estimate(Date=["2024-01-05"] * 4).routes == estimate(without=["Date"]).routes


@pytest.mark.parametrize("join", [" -> ", "→", " > ", " to ", " - ", " | ", "/", " => "])
def test_one_lane_column_gives_both_ends(join):
    found = estimate(["from", "to"], Lane=[f"Stoke-on-Trent{join}Ely"] * 3 + ["Ely"])
    assert found.routes[0][:2] == ("Stoke-on-Trent", "Ely")
    assert [row[1:] for row in found.left_out] == [("the lane does not name two ends", "Ely")]


def test_a_cost_of_0_is_left_out_unless_asked_for():
    found = estimate(Rate=[10, 0, 14, 18])
    assert found.routes[0].observed_mean == 14
    assert [row.reason for row in found.left_out] == ["the rate is 0"]
    assert any("--keep-free" in note for note in found.notes)
    kept = estimate(options={"keep_free": True}, Rate=[10, 0, 14, 18])
    assert kept.routes[0].observed_mean == 10.5


@pytest.mark.parametrize("heading", ["Mode", "carrier", "Service"])
def test_each_mode_is_a_route(heading):
    columns = {heading: ["Truck", "rail", "truck", "rail"]}
    found = estimate(**columns)
    assert found.modes == ("rail", "Truck")
    assert [route.observed_mean for route in found.routes] == [14, 12]
    assert found.to_frame()["mode"].tolist() == ["rail", "Truck"]
    assert found.problem().route_name(1) == "A → X by Truck"
    demand = {"destination": ["X"], "demand": [3]}
    assert estimate(options={"demand": demand}, **columns).problem().modes == ("rail", "Truck")
    assert estimate(options={"mode": "-"}, **columns).routes == estimate().routes


def test_another_column_like_a_mode_is_pointed_out():
    columns = {"Shipment Mode": ["Air", "Sea"] * 2}
    assert any("name it with --mode" in note for note in estimate(**columns).notes)
    assert estimate(options={"mode": "Shipment Mode"}, **columns).modes == ("Air", "Sea")


@pytest.mark.parametrize("heading", ["Currency", "Invoice currency", "Währung", "Paid in"])
def test_two_currencies_are_refused(heading):
    with pytest.raises(InputError, match=r'row 3.*"SEK" is another currency than "EUR"'):
        estimate(**{heading: ["EUR", "", "SEK", "SEK"]})
    assert estimate(**{heading: ["EUR", "€", "", "eur"]}).routes == estimate().routes


def test_costs_whose_heading_names_a_currency_are_converted_already():
    columns = {"Rate (EUR)": PLAIN["Rate"], "Currency": ["EUR", "SEK"] * 2}
    assert estimate(["Rate"], **columns).routes == estimate().routes


def test_two_currencies_as_number_formats_or_signs_are_refused(tmp_path):
    book = openpyxl.Workbook()
    for row in [list(PLAIN), *zip(*PLAIN.values(), strict=True)]:
        book.active.append(row)
    for row, sign in enumerate("€€££", 2):
        book.active.cell(row, 3).number_format = f'"{sign}"#,##0.00'
    book.save(tmp_path / "h.xlsx")
    signs = saved(tmp_path / "h.csv", PLAIN | {"Rate": ["€1", "€2", "£3", "£4"]})
    for path in (tmp_path / "h.xlsx", signs):
        with pytest.raises(InputError, match=r"cell C4.*another currency"):
            surehaul.estimate(path)


def test_thin_destinations_add_up_to_a_usual_period():
    table = {
        "origin": ["A", "B", "C"] * 20,
        "destination": [f"D{at}" for at in range(60)],
        "rate": [5] * 60,
        "date": [1 + at // 6 for at in range(60)],
    }
    problem = surehaul.estimate(table).problem(headroom=1)
    assert (problem.demand.sum(), len(problem.demand)) == (6, 60)
    assert surehaul.solve(problem).quantities.sum() == 6
