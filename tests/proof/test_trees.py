"""Trees of sites: true ones pass in any order of rows, and no altered one proves a false budget."""

import copy
import itertools

import numpy as np
import pytest

import surehaul
from benchmarks import shapes
from surehaul import Infeasible, Problem
from surehaul.proof.selection import covers_cost_at_least, few_cost_at_least
from surehaul.results.frontier import Frontier
from surehaul.stored.document import result_document
from tests.site_oracle import at_most, candidates


@pytest.fixture(scope="module")
def plants():
    return Problem.from_tables(**shapes.opening(10, 20, 1))


@pytest.fixture(scope="module")
def solved(plants):
    return result_document(Frontier.of(surehaul.solve(plants, certificate=True)))


def floor_of(document):
    return document["certificate"]["levels"][0]["floors"][0]


def reasons(problem, document, change):
    document = copy.deepcopy(document)
    change(floor_of(document))
    return " ".join(surehaul.verify(problem, document).reasons)


def test_a_true_tree_passes_whatever_the_order_of_rows(solved):
    tables = shapes.opening(10, 20, 1)
    turned = {name: {key: cells[::-1] for key, cells in t.items()} for name, t in tables.items()}
    assert surehaul.verify(Problem.from_tables(**turned), solved).reasons == ()
    tree = floor_of(solved)["tree"]
    assert {key for step in tree["steps"] for key in step} == {"origin", "s", "leaf"}
    assert {proof["kind"] for proof in tree["proofs"]} >= {"prices", "floor"}


def test_no_step_can_be_dropped_or_added(plants, solved):
    for at in range(len(floor_of(solved)["tree"]["steps"])):
        assert "tree" in reasons(
            plants, solved, lambda floor, at=at: floor["tree"]["steps"].pop(at)
        )
    longer = reasons(plants, solved, lambda floor: floor["tree"]["steps"].append({"leaf": 0}))
    assert "after its last leaf" in longer


def test_no_proof_can_be_spoilt(plants, solved):
    def spoil(proof):
        for priced in proof.get("intervals", [proof]):
            priced["prices"] = [price / 2 for price in priced["prices"]]

    for at, proof in enumerate(floor_of(solved)["tree"]["proofs"]):
        if proof["kind"] != "cut":
            found = reasons(plants, solved, lambda floor, at=at: spoil(floor["tree"]["proofs"][at]))
            assert "of its tree" in found


def first(floor, part, key, kind=None):
    return next(e for e in floor["tree"][part] if key in e and kind in (None, e.get("kind")))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda f: f.update(budget=f["budget"] * (1 + 1e-8)), "leaves room for a plan under"),
        (lambda f: f.pop("tree"), "hole"),
        (lambda f: f["tree"].update(steps=[]), "lacks a leaf"),
        (lambda f: f["tree"].update(steps=[{"leaf": 0}]), "leaf 1 of its tree"),
        (lambda f: first(f, "steps", "leaf").update(leaf=10**6), "has no proof"),
        (lambda f: first(f, "steps", "leaf").update(leaf=-1), "must be a count"),
        (lambda f: first(f, "steps", "leaf").update(s=1.0), "one of leaf, s"),
        (lambda f: first(f, "steps", "s").update(s=-1.0), "outside its range"),
        (lambda f: first(f, "steps", "origin").update(origin="Nowhere"), "a site of the input"),
        (
            lambda f: f["tree"]["steps"].insert(0, first(f, "steps", "origin")),
            "of its tree|decided",
        ),
        (lambda f: first(f, "proofs", "weight").update(weight=-1.0), "negative weight"),
        (lambda f: first(f, "proofs", "weight").update(angle=2.0), "angle"),
        (lambda f: first(f, "proofs", "weight").update(prices=[-1.0] * 30), "negative"),
        (lambda f: first(f, "proofs", "weight").update(prices=[1e308] * 30), "too large"),
        (lambda f: first(f, "proofs", "intervals").update(min_preference=0.6), "other plans"),
        (lambda f: first(f, "proofs", "intervals").update(tree=None), "tree of its own"),
    ],
)
def test_alterations(plants, solved, change, cause):
    found = reasons(plants, solved, change)
    assert any(part in found for part in cause.split("|"))


def test_no_tree_of_another_problem_proves_more_than_is_true():
    """Trees for dearer or more limited problems are the likeliest forgeries."""
    tried = 0
    for seed in range(40):
        data = candidates(seed, 4, seed % 3, limits=False)
        harder = (
            {"fixed_cost": data["fixed_cost"] * 1.01},
            at_most(data, 2),
            {"keep_open": ["P0"]},
        )
        problem = Problem(**data)
        try:
            true = result_document(surehaul.frontier(problem, certificate=True))
        except Infeasible:
            continue
        try:
            forged = surehaul.frontier(Problem(**data | harder[seed // 3 % 3]), certificate=True)
        except Infeasible as error:
            forged = error.result
        if not forged or forged[0].budget > true["plans"][0]["budget"] * (1 + 1e-8):
            true["certificate"]["levels"] += result_document(forged)["certificate"]["levels"]
            assert "tree" in " ".join(surehaul.verify(problem, true).reasons)
            tried += 1
    assert tried > 15


def test_choices_of_gates_against_enumeration():
    rng = np.random.default_rng(0)
    for _ in range(300):
        values, supplies = rng.integers(-5, 20, 6).tolist(), rng.integers(0, 9, 6).tolist()
        lacking, most = int(rng.integers(-2, 25)), int(rng.integers(0, 7))
        sets = np.array(list(itertools.product([0, 1], repeat=6)))
        few = int((sets @ values)[sets.sum(1) <= most].min())
        assert few_cost_at_least(values, most, few)
        assert not few_cost_at_least(values, most, few + 1)
        cover = int((sets @ values)[sets @ supplies >= lacking].min(initial=999))
        assert covers_cost_at_least(values, supplies, lacking, cover)
        assert covers_cost_at_least(values, supplies, lacking, cover + 1) == (cover == 999)
