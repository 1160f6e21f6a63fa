"""Stopping at any moment leaves a true result. The stop comes at a chosen solve, not a time."""

import _thread
import itertools
import time

import pytest

import surehaul
from benchmarks.families import instance
from surehaul import Interrupted, NoPlanYet, Problem
from surehaul.solver.warm_flow import WarmFlow


@pytest.fixture(scope="module")
def problem():
    return Problem.from_matrices(**instance("units", 8, 12))


def before_solve(monkeypatch, number, action):
    calls, solve = itertools.count(), WarmFlow.solve

    def counted(flow, *arguments):
        if next(calls) == number:
            action(flow)
        return solve(flow, *arguments)

    monkeypatch.setattr(WarmFlow, "solve", counted)


@pytest.mark.parametrize("options", [{}, {"correlation": 0.3}])
def test_a_stop_keeps_proven_plans_and_a_true_gap(problem, monkeypatch, options):
    whole = surehaul.frontier(problem, **options)
    statuses = set()
    for number in range(14):
        with monkeypatch.context() as patch:
            before_solve(patch, number, lambda flow: flow.stop.fill(1))
            partial = surehaul.frontier(problem, certificate=True, **options)
        assert not partial.complete
        assert (len(partial) == 0) == (number == 0)
        assert surehaul.verify(problem, partial).ok
        if partial:
            assert partial[0].budget * (1 - partial[0].gap) <= whole[0].budget
            statuses.add(partial[-1].status)
    assert "feasible" in statuses


def test_a_stopped_search_for_the_likeliest_plan_is_not_optimal(problem, monkeypatch):
    budget = surehaul.solve(problem).budget
    before_solve(monkeypatch, 1, lambda flow: flow.stop.fill(1))
    plan = surehaul.solve(problem, budget=budget, time_limit=1e9)
    assert (plan.status, plan.claim.stopped) == ("feasible", "time limit")


def test_no_plan_yet_is_not_infeasible(problem):
    with pytest.raises(NoPlanYet, match="before any plan was found"):
        surehaul.solve(problem, time_limit=0)
    nothing = surehaul.frontier(problem, time_limit=0)
    assert (len(nothing), nothing.complete) == (0, False)


def test_a_limit_that_is_not_reached_changes_nothing(problem):
    limited = surehaul.frontier(problem, time_limit=1e9)
    assert limited.complete
    assert [plan.budget for plan in limited] == [p.budget for p in surehaul.frontier(problem)]


def test_ctrl_c_raises_with_the_plans_so_far(problem, monkeypatch):
    def interrupt(flow):
        _thread.interrupt_main()
        while not flow.stop[0]:
            time.sleep(0.01)

    before_solve(monkeypatch, 10, interrupt)
    with pytest.raises(Interrupted) as caught:
        surehaul.frontier(problem)
    assert caught.value.result.claim.stopped == "interrupt"
    assert caught.value.result[0].status == "optimal"
