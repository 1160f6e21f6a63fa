import pytest

from surehaul import read
from tests.reading.inputs import DEMAND, ROUTES, SUPPLY, is_network, notes, refusal, save_folder


@pytest.mark.parametrize(
    "table",
    [
        {"supply": [*SUPPLY, ["Total", 9500]]},
        {"supply": [SUPPLY[0], ["TOTAL SUPPLY:", 1], *SUPPLY[1:]]},
        {"supply": [*SUPPLY, ["", 9500]]},
        {"demand": [*DEMAND, [], ["Grand total", 2870], ["All figures invented"]]},
        {"demand": [*DEMAND[:2], ["# small ones"], *DEMAND[2:]]},
        {"routes": [*ROUTES, ["Total", "", 1236.75, "", ""], ["Source: finance", " May"]]},
        {"routes": [*ROUTES[:4], ["Gießen Total", "", 1222.75, "", ""], *ROUTES[4:]]},
    ],
)
def test_totals_and_remarks_are_skipped_with_a_note(tmp_path, table):
    problem = read(save_folder(tmp_path, **table))
    assert is_network(problem)
    assert "Skipped as totals or remarks" in notes(problem)


def test_a_site_called_total_is_a_site_if_it_has_routes(tmp_path):
    routes = [*ROUTES, ["Total", "NA", 1, 0, 1]]
    problem = read(save_folder(tmp_path, routes=routes, supply=[*SUPPLY, ["Total", 70]]))
    assert (problem.origins[2], problem.supply[2], len(problem.mean)) == ("Total", 70, 6)


@pytest.mark.parametrize(
    ("table", "fault"),
    [
        ({"supply": [*SUPPLY[:2], ["Le Havre"]]}, "row 3 (cell B3): supply is missing"),
        ({"supply": [*SUPPLY, ["", 12]]}, "row 4 (cell A4): the origin is missing"),
        ({"routes": [*ROUTES, ["Le Havre"]]}, "row 7 (cell B7): the destination is missing"),
        ({"routes": [*ROUTES, ["", "", 5, 1, 1]]}, "row 7 (cell A7): the origin is missing"),
        ({"demand": [*DEMAND, ["Oslo", "tbd"]]}, 'row 5 (cell B5): demand "tbd" is not a number'),
    ],
)
def test_an_unfinished_row_is_not_a_remark(tmp_path, table, fault):
    assert fault in refusal(save_folder(tmp_path, **table))


def test_subtotals_are_known_by_their_sums(tmp_path):
    demand = [*DEMAND[:3], ["West Total", 2850], DEMAND[3], ["East Total", 20], ["Total", 2870]]
    assert is_network(read(save_folder(tmp_path, demand=demand)))
    assert read(save_folder(tmp_path, demand=[*DEMAND, ["Oslo Total", 7]])).demand[3] == 7


def test_a_last_row_with_only_a_name_that_routes_use(tmp_path):
    assert "(cell B4): demand is missing" in refusal(
        save_folder(tmp_path, demand=[*DEMAND[:3], ["na"]])
    )
