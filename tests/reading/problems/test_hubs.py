"""Which names are hubs, and the tables that networks add."""

import json

import pandas as pd
import polars as pl
import pytest

import surehaul
from surehaul import Problem, read
from surehaul.model.learnt import Learnt
from surehaul.model.problem import problem_from
from surehaul.reading.problems import long_lists
from surehaul.reading.problems.reading import read_columns
from tests.reading.drafting.sheets import (
    DEPOTS,
    DIRECT,
    INBOUND,
    MILLS,
    OUTBOUND,
    SHOPS,
    cautions,
    direct,
    hints,
    listed,
    reads,
    relayed,
    stack,
    summary,
)
from tests.reading.inputs import beside, notes, refusal, save, save_folder

LANES = INBOUND | OUTBOUND
ZEROS = dict.fromkeys(DEPOTS, 0)
RENTS, HANDLING = {"Hythe": 50, "Ince": 70}, {"Hythe": 2, "Ince": 3}


def tables(routes=LANES, supply=MILLS, demand=SHOPS, **more):
    return {
        "routes": listed("origin,destination,mean", routes),
        "supply": listed("origin,supply", supply),
        "demand": listed("destination,demand", demand),
    } | more


def folder(path, *arguments, **more):
    return save_folder(path, **tables(*arguments, **more))


def records(rows):
    return [
        {k: None if v == "" else v for k, v in zip(rows[0], row, strict=True)} for row in rows[1:]
    ]


def in_each_format(path, named):
    """The summary of these tables, which must be the same however they are saved."""
    (path / "a.json").write_text(json.dumps({name: records(rows) for name, rows in named.items()}))
    absent = dict.fromkeys(["routes", "supply", "demand"])
    found = [
        reads(save_folder(path / "in", **absent | named)),
        reads(save(path / "a.xlsx", **named)),
        reads(save(path / "a.csv", only=stack(*named.values()))),
        reads(save(path / "b.csv", only=beside(*named.values()))),
        reads(path / "a.json"),
    ]
    for build in (pd.DataFrame, pl.DataFrame):
        frames = {name: build(records(rows)) for name, rows in named.items()}
        if "nodes" in frames:
            frames["supply"] = frames["demand"] = frames.pop("nodes")
        found.append(summary(Problem.from_tables(**frames)))
    assert found == found[:1] * len(found)
    return found[0]


def test_the_standard_tables_in_each_format(tmp_path):
    named = tables(hubs=listed("hub,throughput,cost,fixed_cost", DEPOTS, HANDLING, RENTS))
    making = dict.fromkeys(MILLS, 4)
    named["supply"] = listed("origin,supply,cost,fixed_cost", MILLS, making, {"Brill": 9})
    assert in_each_format(tmp_path, named) == relayed(
        throughput=DEPOTS,
        hub_cost=HANDLING,
        hub_fixed_cost=RENTS,
        cost=making,
        fixed_cost={"Brill": 9},
    )


@pytest.mark.parametrize(
    "sites", [{}, {"supply": MILLS | ZEROS, "demand": ZEROS | SHOPS}, {"demand": SHOPS | ZEROS}]
)
def test_hubs_are_inferred_with_a_note(tmp_path, sites):
    assert in_each_format(tmp_path, tables(**sites)) == relayed()
    assert 'Took "Hythe" and "Ince" as hubs' in notes(read(tmp_path / "in"))


def test_a_hub_may_have_stock_a_need_and_a_place(tmp_path):
    hubs = listed("Depot,lat,lon", {"HYTHE": 51.1, "Ince": ""}, {"HYTHE": 1.1})
    problem = read(folder(tmp_path, LANES, MILLS | {"hythe": 5}, SHOPS | {"Ince": 7}, hubs=hubs))
    assert problem.hubs == ("HYTHE", "Ince")
    assert (
        problem.supply[problem.hub_origin].tolist(),
        problem.demand[problem.hub_destination].tolist(),
    ) == ([5, 0], [0, 7])
    assert problem.destination_coordinates[problem.hub_destination[0]].tolist() == [51.1, 1.1]


