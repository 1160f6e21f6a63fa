"""`verify`: checks a result, however it is held, against its input."""

import math
import os
from collections.abc import Iterator
from functools import partial
from typing import Any

from surehaul.base.arguments import share
from surehaul.base.errors import MOST_FAULTS_SHOWN, InputError
from surehaul.model.problem import Problem
from surehaul.proof.checker import check
from surehaul.proof.verdict import Verdict
from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan
from surehaul.stored.document import history_fields, read_document, result_document
from surehaul.stored.fields import Document, Track
from surehaul.stored.loading import load_result
from surehaul.stored.options import applied_words, read_changed, recorded_options
from surehaul.stored.plan_records import derived_fields
from surehaul.stored.subject import Subject, subject_of


def verify(
    problem: Problem | str | os.PathLike[str],
    result: Frontier | Plan | Document | str | os.PathLike[str],
    confidence: float | None = None,
) -> Verdict:
    """Check a result against a problem, without solving anything.

    `result` may be a JSON file's path or contents. With `confidence`, a result for any other is
    rejected. The verdict is true when the result is accepted; it lists what was `proven`, what is
    `unproven` (optimality, if there is no certificate), or the `reasons` for rejection.

    A path is read with the options that the result records, such as `--allow-shortage`, and the
    verdict says so. So it does if the result is for an earlier reading of the path, which left
    out such things as hubs. A `Problem` is taken as it is.

    Raises `InputError` if a file cannot be read at all.
    """
    if confidence is not None:
        confidence = share(confidence, "confidence")
    if not isinstance(problem, Problem | str | os.PathLike):
        raise InputError(f"verify takes a Problem or a path first, not a {type(problem).__name__}")
    document: Any = result
    if isinstance(result, Frontier | Plan):
        document = result_document(Frontier.of(result))
    elif isinstance(result, str | os.PathLike):
        document = read_document(result)
    if isinstance(problem, Problem):
        return verify_document(Subject(problem), document, confidence, Track())
    applied = recorded_options(document)
    subject = subject_of(document, partial(read_changed, problem, applied), problem, applied)
    return verify_document(subject._replace(applied=applied), document, confidence, Track())


def verify_document(
    subject: Subject, document: Any, confidence: float | None, track: Track
) -> Verdict:
    verdict = _verdict(subject.problem, document, confidence, track)
    scopes = [applied_words(subject.applied)] if subject.applied else []
    if not verdict:
        return Verdict((*verdict.reasons, *scopes))
    scopes = [f"{scope} This verdict is about that changed problem." for scope in scopes]
    unproven = verdict.unproven
    if subject.difference is not None:
        scopes.append(
            "The result is for the input as Surehaul's first release read it, which "
            f"{subject.difference}. This verdict is about that reading."
        )
        advice = f"The refusal is: {subject.refusal}" if subject.refusal else "Solve it again."
        unproven = (f"Anything about the input as it is read today. {advice}", *unproven)
    return Verdict((), (*scopes, *verdict.proven), unproven)


def _verdict(problem: Problem, document: Any, confidence: float | None, track: Track) -> Verdict:
    try:
        loaded = load_result(document, problem, track)
    except InputError as error:
        return Verdict((str(error),))
    stated = loaded.risk.confidence
    if confidence is not None and not math.isclose(stated, confidence, rel_tol=1e-15):
        return Verdict((f"the result is for confidence {stated!r}, not {confidence!r}",))
    verdict = check(loaded, track)
    if verdict and (reasons := tuple(_restatement_faults(document, loaded, track))):
        return Verdict(reasons[:MOST_FAULTS_SHOWN])
    return verdict


def _restatement_faults(document: Document, result: Frontier, track: Track) -> Iterator[str]:
    """A result also holds fields that follow from those already checked."""
    if "record" in document and document["record"] != history_fields(result.risk).get("record"):
        yield "its 'record' does not match the risk table"
    plans = track("Checking the plans' summaries", result)
    for number, (record, plan) in enumerate(zip(document["plans"], plans, strict=True), 1):
        if record.get("status") != plan.status:
            yield f"plan {number}: with a gap of {plan.gap:.3g}, its status must be {plan.status!r}"
        if not _agrees(record.get("satisfaction"), plan.satisfaction):
            yield (
                f"plan {number}: its 'satisfaction' does not match its shipments, "
                f"which give {plan.satisfaction!r}"
            )
        unstated = {"freight_cost": plan.mean, "site_cost": 0.0, "fixed_cost": 0.0}
        for key, due in (unstated | derived_fields(plan)).items():
            if key in record and not _agrees(record[key], due):
                yield f"plan {number}: its {key!r} does not match its shipments"


def _agrees(stated: Any, due: Any) -> bool:
    if isinstance(due, list):
        # Sites come in the order of the input's rows, which may have changed.
        return (
            isinstance(stated, list)
            and len(stated) == len(due)
            and all(map(_agrees, sorted(stated, key=_site), sorted(due, key=_site)))
        )
    if isinstance(due, dict):
        return isinstance(stated, dict) and all(_agrees(stated.get(key), due[key]) for key in due)
    if isinstance(due, float):
        slack = 1e-9 * max(1.0, due)
        return type(stated) in (int, float) and bool(due - slack <= stated <= due + slack)
    return bool(stated == due)


def _site(record: Any) -> str:
    is_record = isinstance(record, dict)
    return str(record.get("origin", record.get("destination")) if is_record else record)
