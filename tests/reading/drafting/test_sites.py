"""Supply, demand and the costs of sites, as different people lay them out."""

import pandas as pd
import pytest

import surehaul
from surehaul import Problem, read
from surehaul.reading.problems.reading import read_columns
from tests.reading.drafting.sheets import (
    DIRECT,
    MILLS,
    SHOPS,
    cautions,
    direct,
    listed,
    matrix,
    reads,
    stack,
    summary,
    tableau,
    turned,
)
from tests.reading.inputs import beside, notes, refusal, save, save_folder

ROUTES = listed("origin,destination,cost", DIRECT)
SUPPLY, DEMAND = listed("origin,supply", MILLS), listed("destination,demand", SHOPS)
RENTS = {"Arden": 500, "Brill": 1000, "Corby": 600}
MAKING = {"Arden": 2, "Brill": 11, "Corby": 15}


def folder(path, **files):
    return save_folder(path / "in", **dict.fromkeys(["routes", "supply", "demand"]) | files)


@pytest.mark.parametrize(
    "headings",
    [
        "from_warehouse,to_store,cost_per_unit|warehouse_id,daily_capacity|store_id,daily_demand",
        "FromPlant,ToMarket,ShippingCost|PlantName,ProductionCapacity|MarketName,ForecastDemand",
        "source_node,target_node,unit_shipping_cost|node_id,supply_units|node_id,demand_units",
        "Origin Port,Destination Port,Freight USD per t|Port,Available stock|Port,Order quantity",
        "src,dst,transport_cost_eur|mine,max_capacity|works,required_tonnes",
        "warehouse_id,customer_id,cost|warehouse_id,weekly supply|customer_id,weekly demand",
        "ship_from_location,ship_to_location,lane_rate|,supply|,demand",
        "from,to,trucking cost|Unnamed: 0,widget_supply|Unnamed: 0,widget_demand",
    ],
)
def test_compound_and_missing_headings(tmp_path, headings):
    tables = map(listed, headings.split("|"), (DIRECT, MILLS, SHOPS))
    assert reads(folder(tmp_path, **dict(zip("abc", tables, strict=True)))) == direct()


def test_routes_show_which_column_names_the_sites(tmp_path):
    towns = dict(zip(MILLS, ["Leeds", "York", "Hull"], strict=True))
    for headings in ("plant_id,plant_name,capacity", "warehouse,city,capacity", "ref,site,supply"):
        supply = listed(headings, towns, MILLS)
        assert reads(folder(tmp_path, a=ROUTES, b=supply, c=DEMAND)) == direct()


def test_an_unnamed_pandas_index_names_the_sites():
    routes = pd.DataFrame(ROUTES[1:], columns=ROUTES[0])
    tables = pd.Series(MILLS, name="supply"), pd.DataFrame({"demand": SHOPS})
    assert summary(Problem.from_tables(routes, *tables)) == direct()


@pytest.mark.parametrize("costs", [matrix(DIRECT), turned(matrix(DIRECT, "Cost"))])
@pytest.mark.parametrize(
    "sites",
    [
        beside(listed("Supply,", MILLS), listed("Demand,", SHOPS)),
        stack(listed("Capacity,", MILLS), listed("Orders,Tonnes", SHOPS)),
        stack(turned(listed("Plant,Capacity", MILLS)), turned(listed(",Demand", SHOPS))),
        stack([["Supply"], list(MILLS), list(MILLS.values())], listed("Shop,Need", SHOPS)),
        stack([["Supply"], [], *listed(",", MILLS)[1:]], turned(listed("Area,Required", SHOPS))),
        beside(turned(listed("Works,Stock", MILLS)), listed("Area,Demand", SHOPS | {"Total": 190})),
    ],
)
def test_sites_beside_a_matrix(tmp_path, costs, sites):
    assert reads(save(tmp_path / "a.xlsx", Costs=costs, Sites=sites)) == direct()
    for rows in (stack(costs, sites), stack(sites, costs), beside(costs, sites)):
        assert reads(save(tmp_path / "a.csv", only=rows)) == direct(), rows


