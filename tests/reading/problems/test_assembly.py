import numpy as np
import pytest

from surehaul import read
from tests.reading.inputs import (
    DEMAND,
    ROUTES,
    SUPPLY,
    changed,
    is_network,
    notes,
    refusal,
    save_folder,
    with_column,
)


@pytest.mark.parametrize(
    ("column", "value", "fault"),
    [
        (0, "", "(cell A3): the origin is missing"),
        (
            0,
            "Giesen",
            '(cell A3): the origin "Giesen" is not in the supply table. Did you mean "Gi',
        ),
        (1, "7", '(cell B3): the destination "7" is not in the demand table. Did you mean "007"?'),
        (1, "New York", "(cell A3): duplicate route, first given at"),
        (2, -1, "(cell C3): mean -1 is negative"),
        (2, "", "(cell C3): mean is missing"),
        (2, "NaN", '(cell C3): mean "NaN" is not a number'),
        (2, "1e400", "(cell C3): mean inf is too large"),
        (2, "\x1b[2J", '(cell C3): mean "\\x1b[2J" is not a number'),
        (
            3,
            "",
            "(cell D3): sd is missing or NaN: write 0 for a certain cost, or fill in with --cv",
        ),
        (3, "10%", '(cell D3): sd "10%" cannot be a percentage'),
        (4, "", "(cell E3): preference is missing"),
        (4, 4, "(cell E3): preference 4 is over 1: for ratings, give their top mark with --pref"),
    ],
)
def test_a_bad_cell_is_named_with_its_cause(tmp_path, column, value, fault):
    message = refusal(save_folder(tmp_path, routes=changed(ROUTES, 2, column, value)))
    assert message.startswith(f"{tmp_path / 'routes.csv'}, row 3 {fault}")


def test_faults_of_every_kind_and_table_come_at_once(tmp_path):
    routes = changed(changed(changed(ROUTES, 1, 0, "Oslo"), 2, 2, "ask"), 5, 3, -2)
    routes.insert(1, [])
    message = refusal(save_folder(tmp_path, routes=routes, demand=changed(DEMAND, 3, 1, -20)))
    head, *lines = message.split("\n")
    assert head == "4 faults in the input:"
    places = sorted(line.strip().removeprefix(str(tmp_path))[1:].split(":")[0] for line in lines)
    assert places == [
        "demand.csv, row 4 (cell B4)",
        "routes.csv, row 3 (cell A3)",
        "routes.csv, row 4 (cell C4)",
        "routes.csv, row 7 (cell D7)",
    ]


def test_only_the_first_faults_are_spelled_out(tmp_path):
    supply = SUPPLY + [[f"P{i}", "ask" if i % 2 else -1] for i in range(60, 0, -1)] + [["Q", 1]]
    lines = refusal(save_folder(tmp_path, supply=supply)).split("\n")
    assert (lines[0], len(lines), lines[-1]) == ("60 faults in the input:", 22, "  and 40 more")


def test_names_match_despite_case_and_spaces(tmp_path):
    routes = changed(changed(ROUTES, 1, 0, " GIESSEN "), 4, 1, "new\xa0 york\u200b")
    assert is_network(read(save_folder(tmp_path, routes=routes)))


def test_names_that_differ_only_in_case(tmp_path):
    supply = [*SUPPLY, ["LE HAVRE", 1]]
    message = refusal(save_folder(tmp_path, supply=supply))
    assert 'row 4 (cell A4): "LE HAVRE" differs only in case or spacing from "Le Havre"' in message
    problem = read(save_folder(tmp_path, supply=supply, routes=changed(ROUTES, 5, 0, "LE HAVRE")))
    assert problem.route_origin.tolist() == [0, 0, 0, 1, 2]
    assert "are separate sites" in notes(problem)
    save_folder(tmp_path, supply=supply, routes=changed(ROUTES, 5, 0, "le havre"))
    assert '(cell A6): the origin "le havre" matches both "Le Havre" and "LE' in refusal(tmp_path)


