"""`surehaul.batch`."""

import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from surehaul.base.text import name_list
from surehaul.batching.entries import entries_of
from surehaul.batching.jobs import Order, Outcome, question_for
from surehaul.batching.names import Input, named
from surehaul.batching.runner import BatchRun
from surehaul.describing.description import Description
from surehaul.describing.keys import is_description
from surehaul.describing.toml_file import read_description
from surehaul.model.loading import read
from surehaul.solver.settings import Settings


def batch(
    inputs: Iterable[Input] | Mapping[str, Input],
    out: str | os.PathLike[str] | None = None,
    *,
    formats: Iterable[str] = ("json",),
    executor: Executor | None = None,
    workers: int | None = None,
    on_outcome: Callable[[Outcome], None] | None = None,
    confidence: float = 0.95,
    risk: str | None = None,
    correlation: float | None = None,
    min_preference: float | None = None,
    satisfaction_levels: int | Literal["all"] = 5,
    time_limit: float | None = None,
    certificate: bool = False,
    by: str | None = None,
    scenario: str | None = None,
    **reading: Any,
) -> list[Outcome]:
    """The frontier of each path or problem, as outcomes in the order given.

    With `min_preference`, each gets just its cheapest plan at that preference. One that is bad,
    infeasible or kills its worker says so in its outcome, and the rest go on. With `out`, each
    result is written to that folder as it finishes, and `summary.csv` at the end.

    With `by`, the one input gives a problem for each value in that column, and the summary adds
    up their budgets. A description gives its problem and each scenario, or just `scenario`.

    Work runs on `executor`, which is left open, or else on `workers` local processes: by default
    one for each core. `time_limit` is for each problem. `reading` holds options of `surehaul.read`.
    """
    inspect.signature(read).bind(**reading)  # a misspelt option fails here, not once an input
    extensions = (formats,) if isinstance(formats, str) else tuple(formats)
    order = Order(
        confidence,
        risk,
        correlation,
        question_for(min_preference, satisfaction_levels),
        Settings(time_limit=time_limit, certificate=certificate),
        () if out is None else extensions,
    )

    def describe(path: Path) -> Description:
        saved = read_description(path) if is_description(path) else Description(path)
        return saved.overridden(reading)

    if by is not None and isinstance(inputs, str | os.PathLike):
        inputs = [inputs]
    entries = entries_of(named(inputs), describe, scenario, by)
    outcomes = {}

    def keep(outcome: Outcome) -> None:
        if unused := list(entries[outcome.name].solving):
            remark = f"Its description sets {name_list(unused, 20)}: pass that to `batch` yourself."
            outcome = replace(outcome, message=f"{outcome.message} {remark}".strip())
        outcomes[outcome.name] = outcome
        if on_outcome is not None:
            on_outcome(outcome)

    folder = None if out is None else Path(out)
    BatchRun(entries, order, folder, total=by is not None).run(executor, workers, keep)
    return [outcomes[name] for name in entries]
