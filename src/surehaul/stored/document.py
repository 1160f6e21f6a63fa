"""Results as JSON. `docs/certificates.md` describes the format, which only ever gains fields."""

import json
import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from surehaul.base.errors import InputError
from surehaul.base.text import printable
from surehaul.model.certificate import Certificate, Cut, Floor
from surehaul.model.problem import Problem
from surehaul.model.question import Question
from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan
from surehaul.results.rows import shipment_records
from surehaul.stored.fingerprint import fingerprint

FORMAT = 1
CERTIFICATE_VERSION = 1

Document = dict[str, Any]

# ASCII output, so that no name can drive a terminal or trip on its encoding.
_one_line = json.JSONEncoder(allow_nan=False).encode


def result_document(frontier: Frontier, options: Mapping[str, float] | None = None) -> Document:
    """The result as plain dicts and lists. Exact satisfactions are text, such as "7/10"."""
    problem, risk, claim = frontier.problem, frontier.risk, frontier.claim
    document = {
        "format": FORMAT,
        "confidence": float(risk.confidence),
        "complete": frontier.complete,
        "stopped": claim.stopped,
        "risk": risk.measure,
        "correlation": float(risk.correlation),
        "multiplier": float(risk.multiplier),
        "question": _question_record(claim.question),
        "levels": [str(level) for level in claim.levels],
        "unit": problem.unit,
        **({"options": dict(options)} if options else {}),
        "fingerprint": fingerprint(problem),
        "plans": [_plan_record(plan) for plan in frontier],
    }
    if claim.certificate is not None:
        document["certificate"] = _certificate_record(claim.certificate, problem)
    return document


def result_json(frontier: Frontier, options: Mapping[str, float] | None = None) -> str:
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


def strain_records(plan: Plan) -> dict[str, list[Document]]:
    """The destinations that are short and the origins that are stretched, and by how much."""
    strained: dict[str, list[Document]] = {"short": [], "stretched": []}
    if plan.problem.site_limits.rigid:
        return strained
    for use in plan.site_use:
        if use.strain > 0:
            key, target = ("stretched", "supply") if use.role == "origin" else ("short", "demand")
            figures = {target: use.target, "quantity": use.quantity, "by": use.strain}
            strained[key].append({use.role: use.site, **figures, "satisfaction": use.satisfaction})
    return strained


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
    return record | {key: None if got is None else float(got) for key, got in optional.items()}


def _plan_record(plan: Plan) -> Document:
    return {
        "status": plan.status,
        "gap": float(plan.gap),
        "preference": float(plan.preference),
        "satisfaction": plan.satisfaction,
        "exact_satisfaction": str(plan.exact_satisfaction),
        "budget": float(plan.budget),
        "mean": float(plan.mean),
        "sd": float(plan.sd),
        **strain_records(plan),
        "shipments": shipment_records(plan),
    }


def _certificate_record(certificate: Certificate, problem: Problem) -> Document:
    return {
        "version": CERTIFICATE_VERSION,
        # Prices follow these lists, not the input's rows, which may be reordered.
        "origins": list(problem.origins),
        "destinations": list(problem.destinations),
        "levels": [
            {
                "satisfaction": str(level.satisfaction),
                "floors": [_floor_record(floor) for floor in level.floors],
                "cut": None if level.cut is None else _cut_record(level.cut, problem),
            }
            for level in certificate
        ],
    }


def _floor_record(floor: Floor) -> Document:
    return {
        "min_preference": float(floor.min_preference),
        "budget": max(float(floor.budget), 0.0),
        "angle": float(floor.angle),
        "intervals": [
            {
                "start": float(interval.start),
                "end": None if interval.end == math.inf else float(interval.end),
                "kind": interval.kind,
                "weight": float(interval.weight),
                "prices": interval.prices.tolist(),
            }
            for interval in floor.intervals
        ],
    }


def _cut_record(cut: Cut, problem: Problem) -> Document:
    return {
        "min_preference": float(cut.min_preference),
        "origins": [problem.origins[site] for site in cut.origins],
        "destinations": [problem.destinations[site] for site in cut.destinations],
    }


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
