"""Estimates and backtests in the terminal, from the documents that `--json` prints."""

from typing import Any

from surehaul.base.text import confidence_text, counted, money_text
from surehaul.cli.common.terminal import Column, note, say, say_table
from surehaul.wording import backtests
from surehaul.wording.backtests import Document
from surehaul.wording.record import rows_words

_MOST_ROUTES_SHOWN = 20


def show_estimate(
    document: Document, volumes: list[float], *, quiet: bool, table: bool, everything: bool
) -> None:
    """`volumes` are by route. `quiet` leaves standard output to the JSON."""
    tell = note if quiet else say
    tell(rows_words(document))
    routes = document["routes"]
    span = ""
    if document["period"]:
        periods = counted(document["periods"], document["period"])
        span = f" over {periods}, {document['first_period']} to {document['last_period']}"
    thin = sum(route["observations"] < 4 for route in routes)
    leaning = f" Those with under 4 observations lean most on the pool: {thin:,}." if thin else ""
    tell(f"Estimated {counted(len(routes), 'route')}{span}.{leaning}")
    tell(f"Forecast: {document['forecast']}.")
    if (rho := document["correlation"]) is not None:
        advice = f": without the risk table, plan with --correlation {rho:.2g}" * (rho >= 0.001)
        error = document["correlation_error"]
        tell(f"Rates are correlated at {rho:.3f} (standard error {error:.3f}){advice}.")
    if record := document["record"]:
        tell(
            f"Going by past plans, a {confidence_text(record['confidence'])} budget adds "
            f"{record['multiplier']:.3g} sds to the expected cost. {record['words']}"
        )
    if table and not quiet:
        say()
        _show_routes(routes, volumes, everything)
    for caution in document["cautions"]:
        note(caution, "yellow")


def _show_routes(routes: list[Document], volumes: list[float], everything: bool) -> None:
    shown = routes
    if not everything and len(routes) > _MOST_ROUTES_SHOWN:
        busiest = sorted(range(len(routes)), key=lambda at: -volumes[at])
        shown = [routes[at] for at in busiest[:_MOST_ROUTES_SHOWN]]
    forms: dict[str, Any] = {"origin": str, "destination": str, "mode": str, "mean": money_text}
    forms |= {"sd": money_text, "preference": "{:.2f}".format, "observations": "{:,}".format}
    forms = {name: form for name, form in forms.items() if name in routes[0]}
    say_table(
        [Column(name.capitalize(), text=form is str) for name, form in forms.items()],
        [[form(route[name]) for name, form in forms.items()] for route in shown],
    )
    if len(shown) < len(routes):
        say(f"These are the {len(shown)} busiest routes. --all or --out routes.csv gives them all.")


def show_backtest(document: Document, *, quiet: bool) -> None:
    note(rows_words(document))
    if quiet:
        return
    say(backtests.scope_words(document), "bold")
    say()
    columns = [
        Column(heading, text=heading == "Risk", spare=at >= 6)
        for at, heading in enumerate(backtests.HEADINGS)
    ]
    say_table(columns, map(backtests.setting_row, document["settings"]))
    say()
    first = backtests.tried_settings(document)[0]
    say(
        f"{backtests.held_words(first, document['period'])} {backtests.verdict_words(first)}",
        "bold",
    )
    for footnote in backtests.footnotes(document):
        say(footnote)
    for caution in document["cautions"]:
        note(caution, "yellow")
