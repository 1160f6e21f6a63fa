"""The report: one HTML file that needs no network. The app shows its parts."""

from importlib.resources import files
from typing import Any

from surehaul.report.content import PageData
from surehaul.report.markup import render
from surehaul.results.frontier import Frontier
from surehaul.results.rows import step_columns

# In this order. The first know of no result. The second are the body of `showReport`.
TOOL_SCRIPTS = ("text", "tables", "drawing")
RESULT_SCRIPTS = (
    *("plans", "charts", "flows", "map", "sankey", "trace"),
    *("money", "sites", "shipments", "main"),
)


def render_report(frontier: Frontier) -> str:
    """The whole page. It solves again, within a fixed allowance, to answer what-if questions."""
    if not frontier:
        return render("page.html", frontier=frontier, styles=report_styles())

    from plotly.offline import get_plotlyjs

    data = PageData(frontier)
    return render(
        "report.html",
        **template_values(frontier, data.overview),
        records=data.records(),
        styles=report_styles(),
        plotly=get_plotlyjs(),
        script=report_script(),
    )


def template_values(frontier: Frontier, overview: dict[str, Any]) -> dict[str, Any]:
    """What `body.html` and `terms.html` need."""
    return {
        "frontier": frontier,
        "overview": overview,
        "steps": step_columns(frontier)["cost"],
        "rigid": frontier.problem.site_limits.rigid,
        "several": len(frontier) > 1,
    }


def report_styles() -> str:
    return _static("report.css")


def report_script() -> str:
    """Defines the tools, and `showReport(source)`, which brings `body.html` to life."""
    tools, body = (
        "\n".join(_static(f"{name}.js") for name in names)
        for names in (TOOL_SCRIPTS, RESULT_SCRIPTS)
    )
    return f'"use strict";\n{tools}\nfunction showReport(source) {{\n{body}}}\n'


def _static(name: str) -> str:
    return files("surehaul.report").joinpath("static", name).read_text(encoding="utf-8")
