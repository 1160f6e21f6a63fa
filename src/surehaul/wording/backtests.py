"""A backtest in words, from the document that `--json` prints."""

from collections import defaultdict
from typing import Any

from surehaul.base.text import confidence_text, counted, name_list

Document = dict[str, Any]
PRICINGS = {
    "omit": "left out of both the cost and the budget",
    "mean": "priced at their estimated mean",
    "last": "priced at their last rate",
}
HEADINGS = (
    *("Risk", "Correlation", "Held", "Promised", "Verdict", "Loss", "Budget / cost"),
    *("Priced", "Share", "95% interval"),
)
_VERDICTS = {
    "as promised": "That is consistent with",
    "too seldom": "That is too seldom for",
    "too often": "That is wider than it need be for",
}


def scope_words(document: Document) -> str:
    tested = counted(document["periods"], document["period"])
    derived = [side for side in ("supply", "demand") if document[side] == "derived"]
    return (
        f"Budgets at {confidence_text(document['confidence'])} confidence, tested on {tested} "
        f"after a warm-up of {document['warm_up']}."
    ) + (f" Each plan's {name_list(derived)} came from the periods before it." if derived else "")


def tried_settings(document: Document) -> list[Document]:
    """Those with a record, the default first."""
    tried = [setting for setting in document["settings"] if setting["periods"]]
    return sorted(tried, key=lambda setting: setting["risk"] != "history")


def setting_name(setting: Document) -> str:
    if setting["risk"] == "history":
        return "The budget learnt from history"
    rho = setting["correlation"]
    together = "the estimated correlation" if rho is None else f"correlation {rho:g}"
    return f"The budget under risk {setting['risk']} with {together}"


def held_words(setting: Document, period: str) -> str:
    held, periods = setting["held"], counted(setting["periods"], period)
    return f"{setting_name(setting)} held in {held:,} of {periods}."


def verdict_words(setting: Document) -> str:
    return f"{_VERDICTS[setting['verdict']]} a promise of {_promised(setting)}."


def setting_row(setting: Document) -> list[str]:
    """Under HEADINGS."""
    rho, ratio, loss = setting["correlation"], setting["budget_over_cost"], setting["loss"]
    row = [setting["risk"], "estimated" if rho is None else f"{rho:g}"]
    row += [f"{setting['held']:,} of {setting['periods']:,}", _promised(setting)]
    if not setting["periods"]:
        return row + [""] * (len(HEADINGS) - len(row))
    return [
        *row,
        setting["verdict"],
        "" if loss is None else f"{loss:,.2%}",
        "" if ratio is None else f"{ratio:,.2f}",
        f"{setting['priced']:.0%}",
        f"{setting['share']:.1%}",
        f"{100 * setting['low']:.0f}–{setting['high']:.0%}",
    ]


def footnotes(document: Document) -> list[str]:
    said = ["Loss counts misses and padding as a share of the cost: less is better."]
    if all(trial["priced"] == 1 for trial in document["trials"]):
        said.append("Every shipment was priced at its route's real rate in that period.")
    else:
        said.append(
            "Priced is the share of a plan's quantity whose route had a real rate in that period. "
            f"The other shipments were {PRICINGS[document['missing']]} "
            f"(--missing {document['missing']})."
        )
    scaled_up = max(setting["scaled_up"] or 0 for setting in document["settings"])
    if scaled_up >= 0.1:
        said.append(
            f"Up to {scaled_up:.0%} of a setting's cost comes from rates that were paid on "
            "under a tenth of the planned quantity. If small loads cost more a unit, that "
            "overstates the cost."
        )
    skipped = defaultdict(list)
    for period in document["skipped"]:
        skipped[period["reason"]].append(period["period"])
    return said + [
        f"Not counted where {reason}: {name_list(periods, 4)}."
        for reason, periods in skipped.items()
    ]


def _promised(setting: Document) -> str:
    return f"{'≥ ' if setting['risk'] == 'any' else ''}{100 * setting['promised']:.4g}%"
