"""Ranges, and the options that messages offer."""

import random

import pytest

from surehaul import read
from surehaul.reading.problems.reading import read_columns
from tests.reading.drafting.sheets import (
    DEPOTS,
    DIRECT,
    INBOUND,
    MILLS,
    OUTBOUND,
    PLAN,
    SHOPS,
    cautions,
    direct,
    hints,
    listed,
    matrix,
    put,
    reads,
    relayed,
    stack,
    tableau,
    turned,
)
from tests.reading.inputs import beside, notes, refusal, save, save_folder

SDS = {route: cost / 2 for route, cost in DIRECT.items()}
DEARER = {route: cost + 1 for route, cost in DIRECT.items()}
RENTS = {"Arden": 500, "Brill": 1000, "Corby": 600}


def scattered(rng, expected):
    """Blocks with labels that mean nothing, each in its own corner, and ranges for them."""
    sheet, options = [], {}
    spots = rng.sample(
        [(2 + 22 * down, 1 + 8 * across) for down in range(3) for across in range(3)], 9
    )

    def routes(figures):
        if rng.random() < 0.3:
            return put(sheet, listed("Von,Nach,Wert", figures), *spots.pop())(rng.randrange(2))
        rows = matrix(figures, rng.choice(["", "Tabelle"]))
        cells = put(sheet, turned(rows) if turn else rows, *spots.pop())
        return cells(*rng.choice([(0, 0), (1, 1), (0, 1), (1, 0)]))

    def sites(figures):
        rows = listed("Ort,Menge", dict(rng.sample(sorted(figures.items()), len(figures))))
        across = rng.random() < 0.4
        cells = put(sheet, turned(rows) if across else rows, *spots.pop())
        return cells(*rng.choice([(0, 0), (1, 1), (0, 1), (1, 0)]))

    turn = rng.random() < 0.3
    legs = [INBOUND, OUTBOUND] if "hubs" in expected else [DIRECT]
    options["routes"] = [routes(leg) for leg in legs]
    options |= {side: sites(expected[side]) for side in ("supply", "demand")}
    options["ranges"] = {"fixed_cost": sites(expected["fixed_cost"])}
    options["ranges"]["sd"] = [
        routes({route: expected["sd"][route] for route in leg}) for leg in legs
    ]
    if "hubs" in expected:
        options["hubs"] = sites(DEPOTS)
    return sheet, options


def test_any_layout_can_be_pointed_at(tmp_path):
    for seed in range(40):
        rng = random.Random(seed)
        expected = rng.choice([direct(), relayed(throughput=DEPOTS)]) | {"fixed_cost": RENTS}
        expected["sd"] = {route: cost / 2 for route, cost in expected["routes"].items()}
        sheet, options = scattered(rng, expected)
        path = save(tmp_path / "a.csv", only=sheet)
        assert reads(path, **options) == expected, (seed, options)
        assert not cautions(path, **options), (seed, options)


@pytest.mark.parametrize(
    "routes", ["A1:F5", "A1:E4", "B2:E4", "B2:F5", "$b$2:$e$4", "E4:B2", "A1:F", "A:F"]
)
@pytest.mark.parametrize(
    "sites", [{}, {"supply": "F2:F4", "demand": "B5:E5"}, {"supply": "F1:F5", "demand": "A5:F5"}]
)
def test_a_tableau_with_or_without_its_labels_and_margins(tmp_path, routes, sites):
    assert reads(save(tmp_path / "a.csv", only=tableau()), routes=routes, **sites) == direct()


@pytest.mark.parametrize("routes", ["A1:E4", "B2:E4"])
def test_sites_that_are_numbers(tmp_path, routes):
    rows = [
        ["", 1, 2, 3, 4, "Angebot"],
        [1, 5, 6, 7, 8, 30],
        [2, 4, 3, 2, 1, 40],
        [3, 9, 9, 9, 9, 2],
        ["Bedarf", 4, 3, 2, 1],
    ]
    problem = read(
        save(tmp_path / "a.csv", only=rows), routes=routes, supply="F2:F4", demand="B5:E5"
    )
    assert (problem.origins, problem.destinations) == (tuple("123"), tuple("1234"))
    assert (problem.supply.tolist(), problem.demand.tolist()) == ([30, 40, 2], [4, 3, 2, 1])
    assert problem.mean.tolist()[:5] == [5, 6, 7, 8, 4]


