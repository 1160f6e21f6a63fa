"""Results whose every fact is true, but which claim more than the facts show."""

import copy

import numpy as np
import pytest

import surehaul
from surehaul.stored.fingerprint import fingerprint
from tests.proof.cases import certified, depots, rejection, restate, short_depots, tiny


def without_plan(document, at):
    return document | {"plans": document["plans"][:at] + document["plans"][at + 1 :]}


@pytest.mark.parametrize("solver", ["solve", "frontier"])
def test_a_feasible_but_dearer_plan(solver):
    document = certified(depots(), solver)
    matrix = surehaul.solve(depots()).to_matrix() + np.array([[-1, 0, 0], [0, 0, 0], [1, 0, 0]])
    restate(depots(), document, 0, matrix)
    assert "plan 1 is not proven within its gap" in rejection(depots(), document)


def test_a_dearer_plan_may_own_up_to_its_gap():
    document = certified(depots(), "solve")
    least = document["plans"][0]["budget"]
    restate(depots(), document, 0, np.diag([20, 15, 25]))
    plan = document["plans"][0]
    plan["gap"] = 1 - least / plan["budget"] + 2e-9
    assert "its status must be 'feasible'" in rejection(depots(), document)
    plan["status"] = "feasible"
    assert "proven only to within the stated gap" in surehaul.verify(depots(), document).unproven[0]


def test_a_plan_dropped_from_the_start_middle_or_end():
    document = certified(depots())
    last = len(document["plans"]) - 1
    assert last >= 2
    for at in range(last):
        assert f"missing before plan {at + 1}" in rejection(depots(), without_plan(document, at))
    assert "missing at the end" in rejection(depots(), without_plan(document, last))
    assert "no cut rules out one of any" in rejection(depots(), document | {"plans": []})


def test_a_stopped_run_may_lack_plans_and_is_not_called_complete():
    document = without_plan(certified(depots()), 1) | {"complete": False, "stopped": "interrupt"}
    verdict = surehaul.verify(depots(), document)
    assert verdict.unproven == ("The run was stopped, so plans may be missing.",)
    assert "No plan is missing" not in str(verdict)


def test_a_narrowed_question_narrows_the_verdict():
    document = without_plan(certified(depots()), 0)
    least = document["question"]["min_preference"] = document["plans"][0]["preference"]
    verdict = surehaul.verify(depots(), document)
    assert f"No plan of preference {least} or more is missing" in str(verdict)


def test_no_floor_or_cut_can_be_spared():
    problem = depots(preference=np.tile([[0.3], [0.6], [0.9]], 3))
    document = certified(problem)
    level = document["certificate"]["levels"][0]
    floors = level["floors"]
    for at in range(len(floors)):
        level["floors"] = floors[:at] + floors[at + 1 :]
        assert f"plan {at + 1} is not proven" in rejection(problem, document)
    level.update(floors=floors, cut=None)
    assert "missing at the end" in rejection(problem, document)


def test_a_plan_for_a_higher_preference_does_not_answer_a_lower():
    document = certified(depots(), "solve", min_preference=0.7)
    assert "No plan of preference 0.7 or more" in str(surehaul.verify(depots(), document))
    document["question"]["min_preference"] = 0.0
    assert "plan 1 is not proven" in rejection(depots(), document)


def test_infeasibility_is_proven_for_its_own_problem_only():
    problem = depots(supply=[30, 25, 4])
    document = certified(problem)
    assert surehaul.verify(problem, document).proven == ("No plan exists.",)
    document["fingerprint"] = fingerprint(depots())
    assert "the cut at preference 0 fails" in rejection(depots(), document)


def test_with_all_levels_no_plan_can_be_dropped():
    dropped = 0
    for problem in [short_depots(), *(tiny(seed, flexible=True) for seed in range(40))]:
        document = certified(problem, satisfaction_levels="all")
        assert surehaul.verify(problem, document).unproven == ()
        for at in range(len(document["plans"])):
            assert "a plan is missing" in rejection(problem, without_plan(document, at))
            dropped += 1
    assert dropped > 60


def test_sampled_levels_are_not_passed_off_as_all():
    document = certified(short_depots(), satisfaction_levels=2)
    verdict = surehaul.verify(short_depots(), document)
    assert "No plan is missing at the satisfaction levels" in str(verdict)
    assert "were sampled" in verdict.unproven[0]
    document["question"]["satisfaction_levels"] = "all"
    assert "a plan is missing" in rejection(short_depots(), document)


def test_the_highest_satisfaction_needs_its_cut():
    lower = certified(short_depots(), "solve", min_satisfaction=0.1)
    assert "has a satisfaction above" not in str(surehaul.verify(short_depots(), lower))
    lower["question"]["min_satisfaction"] = None
    assert "no cut rules out" in rejection(short_depots(), lower)

    for solver in ("solve", "frontier"):
        document = certified(short_depots(), solver)
        assert "has a satisfaction above" in str(surehaul.verify(short_depots(), document))
        proofs = copy.deepcopy(document["certificate"]["levels"])
        document["certificate"]["levels"] = [proof for proof in proofs if proof["floors"]]
        assert "no cut rules out" in rejection(short_depots(), document)
