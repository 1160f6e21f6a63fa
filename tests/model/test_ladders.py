import pytest

import surehaul
from surehaul import Problem, answers
from surehaul.cli.planning.display import show_result
from surehaul.model.ladders import ladders, next_up, staircases
from tests.cli.running import lines
from tests.writing.test_result_workbook import records, workbook

# (plan, the plan one step up, its extra budget). Plan 1 stretches a supply, and plan 3 does not.
STEPS = {(1, 3, 8), (2, 3, 4), (3, 5, 7)}


@pytest.fixture
def result():
    problem = Problem.from_matrices(
        [1, 2, 1, 2],
        [2],
        [[1], [5], [7], [10]],
        preference=[[0.3], [0.6], [1], [1]],
        max_supply=[2, 2, 2, 2],
    )
    return surehaul.frontier(problem, satisfaction_levels=2)


def test_a_step_may_lead_to_a_more_satisfying_plan(result):
    assert [plan.budget for plan in result] == [2, 6, 10, 14, 17]
    assert ladders(result) == [[1, 2, 4], [0, 3]]
    assert next_up(result) == [2, 2, 4, None, None]
    assert staircases(result) == [[1, 2, 4], [0, 2, 3]]


def test_the_library_the_terminal_and_the_workbook_give_the_same_steps(result, capsys):
    number = {id(plan): index for index, plan in enumerate(result, 1)}
    assert {
        (number[id(step.before)], number[id(step.after)], step.extra_budget)
        for step in answers.steps(result)
    } == STEPS
    show_result(result, everything=False)
    rows = [row for row in lines(capsys.readouterr().out) if len(row) > 5 and row[4][0] == "+"]
    assert {(int(row[0]), int(row[5]), float(row[4])) for row in rows} == STEPS
    assert {
        (row["Plan"], row["To plan"], row["Next step costs"])
        for row in records(workbook(result)["Summary"])
        if row.get("To plan")
    } == STEPS


def test_a_chart_climbs_through_the_more_satisfying_plan(result):
    assert [list(line.y) for line in result.plot().data] == [[6, 10, 17], [2, 10, 14]]
    points = list(workbook(result)["Chart data"].values)
    assert points[-7:-2] == [(0.3, 2), (0.3, 10), (0.6, 10), (0.6, 14), (1, 14)]
