"""The table that compares the problems of a batch."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from surehaul.base.text import confidence_text, money_text, name_list
from surehaul.batching.jobs import Order, Outcome
from surehaul.model.ladders import ladders
from surehaul.model.risk import Risk
from surehaul.results.rows import risk_settings
from surehaul.wording.chances import assumption
from surehaul.wording.sites import candidates
from surehaul.wording.strain import strain_words
from surehaul.writing.csv_text import write_csv


class SummaryRow(NamedTuple):
    """The two ends of a frontier, at its highest satisfaction."""

    name: str
    input: str
    status: str
    complete: bool
    seconds: float | None
    message: str
    plans: int | None = None
    least_budget: float | None = None
    its_preference: float | None = None
    top_preference: float | None = None
    its_budget: float | None = None
    satisfaction: float | None = None
    largest_gap: float | None = None
    strained: str = ""
    open_sites: str | None = None  # of the cheapest plan, if there are sites to choose among
    risk: Risk | None = None  # that it was solved with
    certain: bool = True  # whether no plan of it has any risk


def summary_row(outcome: Outcome, source: str) -> SummaryRow:
    result = outcome.result
    row = SummaryRow(
        name=outcome.name,
        input=source,
        status=outcome.status,
        complete=result is not None and result.complete,
        seconds=None if outcome.seconds is None else round(outcome.seconds, 3),
        message=outcome.message,
        plans=None if result is None else len(result),
        risk=None if result is None else result.risk,
        certain=not any(plan.sd for plan in result or ()),
    )
    if not result:
        return row
    ladder = ladders(result)[0]
    cheapest, dearest = result[ladder[0]], result[ladder[-1]]
    return row._replace(
        least_budget=cheapest.budget,
        its_preference=cheapest.preference,
        top_preference=dearest.preference,
        its_budget=dearest.budget,
        satisfaction=cheapest.satisfaction,
        largest_gap=max(plan.gap for plan in result),
        strained=strain_words(cheapest),
        open_sites="; ".join(cheapest.open_sites) if candidates(result.problem) else None,
    )


def total_row(rows: Sequence[SummaryRow], source: str) -> SummaryRow:
    """The sum of the least budgets, with what it promises as its message."""
    total = SummaryRow("Total", source, "total", all(row.complete for row in rows), None, "")
    if lacking := [row.name for row in rows if row.least_budget is None]:
        return total._replace(message=f"No total: there is no plan for {name_list(lacking)}.")
    budget = math.fsum(row.least_budget or 0.0 for row in rows)
    said = f"The budgets add up to {money_text(budget)}. {_promise(rows)}"
    if any(row.strained for row in rows):
        said += " It covers what these plans ship, with the shortage and overtime that they have."
    return total._replace(least_budget=budget, risk=rows[0].risk, message=said)


def _promise(rows: Sequence[SummaryRow]) -> str:
    """The sd of a sum is at most the sum of the sds, so the total has as many sds to spare."""
    risky = [row.risk for row in rows if row.risk and not row.certain]
    if not risky:
        return "The costs are certain, so that is what the plans cost together."
    risk = risky[0]
    if risk.measure == "history":
        # The scores are of single plans. Only the chances of their misses can be added up.
        least = math.floor(round(1000 * (1 - len(risky) * (1 - risk.confidence)), 6)) / 1000
        follows = f"the sum holds with {confidence_text(least)} or more, and no more is known"
        follows = follows if least > 0 else "the sum promises nothing"
        return (
            f"Each holds with {confidence_text(risk.confidence)} confidence by the risk table, "
            f"which has no record of their sum. So {follows}."
        )
    claim = f"That sum holds with at least {confidence_text(risk.confidence)} confidence"
    if risk.measure == "cvar":
        worst = confidence_text(1 - risk.confidence)
        claim = f"That sum is at least the mean total cost in the worst {worst} of outcomes"
    costs = "costs" if risk.measure == "any" else "jointly normal costs"
    return (
        f"{claim}, {assumption(risk)} within each plan, however the plans' {costs} are "
        "correlated. Not every plan need stay within its own budget, and one budget for them all "
        "could be lower."
    )


def write_summary(path: Path, rows: Iterable[SummaryRow], order: Order) -> None:
    asked = risk_settings(order.risk_for(None))
    if order.risk == "history":
        asked |= {"risk": order.risk, "correlation": None}
    records: list[dict[str, Any]] = [
        row._asdict() | (risk_settings(row.risk) if row.risk else asked) for row in rows
    ]
    # Sentences go last, where they do not push the figures out of view.
    wordy = ["open_sites", "strained", "message"]
    figures = [name for name in SummaryRow._fields if name not in (*wordy, "risk", "certain")]
    header = [*figures, *asked, *wordy]
    if all(record["open_sites"] is None for record in records):
        header.remove("open_sites")
    write_csv(path, header, ([record[name] for name in header] for record in records))
