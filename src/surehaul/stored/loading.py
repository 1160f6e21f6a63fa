"""Turns a result document back into a `Frontier`, believing its figures.

Only the form is checked here: whether the figures are true is for `surehaul.proof` to say. A field
beyond the essential ones may be left out, and its default is then checked like any stated value.
"""

from typing import Any, get_args

from surehaul.base.errors import InputError
from surehaul.model.learnt import Learnt
from surehaul.model.problem import Problem
from surehaul.model.question import Claim, Question, StopCause, Untidy
from surehaul.model.risk import MEASURES, Risk, settle_risk
from surehaul.reading.risk_table import HEADINGS, read_risk_table
from surehaul.results.frontier import Frontier
from surehaul.stored.certificates import CertificateReader
from surehaul.stored.document import FORMAT
from surehaul.stored.fields import Field, Track
from surehaul.stored.fingerprint import fingerprint
from surehaul.stored.names import Names
from surehaul.stored.options import flags, recorded_options
from surehaul.stored.plan_records import read_plan


def load_result(document: Any, problem: Problem, track: Track | None = None) -> Frontier:
    """Raises `InputError` if the document is malformed, or was made for another problem."""
    root, track = Field(document, ""), track or Track()
    root["format"].version(FORMAT)
    _check_same_problem(root, problem)
    names = Names(problem)
    risk = _risk(root, problem)
    complete = root["complete"].choice(True, False)
    stopped = root.get("stopped", None if complete else "interrupt")
    cause = stopped.choice(None, *get_args(StopCause))
    root["complete"].choice(cause is None)
    reader = root.get("certificate", None).optional(lambda field: CertificateReader(field, names))
    levels = tuple(level.fraction() for level in root.get("levels", []).items())
    question = _question(root["question"]) if "question" in root else Question()
    untidy = root.get("untidy", None).optional(_untidy)
    claim = Claim(question, levels, cause, reader.read(track) if reader else None, untidy)
    records = track("Reading the plans", root["plans"].items())
    return Frontier(problem, risk, tuple(read_plan(each, risk, names) for each in records), claim)


def _check_same_problem(root: Field, problem: Problem) -> None:
    unit = root.get("unit", problem.unit).number()
    if "fingerprint" in root and root["fingerprint"].value != fingerprint(problem):
        units = "" if unit == problem.unit else f" (in lots of {unit:g}, not {problem.unit:g})"
        advice = (
            f"It records the options {flags(options)}"
            if (options := recorded_options(root.value))
            else "If it was made with --allow-shortage, --allow-overtime, --cv or --unit, "
            "pass the same options here"
        )
        root.refuse(f"was made for another input{units}. {advice}")
    if unit != problem.unit:
        root["unit"].expected(f"the input's, {problem.unit:g}")


def _risk(root: Field, problem: Problem) -> Risk:
    confidence = root["confidence"].number(0, 1)
    measure = root.get("risk", "normal").choice(*MEASURES)
    learnt = None
    if measure == "history":
        learnt = _learnt(root["learnt"]) if "learnt" in root else problem.learnt
    correlation = root.get("correlation", learnt.correlation if learnt else 0).number(0, 1)
    if "multiplier" in root:
        return Risk(confidence, measure, correlation, root["multiplier"].number(), learnt)
    return settle_risk(learnt, confidence, measure, correlation)


def _learnt(field: Field) -> Learnt:
    columns = {key: field[key].as_list() for key in HEADINGS}
    try:
        return Learnt(**read_risk_table(columns))
    except InputError as error:
        field.refuse(f"is no risk table: {error}")


def _untidy(field: Field) -> Untidy:
    return Untidy(field["shipments"].count(), field["budget"].number(0))


def _question(field: Field) -> Question:
    min_preference = field["min_preference"].number(0, 1)
    if field["kind"].choice("frontier", "solve") == "solve":
        min_satisfaction = field["min_satisfaction"].optional(lambda share: share.number(0, 1))
        budget = field["budget"].optional(Field.number)
        tidy = field.get("tidy", None).optional(lambda share: share.number(0, 1))
        return Question("solve", min_preference, min_satisfaction, budget, tidy=tidy)
    count = field["satisfaction_levels"]
    if not (count.value == "all" or (type(count.value) is int and count.value > 0)):
        count.expected('a count or "all"')
    return Question("frontier", min_preference, satisfaction_levels=count.value)
