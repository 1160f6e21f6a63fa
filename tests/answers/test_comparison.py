import numpy as np
import pytest

import surehaul
from surehaul import Problem, answers
from surehaul.model.ladders import opening_plan, searched_level
from tests.answers import tiny

LADDER = Problem.from_matrices(
    [5, 5, 5], [4], [[1], [2], [5]], preference=[[0.2], [0.5], [1]], origins=["A", "B", "C"]
)


def test_each_step_names_its_cost_and_the_routes_that_hold_it_back():
    found = answers.steps(surehaul.frontier(LADDER))
    assert [(s.before.preference, s.after.preference, s.extra_budget) for s in found] == [
        (0.2, 0.5, 4),
        (0.5, 1, 12),
    ]
    assert [step.held_back_by for step in found] == [[("A", "D1", 4)], [("B", "D1", 4)]]


def test_nothing_holds_back_preference_one_and_a_lone_plan_has_no_step():
    assert answers.held_back_by(surehaul.solve(LADDER, min_preference=1)) == []
    assert answers.steps(surehaul.solve(LADDER)) == []


@pytest.mark.parametrize("levels", [2, "all"])
def test_with_shortage_a_step_is_the_cheapest_rise_at_the_same_level(levels):
    checked = 0
    for made, frontier in tiny.solved(40, flexible=True, satisfaction_levels=levels):
        after = {id(step.before): step.after.budget for step in answers.steps(frontier)}
        for plan in frontier:
            demand = tiny.demand_at(made, searched_level(frontier, plan))
            best = tiny.least_budget(
                made, plan.risk.multiplier, plan.preference + 0.01, demand=demand
            )
            if plan.preference < 1:
                assert after.get(id(plan), np.inf) == pytest.approx(best)
                checked += id(plan) in after
        assert frontier[opening_plan(frontier)].satisfaction == max(
            p.satisfaction for p in frontier
        )
    assert checked > 10


def test_changes_turn_one_plan_into_the_other():
    for _, frontier in tiny.solved(30):
        first, last = frontier[0], frontier[-1]
        matrix = first.to_matrix()
        rows = answers.changes(first, last)
        for origin, destination, before, after in rows:
            cell = int(origin[1:]) - 1, int(destination[1:]) - 1
            assert matrix[cell] == before != after
            matrix[cell] = after
        assert (matrix == last.to_matrix()).all()
        sizes = [abs(row.after - row.before) for row in rows]
        assert sizes == sorted(sizes, reverse=True)


def test_changes_match_routes_by_name_across_problems():
    other = Problem.from_matrices([9, 1.5], [4], [[2], [1]], origins=["B", "A"])
    assert answers.changes(surehaul.solve(LADDER), surehaul.solve(other)) == [
        ("A", "D1", 4, 1.5),
        ("B", "D1", 0, 2.5),
    ]
