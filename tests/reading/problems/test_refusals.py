"""What could change the answer is used, refused or cautioned, and never just ignored."""

import math

import pytest

from surehaul import InputError
from surehaul.model.problem import problem_from
from surehaul.reading.problems.reading import read_each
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
    reads,
    stack,
    summary,
    tableau,
    turned,
)
from tests.reading.inputs import refusal, save, save_folder

SUPPLY, DEMAND = listed("origin,supply", MILLS), listed("destination,demand", SHOPS)
KM = {route: 40 * cost for route, cost in DIRECT.items()}
RATES = dict.fromkeys(DIRECT, 0.025)
SENT = {"Arden": 95, "Brill": 95, "Corby": 0}


def folder(path, routes=None, **more):
    routes = routes or listed("origin,destination,cost", DIRECT)
    return save_folder(path, **{"routes": routes, "supply": SUPPLY, "demand": DEMAND} | more)


def sheet(path, *blocks):
    return save(path / "a.csv", only=stack(*blocks))


@pytest.mark.parametrize(
    "heading",
    ["fixed_cost", "Fixed charge ($)", "Lane setup cost", "FixedCostPerLane", "Activation fee"],
)
def test_a_fixed_cost_on_a_route(tmp_path, heading):
    folder(tmp_path, listed(f"from,to,cost,{heading}", DIRECT, KM))
    assert f'"{heading}" asks for a fixed cost on a route' in refusal(tmp_path)
    assert refusal(tmp_path).endswith("--column routes.fixed_cost=-")
    assert reads(tmp_path, columns={"routes.fixed_cost": "-"}) == direct()
    assert (
        reads(folder(tmp_path, listed(f"from,to,cost,{heading}", DIRECT, {("Arden", "Pike"): 0})))
        == direct()
    )


def test_a_matrix_of_fixed_costs_on_routes(tmp_path):
    for blocks in (
        [tableau(), matrix(KM, "Fixed cost")],
        [[["Fixed charges per route"], *matrix(KM)], matrix(DIRECT, "Cost"), SUPPLY, DEMAND],
    ):
        assert "asks for a fixed cost on a route" in refusal(sheet(tmp_path, *blocks))
        assert reads(tmp_path / "a.csv", columns={"routes.fixed_cost": "-"}) == direct()


@pytest.mark.parametrize(
    "heading", ["single_source", "Single sourcing?", "Sole supplier", "No split"]
)
def test_single_sourcing(tmp_path, heading):
    folder(tmp_path, demand=listed(f"shop,demand,{heading}", SHOPS, {"Pike": "no", "Quay": "Yes"}))
    assert f'"{heading}" asks for single sourcing' in refusal(tmp_path)
    assert reads(tmp_path, columns={"single_source": "-"}) == direct()
    assert (
        reads(folder(tmp_path, demand=listed(f"shop,demand,{heading}", SHOPS, {"Pike": "no"})))
        == direct()
    )


@pytest.mark.parametrize(
    "blocks",
    [
        [[["Profit per unit"], *tableau()]],
        [tableau(corner="Unit revenue")],
        [[["Contribution ($/t)"], [], *matrix(DIRECT)], SUPPLY, DEMAND],
        [tableau(), [["Total profit", 0]]],
        [[["Objective: maximize"]], tableau()],
        [listed("from,to,profit_per_unit", DIRECT), SUPPLY, DEMAND],
    ],
)
def test_profits(tmp_path, blocks):
    assert "maximised" in refusal(sheet(tmp_path, *blocks))


def test_profits_by_the_name_of_a_sheet_or_a_range(tmp_path):
    assert "maximised" in refusal(save(tmp_path / "a.xlsx", Profits=tableau()))
    assert "maximised" in refusal(sheet(tmp_path, tableau(corner="Profit")), routes="B2:E4")
    assert "maximised" in refusal(folder(tmp_path / "in", listed("from,to,profit", DIRECT)))
    assert reads(sheet(tmp_path, [["Costs, to maximise profit"], *tableau()])) == direct()


