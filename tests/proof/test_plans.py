"""Feasibility and arithmetic, which are checked with or without a certificate."""

import numpy as np
import pytest

import surehaul
from surehaul.stored.fingerprint import fingerprint
from tests.proof.cases import NAN, certified, depots, rejection, restate, short_depots

DIAGONAL = np.diag([20, 15, 25])


def uncertified(problem, matrix):
    document = certified(depots(), "solve") | {"fingerprint": fingerprint(problem)}
    del document["certificate"]
    restate(problem, document, 0, matrix)
    return document


def test_any_feasible_plan_is_accepted_without_a_certificate_but_not_called_optimal():
    verdict = surehaul.verify(depots(), uncertified(depots(), DIAGONAL))
    assert verdict
    assert len(verdict.proven) == 1
    assert "Optimality was not checked" in str(verdict)


def test_a_unit_moved_to_another_destination():
    document = certified(depots())
    shipments = document["plans"][1]["shipments"]
    source = next(row for row in shipments if row["destination"] == "Dale" and row["quantity"] > 1)
    source["quantity"] -= 1
    next(row for row in shipments if row["destination"] == "Fen")["quantity"] += 1
    reasons = rejection(depots(), document)
    assert "plan 2: Dale receives 19, but needs at least 20" in reasons
    assert "plan 2: Fen receives 26, but needs only 25" in reasons


def test_a_unit_moved_to_another_origin():
    document = certified(depots())
    shipments = document["plans"][0]["shipments"]
    assert shipments[0] == {"origin": "Ash", "destination": "Dale", "quantity": 20}
    shipments[0]["quantity"] = 19
    shipments.append({"origin": "Birch", "destination": "Dale", "quantity": 1})
    assert "plan 1: its mean is" in rejection(depots(), document)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"supply": [19, 25, 40]}, "Ash ships 20, but has only 19"),
        ({"capacity": 24}, "Cedar → Fen carries more than its capacity"),
        ({"minimum": np.diag([0, 16, 0])}, "Birch → Esk carries less than its minimum"),
        ({"minimum": np.eye(3, k=2)}, "Ash → Fen has a minimum but is unused"),
        ({"preference": 1 - np.diag([1, 0, 0])}, "Ash → Dale is closed"),
    ],
)
def test_each_limit_is_enforced(changes, cause):
    problem = depots(**changes)
    assert cause in rejection(problem, uncertified(problem, DIAGONAL))


def test_minimums_may_force_more_than_the_demand():
    problem = depots(minimum=np.diag([22, NAN, NAN]))
    assert surehaul.verify(problem, uncertified(problem, np.diag([22, 15, 25])))
    assert "needs only 22" in rejection(problem, uncertified(problem, np.diag([23, 15, 25])))


@pytest.mark.parametrize("figure", ["budget", "mean", "sd", "preference"])
@pytest.mark.parametrize("factor", [1 - 1e-11, 1.01])
def test_a_misstated_figure(figure, factor):
    document = certified(depots())
    document["plans"][0][figure] *= factor
    assert f"plan 1: its {figure} is" in rejection(depots(), document)


def test_an_overstated_satisfaction():
    document = certified(short_depots())
    document["plans"][0].update(satisfaction=1.0, exact_satisfaction="1")
    assert "not the stated 1" in rejection(short_depots(), document)
