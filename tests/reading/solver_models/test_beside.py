"""What stands beside a model, what overrides it, and what is told about it."""

import json

import pytest

from surehaul import read, solve
from surehaul.reading.formats.loading import Loader
from surehaul.reading.solver_models.finding import solver_model
from surehaul.reading.tables.vocabulary import vocabularies
from tests.reading.inputs import contents, notes, refusal
from tests.reading.solver_models import test_textbooks as textbooks
from tests.reading.solver_models.books import DEMANDS, SUPPLIES, lanes, tableau
from tests.reading.solver_models.test_textbooks import MILLS, SHOPS

SDS = [["sd", *SHOPS[::-1]], *([mill, at, 2, 3, 4] for at, mill in enumerate(MILLS))]
RATINGS = [["Preference", *SHOPS], *([mill, 1, 0.5, 1, 1] for mill in MILLS)]


def modelled(book):
    return book.minimise("B14", "B7:E9", SUPPLIES, DEMANDS)


def test_matrices_of_sds_and_preferences(tmp_path):
    book = modelled(tableau(A17=SDS)).put("preference", A1=RATINGS)
    problem = read(book.save(tmp_path / "a.xlsx"))
    assert problem.sd.tolist() == [4, 3, 2, 0, 4, 3, 2, 1, 4, 3, 2, 2]
    assert problem.preference.tolist() == [1, 0.5, 1, 1] * 3


def test_columns_of_the_models_own_lists(tmp_path):
    book = textbooks.net_flows()[0].put(A3=[["Std dev"], *([at] for at in range(8))])
    book.put(M3=[["Lat", "Lon"], *([50 + at, at] for at in range(6))])
    problem = read(book.save(tmp_path / "a.xlsx"))
    assert problem.sd.tolist() == list(range(8))
    assert problem.origin_coordinates[1].tolist() == [51, 1]
    assert not read(tmp_path / "a.xlsx", columns={"sd": "-"}).sd.any()


def test_cv_leaves_the_costs_at_sites_certain(tmp_path):
    book = textbooks.production_as_changing_cells()[0]
    problem = read(book.save(tmp_path / "a.xlsx"), cv=0.5)
    assert (2 * problem.sd).tolist() == list(textbooks.TABLEAU.values())
    assert (problem.supply_cost.tolist(), problem.supply.tolist()) == ([1, 1, 1], [60, 50, 40])


def test_a_dummy_needs_no_sd_or_preference(tmp_path):
    book = tableau(demand=(90, 90, 90, 90), A17=SDS, G17=RATINGS)
    book.minimise("B14", "B7:E9", "F7:F9 = H7:H9", "B10:E10 <= B12:E12")
    problem = read(book.save(tmp_path / "a.xlsx"))
    assert '210 go from a dummy site, "Unmet demand", at no cost' in notes(problem)
    assert (problem.sd[12:].tolist(), problem.preference[12:].tolist()) == ([0] * 4, [1] * 4)
    assert solve(problem, confidence=0.5).budget == 60 * 6 + 50 * 7 + 40 * 4


@pytest.mark.parametrize("blocks", [{}, {"A17": SDS}, {"C2": "-", "B2": 1 / 3}])
def test_a_plain_tableau_reads_as_it_does_without_its_model(tmp_path, blocks):
    book = tableau(**blocks, F7=[[0]] * 3, B10=[[0] * 4], B14=0)
    without = read(book.save(tmp_path / "a.xlsx"))
    problem = read(modelled(tableau(**blocks)).save(tmp_path / "b.xlsx"))
    assert "Solver model" in notes(problem)
    assert contents(problem) == contents(without)
    assert list(lanes(problem)) == list(lanes(without))


def test_pointing_overrides_the_model(tmp_path):
    book = tableau(J1="=2*B7+C8").minimise("B14", "B7:E9", SUPPLIES, DEMANDS, "J1 <= 9")
    path = book.save(tmp_path / "a.xlsx")
    assert "point at them with --routes" in refusal(path)
    book.put(J3=[["Mill", "Supply"], *([mill, 99] for mill in MILLS)])
    book.put(J9=[["Shop", "Demand"], *([shop, 1] for shop in SHOPS)]).save(path)
    problem = read(path, routes="Plan!A1:E4", supply="Plan!J3:K6", demand="Plan!J9:K13")
    assert solve(problem).budget == 8 + 6 + 4 + 5


def test_costs_in_two_currencies_are_still_refused(tmp_path):
    book = modelled(tableau())
    book.sheet["B2"].number_format, book.sheet["C3"].number_format = '"$"0', '0"€"'
    assert '(cell C3): "€12" is in another currency' in refusal(book.save(tmp_path / "a.xlsx"))


def test_the_ranges_that_were_read(tmp_path):
    path = textbooks.binary_cells_and_linking_rows()[0].save(tmp_path / "a.xlsx")
    model = solver_model(Loader().open(path), None, vocabularies({}), [])
    assert {role: [found[1:] for found in ranges] for role, ranges in model.ranges.items()} == {
        "shipments": [((6, 1), (8, 4))],
        "mean": [((1, 1), (3, 4))],
        "supply": [((6, 7), (8, 7))],
        "demand": [((11, 1), (11, 4))],
        "fixed_cost": [((6, 9), (8, 9))],
        "open": [((6, 10), (8, 10))],
        "constraints": [((6, 11), (8, 11)), ((9, 1), (9, 4))],
        "workings": [((6, 5), (8, 5))],
        "objective": [((13, 1), (13, 1))],
    }


def test_the_shared_models(shared):
    folder = shared / "data" / "inputs"
    entries = json.loads((folder / "expected.json").read_text())
    models = {name: entry for name, entry in entries.items() if name.startswith("solver-")}
    assert models
    for name, entry in models.items():
        if entry["must"] == "refuse":
            assert entry["says"] in refusal(folder / name)
        else:
            assert solve(read(folder / name)).budget == pytest.approx(entry["budget"]), name


def test_a_site_that_no_constraint_sees_is_cautioned(tmp_path):
    book = textbooks.net_flows()[0].put(B5="Ardne")
    assert "Check Ardne, which no constraint is about" in notes(
        read(book.save(tmp_path / "a.xlsx"))
    )