@pytest.mark.parametrize(
    ("block", "said"),
    [
        (matrix(KM, "Tolls"), 'cells A7:E10 ("Tolls")'),
        (listed("Mill,Grade", MILLS), 'cells A7:B10 ("Grade")'),
        (turned(listed("Shop,Penalty", SHOPS)), 'cells A7:E8 ("Penalty")'),
        (listed("Mill,Must make", {"Arden": 5, "Brill": 5}), '("Must make")'),
    ],
)
def test_unused_blocks_that_name_the_sites(tmp_path, block, said):
    assert said in cautions(sheet(tmp_path, tableau(), block))
    assert "sheet More" in cautions(save(tmp_path / "a.xlsx", Plan=tableau(), More=block))


def test_solved_tables_and_other_names_need_no_caution(tmp_path):
    spend = {route: DIRECT[route] * PLAN[route] for route in PLAN}
    solved = matrix(PLAN, "", {"Total": SENT}, {"Total": SHOPS})
    shipped = listed("From,To,Quantity", {route: q for route, q in PLAN.items() if q})
    for blocks in (
        [solved, matrix(spend, "Cost")],
        [listed("Driver,Hours", {"Al": 3, "Bo": 4})],
        [matrix(dict.fromkeys(PLAN, 0))],
        [shipped],
    ):
        assert reads(sheet(tmp_path, tableau(), *blocks)) == direct()
        assert not cautions(tmp_path / "a.csv"), blocks


@pytest.mark.parametrize("heading", ["Fuel surcharge", "toll", "Handling fee", "Min order"])
def test_unused_columns_that_sound_like_costs_or_limits(tmp_path, heading):
    assert f'"{heading}" in routes is not used' in cautions(
        folder(tmp_path, listed(f"from,to,cost,{heading}", DIRECT, KM))
    )


def test_the_totals_of_a_solved_table_are_no_supply(tmp_path):
    def solved(label):
        return matrix(PLAN, "", {label: SENT}, {"Demand": SHOPS})

    path = sheet(
        tmp_path, matrix(DIRECT, "Cost"), solved("Production"), listed("Mill,Ceiling", MILLS)
    )
    assert '"Production" is just what the solved table beside it ships' in refusal(path)
    assert reads(path, supply="A12:B15") == direct()
    assert "solved table" in cautions(sheet(tmp_path, matrix(DIRECT, "Cost"), solved("Supply")))
    assert "solved table" in cautions(
        sheet(tmp_path, matrix(DIRECT, "Cost"), solved("Output")[:-1], DEMAND)
    )


def test_a_margin_that_a_formula_sums_is_no_supply(tmp_path):
    import xlsxwriter

    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
        page = book.add_worksheet()
        for row, cells in enumerate(
            stack(matrix(DIRECT, "Cost"), matrix(PLAN, "", {"Supply": SENT}, {"Demand": SHOPS}))
        ):
            page.write_row(row, 0, cells)
        for row, sent in enumerate(SENT.values(), 7):
            page.write_formula(f"F{row}", f"=SUM(B{row}:E{row})", None, sent)
    assert "so it is no supply" in refusal(path)


@pytest.mark.parametrize(
    ("blocks", "options"),
    [
        ([listed("origin,destination,distance,per_distance", KM, RATES)], {}),
        ([listed("From,To,Distance (km),Rate per km", KM, RATES)], {}),
        ([listed("from,to,miles,cost_per_mile", KM, RATES)], {}),
        ([listed("from,to,km,miles,EUR/km", KM, DIRECT, RATES)], {}),
        ([listed("from,to,km,tariff", KM, RATES)], {"columns": {"per_distance": "tariff"}}),
        ([listed("from,to,far,per_distance", KM, RATES)], {"columns": {"distance": "far"}}),
        ([listed("from,to,distance_km", KM)], {"per_distance": 0.025}),
        ([listed("from,to,cost,km", RATES, KM)], {"per_distance": 0.025}),
        ([listed("from,to,rate per km", RATES), listed("from,to,km", KM)], {}),
        ([listed("from,to,rate per km", RATES), matrix(KM, "Distances")], {}),
        ([matrix(KM)], {"per_distance": 0.025}),
        ([matrix(KM, "Miles"), matrix(DIRECT, "Cost")], {}),
        ([matrix(KM, "Distance"), matrix(RATES, "Cost per km")], {}),
        ([matrix(KM), matrix(RATES)], {"routes": "A1:E4", "ranges": {"per_distance": "A6:E9"}}),
    ],
)
def test_distance_times_a_rate(tmp_path, blocks, options):
    found = reads(sheet(tmp_path, *blocks, SUPPLY, DEMAND), **options)
    assert found == direct(routes=pytest.approx(DIRECT))


