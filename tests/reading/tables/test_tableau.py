import random

import numpy as np
import pytest

from surehaul import Problem, read
from tests.reading.inputs import (
    DEMAND,
    NETWORK,
    ROUTES,
    SUPPLY,
    beside,
    changed,
    contents,
    is_network,
    notes,
    refusal,
    save,
    with_column,
)

NAMES = ["", "New York", "007", "NA"]
COSTS = [NAMES, ["Gießen", 1207.5, 11, 4.25], ["Le Havre", 6, "-", 8]]
SDS = [["", "NA", "new york", "007"], ["LE HAVRE", 1.5, 0.5, ""], ["Gießen", 0, 1.25, 2]]
PREFERENCES = [NAMES, ["Gießen", 0.8, 0.4, 0.6], ["Le Havre", 1, "x", 0.2]]
SHIPMENTS = [NAMES, ["Gießen", 0, 350, 20], ["Le Havre", 2500, 0, 0]]
CERTAIN = contents(NETWORK.replacing(sd=None, preference=None))


def with_margins(matrix, supply="Supply", demand="Demand"):
    return [*with_column(matrix, supply, 4000, 5500), [demand, 2500, 350, 20, ""]]


def turned(rows):
    return [list(line) for line in zip(*rows, strict=True)]


TABLEAU = with_margins(COSTS)


def random_tableau(rng):
    """A problem, and its tableau in a random style among random clutter."""
    m, n = rng.randint(2, 5), rng.randint(2, 5)
    mean = np.array([[rng.randint(4, 90) / 4 for _ in range(n)] for _ in range(m)])
    mean[np.array([[rng.random() < 0.2 for _ in range(n)] for _ in range(m)])] = np.nan
    mean[rng.randrange(m)], mean[:, rng.randrange(n)] = 2.5, 3.5
    supply, demand = ([rng.randint(200, 900) for _ in range(count)] for count in (m, n))
    origins = rng.choice([["A", "B", "M", "D", "E"], ["1", "2", "3", "4", "5"]])[:m]
    destinations = rng.choice([["X", "Y", "Z", "NA", "W"], ["1", "2", "3", "4", "5"]])[:n]
    problem = Problem.from_matrices(
        supply, demand, mean, origins=origins, destinations=destinations
    )

    absent = rng.choice(["", "-", "x", "M", "X"])
    rows = [[rng.choice(["", "From/To", "Plant", "Cost"]), *destinations]]
    for name, costs in zip(origins, mean.tolist(), strict=True):
        rows.append([name, *(absent if cost != cost else cost for cost in costs)])
    labelled = rng.random() < 0.7
    supply_at, demand_at = (rng.choice([0, 1, 99] if labelled else [0, 99]) for _ in range(2))
    bottom = [rng.choice(["Demand", "Required:"]) if labelled else "", *demand]
    side = [rng.choice(["Supply", "capacity (t)"]) if labelled else "", *supply]
    for row, cell in zip(rows, side, strict=True):
        row.insert(supply_at, cell)
    bottom.insert(supply_at, rng.choice(["", sum(demand)]) if supply_at == demand_at == 99 else "")
    rows.insert(demand_at, bottom)
    if labelled and rng.random() < 0.4:
        rows = turned(rows)
    if rng.random() < 0.3:
        rows[rng.randrange(len(rows))] += ["", "checked in May"]
    if rng.random() < 0.3:
        rows.insert(rng.randrange(1, len(rows)), [])
    above = rng.choice([[], [["Invented network"]], [["Invented network"], []], [[], []]])
    below = rng.choice([[], [["Prepared by finance"]], [[], ["Total cost", 12345]]])
    margin = [""] * rng.randint(0, 2)
    return problem, [margin + row for row in above + rows + below]


def test_random_tableaux_read_as_their_problems(tmp_path):
    for seed in range(400):
        problem, rows = random_tableau(random.Random(seed))
        path = save(tmp_path / "tableau.csv", only=rows)
        assert contents(read(path)) == contents(problem), path.read_text()


SOLVER = [
    ["Unit cost"], *COSTS, [], ["Shipments"],
    [*NAMES, "Total shipped", "", "Supply"],
    ["Gießen", 0, 0, 0, 0, "<=", 4000], ["Le Havre", 0, 0, 0, 0, "<=", 5500],
    ["Received", 0, 0, 0], ["", "=", "=", "="], ["Demand", 2500, 350, 20],
]  # fmt: skip
TOTALS = [
    [*NAMES, "Total", "Supply"], [*COSTS[1], 1222.75, 4000], [*COSTS[2], 14, 5500],
    ["Total", 1213.5, 11, 12.25], ["Demand", 2500, 350, 20],
]  # fmt: skip


