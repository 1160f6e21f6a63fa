import numpy as np
import pytest

import surehaul
from surehaul.writing.examples import example_problem, write_example
from tests.cli.running import invoke
from tests.networks import K


@pytest.mark.parametrize("shortage", [False, True])
def test_an_example_has_a_short_frontier_on_which_risk_matters(shortage):
    problem = example_problem(shortage=shortage)
    assert 6 <= len(surehaul.frontier(problem)) <= 10
    careless = surehaul.solve(problem, 0.5)
    assert careless.mean + K * careless.sd > 1.02 * surehaul.solve(problem).budget
    assert (problem.demand.sum() > problem.max_supply.sum()) == shortage
    assert problem.origin_coordinates is not None
    assert problem.destination_coordinates is not None


def test_the_example_with_hubs_trades_rail_for_truck(tmp_path):
    assert invoke("example", tmp_path / "a.xlsx", "--hubs").exit_code == 0
    cheapest, *middle, dearest = surehaul.frontier(surehaul.read(tmp_path / "a.xlsx"))
    assert len(middle) == 5
    assert "rail" in cheapest.modes
    assert "rail" not in dearest.modes
    assert any(use.passed == use.throughput for use in cheapest.hub_use)
    assert not np.isnan(cheapest.problem.destination_coordinates).any()
    assert invoke("example", tmp_path / "b", "--hubs", "--shortage").exit_code == 2


@pytest.mark.parametrize("target", ["new/network", "new/network.xlsx", "network.json"])
def test_every_format_holds_the_same_example(tmp_path, target):
    write_example(tmp_path / target, shortage=True)
    budgets = [plan.budget for plan in surehaul.frontier(surehaul.read(tmp_path / target))]
    assert budgets == [plan.budget for plan in surehaul.frontier(example_problem(shortage=True))]


@pytest.mark.parametrize(("target", "mine"), [(".", "demand.csv"), ("a.xlsx", "a.xlsx")])
def test_a_users_file_is_left_alone_and_nothing_is_added(tmp_path, target, mine):
    (tmp_path / mine).write_text("my work")
    with pytest.raises(surehaul.InputError, match="exists already"):
        write_example(tmp_path / target)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {mine: "my work"}


def test_an_untouched_example_can_be_asked_for_again(tmp_path):
    write_example(tmp_path)
    (tmp_path / "supply.csv").unlink()
    write_example(tmp_path)
    assert len(list(tmp_path.iterdir())) == 3
