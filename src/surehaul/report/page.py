"""The report: one HTML file that needs no network."""

from importlib.resources import files

from surehaul.report.content import page_data
from surehaul.report.markup import render
from surehaul.results.frontier import Frontier
from surehaul.results.rows import step_columns

# They share one scope, in this order.
SCRIPTS = ("text", "plans", "tables", "charts", "map", "flows", "money", "shipments", "main")


def render_report(frontier: Frontier) -> str:
    """The whole page. It solves again, within a fixed allowance, to answer what-if questions."""
    styles = _static("report.css")
    if not frontier:
        return render("page.html", frontier=frontier, styles=styles)

    from plotly.offline import get_plotlyjs

    overview, records = page_data(frontier)
    return render(
        "report.html",
        frontier=frontier,
        steps=step_columns(frontier)["cost"],
        overview=overview,
        records=records,
        styles=styles,
        plotly=get_plotlyjs(),
        script="\n".join(_static(f"{name}.js") for name in SCRIPTS),
    )


def _static(name: str) -> str:
    return files("surehaul.report").joinpath("static", name).read_text(encoding="utf-8")
