import pytest

from surehaul import InputError
from surehaul.batching.names import named
from tests.networks import LADDER, problem


@pytest.mark.parametrize(
    ("paths", "names"),
    [
        (["a/north.xlsx", "a/south/"], ["north", "south"]),
        (["week1/plan.xlsx", "week2/plan.xlsx"], ["week1-plan", "week2-plan"]),
        (["a/plan.xlsx", "a/plan.json", "a/plan.json"], ["plan", "plan-2", "plan-3"]),
        (["a/x.csv", "a/x-2.csv", "a/x.json"], ["x", "x-2", "x-3"]),
        (["a/Summary.csv"], ["Summary-2"]),
    ],
)
def test_paths_get_names_of_their_own(paths, names):
    assert list(named(paths)) == names


def test_given_names_are_made_fit_for_files():
    wishes = ["../up", "Tea", "tea", "", "é" * 300]
    assert list(named(dict.fromkeys(wishes, "x"))) == ["_up", "Tea", "tea-2", "problem", "é" * 100]


def test_a_folder_keeps_its_whole_name_and_a_problem_gets_a_number(tmp_path):
    (tmp_path / "week.1").mkdir()
    assert list(named([tmp_path / "week.1", problem(LADDER)])) == ["week.1", "problem-2"]


@pytest.mark.parametrize("inputs", ["network", problem(LADDER), [5]])
def test_anything_but_a_collection_of_inputs_is_refused(inputs):
    with pytest.raises(InputError, match="a batch takes"):
        named(inputs)
