"""Estimates and backtests in the terminal, from the documents that `--json` prints."""

from collections import defaultdict
from typing import Any

from surehaul.base.text import confidence_text, counted, money_text, name_list
from surehaul.cli.common.terminal import Column, note, say, say_table
from surehaul.history.coverage import PRICINGS
from surehaul.reading.formats.cells import quoted

Document = dict[str, Any]
_MOST_ROUTES_SHOWN = 20


def show_estimate(document: Document, *, quiet: bool, table: bool, everything: bool) -> None:
    """`quiet` leaves standard output to the JSON."""
    tell = note if quiet else say
    tell(_rows_text(document))
    routes = document["routes"]
    span = ""
    if document["period"]:
        periods = counted(document["periods"], document["period"])
        span = f" over {periods}, {document['first_period']} to {document['last_period']}"
    thin = sum(route["observations"] < 4 for route in routes)
    leaning = f" Those with under 4 observations lean most on the pool: {thin:,}." if thin else ""
    tell(f"Estimated {counted(len(routes), 'route')}{span}.{leaning}")
    if (rho := document["correlation"]) is not None:
        advice = f": plan with --correlation {rho:.2g}" if rho >= 0.001 else ""
        error = document["correlation_error"]
        tell(f"Rates are correlated at {rho:.3f} (standard error {error:.3f}){advice}.")
    if table and not quiet:
        say()
        _show_routes(routes, everything)
    for caution in document["cautions"]:
        note(caution, "yellow")


def _show_routes(routes: list[Document], everything: bool) -> None:
    shown = routes
    if not everything and len(routes) > _MOST_ROUTES_SHOWN:
        shown = sorted(routes, key=lambda route: -route["shipments"])[:_MOST_ROUTES_SHOWN]
    forms: dict[str, Any] = {"origin": str, "destination": str, "mean": money_text}
    forms |= {"sd": money_text, "preference": "{:.2f}".format, "observations": "{:,}".format}
    forms = {name: form for name, form in forms.items() if name in routes[0]}
    say_table(
        [Column(name.capitalize(), text=form is str) for name, form in forms.items()],
        [[form(route[name]) for name, form in forms.items()] for route in shown],
    )
    if len(shown) < len(routes):
        say(f"These are the {len(shown)} busiest routes. --all or --out routes.csv gives them all.")


def show_backtest(document: Document, *, quiet: bool) -> None:
    note(_rows_text(document))
    if quiet:
        return
    say(
        f"Budgets at {confidence_text(document['confidence'])} confidence, tested on "
        f"{counted(document['periods'], document['period'])} after a warm-up of "
        f"{document['warm_up']}.",
        "bold",
    )
    derived = [side for side in ("supply", "demand") if document[side] == "derived"]
    if derived:
        say(f"Each plan's {name_list(derived)} came from the periods before it.")
    say()
    headings = ("Held", "Share", "95% interval", "Promised", "Budget / cost", "Priced")
    say_table(
        [Column("Risk", text=True), Column("Correlation"), *map(Column, headings)],
        map(_setting_row, document["settings"]),
    )
    say()
    if all(trial["priced"] == 1 for trial in document["trials"]):
        say("Every shipment was priced at its route's real rate in that period.")
    else:
        say(
            "Priced is the share of a plan's quantity whose route had a real rate in that period. "
            f"The other shipments were {PRICINGS[document['missing']]} "
            f"(--missing {document['missing']})."
        )
    scaled_up = [setting["scaled_up"] for setting in document["settings"] if setting["scaled_up"]]
    if scaled_up and max(scaled_up) >= 0.1:
        say(
            f"Up to {max(scaled_up):.0%} of a setting's cost comes from rates that were paid on "
            "under a tenth of the planned quantity. If small loads cost more a unit, that "
            "overstates the cost."
        )
    skipped = defaultdict(list)
    for period in document["skipped"]:
        skipped[period["reason"]].append(period["period"])
    for reason, periods in skipped.items():
        say(f"Not counted where {reason}: {name_list(periods, 4)}.")


def _setting_row(setting: Document) -> list[str]:
    rho = setting["correlation"]
    row = [setting["risk"], "estimated" if rho is None else f"{rho:g}"]
    row.append(f"{setting['held']:,} of {setting['periods']:,}")
    promised = f"{'≥ ' if setting['risk'] == 'any' else ''}{100 * setting['promised']:.4g}%"
    if not setting["periods"]:
        return [*row, "", "", promised, "", ""]
    ratio = setting["budget_over_cost"]
    return [
        *row,
        f"{setting['share']:.1%}",
        f"{100 * setting['low']:.0f}–{setting['high']:.0%}",
        promised,
        "" if ratio is None else f"{ratio:,.2f}",
        f"{setting['priced']:.0%}",
    ]


def _rows_text(document: Document) -> str:
    used, rows = document["rows_used"], document["rows"]
    if used == rows:
        return f"Used {used:,} of {counted(rows, 'row')}."
    lines = [f"Used {used:,} of {counted(rows, 'row')}. Left out {rows - used:,}:"]
    for group in document["left_out"]:
        cell = f"{quoted(group['cell'])} at " if group["cell"] else ""
        lines.append(
            f"  {group['rows']:,} because {group['reason']}, as {cell or 'at '}{group['first']}"
        )
    return "\n".join(lines)
