"""Every sentence under `Proven` is true as it is printed."""

import math
import re
from fractions import Fraction

import pytest

import surehaul
from surehaul.model.learnt import Learnt
from surehaul.writing.examples import example_problem
from tests.proof.cases import certified, depots, rejection, restate, short_depots

LEARNT = Learnt(correlation=0.3, scores=(0.2, -1.0, 1.4), needed=(0.6, 0.97), period="month")


def proven(problem, document):
    verdict = surehaul.verify(problem, document)
    assert verdict, verdict
    return "\n".join(verdict.proven)


def test_a_certain_plan_that_ties_is_not_ruled_out():
    sites = {"origins": ["Contract", "Spot"], "destinations": ["X"]}
    tie = surehaul.Problem.from_matrices([1, 1], [1], [[10], [8]], [[0], [2]], **sites)
    assert "It is certain to cost 10 or less." in proven(tie, certified(tie, "solve", budget=10))

    # At a multiplier of 1 both plans have the budget 10, so the floor fits the risky one too.
    document = certified(tie, "solve", confidence=0.8413447460685429)
    document["question"]["budget"] = 10
    restate(tie, document, 0, [[0], [1]])
    assert "likelier" not in proven(tie, document)
    assert "leaves room for a plan with no risk" in surehaul.verify(tie, document).unproven[0]


def test_the_stored_tie(shared):
    faults = shared / "data/faults"
    assert "likeli" not in proven(faults / "tie.csv", faults / "tie-wrong.json")


def test_a_chance_is_bounded_only_under_the_floor():
    text = proven(depots(), certified(depots(), "solve", budget=400))
    assert "none is likelier to cost under 399.999 than it is to cost 400 or less" in text


def test_a_level_is_not_rounded():
    document = certified(example_problem())
    del document["plans"][0]
    document["question"]["min_preference"] = math.nextafter(0.74, 1)
    assert "No plan of preference 0.7400000000000001 or more" in proven(example_problem(), document)


def test_a_satisfaction_is_not_rounded():
    problem = surehaul.Problem.from_matrices([1], [3], [[1]], min_demand=[0])
    assert "No plan has a satisfaction above 1/3." in proven(problem, certified(problem))
    document = certified(short_depots(), satisfaction_levels=4)
    (levels,) = re.findall("satisfaction levels (.*), to", proven(short_depots(), document))
    assert list(map(Fraction, re.split(", | and ", levels))) == [*map(Fraction, document["levels"])]


def test_a_gap_is_rounded_up_and_a_confidence_not_at_all():
    document = certified(depots(), "solve", confidence=0.99999999999)
    document["plans"][0].update(gap=0.01234, status="feasible")
    text = proven(depots(), document)
    assert "gap of 0.0124." in text
    assert "confidence 0.99999999999 " in text


@pytest.mark.parametrize("options", [{}, {"budget": 400}])
def test_a_learnt_multiplier_is_checked_against_the_inputs_table(options):
    problem = depots().replacing(learnt=LEARNT)
    document = certified(problem, "solve", **options)
    assert (document["format"], document["risk"]) == (2, "history")
    assert "follow from the input's risk table" in proven(problem, document)
    assert "true to the history" in surehaul.verify(problem, document).unproven[0]

    other = problem.replacing(learnt=Learnt(correlation=0.3, scores=(3.0,)))
    assert "differs from the input's" in rejection(other, document)
    assert "is not in the input" in rejection(depots(), document)
    assert "does not go with the multiplier" in rejection(problem, document | {"multiplier": 0.1})
    assert "not the risk table's" in rejection(problem, document | {"correlation": 0.0})
    assert "'record'" in rejection(problem, document | {"record": {"held": 9, "periods": 9}})
    del document["learnt"]
    assert "is not in the input" in rejection(depots(), document)


def test_the_papers_model_on_a_learnt_problem_stays_format_1():
    document = certified(depots().replacing(learnt=LEARNT), risk="normal")
    assert document == certified(depots())


def tidied(share, untidy=None):
    """A dearer plan of three shipments, passed off as tidy."""
    document = certified(depots(), "solve")
    (least,) = document["plans"]
    document["untidy"] = {"shipments": len(least["shipments"]), "budget": least["budget"]}
    document["question"]["tidy"] = share
    restate(depots(), document, 0, [[20, 0, 0], [0, 15, 0], [0, 0, 25]])
    least.update(gap=1 - document["untidy"]["budget"] / least["budget"] + 2e-9, status="feasible")
    document["untidy"] |= untidy or {}
    return document


def test_a_tidy_plan_keeps_to_its_allowance():
    assert "Its budget is at most 20% over the least" in proven(depots(), tidied(0.2))
    assert "spends more on tidying than was allowed" in rejection(depots(), tidied(1e-4))
    assert "more shipments than the 2" in rejection(depots(), tidied(0.2, {"shipments": 2}))
    assert "under the least there is" in rejection(depots(), tidied(0.2, {"budget": 1}))
    assert "over the least" not in proven(depots(), tidied(1e-4, {"budget": 1e6}))
