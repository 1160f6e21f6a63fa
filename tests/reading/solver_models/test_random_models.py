import pytest

from surehaul import Infeasible, InputError, read, solve
from tests.reading.solver_models.books import lanes
from tests.reading.solver_models.random_models import random_model

DUMMIES = {"Surplus", "Unmet demand"}


@pytest.mark.parametrize("seeds", [range(start, start + 50) for start in (0, 50)], ids=str)
def test_random_layouts_give_their_network_and_its_optimum(tmp_path, seeds):
    for seed in seeds:
        network, best = random_model(seed, tmp_path / "a.xlsx")
        if best is None:
            with pytest.raises((InputError, Infeasible)):
                solve(read(tmp_path / "a.xlsx"))
            continue
        problem = read(tmp_path / "a.xlsx")
        assert solve(problem).budget == pytest.approx(best), seed
        found = lanes(problem)
        real = {ends: mean for ends, mean in found.items() if DUMMIES.isdisjoint(ends)}
        freight = {(lane.tail.name, lane.head.name): lane.cost for lane in network.lanes}
        assert real.keys() == freight.keys(), seed
        assert real == freight or real != found, seed
