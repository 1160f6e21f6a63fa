"""Limits on a search for sites: each leaves a plan whose gap is true, and says how to go on."""

import math
import subprocess
import sys

import pytest

import surehaul
from benchmarks import shapes
from surehaul import Infeasible, InputError, Interrupted, NoPlanYet, Problem, paper
from surehaul.model.question import Question
from surehaul.model.risk import Risk
from surehaul.solver.opening import cases, chooser
from surehaul.solver.opening.relaxation import Relaxation
from surehaul.solver.run import run
from surehaul.solver.settings import Settings
from tests.solver.test_stops import before_solve


@pytest.fixture(scope="module")
def plants():
    return Problem.from_tables(**shapes.opening(16, 50, 1))


def limited(problem, question, minutes, **settings):
    return run(
        problem,
        Risk.at_confidence(),
        question,
        Settings(work=minutes, certificate=True, **settings),
    )


def assert_true(result, least):
    assert result[0].budget * (1 - result[0].gap) <= least <= result[0].budget * (1 + 1e-9)
    assert surehaul.verify(result.problem, result).reasons == ()


def test_the_gap_closes_as_the_work_grows_and_runs_repeat(plants):
    least = surehaul.solve(plants).budget
    results = [limited(plants, Question("solve"), minutes) for minutes in (0, 1e-4, 2e-4, 2e-4, 1)]
    assert [result.claim.stopped for result in results] == ["work limit"] * 4 + [None]
    gaps = [result[0].gap for result in results]
    assert gaps[0] > gaps[1] >= gaps[2] == gaps[3] > 1e-9 >= gaps[4]
    for result in results:
        assert_true(result, least)


def test_a_time_limit_replaces_the_limit_on_work(plants):
    assert limited(plants, Question("solve"), 0, time_limit=math.inf)[0].status == "optimal"


def test_a_stop_at_any_point_leaves_a_true_gap(plants, monkeypatch):
    least, ascend = surehaul.solve(plants).budget, Relaxation.ascend
    for number in range(1, 30, 3):
        with monkeypatch.context() as patch:
            before_solve(patch, number, lambda flow: flow.stop.fill(1))
            assert_true(limited(plants, Question("solve"), 1, time_limit=1e9), least)
        with monkeypatch.context() as patch:
            calls = iter(range(10**6))

            def stopping(relaxation, *arguments, calls=calls, number=number):
                relaxation._kernel.stop[0] |= next(calls) == number
                return ascend(relaxation, *arguments)

            patch.setattr(Relaxation, "ascend", stopping)
            result = limited(plants, Question("solve"), 1, time_limit=1e9)
            assert result.claim.stopped == "time limit"
            assert_true(result, least)


def test_progress_shows_the_gap_and_ctrl_c_keeps_the_plan():
    shown = []

    def interrupt(budget, gap):
        shown.append((budget, gap))
        raise KeyboardInterrupt

    large = Problem.from_tables(**shapes.opening(100, 300))
    with pytest.raises(Interrupted) as caught:
        limited(large, Question("solve"), 1, on_gap=interrupt)
    [(budget, gap)], result = shown, caught.value.result
    assert result.claim.stopped == "interrupt"
    assert budget * (1 - gap) * (1 - 1e-9) <= result[0].budget * (1 - result[0].gap)
    assert result[0].budget <= budget
    assert surehaul.verify(large, result).reasons == ()


def test_a_frontier_gives_every_level_a_plan_before_it_proves_any(plants, monkeypatch):
    whole = surehaul.frontier(plants)
    monkeypatch.setattr(chooser, "_FIRST_PATIENCE", 1e6)
    again = limited(plants, Question(), 1)
    assert [plan.budget for plan in again] == pytest.approx([p.budget for p in whole], rel=1e-9)
    assert {plan.status for plan in again} == {"optimal"}
    assert surehaul.verify(plants, again).reasons == ()
    hasty = limited(plants, Question(), 1.5e-3)
    assert hasty.claim.stopped == "work limit"
    assert hasty[-1].preference == whole[-1].preference
    assert "feasible" in {plan.status for plan in hasty[:-1]}
    assert_true(hasty, whole[0].budget)


def test_a_search_that_is_short_of_memory_goes_depth_first_to_the_same_end(plants, monkeypatch):
    least = surehaul.solve(plants).budget
    monkeypatch.setattr(cases, "_MOST_PRICES", 0)
    result = limited(plants, Question("solve"), 1)
    assert result[0].status == "optimal"
    assert_true(result, least)


def test_a_stopped_search_is_still_tidied_within_what_is_proven(plants):
    result = limited(plants, Question("solve", tidy=0.05), 2e-4)
    assert result.claim.stopped == "work limit"
    assert len(result[0].shipments) < result.claim.untidy.shipments
    assert result[0].gap <= 0.05 / 1.05
    assert surehaul.verify(plants, result).reasons == ()


def test_no_plan_yet_says_how_to_go_on(plants, monkeypatch):
    monkeypatch.setattr(chooser, "MINUTE", 0)
    with pytest.raises(NoPlanYet, match="give a time_limit"):
        surehaul.solve(plants.replacing(most_open=5))


def test_too_few_sites_are_named_as_the_cause_with_remedies_that_work():
    problem = Problem.from_matrices([4, 4, 4, 3], [5, 5], [[1, 2]] * 4, origins=list("ABCD"))
    problem = problem.replacing(most_open=2, keep_open=["D"])
    with pytest.raises(Infeasible) as caught:
        surehaul.solve(problem, certificate=True)
    cause, count, shortage = str(caught.value).splitlines()
    assert cause == (
        "No plan exists: at most 2 of the 4 sites may be open, and no such choice meets every "
        "demand and minimum with D kept open."
    )
    assert count.startswith("It takes at least 3 (--most-open 3), such as ")
    assert "--allow-shortage 40%" in shortage
    assert surehaul.verify(problem, caught.value.result).proven == ("No plan exists.",)
    assert surehaul.solve(problem.allowing(shortage=0.4)).satisfaction == 0
    with pytest.raises(Infeasible, match=r"^No plan exists with A and B closed: "):
        surehaul.solve(problem.replacing(closed=["A", "B"]))


def test_the_papers_procedures_refuse_fixed_costs(plants):
    for procedure in (paper.bisection, paper.vertices, paper.main_algorithm):
        with pytest.raises(InputError, match="do not choose sites"):
            procedure(plants)


def test_other_problems_do_not_load_its_loops():
    program = (
        "import surehaul; from surehaul.kernel.opening.ascent import ascend;"
        "surehaul.solve(surehaul.Problem.from_matrices([1], [1], [[1]], [[1]]));"
        "assert not ascend.overloads"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_few_sites_in_a_shortage_or_with_few_routes_take_little_work():
    plants = Problem.from_tables(**shapes.opening(20, 60))
    short = limited(plants.replacing(most_open=3).allowing(shortage=0.7), Question("solve"), 0.01)
    sparse = limited(plants.replacing(most_open=3, supply=plants.supply * 100), Question(), 0.02)
    assert 0 < short[0].satisfaction < 1
    assert sparse.claim.certificate[0].cut.tree
    for result in (short, sparse):
        assert result.complete
        assert surehaul.verify(result.problem, result).reasons == ()
