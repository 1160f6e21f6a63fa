"""How problems, plans and frontiers show themselves in a notebook. Nothing here solves."""

from typing import Any

from surehaul.answers.exposure import risk_by_route
from surehaul.model.frontier import Frontier
from surehaul.model.ladders import ladders, next_up, searched_level, staircases
from surehaul.model.plan import Plan
from surehaul.model.problem import Problem
from surehaul.report.markup import render

MOST_ROWS = 20


def problem_html(problem: Problem) -> str:
    return render("notebook_problem.html", problem=problem, most=MOST_ROWS // 2)


def plan_html(plan: Plan) -> str:
    rows = sorted(risk_by_route(plan), key=lambda row: -row.quantity)
    return render("notebook_plan.html", plan=plan, rows=rows, most=MOST_ROWS)


def frontier_html(frontier: Frontier) -> str:
    above = next_up(frontier)
    return render("notebook_frontier.html", frontier=frontier, above=above, most=MOST_ROWS)


def frontier_figure(frontier: Frontier) -> Any:
    """A Plotly step chart of budget against preference, with a line for each satisfaction level."""
    from plotly import graph_objects

    figure = graph_objects.Figure()
    for ladder, climb in zip(ladders(frontier), staircases(frontier), strict=True):
        level = searched_level(frontier, frontier[ladder[0]])
        plans = {index + 1: frontier[index] for index in climb}
        figure.add_scatter(
            name=f"{float(level):.4g}",
            x=[plan.preference for plan in plans.values()],
            y=[plan.budget for plan in plans.values()],
            customdata=[[number, plan.satisfaction] for number, plan in plans.items()],
            mode="lines+markers",
            # Any preference above a plan's own costs the next plan's budget.
            line_shape="vh",
            hovertemplate="Plan %{customdata[0]}<br>Budget %{y:,.8~r}<br>Preference %{x}"
            "<br>Satisfaction %{customdata[1]:.4~g}<extra></extra>",
        )
    return figure.update_layout(
        template="plotly_white",
        title=None if frontier.complete else "Incomplete: the run was stopped",
        xaxis_title="Preference",
        yaxis_title="Budget",
        legend_title="Satisfaction at least",
        showlegend=not frontier.problem.site_limits.rigid,
    )
