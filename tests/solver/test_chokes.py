import numpy as np
import pytest

import surehaul
from surehaul import Infeasible, Problem
from tests.network_oracle import tiny_network
from tests.networks import relayed

ROUTES = [("Mill", "Depot", 2), ("Depot", "Shop", 3), ("Mill", "Shop", 9), ("Yard", "Shop", 1)]


def refusal(min_preference=0, **columns):
    columns = {"capacity": [99, 99, 3, 99], **columns}
    problem = relayed(ROUTES, {"Mill": 50}, {"Shop": 10}, ["Depot", "Yard"], **columns)
    with pytest.raises(Infeasible) as caught:
        surehaul.solve(problem, min_preference=min_preference)
    return caught.value


def test_full_hubs_and_routes_are_named():
    error = refusal(throughput=[4, np.nan])
    assert error.explanation.splitlines()[:4] == [
        "No plan exists: Shop needs 10, but at most 7 can reach it: "
        "7 through hubs and on routes filled to capacity.",
        "Hubs at their throughput: Depot (4).",
        "Routes at their capacity: Mill → Shop (3).",
        "Hubs that no open route reaches: Yard.",
    ]
    assert (error.hubs, error.routes) == (("Depot",), ("Mill → Shop",))
    assert (error.destinations, error.origins, error.least_shortage) == (("Shop",), (), 0.3)


def test_what_was_closed_is_named():
    assert "Closed sites that could help: Depot." in refusal(closed=["Depot"]).explanation
    error = refusal(0.8, preference=[0.5, 1, 1, 1])
    assert "Less preferred routes that could help: Mill → Depot." in error.explanation


def test_minimums_that_a_hub_cannot_take_or_give_are_named():
    error = refusal(minimum=[20, 0, 0, 0], throughput=[15, np.nan])
    assert "minimums bring 20 to Depot, where only 15 can be passed on" in error.explanation
    error = refusal(minimum=[0, 0, 0, 20])
    assert "minimums require 20, but nothing can reach Yard" in error.explanation


def test_every_explanation_is_a_whole_sentence_with_true_figures():
    errors = []
    for seed in range(600):
        try:
            surehaul.solve(Problem(**tiny_network(seed)), min_preference=0.5 * (seed % 2))
        except Infeasible as error:
            errors.append(error)
    assert len(errors) > 200
    for error in errors:
        assert not any(gap in error.explanation for gap in ("  ", " .", " ,", ": ,", ",000,"))
        assert not error.destinations or error.need > error.reach
