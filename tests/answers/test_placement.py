"""`evaluate` on networks: hubs, modes, site costs and choices of site."""

import pytest

import surehaul
from tests.answers import networks
from tests.networks import relayed

LEGS = [("Mill", "Dock", 1), ("Mill", "Dock", 2), ("Dock", "Town", 3), ("Forge", "Town", 9)]
COLUMNS = {
    "modes": ["rail", "truck"],
    "route_mode": [0, 1, 1, 1],
    "capacity": [6, None, None, None],
    "supply_cost": [10, 20, 0],
    "hub_cost": [0.5],
    "throughput": [12],
}


def network(**changes):
    return relayed(LEGS, {"Mill": 20, "Forge": 20}, {"Town": 10}, ["Dock"], **COLUMNS | changes)


def judged(rows, problem=None):
    names = ("origin", "destination", "quantity", "mode")
    table = [dict(zip(names, row, strict=False)) for row in rows]
    return surehaul.evaluate(problem or network(), table, draws=100)


def messages(found):
    return [(each.kind, each.message) for each in found.violations]


@pytest.mark.parametrize("shortage", [False, True])
@pytest.mark.parametrize(("extension", "count"), [(None, 80), ("csv", 20), ("xlsx", 6)])
def test_the_solvers_own_plans_read_back_the_same(tmp_path, shortage, extension, count):
    for _, plan in networks.solved(count, shortage, fixed_costs=True):
        given = plan
        if extension:
            surehaul.write(plan, given := tmp_path / f"plan.{extension}")
        if extension == "xlsx" and not len(plan.routes):
            continue
        found = surehaul.evaluate(plan.problem, given, draws=100)
        assert found.violations == ()
        assert (found.budget, found.saving) == (pytest.approx(plan.budget), 0)
        assert found.satisfaction == plan.satisfaction
        assert found.costs.fixed == plan.costs.fixed


def test_each_mode_has_its_own_rate_and_sites_add_their_costs():
    found = judged([("Mill", "Dock", 10, " Truck"), ("Dock", "Town", 10, "truck")])
    assert (found.feasible, found.notes, found.costs) == (True, (), (50, 105, 0))
    assert (found.mean, found.saving) == (155, 6)
    assert [each.budget_needed for each in found.simulation] == pytest.approx([155] * 4)


@pytest.mark.parametrize("mode", [(), ("",)])
def test_a_lane_with_no_mode_fills_the_cheapest_first_and_says_so(mode):
    found = judged([("Mill", "Dock", 10, *mode), ("Dock", "Town", 10, *mode)])
    assert (found.feasible, found.costs.freight) == (True, 6 + 8 + 30)
    assert "no mode on 1 lane with several" in found.notes[-1]


def test_a_mode_that_the_lane_lacks_or_overfills_is_named():
    found = judged([("Mill", "Dock", 7, "rail"), ("Mill", "Dock", 3, "air"), ("Dock", "Town", 10)])
    assert messages(found) == [
        (
            "unknown route",
            "Mill → Dock by air carries 3, "
            'but the problem has only "rail" and "truck" on that lane',
        ),
        ("over capacity", "Mill → Dock by rail carries 7, over its capacity of 6"),
    ]
    assert [each.mode for each in found.violations] == ["air", "rail"]


@pytest.mark.parametrize(
    ("arrives", "leaves", "kind", "message"),
    [
        (8, 10, "hub imbalance", "Dock receives 8 and sends 10, but has no stock of its own"),
        (11, 10, "hub imbalance", "Dock receives 11 and sends 10, but may keep nothing"),
        (13, 13, "over throughput", "Dock passes on 13, over its throughput of 12"),
    ],
)
def test_a_hub_must_balance_within_its_throughput(arrives, leaves, kind, message):
    found = judged([("Mill", "Dock", arrives, "truck"), ("Dock", "Town", leaves, "truck")])
    assert messages(found) == [(kind, message)]


@pytest.mark.parametrize("site", ["Mill", "Dock"])
def test_a_closed_site_may_send_nothing(site):
    found = judged([("Mill", "Dock", 10), ("Dock", "Town", 10)], network(closed=[site]))
    assert messages(found) == [("closed site", f"{site} sends 10, but is to be closed")]
    assert found.best.budget == 290


@pytest.mark.parametrize(
    ("columns", "freight"),
    [
        ({"Carrier": "truck"}, 50),
        ({"Carrier": "Acme"}, 44),
        ({"Service": "truck", "Note": "x"}, 50),
    ],
)
def test_another_column_gives_the_modes_if_it_names_them(columns, freight):
    legs = [{"from": "Mill", "to": "Dock"}, {"from": "Dock", "to": "Town"}]
    found = surehaul.evaluate(network(), [leg | columns | {"qty": 10} for leg in legs], draws=100)
    assert (found.feasible, found.costs.freight) == (True, freight)


def test_fixed_costs_are_charged_for_sites_that_ship_or_are_kept_open():
    costs = {"fixed_cost": [100, 7, 0], "hub_fixed_cost": [30]}
    found = judged([("Forge", "Town", 10)], network(**costs, keep_open=["Dock"]))
    assert (found.costs, found.open_sites) == ((90, 200, 37), ("Forge", "Dock"))
    assert (found.feasible, found.budget, found.saving) == (True, 327, 327 - 279)

    found = judged([("Mill", "Dock", 10), ("Dock", "Town", 10)], network(**costs, most_open=1))
    assert messages(found) == [
        ("too many open", "it opens 2 sites (Mill and Dock), but at most 1 may open")
    ]
