import numpy as np
import pytest

import surehaul
from surehaul.cli.planning.display import show_result
from tests.cli.running import lines
from tests.networks import LADDER, SHORT, named, problem, stopped


@pytest.fixture
def shown(capsys):
    def show(result, everything=False):
        show_result(surehaul.Frontier.of(result), everything)
        return capsys.readouterr().out

    return show


def rows(text):
    return [
        line for line in lines(text) if len(line) > 4 and line[0].isdigit() and line[1][0] in "01"
    ]


def test_a_frontier_shows_what_each_step_up_costs(shown):
    assert rows(shown(surehaul.frontier(problem(LADDER)))) == [
        ["1", "0.25", "1,164.49", "+835.51", "71.75", "1,000.00", "100.00"],
        ["2", "0.50", "2,000.00", "+1,000.00", "50.00", "2,000.00", "0.00"],
        ["3", "1.00", "3,000.00", "3,000.00", "0.00"],
    ]


def test_a_long_frontier_is_a_digest_whose_steps_add_up(shown):
    rungs = np.arange(1, 301)[:, None]
    result = surehaul.frontier(
        surehaul.Problem.from_matrices([1] * 300, [1], rungs, preference=rungs / 300)
    )
    digest = shown(result)
    assert "20 of the 300 plans" in digest
    assert [rows(digest)[end][0] for end in (0, -1)] == ["1", "300"]
    assert sum(float(row[3]) for row in rows(digest)[:-1]) == 299
    assert len(rows(shown(result, everything=True))) == 300


def test_preferences_that_differ_look_different(shown):
    close = problem(LADDER, preference=[[0.9999991], [0.9999992], [1]])
    assert len({row[1] for row in rows(shown(surehaul.frontier(close)))}) == 3


def test_gaps_show_when_a_plan_is_not_proven(shown):
    text = shown(stopped(surehaul.frontier(problem(LADDER)), 2, gap=0.04))
    assert [row[-1] for row in rows(text)] == ["optimal", "4%"]
    assert "Incomplete" in text


def test_a_shortage_shows_who_is_short_or_stretched(shown):
    table = lines(shown(surehaul.solve(problem(SHORT))))
    for row in ("Turin 6 3 3", "Lyon 10 8 2", "Mill 10 11 1"):
        assert row.split() in table
    text = shown(surehaul.frontier(problem(SHORT), satisfaction_levels=2))
    assert rows(text) == [
        ["2", "0.50", "1.00", "14.00", "5", "1"],
        ["1", "0.00", "1.00", "6.00", "10", "0"],
    ]
    assert "Plan 2. Short: Turin by 3 and Lyon by 2. Stretched: Mill by 1." in text


def test_a_long_plan_shows_its_dearest_shipments(shown):
    plan = surehaul.solve(named([f"site{number}" for number in range(250)]))
    assert "dearest 30 of 250" in shown(plan)
    assert "site249" in shown(plan)
    assert "site0" not in shown(plan)
    assert "site0" in shown(plan, everything=True)


def test_a_plan_may_ship_nothing(shown):
    assert "Nothing needs to be shipped" in shown(surehaul.solve(problem(LADDER, demand=[0])))
