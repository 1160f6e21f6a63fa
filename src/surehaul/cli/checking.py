"""`verify` and `export`: two ways to check a result without trusting the solver."""

from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from surehaul.base.errors import InputError
from surehaul.cli.common.exits import Exit
from surehaul.cli.common.options import RiskOptions, option, preference_option, share_option
from surehaul.cli.common.progress import ProgressMeter
from surehaul.cli.common.source import Source
from surehaul.cli.common.terminal import note, say, say_data
from surehaul.cli.common.values import parse_confidence
from surehaul.writing.atomic import write_text

if TYPE_CHECKING:
    from surehaul.model.problem import Problem
    from surehaul.model.question import Question


def verify(
    source: Source,
    result: Annotated[Path, typer.Argument(metavar="RESULT.json", help="The result to check.")],
    confidence: Annotated[
        float | None,
        option("LEVEL", "Reject a result for any other confidence.", parser=parse_confidence),
    ] = None,
) -> None:
    """Check a JSON result against its input, without solving.

    Options that the result records, such as --allow-shortage, apply unless given here, and the
    verdict says so. Exits with 1 if the result is rejected.
    """
    from surehaul.proof.api import verify_document
    from surehaul.stored.document import read_document
    from surehaul.stored.fields import Track
    from surehaul.stored.options import recorded_options
    from surehaul.stored.subject import subject_of

    if source.input is None and not (source.routes or source.using):
        raise InputError("verify takes two arguments: INPUT, then RESULT.json")
    document = read_document(result)
    source, adopted = source.adopting(recorded_options(document))
    subject = subject_of(document, source.read, source.path, source.description.reading)
    subject = subject._replace(applied=adopted)
    with ProgressMeter() as meter:
        verdict = verify_document(subject, document, confidence, Track(meter.update))
    say(str(verdict))
    if not verdict:
        raise typer.Exit(int(Exit.REJECTED))


def export(
    source: Source,
    risk: RiskOptions,
    out: Annotated[
        Path | None, option("FILE.lp", "Where to write the model. Default: standard output.")
    ] = None,
    min_preference: Annotated[
        float, preference_option("Use only routes of this preference or more.")
    ] = 0.0,
    min_satisfaction: Annotated[
        float | None, share_option("The least satisfaction. Default: the highest attainable.")
    ] = None,
) -> None:
    """Write one level as an LP-format cone model for another solver."""
    from surehaul.model.question import Question
    from surehaul.writing.lp import lp_model

    if out is not None:
        source.check_outputs([out])
        if out.suffix.lower() != ".lp":
            raise InputError(f"cannot write {out}: export writes the LP format, so end it in .lp")
    source.check_preference(min_preference)
    question = Question("solve", min_preference, min_satisfaction)
    problem = source.read()
    settings = risk.settings(problem)
    satisfaction = _satisfaction_level(problem, question)
    model = lp_model(problem, settings, min_preference, satisfaction)
    if out is None:
        say_data(model)
    else:
        write_text(out, model)
        note(f"Wrote {out}")


def _satisfaction_level(problem: "Problem", question: "Question") -> Fraction:
    """The level that `solve` would take for this question."""
    if problem.site_limits.rigid:
        return Fraction(1)
    from surehaul.solver.api import solve
    from surehaul.solver.shortage import level_meant

    if question.min_satisfaction is not None:
        return level_meant(problem, question.min_satisfaction)
    # Risk and fixed costs have no bearing on what is attainable, and only slow the search.
    if problem.most_open is None:
        problem = problem.replacing(fixed_cost=None, hub_fixed_cost=None)
    return solve(problem, 0.5, question.min_preference, risk="normal").exact_satisfaction
