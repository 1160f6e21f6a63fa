from fractions import Fraction

import numpy as np
import pytest

import surehaul
from surehaul import InputError
from surehaul.base.lots import UNLIMITED
from surehaul.model.flows import costs_of, net_lots, usual_links
from tests.networks import relayed

ROUTES = [("Mill", "Depot", 2), ("Depot", "Shop", 3), ("Mill", "Shop", 9)]


def arcs(problem):
    graph = problem.graph
    names = [f"{name} supply" for name in problem.origins]
    names += [f"{name} demand" for name in problem.destinations]
    names += [f"{hub} {end}" for hub in problem.hubs for end in ("in", "out")]
    rows = zip(graph.tail, graph.head, graph.cost, graph.ranges()[1], strict=True)
    return [(names[tail], names[head], cost, most) for tail, head, cost, most in rows]


def test_a_hub_with_stock_and_need_has_all_four_links():
    problem = relayed(
        ROUTES, {"Mill": 9, "Depot": 2}, {"Shop": 4, "Depot": 3}, ["Depot"],
        supply_cost=[1, 5], throughput=[6], hub_cost=[0.5],
    )  # fmt: skip
    assert arcs(problem) == [
        ("Mill supply", "Depot in", 3, UNLIMITED),
        ("Depot out", "Shop demand", 3, UNLIMITED),
        ("Mill supply", "Shop demand", 10, UNLIMITED),
        ("Depot in", "Depot out", 0.5, 6),
        ("Depot supply", "Depot out", 5, UNLIMITED),
        ("Depot in", "Depot demand", 0, 3),
        ("Depot supply", "Depot demand", 5, UNLIMITED),
    ]
    routes, lots = np.array([0, 1], np.int32), np.array([5, 4])
    links = usual_links(problem, routes, lots, problem.site_limits.allowances(Fraction(1)))
    assert links.ravel().tolist() == [2, 2, 3, 0]
    assert net_lots(problem, routes, lots, links).tolist() == [5, 2, -4, -3]
    assert costs_of(problem, routes, lots, links) == (22, 5 + 10 + 1, 0)
    again = problem.graph.split(*problem.graph.join(routes, lots, links))
    assert [part.tolist() for part in again] == [[0, 1], [5, 4], links.tolist()]


def test_a_hub_keeps_only_the_minimum_that_cannot_leave():
    limits = {"minimum": [7, 0, 0], "capacity": [9, 5, 9]}
    problem = relayed(ROUTES, {"Mill": 9}, {"Shop": 4}, ["Depot"], **limits)
    assert arcs(problem)[-1] == ("Depot in", "Depot demand", 0, 2)


def test_a_supply_cost_is_never_rounded_up():
    problem = relayed([("Mill", "Shop", 0.1)], {"Mill": 1}, {"Shop": 1}, supply_cost=[0.2])
    assert 0.3 - 1e-16 < Fraction(problem.graph.cost[0]) <= Fraction(0.1) + Fraction(0.2)


def test_gates_are_the_kinds_of_site_that_have_a_fixed_cost():
    problem = relayed(ROUTES, {"Mill": 9}, {"Shop": 4}, ["Depot"])
    assert problem.graph.gates.names == ()
    assert problem.replacing(most_open=1).graph.gates.names == ("Depot",)
    shut = problem.replacing(hub_fixed_cost=[7], closed=["Depot"])
    assert (shut.graph.gates.names, shut.graph.gates.closed.tolist()) == (("Depot",), [True])
    assert arcs(shut)[1] == ("Depot out", "Shop demand", 3, 0)


@pytest.mark.parametrize(
    ("columns", "fault"),
    [
        ({"hub_cost": [-1]}, r"hub Depot \(entry 1\): cost -1 is negative"),
        ({"throughput": [-1]}, "throughput -1 is negative"),
        ({"fixed_cost": [np.inf, 0]}, "supply of Mill .*fixed_cost inf is too large"),
        ({"hubs": ["Depot", "Depot"]}, "duplicate hub"),
        ({"hubs": ["Mill"]}, "among the destinations too, unlike Mill"),
        ({"hubs": "Depot"}, "must be a list of names"),
        ({"modes": ["rail"], "route_mode": [0, 1, 0]}, "mode index is outside 0 to 0"),
        ({"closed": ["mill"]}, "cannot close mill: .* Did you mean Mill"),
        ({"closed": ["Mill"], "keep_open": ["Mill"]}, "both kept open and closed"),
        ({"closed": ["Depot"], "minimum": [0, 1, 0]}, "Depot → Shop has a minimum"),
        ({"keep_open": ["Depot"], "most_open": 0}, "1 site cannot be kept open"),
        ({"demand": [1e14, 1e14]}, "with hubs is over the limit"),
    ],
)
def test_bad_network_columns_are_named(columns, fault):
    with pytest.raises(InputError, match=fault):
        relayed(ROUTES, {"Mill": 9}, {"Shop": 4}, ["Depot"]).replacing(**columns)


def test_only_a_mode_tells_parallel_routes_apart():
    twice = [("Mill", "Shop", 1), ("Mill", "Shop", 2)]
    modes = {"modes": ["rail", "truck"], "route_mode": [0, 1]}
    problem = relayed(twice, {"Mill": 1}, {"Shop": 1}, **modes)
    assert problem.route_name(1) == "Mill → Shop by truck"
    with pytest.raises(InputError, match="duplicate route"):
        problem.replacing(route_mode=[1, 1])


def test_a_hub_with_stock_counts_as_one_site_or_is_refused():
    costs = {"fixed_cost": [5, 0], "hub_fixed_cost": [2], "most_open": 2}
    problem = relayed(ROUTES, {"Mill": 10, "Depot": 4}, {"Shop": 12}, ["Depot"], **costs)
    plan = surehaul.solve(problem)
    assert (plan.open_sites, plan.budget) == (["Mill", "Depot"], 5 + 2 + 8 * 2 + 12 * 3)
    with pytest.raises(InputError, match="cannot count Depot"):
        problem.replacing(fixed_cost=[5, 3])
