"""Plotly figures for notebooks."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple


class Point(NamedTuple):
    preference: float
    budget: float
    plan: int
    satisfaction: float


def step_figure(lines: Iterable[tuple[float, Sequence[Point]]], title: str, legend: bool) -> Any:
    """Budget against preference, with a line for each level of satisfaction."""
    from plotly import graph_objects

    figure = graph_objects.Figure()
    for level, points in lines:
        figure.add_scatter(
            name=f"{level:.4g}",
            x=[point.preference for point in points],
            y=[point.budget for point in points],
            customdata=[[point.plan, point.satisfaction] for point in points],
            mode="lines+markers",
            # Any preference above a plan's own costs the next plan's budget.
            line_shape="vh",
            hovertemplate="Plan %{customdata[0]}<br>Budget %{y:,.8~r}<br>Preference %{x}"
            "<br>Satisfaction %{customdata[1]:.4~g}<extra></extra>",
        )
    return figure.update_layout(
        template="plotly_white",
        title=title or None,
        xaxis_title="Preference",
        yaxis_title="Budget",
        legend_title="Satisfaction at least",
        showlegend=legend,
    )