def test_figures_with_no_names_go_by_their_order(tmp_path):
    costs = [row[1:] for row in matrix(DIRECT)[1:]]
    path = save(
        tmp_path / "a.csv", only=stack(costs, [[*MILLS.values()]], [[*SHOPS.values()]], costs)
    )
    problem = read(path, routes="A1:D3", supply="A5:C5", demand="A7:D7", ranges={"sd": "A9:D11"})
    assert (problem.origins, problem.supply.tolist()) == (("O1", "O2", "O3"), [95, 100, 90])
    assert problem.mean.tolist() == problem.sd.tolist() == list(DIRECT.values())
    assert "taken in the order of the costs" in notes(problem)
    assert "these 2 figures, and the costs are for 3" in refusal(
        path, routes="A1:D3", supply="A5:B5"
    )
    path = save(tmp_path / "a.csv", only=stack(costs, listed("a,b", MILLS), listed("a,b", SHOPS)))
    assert reads(path, routes="A1:D3", supply="A6:B8", demand="A11:B14") == direct()


@pytest.mark.parametrize(
    "source",
    [
        "My plan!A1:F5",
        "'My plan'!A1:F5",
        "='my plan'!$A$1:$F$5",
        "My plan!",
        "a.xlsx!My plan!A1:F5",
        "[a.xlsx]My plan!A1:F5",
    ],
)
def test_ways_to_name_a_sheet(tmp_path, source):
    path = save(tmp_path / "a.xlsx", Other=tableau(DEARER), **{"My plan": tableau()})
    assert reads(path, routes=source) == reads(tmp_path, routes=source) == direct()


def test_a_range_in_a_file_with_no_input(tmp_path):
    path = save(tmp_path / "a.xlsx", Other=tableau(DEARER), Plan=tableau())
    assert reads(None, routes=f"{path}!Plan!B2:E4") == direct()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"routes": "Plan!H20:K30"}, "the range H20:K30 is empty"),
        ({"routes": "Plon!A1:F5"}, 'there is no file or sheet "Plon", only "Plan" and "Other"'),
        ({"routes": "Plan!A1:F1"}, "expected a matrix of figures"),
        ({"routes": "Plan!A1-F5"}, "A range is written as in Plan!A2:E6"),
        ({"sheet": "Plan", "supply": "A2:A4"}, "no figures here for the supply"),
        ({"sheet": "Plan", "ranges": {"cost": "B5:E5"}}, '"Pike" is not in the supply table'),
        ({"ranges": {"mean": "A1:B2"}}, '--range: "mean" is not one of sd,'),
        ({"ranges": "A1:B2"}, "ranges must map"),
    ],
)
def test_bad_ranges(tmp_path, options, cause):
    assert cause in refusal(
        save(tmp_path / "a.xlsx", Plan=tableau(), Other=tableau(DEARER)), **options
    )


def test_a_table_that_goes_on_past_its_range_is_cautioned(tmp_path):
    lists = (
        listed("from,to,cost", DIRECT),
        listed("site,supply", MILLS),
        listed("site,demand", SHOPS),
    )
    path = save(tmp_path / "a.csv", only=beside(*lists))
    assert "(cell A13)" in cautions(path, routes="A1:C12")
    assert not cautions(path, routes="A1:C13")
    path = save(tmp_path / "a.csv", only=stack(matrix(DIRECT), *lists[1:]))
    assert "Corby" in cautions(path, routes="A1:E3")


def test_matrices_on_the_same_routes_are_modes(tmp_path):
    path = save(tmp_path / "a.csv", only=stack([["Road"], *tableau()], [["Rail"], *matrix(DEARER)]))
    routes = {
        (*r, mode): c
        for mode, costs in (("Road", DIRECT), ("Rail", DEARER))
        for r, c in costs.items()
    }
    assert reads(path, routes=["A2:F6", "A9:E12"]) == direct(routes=routes)