@pytest.mark.parametrize(
    "hubs", [[["Hythe"], ["Ince"]], [["name"], ["Hythe"], ["Ince"], [], ["Total"]]]
)
def test_hubs_as_a_bare_list_of_names(tmp_path, hubs):
    problem = read(folder(tmp_path, hubs=hubs))
    assert summary(problem) == relayed()
    assert "as hubs, since" not in notes(problem)


def test_supply_beside_a_depot_is_ambiguous(tmp_path):
    path = folder(tmp_path, LANES | DIRECT, MILLS | DEPOTS, SHOPS | ZEROS)
    assert all(
        word in refusal(path)
        for word in ("(cell A5)", '"Hythe" and "Ince"', "hubs table", "--no-hubs")
    )
    assert [reads(path, **keywords) for keywords in hints(path)] == [
        relayed(routes=LANES | DIRECT, throughput=DEPOTS),
        direct(routes=LANES | DIRECT, supply=MILLS | DEPOTS),
    ]
    assert reads(path, hubs=False) == direct(routes=LANES | DIRECT, supply=MILLS | DEPOTS)
    assert reads(path, hubs="supply.csv!A5:B6") == relayed(routes=LANES | DIRECT, throughput=DEPOTS)
    assert reads(path, hubs="supply.csv!A5:A6") == relayed(
        routes=LANES | DIRECT, supply=MILLS | DEPOTS
    )
    save_folder(tmp_path, **tables(LANES | DIRECT, MILLS | DEPOTS, SHOPS | ZEROS, hubs=[["hub"]]))
    assert not read(path).hubs


def test_other_names_in_both_tables_stay_two_sites(tmp_path):
    problem = read(folder(tmp_path, LANES, MILLS | DEPOTS, SHOPS | dict.fromkeys(DEPOTS, 5)))
    assert not problem.hubs
    assert 'two sites that pass nothing on: "Hythe" and "Ince". To relay' in notes(problem)
    looped = LANES | {(depot, depot): 0 for depot in DEPOTS}
    for supply in (DEPOTS, ZEROS):
        assert not read(folder(tmp_path, looped, MILLS | supply, SHOPS | ZEROS)).hubs


@pytest.mark.parametrize(
    ("routes", "more", "cause"),
    [
        (
            LANES | {("Arden", "Hyhte"): 1},
            {},
            '"Hyhte" is not in the demand table. Did you mean "Hythe"?',
        ),
        (
            LANES | {("Ardne", "Ince"): 1},
            {},
            '"Ardne" is not in the supply table. Did you mean "Arden"?',
        ),
        (LANES, {"hubs": [["hub", "throughput"], ["Hyte", 5]]}, 'Did you mean "Hyte"?'),
        (
            LANES,
            {"supply": MILLS | {"Hithe": 5}, "demand": SHOPS | {"Hithe": 5}},
            'Did you mean "Hithe"?',
        ),
        (
            LANES | {("Pike", "Quay"): 1},
            {},
            "It is in the demand table: if goods pass through it, list",
        ),
        (LANES, {"hubs": [["hub"], ["Ince"], ["ince"]]}, "(cell A3): duplicate hub"),
        (
            LANES,
            {"hubs": [["hub", "throughput"], ["Ince", -1]]},
            "hubs.csv, row 2 (cell B2): throughput -1 is negative",
        ),
        (
            LANES,
            {"hubs": [["hub", "cost"], ["Ince", "ask"]]},
            '(cell B2): cost "ask" is not a number',
        ),
    ],
)
def test_slips_are_not_made_hubs(tmp_path, routes, more, cause):
    assert cause in refusal(folder(tmp_path, routes, **more))


