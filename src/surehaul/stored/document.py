"""Results as JSON. `docs/certificates.md` describes the format, which only ever gains fields."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from surehaul.base.errors import InputError
from surehaul.base.text import printable
from surehaul.model.question import Question, Untidy
from surehaul.model.risk import Risk
from surehaul.results.frontier import Frontier
from surehaul.stored.certificates import certificate_record
from surehaul.stored.fields import Document
from surehaul.stored.fingerprint import choices, fingerprint, has_parallel_routes
from surehaul.stored.plan_records import plan_record

FORMAT = 2

# ASCII output, so that no name can drive a terminal or trip on its encoding.
_one_line = json.JSONEncoder(allow_nan=False).encode


def result_document(frontier: Frontier, options: Mapping[str, Any] | None = None) -> Document:
    """The result as plain dicts and lists. Exact satisfactions are text, such as "7/10"."""
    problem, risk, claim = frontier.problem, frontier.risk, frontier.claim
    options = {**(options or {}), **choices(problem)}
    document = {
        "format": _least_format(frontier),
        "confidence": float(risk.confidence),
        "complete": frontier.complete,
        "stopped": claim.stopped,
        "risk": risk.measure,
        "correlation": float(risk.correlation),
        "multiplier": float(risk.multiplier),
        **history_fields(risk),
        "question": _question_record(claim.question),
        "levels": [str(level) for level in claim.levels],
        "unit": problem.unit,
        **({"options": options} if options else {}),
        "fingerprint": fingerprint(problem),
        **({"untidy": _untidy_record(claim.untidy)} if claim.untidy else {}),
        "plans": [plan_record(plan) for plan in frontier],
    }
    if claim.certificate is not None:
        document["certificate"] = certificate_record(claim.certificate, problem)
    return document


def result_json(frontier: Frontier, options: Mapping[str, Any] | None = None) -> str:
    """Strict JSON with a line for each shipment, ending in a newline."""
    return _laid_out(result_document(frontier, options), "") + "\n"


def read_document(path: str | os.PathLike[str]) -> Any:
    """What a JSON file holds, whether or not it is a result."""
    name = printable(os.fspath(path))
    try:
        return json.loads(Path(path).read_bytes(), object_pairs_hook=_without_repeats)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except OSError as error:
        raise InputError(f"{name}: cannot be read: {error.strerror}") from None
    except json.JSONDecodeError as error:
        text = error.doc.strip()
        if not text:
            raise InputError(f"{name}: the file is empty") from None
        cause = "truncated or damaged JSON" if text.startswith("{") else "not a JSON result"
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{name}, {place}: {cause} ({error.msg.removesuffix(' at')})") from None
    except (ValueError, RecursionError):
        raise InputError(f"{name}: not a JSON result") from None


def history_fields(risk: Risk) -> Document:
    """The risk table that the multiplier came from, and how often such a budget has held."""
    if risk.learnt is None:
        return {}
    record = risk.learnt.record(risk.confidence)
    return {"record": record._asdict(), "learnt": risk.learnt.columns()}


def _least_format(result: Frontier) -> int:
    """Format 1 says no more than the first release's `verify` understands."""
    problem = result.problem
    network = problem.hubs or problem.has_site_costs or has_parallel_routes(problem)
    return FORMAT if network or choices(problem) or result.risk.learnt else 1


def _without_repeats(pairs: list[tuple[str, Any]]) -> Document:
    """Parsers differ on which of two values they keep, so one could be read and another checked."""
    record = dict(pairs)
    if len(record) < len(pairs):
        raise InputError(f"an object repeats a key: {[key for key, _ in pairs]!r:.200}")
    return record


def _question_record(question: Question) -> Document:
    record: Document = {"kind": question.kind, "min_preference": float(question.min_preference)}
    if question.kind == "frontier":
        count = question.satisfaction_levels
        return {**record, "satisfaction_levels": count if count == "all" else int(count)}
    optional = {"min_satisfaction": question.min_satisfaction, "budget": question.budget}
    optional |= {} if question.tidy is None else {"tidy": question.tidy}
    return record | {key: None if got is None else float(got) for key, got in optional.items()}


def _untidy_record(untidy: Untidy) -> Document:
    return {"shipments": int(untidy.shipments), "budget": float(untidy.budget)}


def _laid_out(value: Any, indent: str) -> str:
    """Whatever holds records is spread over lines; everything else takes one."""
    if not _holds_records(value):
        return _one_line(value)
    inner = indent + " "
    separator = ",\n" + inner
    if isinstance(value, dict):
        fields = (f'"{key}": {_laid_out(item, inner)}' for key, item in value.items())
        return f"{{\n{inner}{separator.join(fields)}\n{indent}}}"
    if "quantity" in value[0]:
        # One call for all shipments is several times faster than one for each. No name can
        # imitate the joint, since quotes in a name are escaped.
        opening = f'{{"{next(iter(value[0]))}": '
        body = _one_line(value)[1:-1].replace(", " + opening, separator + opening)
    else:
        body = separator.join(_laid_out(item, inner) for item in value)
    return f"[\n{inner}{body}\n{indent}]"


def _holds_records(value: Any) -> bool:
    if isinstance(value, dict):
        return "plans" in value or any(map(_holds_records, value.values()))
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)