@pytest.mark.parametrize(
    ("routes", "options", "cause"),
    [
        (listed("from,to,km,rate per mile", KM, RATES), {}, "is in another unit than"),
        (listed("from,to,km,rate per 100 km", KM, RATES), {}, "is in another unit than"),
        (
            listed("from,to,km,per_distance", KM | {("Arden", "Pike"): ""}, RATES),
            {},
            "(cell C2): distance is missing",
        ),
        (listed("from,to,km,per_distance", KM, RATES), {"per_distance": 1}, "both give the rate"),
        (listed("from,to,cost", KM), {"per_distance": 1}, "--per-distance needs a distance"),
        (listed("from,to,km", KM), {"per_distance": -1}, "--per-distance is the cost"),
    ],
)
def test_distances_that_cannot_be_priced(tmp_path, routes, options, cause):
    assert cause in refusal(folder(tmp_path, routes), **options)


def test_distances_with_no_rate(tmp_path):
    assert "--per-distance RATE" in cautions(sheet(tmp_path, tableau(KM, "Distance")))
    assert "--column per_distance=rate" in cautions(
        folder(tmp_path / "in", listed("from,to,miles,rate", KM, RATES))
    )
    for corner in ("Distance (km)", ""):
        path = sheet(tmp_path, tableau(KM, corner), [["Rate per km", 0.025]])
        (keywords,) = hints(path)
        assert reads(path, **keywords) == direct(routes=pytest.approx(DIRECT))
    for label in ("$ per 1000 km", "Cost per truck per km", "Rate per mile"):
        assert hints(sheet(tmp_path, tableau(KM, "Distance (km)"), [[label], [90]])) == []


def test_great_circles(tmp_path):
    supply = [["plant", "supply", "lat", "lon"], ["Null", 9, 0, 0]]
    demand = [
        ["shop", "demand", "lat", "lon"],
        ["East", 1, 0, 90],
        ["Pole", 1, 90, 0],
        ["Far", 1, 0, -180],
    ]
    path = save_folder(tmp_path, routes=None, supply=supply, demand=demand)
    assert "--per-distance RATE" in refusal(path)
    quarter = math.pi / 2 * 6371.0088
    assert list(reads(path, per_distance=2)["routes"].values()) == pytest.approx(
        [2 * quarter, 2 * quarter, 4 * quarter]
    )
    save_folder(
        path,
        routes=None,
        supply=supply,
        demand=demand,
        hubs=[["hub", "lat", "lon"], ["Mid", 0, 45]],
    )
    assert reads(path, per_distance=1)["routes"]["Mid", "East"] == pytest.approx(quarter / 2)
    save_folder(path, routes=[["from", "to"], ["Null", "Pole"]], supply=supply, demand=demand)
    assert reads(path, per_distance=1)["routes"] == {("Null", "Pole"): pytest.approx(quarter)}
    save_folder(
        path,
        routes=[["from", "to"], ["Null", "Pole"]],
        supply=[supply[0], ["Null", 9, "", 0]],
        demand=demand,
    )
    assert "(cell C2): latitude is missing" in refusal(path, per_distance=1)


def by(figures, *values):
    return {
        (value, *(k if isinstance(k, tuple) else [k])): f + at
        for at, value in enumerate(values)
        for k, f in figures.items()
    }


@pytest.mark.parametrize(
    "heading", ["product", "SKU", "Commodity", "item", "period", "Week", "month"]
)
def test_several_products_or_periods_are_solved_apart(tmp_path, heading):
    sites = {
        "supply": listed(f"{heading},origin,supply", by(MILLS, "1", "2")),
        "demand": listed(f"{heading},destination,demand", by(SHOPS, "1", "2")),
    }
    folder(tmp_path, **sites)
    assert f"batch INPUT --by {heading} --out FOLDER" in refusal(tmp_path)
    each = {value: summary(problem_from(r)) for value, r in read_each(tmp_path, by=heading).items()}
    more = {
        side: {name: f + 1 for name, f in figures.items()}
        for side, figures in (("supply", MILLS), ("demand", SHOPS))
    }
    assert each == {"1": direct(), "2": direct(**more)}
    assert reads(tmp_path, only=f"{heading}=2") == each["2"]
    assert 'has no value "3", only "1" and "2"' in refusal(tmp_path, only=f"{heading}=3")