def test_numbered_depots_are_no_slips(tmp_path):
    routes = {("Plant 1", "Plant 2"): 1, ("Plant 2", "Depot A"): 1, ("Depot A", "Depot B"): 1}
    assert read(
        folder(tmp_path, routes, {"Plant 1": 5, "Plant 3": 5}, {"Depot B": 5, "Depot C": 0})
    ).hubs == ("Plant 2", "Depot A")


def test_no_hubs_leaves_depots_unknown(tmp_path):
    assert '"Hythe" is not in the supply table' in refusal(folder(tmp_path), hubs=False)


def test_a_file_called_hubs_may_still_be_the_supply(tmp_path):
    named = tables(DIRECT) | {"supply": None, "hubs": listed("hub,capacity", MILLS)}
    assert reads(save_folder(tmp_path, **named)) == direct()


def test_a_capacity_left_in_the_supply_table_is_cautioned(tmp_path):
    named = tables(hubs=[["hub"], ["Hythe"], ["Ince"]]) | {
        "supply": listed("site,capacity", MILLS | DEPOTS)
    }
    assert "goods of their own" in cautions(save_folder(tmp_path, **named))


SIGNED = {name: -figure for name, figure in MILLS.items()} | ZEROS | SHOPS
KINDS = (
    dict.fromkeys(MILLS, "Plant")
    | dict.fromkeys(DEPOTS, "warehouse")
    | dict.fromkeys(SHOPS, "Customer")
)


@pytest.mark.parametrize(
    ("nodes", "more"),
    [
        (listed("node,demand", SIGNED), {}),
        (listed("id,Supply/Demand", SIGNED), {}),
        (listed("city,net flow", SIGNED), {}),
        (listed("node,supply", {name: -figure for name, figure in SIGNED.items()}), {}),
        (listed("name,balance", {name: -figure or "" for name, figure in SIGNED.items()}), {}),
        (listed("node,supply,demand", dict.fromkeys(KINDS, "") | MILLS, SHOPS), {}),
        (
            listed(
                "node,supply,demand",
                dict.fromkeys(KINDS, 0) | MILLS,
                dict.fromkeys(KINDS, 0) | SHOPS,
            ),
            {},
        ),
        (listed("node,type,quantity", KINDS, MILLS | SHOPS), {}),
        (listed("node,type,capacity,demand", KINDS, MILLS | DEPOTS, SHOPS), {"throughput": DEPOTS}),
        (
            listed("node,demand,fixed_cost", SIGNED, RENTS | {"Arden": 4}),
            {"hub_fixed_cost": RENTS, "fixed_cost": {"Arden": 4}},
        ),
    ],
)
def test_one_table_of_nodes(tmp_path, nodes, more):
    named = {"routes": listed("source,target,cost", LANES), "nodes": nodes}
    assert in_each_format(tmp_path, named) == relayed(**more)


def test_nodes_in_any_order_of_columns_and_with_empty_rows(tmp_path):
    nodes = [row[::-1] for row in listed("node,balance", SIGNED)]
    sheets = {"a": listed("from,to,cost", LANES), "b": [*nodes[:3], [], *nodes[3:]]}
    assert reads(save(tmp_path / "a.xlsx", **sheets)) == relayed()


def test_a_node_with_goods_or_a_need_passes_others_on(tmp_path):
    named = {
        "routes": listed("from,to,cost", LANES),
        "nodes": listed("node,demand", SIGNED | {"Hythe": -5, "Ince": 7}),
    }
    assert in_each_format(tmp_path, named) == relayed(
        supply=MILLS | {"Hythe": 5}, demand=SHOPS | {"Ince": 7}
    )


def test_nodes_whose_capacity_may_be_a_limit_are_refused(tmp_path):
    nodes = listed("node,capacity,demand", dict.fromkeys(KINDS, "") | MILLS | DEPOTS, SHOPS)
    assert "may be a hub or a plant" in refusal(
        save(tmp_path / "a.xlsx", a=listed("from,to,cost", LANES), b=nodes)
    )


