from dataclasses import replace

import surehaul
from benchmarks.families import instance
from surehaul import Problem
from surehaul.writing.examples import example_problem


def test_displays_keep_names_as_text():
    problem = Problem.from_matrices(
        [1], [2], [[1234]], origins=["</td><b>"], destinations=["<i>"], min_demand=[0]
    )
    frontier = surehaul.frontier(problem)
    for shown in (problem, frontier[-1]):
        assert "<td>&lt;/td&gt;&lt;b&gt;</td>" in shown._repr_html_()
        assert "<i>" not in shown._repr_html_()
    assert "Short: &lt;i&gt; by 1." in frontier[-1]._repr_html_()
    assert "<td>1,234.00</td>" in frontier._repr_html_()


def test_long_displays_are_cut_and_say_so():
    frontier = surehaul.frontier(Problem.from_matrices(**instance("distinct", 12, 40)))
    assert "The first 10 of 480 routes" in frontier.problem._repr_html_()
    assert f"The largest 20 of {len(frontier[0].routes)} shipments" in frontier[0]._repr_html_()
    html = frontier._repr_html_()
    assert f"20 of {len(frontier)} plans" in html
    assert f"<td>{frontier[-1].budget:,.2f}</td>" in html


def test_the_figure_has_every_plan_on_a_step_line_for_its_level():
    frontier = surehaul.frontier(example_problem(shortage=True), satisfaction_levels=3)
    lines = frontier.plot().data
    assert [line.line.shape for line in lines] == ["vh"] * 3
    points = {point for line in lines for point in zip(line.x, line.y, strict=True)}
    assert points == {(plan.preference, plan.budget) for plan in frontier}


def test_an_empty_result_displays_and_plots():
    frontier = surehaul.frontier(example_problem())
    empty = replace(frontier, plans=(), claim=replace(frontier.claim, stopped="interrupt"))
    assert "stopped by Ctrl-C with no plan yet" in empty._repr_html_()
    assert "Incomplete" in empty.plot().layout.title.text
