"""What a budget learnt from history rests on, and how often it has held."""

from collections.abc import Mapping
from typing import Any

from surehaul.base.text import confidence_text, counted
from surehaul.model.learnt import Learnt
from surehaul.model.risk import Risk
from surehaul.reading.formats.cells import quoted

# Under this share of a plan, real rates say little about the whole.
LEAST_PRICED = 0.5


def basis_words(risk: Risk) -> str:
    """Ends the sentence 'A budget holds with 95% confidence, ...' under "history"."""
    assert risk.learnt is not None
    plans = counted(len(risk.learnt.scores), "past plan")
    return f"going by {plans} ({risk.multiplier:.3g} sds, rates correlated at {risk.correlation:g})"


def record_words(risk: Risk) -> str:
    """'Such a budget held in 17 of the last 18 months.' Empty unless the risk is "history"."""
    if risk.learnt is None:
        return ""
    held, periods = risk.learnt.record(risk.confidence)
    if not periods:
        return f"Such a budget has not yet been tested on a past {risk.learnt.period}."
    return f"Such a budget held in {held:,} of the last {counted(periods, risk.learnt.period)}."


def record_cautions(risk: Risk) -> list[str]:
    """Why the record is less than it seems. Empty unless the risk is "history"."""
    learnt, said = risk.learnt, []
    if learnt is None:
        return []
    if len(learnt.scores) < (needed := learnt.periods_needed(risk.confidence)):
        enough = counted(needed, learnt.period) if needed < 10**6 else "far more"
        said.append(
            f"Too few periods to confirm {confidence_text(risk.confidence)}: that takes plans for "
            f"{enough}, and the history gave {len(learnt.scores):,}. So the budget errs wide."
        )
    if learnt.priced < LEAST_PRICED:
        said.append(priced_caution(learnt.priced))
    return said


def priced_caution(priced: float) -> str:
    return (
        f"Only {int(100 * priced)}% of past plans' quantity had a real rate, "
        "so the record covers only that part."
    )


def unused_words(learnt: Learnt | None, risk: Risk) -> str:
    """For a problem with a risk table that the settings pass over. Else empty."""
    if learnt is None or risk.learnt is not None:
        return ""
    return "The risk table is not used: leave out --risk and --correlation to budget by it."


def rows_words(document: Mapping[str, Any]) -> str:
    """What was read of a history, from the `to_dict()` of an estimate or a backtest."""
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
