"""Runs the solver for a command, with signs of life on standard error."""

from dataclasses import replace

from surehaul.base.text import counted
from surehaul.cli.common.options import RiskOptions, Source
from surehaul.cli.common.progress import ProgressMeter, note_compiling
from surehaul.model.question import Question
from surehaul.results.frontier import Frontier
from surehaul.solver.settings import Settings


def run_with_progress(
    source: Source, risk: RiskOptions, question: Question, settings: Settings
) -> Frontier:
    chosen_risk, problem = risk.settings(), source.read()
    # Imported last, so that a mistake in the input is reported without waiting for Numba.
    from surehaul.solver.run import run

    with ProgressMeter() as meter:
        watched = replace(
            settings,
            on_progress=lambda plans, done: meter.update(f"{counted(plans, 'plan')} so far", done),
            on_compile=note_compiling,
        )
        return run(problem, chosen_risk, question, watched)