def test_one_product_or_the_year_of_a_plant_is_no_reason_to_refuse(tmp_path):
    supply = listed("origin,supply,product,year", MILLS, dict.fromkeys(MILLS, "Oats"), MILLS)
    assert reads(folder(tmp_path, supply=supply)) == direct()
    demand = listed("shop,demand,product", SHOPS, dict.fromkeys(SHOPS, "Rye"))
    assert '("Oats" and "Rye")' in refusal(folder(tmp_path, supply=supply, demand=demand))
    assert reads(tmp_path, columns={"product": "-"}) == direct()


@pytest.mark.parametrize(
    ("shared_table", "cause"),
    [
        (
            {"supply": SUPPLY},
            'supply.csv, row 2 (cell B2): "A" and "B" would have to share this "supply"',
        ),
        (
            {"routes": listed("from,to,cost,Max qty", INBOUND | OUTBOUND, {("Ince", "Pike"): 5})},
            'share this "Max qty"',
        ),
        ({"hubs": listed("hub,throughput", DEPOTS)}, 'share this "throughput"'),
        ({"hubs": listed("hub,fixed_cost", DEPOTS)}, 'share this "fixed_cost"'),
        ({"capacity": matrix(INBOUND)}, 'share this "capacity"'),
    ],
)
@pytest.mark.parametrize("heading", ["product", "week"])
def test_products_cannot_share_a_limit_but_periods_each_have_it(
    tmp_path, shared_table, cause, heading
):
    named = {
        "routes": listed("from,to,cost", INBOUND | OUTBOUND),
        "supply": listed(f"{heading},origin,supply", by(MILLS, "A", "B")),
        "demand": listed(f"{heading},destination,demand", by(SHOPS, "A", "B")),
    }
    save_folder(tmp_path, **named | shared_table)
    if heading == "week":
        assert [problem_from(r).hubs for r in read_each(tmp_path, by=heading).values()] == [
            tuple(DEPOTS)
        ] * 2
    else:
        with pytest.raises(InputError) as caught:
            read_each(tmp_path, by=heading)
        assert cause in str(caught.value)


def test_a_product_uses_only_the_routes_between_its_own_sites(tmp_path):
    routes = listed(
        "from,to,cost,capacity",
        {("A", "H"): 1, ("H", "X"): 1, ("B", "Y"): 2, ("B", "X"): 3},
        {("A", "H"): 9},
    )
    supply = [["origin", "product", "supply"], ["A", "Oats", 5], ["B", "Rye", 6]]
    demand = [
        ["destination", "product", "demand"],
        ["X", "oats", 5],
        ["Y", "Rye", 6],
        ["Y", "Malt", 1],
    ]
    each = read_each(
        save_folder(tmp_path, routes=routes, supply=supply, demand=demand), by="product"
    )
    assert summary(problem_from(each["Rye"]))["routes"] == {("B", "Y"): 2}
    assert problem_from(each["Oats"]).hubs == ("H",)
    assert "the supply table has no origins" in str(each["Malt"])


def test_a_history_is_pointed_to_estimate(tmp_path, shared):
    for path in [
        *(shared / "data" / "histories").glob("*avocado.csv"),
        shared / "data" / "scms-history.csv",
    ]:
        assert "surehaul estimate" in refusal(path)


@pytest.mark.parametrize("dated", ["Ship date", "month", "invoice_week"])
def test_an_invented_history_is_pointed_to_estimate(tmp_path, dated):
    history = listed(f"{dated},from,to,rate", by(DIRECT, "2025-01", "2025-02"))
    assert "surehaul estimate" in refusal(sheet(tmp_path, history))
    assert "surehaul estimate" in refusal(folder(tmp_path / "in", history))
    once = listed(f"{dated},from,to,rate", by(DIRECT, "2025-01"))
    assert "found no supply table" in refusal(sheet(tmp_path, once))


def test_a_total_is_no_product(tmp_path):
    sites = {
        "supply": listed("product,origin,supply", by(MILLS, "Oats", "Rye", "Total")),
        "demand": listed("product,destination,demand", by(SHOPS, "Oats", "Rye")),
    }
    each = read_each(folder(tmp_path, **sites), by="product")
    assert list(each) == ["Oats", "Rye"]
    assert (
        'Skipped as totals: the rows whose "product" is "Total".' in problem_from(each["Rye"]).notes
    )