@pytest.mark.parametrize("heading", ["mode", "Carrier", "transport_mode", "Service level"])
@pytest.mark.parametrize("shortest", [0, 10**9])
def test_parallel_routes(tmp_path, monkeypatch, heading, shortest):
    monkeypatch.setattr(long_lists, "SHORTEST", shortest)
    routes = {(*route, "007"): cost for route, cost in LANES.items()} | {("Arden", "Ince", "8"): 1}
    named = tables() | {"routes": listed(f"origin,destination,{heading},mean", routes)}
    assert reads(save_folder(tmp_path, **named)) == relayed(routes=routes)


def test_a_carrier_counts_only_where_it_tells_routes_apart(tmp_path):
    def modes(*rows):
        routes = [
            ["origin", "destination", "carrier", "service", "mean"],
            *(["A", *row, 1] for row in rows),
        ]
        return read(
            save_folder(
                tmp_path, **tables({("A", "X"): 1}, {"A": 5}, {"X": 1, "Y": 1}) | {"routes": routes}
            )
        ).modes

    assert modes(["X", "DHL", "Air"], ["Y", "UPS", "Air"]) == ()
    assert modes(["X", "DHL", "Air"], ["X", "UPS", "Air"]) == ("DHL", "UPS")
    assert modes(["X", "DHL", "Air"], ["X", "UPS", "Air"], ["X", "UPS", "Sea"]) == (
        "DHL, Air",
        "UPS, Air",
        "UPS, Sea",
    )


def test_modes_cannot_share_a_capacity(tmp_path):
    routes = {(*route, mode): cost for route, cost in DIRECT.items() for mode in ("Rail", "Road")}
    named = tables() | {"routes": listed("origin,destination,mode,mean", routes)}
    save_folder(tmp_path, **named, capacity=listed("from,to,capacity", {("Arden", "Pike"): 5}))
    assert "(cell C2): this capacity is for a lane with several modes" in refusal(tmp_path)
    limits = {("Arden", "Pike", "rail"): 5}
    save_folder(tmp_path, **named, capacity=listed("from,to,mode,capacity", limits))
    assert reads(tmp_path)["capacity"] == {("Arden", "Pike", "Rail"): 5}


def test_reading_as_the_first_release_says_what_it_leaves_out(tmp_path):
    named = tables(LANES | DIRECT, demand=SHOPS | ZEROS)
    named["supply"] = listed("origin,supply,unit cost,fixed cost", MILLS | ZEROS, MILLS, MILLS)
    reading = read_columns(save_folder(tmp_path, **named), released=True)
    assert summary(problem_from(reading)) == direct(routes=LANES | DIRECT)
    assert set(reading.left_out) == {"hubs", "supply costs", "fixed costs"}
    assert read_columns(folder(tmp_path, DIRECT), released=True).left_out == ()


def test_networks_with_published_optima(shared):
    optima = json.loads((shared / "data" / "networks" / "optima.json").read_text())
    for name in ("williams", "ampl-net1"):
        assert surehaul.solve(read(shared / "data" / "networks" / name)).budget == pytest.approx(
            optima[name]
        )


def test_a_risk_table_means_no_hubs_but_says_so(tmp_path):
    columns = Learnt(correlation=0.3, scores=(0.2, 1.4), needed=(0.6,), period="month").columns()
    risk = [
        list(columns),
        *(["" if c is None else c for c in row] for row in zip(*columns.values(), strict=True)),
    ]
    problem = read(folder(tmp_path, LANES, MILLS | DEPOTS, SHOPS | ZEROS, risk=risk))
    assert (problem.hubs, problem.learnt.correlation) == ((), 0.3)
    assert 'two sites that pass nothing on: "Hythe" and "Ince"' in notes(problem)
