"""Networks given as a matrix or a list for each leg."""

import random

import pytest

from tests.reading.drafting.sheets import (
    DEPOTS,
    DIRECT,
    INBOUND,
    MILLS,
    OUTBOUND,
    SHOPS,
    cautions,
    direct,
    listed,
    matrix,
    priced,
    reads,
    relayed,
    stack,
    tableau,
    turned,
)
from tests.reading.inputs import beside, refusal, save, save_folder

HANDLING = {"Hythe": 2, "Ince": 3}


def random_legs(rng):
    """Blocks for a network with depots, and what they say."""
    expected, blocks = relayed(), []
    supply, demand, limits = (rng.random() < 0.6 for _ in range(3))
    hubs = {rng.choice(["Capacity", "Throughput"]): DEPOTS} if limits else {}
    if limits:
        expected["throughput"] = DEPOTS
    if limits and rng.random() < 0.4:
        hubs["Handling cost"] = expected["hub_cost"] = HANDLING
    where = rng.choice(["first", "second", "list"])
    mills = {rng.choice(["Supply", "Capacity"]): MILLS} if supply else {}
    shops = {"Demand": SHOPS} if demand else {}
    legs = [
        matrix(INBOUND, rng.choice(["", "Mill"]), mills, hubs if where == "first" else {}),
        matrix(OUTBOUND, rng.choice(["", "Depot"]), hubs if where == "second" else {}, shops),
    ]
    if rng.random() < 0.3:
        legs.append(matrix(DIRECT, "", *rng.choice([({}, {}), (mills, shops)])))
        expected["routes"] |= DIRECT
    turn = rng.random() < 0.3
    for leg in legs:
        own = not (legs[2:] and limits) and rng.random() < 0.2
        title = rng.choice([[], [["Unit cost"]], [["Freight rates"], []]])
        blocks.append(title + (turned(leg) if turn != own else leg))
    if hubs and where == "list":
        blocks.append(listed(",".join(["Depot", *hubs]), *hubs.values()))
    blocks += [] if supply else [listed("Plant,Supply", MILLS)]
    blocks += [] if demand else [listed("Customer,Demand", SHOPS)]
    rng.shuffle(blocks)
    return blocks, expected


@pytest.mark.parametrize("arrange", ["stacked", "beside", "files"])
def test_a_matrix_for_each_leg(tmp_path, arrange):
    for seed in range(20):
        blocks, expected = random_legs(random.Random(seed))
        if arrange == "files":
            files = dict.fromkeys(["routes", "supply", "demand"]) | dict(
                zip("abcdef", blocks, strict=False)
            )
            path = save_folder(tmp_path / str(seed), **files)
        else:
            path = save(
                tmp_path / "a.csv", only=(stack if arrange == "stacked" else beside)(*blocks)
            )
        assert reads(path) == expected, (seed, blocks)


def test_a_list_for_each_leg_and_each_kind_of_site(tmp_path):
    sheets = {
        "inbound": listed("plant,warehouse,cost", INBOUND),
        "outbound": listed("warehouse,customer,cost", OUTBOUND),
        "plants": listed("plant,capacity", MILLS),
        "warehouses": listed("warehouse,capacity,fixed_cost", DEPOTS, HANDLING),
        "customers": listed("customer,demand", SHOPS),
    }
    expected = relayed(throughput=DEPOTS, hub_fixed_cost=HANDLING)
    assert reads(save(tmp_path / "a.xlsx", **sheets)) == expected
    assert reads(save(tmp_path / "a.csv", only=stack(*sheets.values()))) == expected


def test_three_legs(tmp_path):
    ports = priced(DEPOTS, ["North", "South"], [1, 2], [3, 4])
    last = priced(["North", "South"], SHOPS, [1, 2, 3, 4], [5, 6, 7, 8])
    blocks = (
        matrix(last, below={"Demand": SHOPS}),
        matrix(INBOUND, right={"Supply": MILLS}),
        turned(matrix(ports)),
    )
    expected = relayed(routes=INBOUND | ports | last, hubs={*DEPOTS, "North", "South"})
    assert reads(save(tmp_path / "a.csv", only=stack(*blocks))) == expected


@pytest.mark.parametrize("diagonal", [{}, {(depot, depot): 0 for depot in DEPOTS}])
def test_one_matrix_with_depots_on_both_edges(tmp_path, diagonal):
    rows = tableau(INBOUND | diagonal | OUTBOUND, **{"Fixed cost": HANDLING})
    expected = relayed(routes=INBOUND | diagonal | OUTBOUND, hub_fixed_cost=HANDLING)
    assert reads(save(tmp_path / "a.csv", only=rows)) == expected


def test_each_leg_has_its_own_sds_and_shipments(tmp_path):
    sds = {route: cost / 4 for route, cost in (INBOUND | OUTBOUND).items()}
    blocks = [
        matrix(INBOUND, right={"Supply": MILLS}),
        matrix(OUTBOUND, below={"Demand": SHOPS}),
        matrix({route: sds[route] for route in INBOUND}, "sd"),
        turned(matrix({route: sds[route] for route in OUTBOUND}, "sd")),
        matrix(priced(MILLS, DEPOTS, [0, 95], [95, 0], [0, 0])),
        matrix(priced(DEPOTS, SHOPS, [0, 65, 0, 30], [35, 0, 60, 0])),
    ]
    path = save(tmp_path / "a.csv", only=stack(*blocks))
    assert reads(path) == relayed(sd=sds)
    assert not cautions(path)
    lanes = [
        listed("from,to,cost", INBOUND | OUTBOUND),
        listed("site,supply", MILLS),
        listed("site,demand", SHOPS),
    ]
    assert reads(save(tmp_path / "a.csv", only=stack(*lanes, *blocks[2:4]))) == relayed(sd=sds)
    assert 'to "Pike": sd is missing' in refusal(save(tmp_path / "a.csv", only=stack(*blocks[:3])))


def test_a_supply_beside_depots_is_in_doubt_until_it_is_pointed_at(tmp_path):
    second = matrix(OUTBOUND, right={"Supply": DEPOTS}, below={"Demand": SHOPS})
    path = save(tmp_path / "a.csv", only=stack(matrix(INBOUND, right={"Supply": MILLS}), second))
    assert "may be a hub or a plant" in refusal(path)
    assert reads(path, hubs="F7:F8") == relayed(throughput=DEPOTS)


def test_a_matrix_that_leads_nowhere_is_no_leg(tmp_path):
    months = priced(SHOPS, ["Jan", "Feb"], [1, 2], [3, 4], [5, 6], [7, 8])
    path = save(tmp_path / "a.csv", only=stack(tableau(), matrix(months, "Visits")))
    assert reads(path) == direct()
    assert 'cells A7:C11 ("Visits")' in cautions(path)


def test_legs_that_lack_a_supply_are_not_offered_as_rivals(tmp_path):
    second = matrix(OUTBOUND, right={"Capacity": DEPOTS})
    path = save(
        tmp_path / "a.csv", only=stack(matrix(INBOUND), second, listed("shop,demand", SHOPS))
    )
    assert "cells B2:C4: found a matrix, but no supply for it" in refusal(path)


def test_a_row_of_units_does_not_hide_a_leg(tmp_path):
    first = matrix(INBOUND, "Mill", {"Capacity": MILLS})
    first.insert(1, ["", "", "", "t"])
    second = matrix(OUTBOUND, "Depot", {"Capacity": DEPOTS}, {"Demand": SHOPS})
    assert reads(save(tmp_path / "a.csv", only=stack(first, second))) == relayed(throughput=DEPOTS)
