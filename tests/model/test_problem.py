import numpy as np
import pandas as pd
import polars as pl
import pytest

from surehaul import InputError, Problem

GOOD = {"supply": [5, 5], "demand": [2, 3], "mean": [[1, 2], [3, 4]]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"mean": [[1, 2], [-3, 4]]}, r"O2 → D1 \(row 2, column 1\): mean -3 is negative"),
        ({"mean": [[1, 2], [-np.inf, 4]]}, "mean -inf is negative"),
        ({"mean": [[1, 2], [3, 1e200]]}, "O2 → D2.*too large"),
        ({"mean": [[1, 2], [3, 10**400]]}, r"mean\[1\]\[1\]: the number is too large"),
        ({"mean": [[1, 2], [3, "4"]]}, r"mean\[1\]\[1\]: '4' is not a number"),
        ({"mean": [[1, 2], [None, "4"]]}, r"mean\[1\]\[1\]: '4' is not a number"),
        ({"mean": [[1, 2], [3]]}, "mean: its rows differ in length"),
        ({"mean": [[1, 2]]}, r"shape \(1, 2\), but there are 2 supplies"),
        ({"sd": [[1, np.nan], [1, 1]]}, "O1 → D2.*sd is missing or NaN"),
        ({"sd": 1e-200}, "too small to compute with"),
        ({"preference": [[1, 1], [1, 4]]}, "preference 4 is over 1"),
        ({"supply": [5, np.inf]}, "supply of O2.*not a finite number"),
        ({"supply": [], "mean": []}, "no origins"),
        ({"demand": [2, np.nan]}, "demand of D2.*missing"),
        ({"demand": [2, 0.0001]}, "demand 0.0001 has more than three decimals.*--unit"),
        ({"capacity": -1}, "capacity -1 is negative"),
        ({"capacity": 1, "minimum": 2}, "minimum 2 is over the route's capacity"),
        ({"capacity": 20, "minimum": 10, "unit": 24}, "no whole lot of 24 between them"),
        ({"minimum": 1, "preference": 0}, "preference 0 closes"),
        ({"max_supply": [4, 5]}, "max_supply 4 is under the supply"),
        ({"min_demand": [3, 3]}, "min_demand 3 is over the demand"),
        ({"origins": ["A", "A"]}, "duplicate origin"),
        ({"origins": ["A"]}, "1 names for 2 sites"),
        ({"unit": 0}, "unit must be between"),
    ],
)
def test_bad_values_are_named(change, message):
    with pytest.raises(InputError, match=message):
        Problem.from_matrices(**{**GOOD, **change})


def test_many_faults_come_in_one_readable_message():
    with pytest.raises(InputError, match=r"(?s)^100 faults.*and 80 more$"):
        Problem.from_matrices([1] * 10, [1] * 10, -np.ones((10, 10)))


@pytest.mark.parametrize(
    ("demand", "unit"),
    [
        ([2, 3], 1),
        ([200, 3000], 1),
        ([2.5, 3], 0.1),
        ([2, 0.125], 0.001),
        (np.float32([0.1, 3]), 0.1),
    ],
)
def test_the_default_unit_is_the_coarsest_that_fits(demand, unit):
    assert Problem.from_matrices(**{**GOOD, "demand": demand}).unit == unit


def test_a_given_unit_rounds_limits_inward_and_says_so():
    problem = Problem.from_matrices([100], [25], [[1]], capacity=95, minimum=1, unit=24)
    assert problem.site_limits.allowances(1).tolist() == [4, -2]
    assert (problem.route_lots.minimum[0], problem.route_lots.capacity[0]) == (1, 3)
    assert "upper limits down, lower limits up" in problem.notes[0]


def test_missing_routes_are_not_stored_and_their_other_values_are_ignored():
    problem = Problem.from_matrices([5, 5], [2, 3], [[1, None], [np.inf, 4]], [[1, -1], [None, 2]])
    assert (problem.mean.tolist(), problem.sd.tolist()) == ([1, 4], [1, 2])


def test_a_problem_is_read_only_and_owns_its_data():
    mean = np.ones((2, 2))
    problem = Problem.from_matrices([5, 5], [2, 3], mean)
    mean[0, 0] = 9
    assert problem.mean[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        problem.mean[0] = 2
    with pytest.raises(AttributeError):
        problem.unit = 2


def test_allowing_is_exact_in_decimals_and_keeps_the_unit():
    problem = Problem.from_matrices([10], [10, 9], [[1, 1]]).allowing(shortage=0.3, overtime=0.1)
    assert problem.unit == 1
    assert problem.site_limits.allowances(0).tolist() == [11, -7, -7]


def test_replacing_keeps_rigid_sites_rigid():
    problem = Problem.from_matrices(**GOOD, max_supply=[9, 5]).replacing(supply=[4, 4])
    assert problem.max_supply.tolist() == [9, 4]


def test_single_precision_preferences_meet_their_level():
    problem = Problem.from_matrices(**GOOD, preference=np.full((2, 2), 0.7, np.float32))
    assert problem.preference.tolist() == [0.7] * 4


def test_labelled_inputs_are_matched_by_label_not_position():
    problem = Problem.from_matrices(
        supply=pd.Series({"B": 20, "A": 10}),
        demand=pd.Series({"Y": 2, "X": 1}),
        mean=pd.DataFrame([[1, 2], [3, 4]], index=["A", "B"], columns=["X", "Y"]),
        sd=pd.DataFrame([[8, 7], [6, 5]], index=["B", "A"], columns=["Y", "X"]),
        preference=pl.DataFrame({"Y": [0.2, 0.4], "X": [0.1, 0.3]}),
    )
    assert (problem.origins, problem.destinations) == (("A", "B"), ("X", "Y"))
    assert (problem.supply.tolist(), problem.demand.tolist()) == ([10, 20], [1, 2])
    assert problem.sd.tolist() == [5, 6, 7, 8]
    assert problem.preference.tolist() == [0.1, 0.2, 0.3, 0.4]


def test_labels_that_only_count_positions_are_ignored():
    problem = Problem.from_matrices(pd.Series([5, 5]), [2, 3], pl.from_numpy(np.ones((2, 2))))
    assert (problem.origins, problem.destinations) == (("O1", "O2"), ("D1", "D2"))


@pytest.mark.parametrize(
    ("rows", "columns", "message"),
    [
        (["A", "C"], ["X", "Y"], "only one of mean and supply has the label B and C"),
        (["X", "Y"], ["A", "B"], "mean has the origins as its columns"),
    ],
)
def test_labels_that_disagree_are_refused(rows, columns, message):
    mean = pd.DataFrame(np.ones((2, 2)), index=rows, columns=columns)
    with pytest.raises(InputError, match=message):
        Problem.from_matrices(pd.Series({"A": 5, "B": 5}), pd.Series({"X": 1, "Y": 1}), mean)