@pytest.mark.parametrize(
    "more", ["x,y", "X,Y", "x_coord,y_coord", "Docks,Staff", "Easting,Northing"]
)
def test_site_lists_with_more_columns_are_no_matrices(tmp_path, more):
    def sites(headings, figures):
        return listed(f"{headings},{more}", figures, *[dict.fromkeys(figures, 7.5)] * 2)

    files = {"a": sites("Plant,Supply", MILLS), "b": sites("Store,Demand", SHOPS)}
    assert reads(folder(tmp_path, c=matrix(DIRECT), **files)) == direct()
    assert "Ignored c.csv" not in notes(read(tmp_path / "in", routes=tmp_path / "in" / "c.csv"))
    (tmp_path / "in" / "c.csv").unlink()
    assert "found no routes table" in refusal(tmp_path / "in")


def test_sites_called_x_and_y_are_still_sites(tmp_path):
    rows = stack(
        [["Plant", "X", "Y", "Supply"], ["A", 1, 2, 9], ["B", 3, 4, 9]],
        listed("Store,Demand", {"X": 4, "Y": 5}),
    )
    assert read(save(tmp_path / "a.csv", only=rows)).mean.tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize(
    "rows",
    [
        [*tableau(), ["", "", "", "", "", 285]],
        [*tableau()[:-1], ["", "", "", "", "", 285], [*tableau()[-1], 190]],
        [*tableau()[:-1], [*tableau()[-1], "", 190]],
        turned([*tableau()[:-1], ["", "", "", "", "", 285], tableau()[-1]]),
        [*matrix(DIRECT, "", {"Output": MILLS}, {"": SHOPS}), ["Crew", "Day", "Night"], ["", 6, 9]],
        [*matrix(DIRECT, "", {"Daily capacity": MILLS}, {"Customer demand": SHOPS})],
        stack(ROUTES, SUPPLY, [*DEMAND, ["", 190]], [["Objective value", 1925]]),
    ],
)
def test_unlabelled_totals_and_margins(tmp_path, rows):
    assert reads(save(tmp_path / "a.csv", only=rows)) == direct()


@pytest.mark.parametrize(
    "shown",
    ["${:.2f}", "{} €", "USD {}", "{:.1e}", "{},00 zł", " {} ", "+{}"],
)
def test_costs_are_not_taken_for_zeros_however_they_are_written(tmp_path, shown):
    costs = {route: shown.format(cost) for route, cost in DIRECT.items()}
    assert reads(save(tmp_path / "a.csv", only=tableau(costs))) == direct()


def test_costs_that_are_all_faulty_are_told_as_such(tmp_path):
    costs = {route: f"{cost}p" for route, cost in DIRECT.items()}
    assert 'mean "5p" is not a number' in refusal(save(tmp_path / "a.csv", only=tableau(costs)))


@pytest.mark.parametrize(
    ("heading", "name", "figures"),
    [
        *(
            (text, "fixed_cost", RENTS)
            for text in ("Fixed cost", "FixedCosts", "Opening cost ($)", "Rent")
        ),
        *((text, "fixed_cost", RENTS) for text in ("setup_cost", "Annual fixed operating cost")),
        *((text, "cost", MAKING) for text in ("Production cost", "Variable cost/unit", "mfg_cost")),
        ("Unit production cost", "cost", MAKING),
    ],
)
def test_costs_of_sites_wherever_they_stand(tmp_path, heading, name, figures):
    expected = direct(**{name: figures})
    own = listed(f"Plant,{heading}", figures)
    both = listed(f"Plant,Capacity,{heading}", MILLS, figures)
    for rows in (
        tableau(**{heading: figures}),
        turned(tableau(**{heading: figures})),
        matrix(DIRECT, "Plant", {heading: figures, "Capacity": MILLS}, {"Demand": SHOPS}),
        stack(tableau(), own),
        stack(turned(own), tableau()),
        stack(ROUTES, both, DEMAND),
        beside(ROUTES, SUPPLY, DEMAND, own),
    ):
        assert reads(save(tmp_path / "a.csv", only=rows)) == expected, rows
    files = {"routes": ROUTES, "supply": SUPPLY, "demand": DEMAND, "plant_costs": own}
    assert reads(folder(tmp_path, **files)) == expected
    assert reads(save(tmp_path / "a.xlsx", Plan=tableau(), More=own)) == expected


