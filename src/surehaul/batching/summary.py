"""The table that compares the problems of a batch."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from surehaul.batching.jobs import Outcome
from surehaul.model.ladders import ladders
from surehaul.model.risk import Risk
from surehaul.results.rows import risk_settings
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


def summary_row(outcome: Outcome, source: Path | None) -> SummaryRow:
    result = outcome.result
    row = SummaryRow(
        name=outcome.name,
        input=str(source or ""),
        status=outcome.status,
        complete=result is not None and result.complete,
        seconds=None if outcome.seconds is None else round(outcome.seconds, 3),
        message=outcome.message,
        plans=None if result is None else len(result),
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
    )


def write_summary(path: Path, rows: Iterable[SummaryRow], risk: Risk) -> None:
    settings = risk_settings(risk)
    records: list[dict[str, Any]] = [row._asdict() | settings for row in rows]
    # Sentences go last, where they do not push the figures out of view.
    wordy = ["strained", "message"]
    header = [name for name in (*SummaryRow._fields, *settings) if name not in wordy] + wordy
    write_csv(path, header, ([record[name] for name in header] for record in records))