def rivals():
    """Inputs that can be read in two ways, and the two."""
    supply, demand = listed("origin,supply", MILLS), listed("destination,demand", SHOPS)
    lanes, dearer = listed("from,to,cost", DIRECT), listed("from,to,cost", DEARER)
    two = [direct(), direct(routes=DEARER)]
    more = {name: figure + 5 for name, figure in MILLS.items()}
    first, second = (
        matrix(INBOUND, right={"Supply": MILLS}),
        matrix(OUTBOUND, below={"Demand": SHOPS}),
    )
    later = {route: cost + 2 for route, cost in INBOUND.items()}
    spend = {route: DIRECT[route] * PLAN[route] for route in PLAN}
    return [
        ([tableau(), tableau(DEARER)], two),
        (
            [tableau(), turned(matrix(DEARER, "", {"Supply": more}, {"Demand": SHOPS}))],
            [direct(), direct(routes=DEARER, supply=more)],
        ),
        ([matrix(DIRECT), matrix(DEARER), matrix(PLAN), matrix(spend), supply, demand], two),
        ([tableau(), tableau(DEARER), tableau(SDS, "Profit")], two),
        ([[["May"], *lanes], supply, demand, [["Costs"], *dearer]], two),
        ([listed("from,to,Cost May,Rate (June)", DIRECT, DEARER), supply, demand], None),
        ([listed("from,to,Cost (May),Cost (June)", DIRECT, DEARER), supply, demand], two),
        ([lanes, supply, demand, listed("plant,stock", more)], [direct(), direct(supply=more)]),
        ([tableau(), matrix(SDS, "sd"), matrix(DEARER, "sd")], [direct(sd=SDS), direct(sd=DEARER)]),
        (
            [first, second, matrix(later, right={"Supply": MILLS})],
            [relayed(), relayed(routes=later | OUTBOUND)],
        ),
    ]


@pytest.mark.parametrize(("blocks", "expected"), [case for case in rivals() if case[1]])
@pytest.mark.parametrize("arrange", ["stacked", "sheets", "files"])
def test_following_each_hint_gives_that_choice(tmp_path, blocks, expected, arrange):
    named = dict(zip(["it's", "b b", "-c", "d!", "e", "f"], blocks, strict=False))
    if arrange == "stacked":
        path = save(tmp_path / "a.csv", only=stack(*blocks))
    elif arrange == "sheets":
        path = save(tmp_path / "a.xlsx", **named)
    else:
        path = save_folder(tmp_path, **dict.fromkeys(["routes", "supply", "demand"]), **named)
    assert "could each be" in refusal(path)
    found = [reads(path, **keywords) for keywords in hints(path)]
    assert len(found) == len(expected)
    assert all(each in found for each in expected)


def test_a_range_with_no_sheet_offers_each(tmp_path):
    path = save(tmp_path / "a.xlsx", May=tableau(), June=tableau(DEARER))
    assert refusal(path, routes="A1:F5").endswith(
        ":\n  --routes 'May!A1:F5'\n  --routes 'June!A1:F5'"
    )


@pytest.mark.parametrize("pointed", [False, True])
@pytest.mark.parametrize("arrange", [stack, beside])
def test_a_description_holds_when_lists_grow(tmp_path, pointed, arrange):
    def saved(routes, mills):
        lists = (
            listed("site,demand", SHOPS),
            listed("site,supply", mills),
            listed("from,to,cost", routes),
        )
        return save(tmp_path / "a.xlsx", Plan=arrange(*lists))

    options = {"routes": "G1:I13", "supply": "E2:E4"} if pointed and arrange is beside else {}
    description = read_columns(saved(DIRECT, MILLS), **options).description
    assert description["routes"] == ("Plan!G1:I" if options else "Plan!")
    routes, mills = DIRECT | {("Dale", "Pike"): 1}, MILLS | {"Dale": 5}
    assert reads(saved(routes, mills), **description) == direct(routes=routes, supply=mills)
