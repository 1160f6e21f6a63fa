"""Finds the tables, or the matrices, of a problem that is one JSON object."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches

from surehaul.base.errors import InputError
from surehaul.base.lots import LARGEST_UNIT, SMALLEST_UNIT
from surehaul.base.text import name_list
from surehaul.reading.formats.cells import Block, quoted
from surehaul.reading.formats.loading import JsonDocument
from surehaul.reading.formats.records import memory_block
from surehaul.reading.options import Options
from surehaul.reading.problems.folders import Contents
from surehaul.reading.problems.json_matrices import MATRIX_KEYS
from surehaul.reading.tables.vocabulary import SITE_COLUMN

_ROUTE_KEYS = ("routes", "edges", "arcs", "links", "lanes")


def problem_in(contents: Contents, label: str, required: bool) -> JsonDocument | None:
    problems = [
        document
        for document in contents.documents
        if "plans" not in document.content and {*_ROUTE_KEYS, "mean"} & document.content.keys()
    ]
    if problems[1:]:
        files = name_list([document.label for document in problems])
        raise InputError(f"{files} each hold a problem: name one of them, not the folder")
    if required and not problems:
        raise (contents.failures or [_not_a_problem(label, contents.documents)])[0]
    return problems[0] if problems else None


def table_keys(document: JsonDocument) -> dict[str, str]:
    """The key that holds each table: none if the problem is matrices."""
    content = document.content
    routes = next((key for key in _ROUTE_KEYS if key in content), None)
    if routes is None or (routes != "routes" and "mean" in content):
        return {}
    nodes = "nodes" in content and not content.keys() & SITE_COLUMN.keys()
    keys = {"routes": routes} | {side: "nodes" if nodes else side for side in SITE_COLUMN}
    return keys | {key: key for key in ("hubs", "risk") if content.get(key) is not None}


def with_unit(document: JsonDocument, options: Options) -> Options:
    unit = document.content.get("unit")
    if options.unit is not None or unit is None:
        return options
    if type(unit) not in (int, float) or not SMALLEST_UNIT <= unit <= LARGEST_UNIT:
        raise InputError(
            f"{document.label}: unit must be a number between {SMALLEST_UNIT:g} and "
            f"{LARGEST_UNIT:g}, not {quoted(unit)}"
        )
    return replace(options, unit=unit)


def key_notes(document: JsonDocument) -> list[str]:
    content = document.content
    tables = [*table_keys(document).values()]
    known = {"unit", "format", *([*tables, "hubs"] if tables else MATRIX_KEYS)}
    others = [key for key in content if key not in known]
    for key in others:
        # A mistyped "sd" would quietly make every cost certain.
        for close in get_close_matches(key.lower()[:40], known - content.keys(), 1, 0.8):
            raise InputError(
                f"{document.label}: {quoted(key)} is an unknown key. Did you mean {quoted(close)}?"
            )
    if "hubs" in others and content["hubs"]:
        raise InputError(f'{document.label}: "hubs" needs "routes" as records, not a matrix')
    return [f"Ignored the keys {name_list(list(map(quoted, others)))}."] if others else []


def json_table(document: JsonDocument, key: str, required: Sequence[str]) -> Block:
    table = document.content.get(key)
    if not isinstance(table, list | dict):
        raise InputError(f'{document.label}: "{key}" must be a list of records')
    if key == "hubs" and isinstance(table, list) and all(isinstance(name, str) for name in table):
        table = {"hub": table}
    return memory_block(table or {name: [] for name in required}, f"{document.label}, {key}", key)


def _not_a_problem(label: str, documents: Sequence[JsonDocument]) -> InputError:
    if any("plans" in document.content for document in documents):
        return InputError(f"{label}: this is a result, not a problem")
    if not documents:
        return InputError(f"{label}: there are no tables in it")
    keys = name_list([quoted(key) for key in documents[0].content]) or "no keys"
    return InputError(
        f'{label}: a JSON problem has "supply", "demand" and either "routes" (records) or "mean" '
        f"(a matrix), but this has {keys}"
    )
