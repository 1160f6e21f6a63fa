"""The checker on choices of site: plans that break them, and trees made up to mislead it."""

import math
from fractions import Fraction

import numpy as np
import pytest

import surehaul
from surehaul import Problem
from surehaul.model.certificate import Branch, Cut, Floor, Leaf, Pricing, Split, Tree
from surehaul.model.gates import UNDECIDED, first_states
from surehaul.model.risk import Risk
from surehaul.proof.facts import Network
from surehaul.proof.trees import tree_fault
from surehaul.stored.fingerprint import fingerprint
from tests.network_oracle import every_network_outcome, tiny_network
from tests.networks import relayed
from tests.proof.cases import certified, rejection

NO_SITES = np.empty(0, np.int32)


def plants(**columns):
    routes = [("A", "X", 1), ("B", "X", 2), ("C", "X", 5)]
    return relayed(
        routes, {"A": 2, "B": 2, "C": 4}, {"X": 4}, **{"fixed_cost": [9, 0, 4]} | columns
    )


def test_a_result_says_which_sites_are_open_and_what_they_cost():
    document = certified(plants(keep_open=["C"]), "solve")
    (plan,) = document["plans"]
    parts = [plan[key] for key in ("freight_cost", "site_cost", "fixed_cost", "open_sites")]
    assert parts == [14, 0, 4, ["B", "C"]]
    assert (document["format"], document["options"]) == (2, {"keep_open": ["C"]})
    plan["open_sites"] = ["B"]
    assert "'open_sites'" in rejection(plants(keep_open=["C"]), document)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"fixed_cost": [10, 0, 4]}, "its mean is 16, not the stated 15"),
        ({"keep_open": ["C"]}, "its mean is 19, not the stated 15"),
        ({"closed": ["A"]}, "A → X starts at a site that is closed"),
        ({"most_open": 1}, "it opens 2 sites, and at most 1 may be open"),
    ],
)
def test_each_choice_is_enforced(changes, cause):
    document = certified(plants(), "solve") | {"fingerprint": fingerprint(plants(**changes))}
    assert cause in rejection(plants(**changes), document)


def test_a_chance_is_bounded_through_a_tree_unless_a_certain_plan_may_tie():
    risky = plants(sd=[1, 1, 1])
    assert "none is likelier" in str(surehaul.verify(risky, certified(risky, "solve", budget=18)))
    # At a multiplier of 1, A's plan has the budget 24, which is C's certain cost.
    tie = relayed([("A", "X", 1), ("C", "X", 20)], {"A": 1, "C": 1}, {"X": 1})
    tie = tie.replacing(fixed_cost=[9, 4], sd=[14, 0])
    document = certified(tie, "solve", confidence=0.8413447460685429)
    document["question"]["budget"] = 24
    document["plans"][0] |= certified(tie, "solve", confidence=0.5)["plans"][0] | {"budget": 24}
    document["plans"][0]["gap"] = 1e-9
    assert "leaves room for a plan with no risk" in surehaul.verify(tie, document).unproven[0]


def made_up_tree(rng, problem, prices, reach):
    """Any branches and splits, with a leaf's prices near `prices`."""
    graph, steps, proofs = problem.graph, [], []

    def grow(gates, low, high):
        if gates and rng.random() < 0.7:
            steps.append(Branch(gates[0]))
            grow(gates[1:], low, high)
            grow(gates[1:], low, high)
        elif high == math.inf and not low and rng.random() < 0.5:
            steps.append(Split(reach))
            grow(gates, low, reach)
            grow(gates, reach, high)
        else:
            near = prices * rng.choice([1, 1, 3]) + rng.choice([0, 0, 0, 2, -2], len(prices))
            near[: graph.sites] = near[: graph.sites].clip(0)
            steps.append(Leaf(len(proofs)))
            weight = rng.choice([0, 0.1]) * (high < math.inf)
            proofs.append(Pricing(weight, rng.uniform(0, 1.5), near * (not low)))

    grow(rng.permutation(graph.gates.node[first_states(graph) == UNDECIDED]).tolist(), 0, math.inf)
    return Tree(tuple(steps), tuple(proofs))


def test_no_made_up_tree_proves_more_than_the_truth():
    informative = 0
    for seed in range(60):
        data, rng = tiny_network(seed, fixed_costs=True), np.random.default_rng(seed)
        risk = Risk.at_confidence(0.8, "normal", rng.choice([0, 0.5]))
        if not (plans := every_network_outcome(data, risk.correlation)):
            continue
        least = min(plan.mean + risk.multiplier * plan.sd for plan in plans)
        problem = Problem(**data)
        prices = surehaul.solve(problem.replacing(fixed_cost=None, hub_fixed_cost=None)).prices
        given = Network(problem), problem.site_limits.allowances(Fraction(1)), risk
        for _ in range(8):
            tree = made_up_tree(rng, problem, prices, least / risk.multiplier)
            assert tree_fault(*given, Floor(0, least + 1e-9, 0, (), tree)), seed
            assert tree_fault(*given, Cut(0, NO_SITES, NO_SITES, tree)), seed
            informative += least > 0 and not tree_fault(*given, Floor(0, least / 2, 0, (), tree))
    assert informative > 20
