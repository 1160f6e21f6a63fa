"""Runs the solver for a command, with signs of life on standard error."""

from dataclasses import replace

from surehaul.base.text import counted, gap_text, money_text
from surehaul.cli.common.options import RiskOptions
from surehaul.cli.common.progress import ProgressMeter, note_compiling
from surehaul.cli.common.source import Source
from surehaul.model.question import Question
from surehaul.results.frontier import Frontier
from surehaul.solver.settings import Settings


def run_with_progress(
    source: Source, risk: RiskOptions, question: Question, settings: Settings
) -> Frontier:
    problem = source.read()
    chosen_risk = risk.settings(problem)
    # Imported last, so that a mistake in the input is reported without waiting for Numba.
    from surehaul.solver.run import run

    with ProgressMeter() as meter:
        search = ""

        def on_gap(budget: float, gap: float) -> None:
            nonlocal search
            search = f"; best budget {money_text(budget)}, proven within {gap_text(gap)}"

        def on_progress(plans: int, done: float) -> None:
            meter.update(f"{counted(plans, 'plan')} so far{search}", done)

        watched = replace(
            settings, on_progress=on_progress, on_gap=on_gap, on_compile=note_compiling
        )
        return run(problem, chosen_risk, question, watched)
