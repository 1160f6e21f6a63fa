"""Inputs that trouble flow solvers. The independent checker vouches for each answer."""

import pickle

import numpy as np
import pytest

import surehaul
from benchmarks.families import instance
from surehaul import Infeasible, InputError, Problem


def verified(data, **options):
    problem = Problem.from_matrices(**data)
    plans = surehaul.frontier(problem, certificate=True, **options)
    verdict = surehaul.verify(problem, plans)
    assert verdict.ok, verdict.reasons
    assert {plan.status for plan in plans} == {"optimal"}
    return plans


def budgets(plans):
    return np.array([plan.budget for plan in plans])


@pytest.fixture
def freight():
    return instance("freight", 12, 30)


@pytest.mark.parametrize("column", ["mean", "sd"])
@pytest.mark.parametrize("share", [0.1, 0.55])
def test_a_forbidden_cost_is_as_good_as_no_route(freight, column, share):
    forbidden = np.random.default_rng(1).random((12, 30)) < share
    without = verified({**freight, "mean": np.where(forbidden, np.nan, freight["mean"])})
    plans = verified({**freight, column: np.where(forbidden, 1e32, freight[column])})
    assert budgets(plans[: len(without)]) == pytest.approx(budgets(without), rel=1e-9)
    assert all(plan.budget > 1e32 for plan in plans[len(without) :])


def test_a_forbidden_route_is_used_as_little_as_it_must():
    plan = surehaul.solve(Problem.from_matrices([5, 10], [4, 4], [[1, 2], [1e32, 1e32]]))
    assert plan.to_matrix()[1].sum() == 3
    assert plan.status == "optimal"


@pytest.mark.parametrize("factor", [1e-11, 1e10, 1e-55, 1e55])
def test_budgets_scale_with_costs(freight, factor):
    scaled = {**freight, "mean": freight["mean"] * factor, "sd": freight["sd"] * factor}
    assert budgets(verified(scaled)) / factor == pytest.approx(budgets(verified(freight)), rel=1e-9)


def test_32_bit_integers_near_their_limit(freight):
    narrow = {name: freight[name].astype(np.int32) for name in ("supply", "demand", "sd")}
    plain = verified({**narrow, "mean": freight["mean"].astype(np.int32)})[0]
    raised = verified({**narrow, "mean": freight["mean"].astype(np.int32) + np.int32(2**30)})[0]
    assert raised.budget == pytest.approx(
        plain.budget + 2.0**30 * freight["demand"].sum(), rel=1e-9
    )


def test_read_only_strided_and_pickled_arrays_need_no_new_compilation(freight):
    from surehaul.kernel.flow import solve_flow

    expected = budgets(verified(freight)).tolist()
    awkward = {name: np.asfortranarray(values) for name, values in freight.items()}
    for values in awkward.values():
        values.flags.writeable = False
    assert budgets(verified(awkward)).tolist() == expected
    copied = pickle.loads(pickle.dumps(Problem.from_matrices(**freight, capacity=1000)))
    assert budgets(surehaul.frontier(copied)) == pytest.approx(expected, rel=1e-9)
    assert len(solve_flow.signatures) == 1


@pytest.mark.parametrize("shape", [(5, 960), (960, 5)])
@pytest.mark.parametrize("family", ["freight", "contract"])
def test_lopsided(family, shape):
    assert len(verified(instance(family, *shape))) >= 1


@pytest.mark.parametrize("sd", [0.0, 2.0])
def test_every_cost_equal(sd):
    flat = np.ones((40, 40))
    (plan,) = verified({"supply": [80] * 40, "demand": [80] * 40, "mean": 7.3 * flat, "sd": sd})
    assert plan.mean == pytest.approx(7.3 * 3200)
    assert plan.sd == pytest.approx(sd * 2 * 40)


def test_no_demand(freight):
    (plan,) = verified({**freight, "demand": np.zeros(30)})
    assert (plan.budget, plan.preference, plan.shipments) == (0, 1, [])


def test_free_routes_ship_no_more_than_is_needed():
    (plan,) = verified({"supply": [9, 9], "demand": [2, 3], "mean": np.zeros((2, 2))})
    assert plan.to_matrix().sum(0).tolist() == [2, 3]


def test_no_routes():
    assert surehaul.solve(Problem.from_matrices([1], [0], [[np.nan]])).budget == 0
    with pytest.raises(Infeasible, match="D1 needs 1, but no open route"):
        surehaul.solve(Problem.from_matrices([1], [1], [[np.nan]]))


@pytest.mark.parametrize("family", ["freight", "tight", "contract"])
@pytest.mark.parametrize("factor", [10**10 + 1, 10**11 + 1])
def test_huge_quantities(family, factor):
    data = instance(family, 12, 30)
    data["supply"], data["demand"] = data["supply"] * factor, data["demand"] * factor
    assert (verified(data)[0].to_matrix().sum(0) == data["demand"]).all()


def test_quantities_past_the_limit_are_refused():
    with pytest.raises(InputError, match=r"supply of O1.*over the limit of 1e\+14 lots"):
        Problem.from_matrices([1e15], [1], [[1]])


def test_many_routes_that_tie_at_a_forbidding_sd():
    ones = np.ones((60, 1))
    (plan,) = verified({"supply": [1] * 60, "demand": [1], "mean": ones, "sd": 1e32})
    assert plan.sd == 1e32


@pytest.mark.parametrize("saving", [0, 1e-5, 1e-3, -1e-3])
def test_a_budget_that_is_nearly_flat_between_a_risky_and_a_certain_route(saving):
    """The fixed-point iteration crawls here."""
    risky = 10 - 1.6448536269514722 - saving
    data = {"supply": [1e7, 1e7], "demand": [1e7], "mean": [[10], [risky]], "sd": [[0], [1]]}
    assert verified(data)[0].budget == pytest.approx(1e7 * (10 - max(saving, 0)), rel=1e-9)


def awkward(seed):
    """Mid-sized, with scales, ties, limits and gaps drawn at random."""
    rng = np.random.default_rng(seed)
    shape = m, n = rng.integers(2, 40, 2)
    size = 10 ** rng.choice([0, 1, 3, 7, 11])
    demand = np.ceil(size * rng.lognormal(0, rng.choice([0.3, 1.5]), n)) * (rng.random(n) < 0.9)
    shares = rng.dirichlet(np.ones(m))
    mean = rng.lognormal(2, rng.choice([0.01, 0.5, 3]), shape).round(rng.choice([0, 2, 9]))
    data = {
        "supply": np.ceil(shares * demand.sum() * rng.choice([1, 1.1, 3])),
        "demand": demand,
        "mean": np.where(rng.random(shape) < rng.choice([0, 0.3, 0.7]), np.nan, mean),
        "sd": mean * rng.random(shape) * rng.choice([0, 1e-4, 0.3, 30]),
        "preference": rng.integers(1, 7, shape) / 6,
    }
    data["sd"] *= rng.random(shape) < rng.choice([1, 0.9, 0.2])
    if rng.random() < 0.4:
        data["capacity"] = np.ceil(demand * rng.random(shape) * rng.choice([6 / m, 1]))
    if rng.random() < 0.3:
        fair = np.floor(np.outer(shares, demand) * (rng.random(shape) < 0.05))
        data["minimum"] = np.minimum(fair, data.get("capacity", np.inf))
    return data


def test_awkward_mixtures():
    feasible = 0
    for seed in range(300):
        try:
            verified(awkward(seed))
            feasible += 1
        except Infeasible:
            pass
    assert feasible > 150
