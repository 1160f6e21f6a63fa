"""The native chart of a result's workbook. Its points are kept on a hidden sheet."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from surehaul.model.ladders import ladders, staircases
from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan
from surehaul.results.rows import evenly_spaced
from surehaul.writing.workbook_writer import INK, WorkbookWriter

CHART_ROWS = 19  # the rows of a sheet that a chart covers

_COLOURS = (INK, "#D9822B", "#3A9278", "#B23A48", "#7A5CA8", "#6B7280")
_GRID = {"major_gridlines": {"visible": True, "line": {"color": "#E5E7EB"}}}
_MOST_BARS = 12
_LONGEST_LABEL = 60


class _ChartData:
    def __init__(self, writer: WorkbookWriter) -> None:
        self._writer = writer
        self._sheet = writer.book.add_worksheet("Chart data")
        self._sheet.hide()
        self._rows = 0

    def series(self, points: Sequence[tuple[Any, float]]) -> dict[str, Any]:
        """Stores the points, and gives the settings by which a series refers to them."""
        first = self._rows
        for point in points:
            self._writer.write_row(self._sheet, self._rows, point)
            self._rows += 1
        series: dict[str, Any] = {}
        for column, part in enumerate(("categories", "values")):
            series[part] = [self._sheet.name, first, column, self._rows - 1, column]
            # A copy inside the chart, for viewers that do not look cells up.
            series[f"{part}_data"] = [point[column] for point in points]
        return series


def result_chart(writer: WorkbookWriter, result: Frontier) -> Any:
    """The chart for a result of one plan or more."""
    if len(result) == 1 and len(result[0].routes):
        chart, title = _dearest_shipments(writer, result[0])
    else:
        chart, title = _step_chart(writer, result)
    chart.set_title({"name": title, "name_font": {"size": 13}})
    chart.set_size({"width": 780, "height": 20 * (CHART_ROWS - 1)})
    return chart


def _dearest_shipments(writer: WorkbookWriter, plan: Plan) -> tuple[Any, str]:
    expected = plan.problem.mean[plan.routes] * plan.quantities
    costs = zip(expected.tolist(), plan.routes.tolist(), strict=True)
    dearest = sorted(costs)[-_MOST_BARS:]
    bars = [(plan.problem.route_name(route)[:_LONGEST_LABEL], cost) for cost, route in dearest]
    chart = writer.book.add_chart({"type": "bar"})
    chart.add_series({**_ChartData(writer).series(bars), "fill": {"color": INK}, "gap": 50})
    chart.set_x_axis({"name": "Expected cost", "num_format": _figures(bars[-1][1]), **_GRID})
    chart.set_legend({"none": True})
    return chart, "The dearest shipments"


def _step_chart(writer: WorkbookWriter, result: Frontier) -> tuple[Any, str]:
    """Budget against preference: a staircase for each satisfaction level, with a dot a plan."""
    data = _ChartData(writer)
    chart = writer.book.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    groups = list(zip(ladders(result), staircases(result), strict=True))
    shown = evenly_spaced(groups, len(_COLOURS))
    for (group, climb), colour in zip(shown, _COLOURS, strict=False):
        dots, treads = (
            [(result[index].preference, result[index].budget) for index in plans]
            for plans in (group, climb)
        )
        # Any preference above one plan's already takes the next plan's budget.
        stairs = treads[:1] + [
            point for lower, upper in pairwise(treads) for point in ((lower[0], upper[1]), upper)
        ]
        size, ink = 6 if len(dots) < 60 else 2, {"color": colour}
        marker = {"type": "circle", "size": size, "fill": ink, "border": ink}
        name = f"Satisfaction {min(result[index].satisfaction for index in group):.1%}"
        for points, look in (
            (stairs, {"line": {**ink, "width": 1.5}, "marker": {"type": "none"}}),
            (dots, {"line": {"none": True}, "marker": marker}),
        ):
            chart.add_series({"name": name, **data.series(points), **look})
    end = {"max": 1} if max(plan.preference for plan in result) > 0.9 else {}
    chart.set_x_axis({"name": "Least preference of any route used", **end, **_GRID})
    figures = _figures(result[0].budget)
    chart.set_y_axis({"name": "Budget", "num_format": figures, "min": _axis_start(result), **_GRID})
    legend = {"position": "bottom", "delete_series": list(range(0, 2 * len(shown), 2))}
    chart.set_legend({"none": True} if result.problem.site_limits.rigid else legend)
    some = f" ({len(shown)} of {len(groups):,} levels)" if len(shown) < len(groups) else ""
    return chart, f"What preference costs{some}"


def _axis_start(result: Frontier) -> float | None:
    """A round figure just under the least budget. From zero, the steps would be hard to see."""
    least, spread = result[0].budget, result[-1].budget - result[0].budget
    if spread <= 0:
        return None
    step = 10.0 ** math.floor(math.log10(spread))
    return step * math.floor(least / step)


def _figures(amount: float) -> str:
    return "#,##0" if amount >= 1000 else "General"