@pytest.mark.parametrize(
    "rows",
    [
        SOLVER,
        TOTALS,
        with_margins(COSTS, "Total", "Total"),
        with_margins(COSTS, "Total supply", ""),
        [*with_margins(SHIPMENTS), [], *TABLEAU],
        [*TABLEAU, [], ["Last year's solution"], *with_margins(changed(SHIPMENTS, 1, 2, 9))],
        beside(TABLEAU, with_margins(SHIPMENTS)),
        beside(with_margins(SHIPMENTS), TABLEAU),
        [["", "Destination", "", "", "Supply"], *changed(with_margins(COSTS, ""), 0, 0, "Source")],
        [[side, *row] for side, row in zip(["", "From", "", ""], TABLEAU, strict=True)],
        [[*row[:4], "", row[4]] for row in TABLEAU],
        [TABLEAU[0], ["", "$/t", "$/t", "$/t", "t"], *TABLEAU[1:]],
        [*COSTS, [], *SUPPLY, [], *DEMAND],
        [*turned(COSTS), [], *SUPPLY, [], *DEMAND],
        beside(COSTS, SUPPLY, DEMAND),
        [*with_column(COSTS, "Supply", 4000, 5500), [], *DEMAND],
    ],
)
def test_what_stands_around_a_tableau(tmp_path, rows):
    assert contents(read(save(tmp_path / "a.xlsx", Plan=rows))) == CERTAIN


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_sheets_of_sds_and_preferences_are_matched_by_name(tmp_path, kind):
    sheets = {"SD": SDS, "Plan": TABLEAU, "preference": turned(PREFERENCES)}
    assert is_network(read(save(tmp_path / f"a.{kind}", **sheets)))


def test_files_of_sds_and_preferences(tmp_path):
    for name, rows in {"costs": TABLEAU, "sd": SDS, "preference": PREFERENCES}.items():
        save(tmp_path / f"{name}.csv", only=rows)
    assert is_network(read(tmp_path))
    assert "To read sd.csv and preference.csv as well" in notes(read(tmp_path / "costs.csv"))


def test_titled_matrices_on_one_sheet(tmp_path):
    rows = [["Standard deviation of cost"], *SDS, [], ["Costs"], *TABLEAU, []]
    rows += changed(PREFERENCES, 0, 0, "Preference")
    assert is_network(read(save(tmp_path / "a.csv", only=rows)))


def test_a_matrix_adds_to_a_list_of_routes(tmp_path):
    routes = [[*row[:3], row[4]] for row in ROUTES]
    assert is_network(read(save(tmp_path / "a.xlsx", a=routes, b=SUPPLY, c=DEMAND, sd=SDS)))
    assert "both give sd" in refusal(
        save(tmp_path / "a.xlsx", a=ROUTES, b=SUPPLY, c=DEMAND, sd=SDS)
    )


def test_numbered_sites_keep_the_way_that_the_costs_lie(tmp_path):
    costs = [["", 1, 2, "Demand"], [1, 5, 6, 10], [2, 7, 8, 20], ["Supply", 30, 40]]
    problem = read(save(tmp_path / "a.xlsx", Plan=costs, sd=[["", 1, 2], [1, 1, 2], [2, 3, 4]]))
    assert problem.supply.tolist() == [30, 40]
    assert (problem.mean.tolist(), problem.sd.tolist()) == ([5, 7, 6, 8], [1, 3, 2, 4])


def test_two_tableaux_need_a_choice(tmp_path):
    june = changed(TABLEAU, 1, 1, 1)
    path = save(tmp_path / "a.xlsx", May=TABLEAU, June=june)
    assert "could each be the matrix of costs. Choose with --sheet" in refusal(path)
    assert contents(read(path, sheet="May")) == CERTAIN
    path = save(tmp_path / "a.csv", only=[["June"], *june, [], ["May"], *TABLEAU])
    assert "--column mean=TITLE" in refusal(path)
    assert contents(read(path, columns={"mean": "May"})) == CERTAIN


def test_other_labels_can_be_named(tmp_path):
    path = save(tmp_path / "a.csv", only=with_margins(COSTS, "Angebot", "Bedarf"))
    assert "--column supply=HEADING" in refusal(path)
    assert contents(read(path, columns={"supply": "Angebot", "demand": "Bedarf"})) == CERTAIN


@pytest.mark.parametrize(
    ("sheets", "fault"),
    [
        ({"a": changed(TABLEAU, 1, 1, "7a")}, 'row 2 (cell B2): mean "7a" is not a number'),
        ({"a": changed(TABLEAU, 2, 3, -8)}, "row 3 (cell D3): mean -8 is negative"),
        ({"a": turned(changed(TABLEAU, 2, 3, -8))}, "row 4 (cell C4): mean -8 is negative"),
        ({"a": changed(TABLEAU, 2, 4, "")}, "row 3 (cell E3): supply is missing"),
        ({"a": changed(TABLEAU, 0, 2, "")}, "row 1 (cell C1): a site's name is missing"),
        ({"a": changed(TABLEAU, 2, 0, "")}, "row 3 (cell A3): a site's name is missing"),
        ({"a": changed(TABLEAU, 0, 3, "007")}, "row 1 (cell D1): duplicate destination"),
        ({"a": changed(TABLEAU, 3, 0, "Capacity")}, "margin is labelled supply"),
        ({"a": [*TABLEAU, ["Oslo", 1, 2, 3, 50]]}, '(cell A5): "Oslo" lies beyond the margin'),
        ({"a": [TABLEAU[3], *TABLEAU[:2], ["Oslo", "ask"], TABLEAU[2]]}, '(cell B4): mean "ask"'),
        ({"a": with_margins(SHIPMENTS)}, "looks like shipments, not costs"),
        ({"a": TABLEAU, "sd": changed(SDS, 2, 3, "")}, "sheet sd, row 3 (cell D3): sd is missing"),
        ({"a": TABLEAU, "sd": changed(SDS, 2, 0, "Giesen")}, 'Did you mean "Giesen"?'),
        ({"a": TABLEAU, "sd": [["To do"]]}, "sheet sd: expected a matrix of sd values"),
    ],
)
def test_faults_name_their_cell(tmp_path, sheets, fault):
    assert fault in refusal(save(tmp_path / "a.xlsx", **sheets))