def test_absent_sds_and_preferences_are_said(tmp_path):
    problem = read(save_folder(tmp_path, routes=[row[:3] for row in ROUTES]))
    assert (problem.sd.tolist(), problem.preference.tolist()) == ([0] * 5, [1] * 5)
    assert "costs are certain" in notes(problem)
    assert "every route has preference 1" in notes(problem)
    assert read(tmp_path, cv=0.5).sd.tolist() == [603.75, 5.5, 2.125, 3, 4]


def test_cv_fills_only_the_blanks(tmp_path):
    problem = read(save_folder(tmp_path, routes=changed(ROUTES, 2, 3, "")), cv=0.5)
    assert problem.sd.tolist() == [1.25, 5.5, 0, 0.5, 1.5]
    assert "50% of the mean on 1 of 5 routes" in notes(problem)


def test_variances_and_cvs_become_sds(tmp_path):
    bare = [row[:3] for row in ROUTES]
    save_folder(tmp_path, routes=with_column(bare, "Variance", 4, 9, 0, 0.25, 1))
    assert read(tmp_path).sd.tolist() == [2, 3, 0, 0.5, 1]
    save_folder(tmp_path, routes=with_column(bare, "cv", 0, "50%", 0, 0.25, 1))
    assert read(tmp_path).sd.tolist() == [0, 5.5, 0, 1.5, 8]
    save_folder(tmp_path, routes=with_column(bare, "Variance", 4, -9, 0, 0.25, 1))
    assert refusal(tmp_path).endswith("(cell D3): variance -9 is negative")


def test_ratings_and_percentages(tmp_path):
    bare = [row[:4] for row in ROUTES]
    save_folder(tmp_path, routes=with_column(bare, "preference", 4, 2, 3, 5, 1))
    assert is_network(read(tmp_path, preference_scale=5))
    assert "(cell E5): preference 5 is over the --pref" in refusal(tmp_path, preference_scale=4)
    save_folder(
        tmp_path, routes=with_column(bare, "preference", "80%", "40%", "60%", "100%", "20%")
    )
    assert is_network(read(tmp_path))
    assert is_network(read(tmp_path, preference_scale=100))


def test_limits_and_coordinates(tmp_path):
    routes = with_column(ROUTES, "capacity", 3000, "", "-", "Unlimited", 0)
    routes = with_column(routes, "minimum", "", 5, "", "", "")
    supply = with_column(with_column(SUPPLY, "Lat", 50.6, ""), "Lon", -8.7, "")
    demand = with_column(DEMAND, "Min demand", 2000, "", "")
    problem = read(save_folder(tmp_path, routes=routes, supply=supply, demand=demand))
    assert problem.capacity.tolist() == [3000, np.inf, np.inf, np.inf, 0]
    assert problem.minimum.tolist() == [0, 5, 0, 0, 0]
    assert problem.min_demand.tolist() == [2000, 350, 20]
    assert problem.origin_coordinates[0].tolist() == [50.6, -8.7]


def test_tables_with_no_rows(tmp_path):
    assert "routes.csv: there are no routes" in refusal(save_folder(tmp_path, routes=ROUTES[:1]))
    assert "supply table has no origins" in refusal(save_folder(tmp_path, supply=SUPPLY[:1]))


def test_ratings_and_percentages_divide_as_decimals(tmp_path):
    routes = with_column([row[:4] for row in ROUTES], "rating", 3.3, 4.1, 0.7, "57%", "1.1%")
    problem = read(save_folder(tmp_path, routes=routes), preference_scale=5)
    assert problem.preference.tolist() == [0.66, 0.82, 0.14, 0.57, 0.011]


def test_a_cv_that_looks_like_a_percentage_gets_a_caution(tmp_path):
    routes = with_column([row[:3] for row in ROUTES], "cv", 0.1, 10, 20, "150%", 1)
    problem = read(save_folder(tmp_path, routes=routes))
    assert "Check cv, which is over 1 on 2 of 5 routes: 10 at" in notes(problem)
    assert problem.sd[1] == 110


def test_an_unknown_site_is_one_fault(tmp_path):
    message = refusal(save_folder(tmp_path, supply=[SUPPLY[0], SUPPLY[2]]))
    assert message.endswith('(cell A2): the origin "Gießen" is not in the supply table (3 rows)')
    assert "\n" not in message
