import numpy as np
import pytest

from surehaul import Problem
from surehaul.stored.fingerprint import fingerprint
from tests.proof.cases import NAN, depots, reordered, short_depots


def test_row_order_does_not_count():
    for problem in (depots(capacity=np.arange(20, 29).reshape(3, 3)), short_depots()):
        assert fingerprint(reordered(problem)) == fingerprint(problem)


def test_a_default_counts_the_same_whether_given_or_not():
    spelled_out = depots(capacity=np.inf, minimum=0, max_supply=[30, NAN, 40], unit=1)
    assert fingerprint(spelled_out) == fingerprint(depots())


def test_a_closed_route_is_no_route():
    closed = Problem.from_matrices([1, 1], [1], [[2], [3]], preference=[[1], [0]])
    assert fingerprint(closed) == fingerprint(Problem.from_matrices([1, 1], [1], [[2], [NAN]]))


@pytest.mark.parametrize(
    "change",
    [
        {"supply": [25, 30, 40]},
        {"demand": [20, 15, 26]},
        {"max_supply": [31, 25, 40]},
        {"min_demand": [20, 15, 24]},
        {"mean": depots().mean.reshape(3, 3).T},
        {"sd": np.nextafter(depots().sd.reshape(3, 3) + 1, 9) - 1},
        {"preference": 1},
        {"capacity": 99},
        {"minimum": 1},
        {"unit": 5},
        {"origins": ["Birch", "Ash", "Cedar"]},
        {"destinations": ["Dale", "Esk", "Fens"]},
    ],
    ids=lambda change: next(iter(change)),
)
def test_every_column_counts(change):
    assert fingerprint(depots(**change)) != fingerprint(depots())