def test_a_plain_cost_beside_the_supply_is_the_cost_of_supplying(tmp_path):
    rows = stack(ROUTES, listed("plant,supply,cost", MILLS, MAKING), DEMAND)
    assert reads(save(tmp_path / "a.csv", only=rows)) == direct(cost=MAKING)
    # Beside a tableau it could as well be an average of the row.
    assert "Unit cost" in cautions(save(tmp_path / "a.csv", only=tableau(**{"Unit cost": MAKING})))
    supply = listed("plant,city,capacity,cost", dict.fromkeys(MILLS, "Leeds"), MILLS, MAKING)
    assert reads(folder(tmp_path, a=ROUTES, b=supply, c=DEMAND)) == direct(cost=MAKING)


def test_a_mistyped_site_does_not_lose_its_cost(tmp_path):
    rents = listed("Plant,Fixed cost", {"Arden": 5, "Brill": 6, "Corbey": 7})
    message = refusal(save(tmp_path / "a.csv", only=stack(tableau(), rents)))
    assert '(cell A10): "Corbey" is not in the supply table. Did you mean "Corby"?' in message


def test_results_in_a_folder_are_no_rivals(tmp_path):
    path = folder(tmp_path, a=ROUTES, b=listed(",supply", MILLS), c=listed("Gebiet,demand", SHOPS))
    description = read_columns(path).description
    assert description == {"routes": "a.csv!", "supply": "b.csv!", "demand": "c.csv!"}
    for name in ("plan.xlsx", "plan.csv"):
        surehaul.write(surehaul.solve(read(path)), path / name)
    assert reads(path) == reads(path, **description) == direct()
    assert not cautions(path)


def test_a_list_does_not_take_in_the_matrix_beside_it(tmp_path):
    sds = dict.fromkeys(DIRECT, 2)
    for rows in (
        beside(matrix(DIRECT), SUPPLY, DEMAND, matrix(sds, "sd")),
        beside(DEMAND, matrix(sds, "sd"), SUPPLY, matrix(DIRECT)),
    ):
        assert reads(save(tmp_path / "a.csv", only=rows)) == direct(sd=sds)


def test_sites_whose_names_sound_like_headings(tmp_path):
    mills = {"From Leeds": 9, "total wine": 9, "mine": 9}
    shops = {"To York": 1, "Miles": 2, "Shop": 3, "Hub": 4}
    costs = {(mill, shop): 5 + need for mill in mills for shop, need in shops.items()}
    empty = matrix(dict.fromkeys(costs, 0), "", {"Supply": mills}, {"Demand": shops})
    for blocks in (
        [matrix(costs, "Distance"), empty],
        [matrix(costs, "", {"Supply": mills}, {"": shops})],
    ):
        assert reads(save(tmp_path / "a.csv", only=stack(*blocks))) == {
            "routes": costs,
            "supply": mills,
            "demand": shops,
        }


def test_a_ragged_table_that_is_not_read_refuses_nothing(tmp_path):
    (tmp_path / "a.csv").write_text(
        "Cost,To York,Hub,Supply\nMine,6,17,30\nFarm,9,2,30\nDemand,4,5\n"
    )
    (tmp_path / "b.csv").write_text("0,To York,Zone,Hub\nMine,1,4,3\nFarm,1,2,6,-1\n")
    assert surehaul.solve(read(tmp_path)).budget == 4 * 6 + 5 * 2
