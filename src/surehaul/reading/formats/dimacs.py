"""Reads a DIMACS minimum-cost flow problem as the tables of routes, supply, demand and hubs."""

import io
import math
import re
from array import array
from collections.abc import Mapping

import numpy as np

from surehaul.base.arrays import Floats, Mask
from surehaul.base.errors import MOST_FAULTS_SHOWN, InputError
from surehaul.base.text import quantity_text
from surehaul.reading.formats import limits
from surehaul.reading.formats.cells import Block, Cells, Objects, objects, quoted

_OPENING = re.compile(r"(?:\s*+c[^\r\n]*+)*+\s*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+\s")
_FORMS = {"p": "p min NODES ARCS", "n": "n NODE BALANCE", "a": "a FROM TO MINIMUM CAPACITY COST"}
_MOST_NODES = 2**31 - 1
_NO_CAPACITY = -1


def is_dimacs(text: str) -> bool:
    return _OPENING.match(text) is not None


def dimacs_blocks(text: str, label: str) -> list[Block]:
    """A node that goods can pass through is a hub, which may have a supply or demand of its own."""
    lines = _lines(text, label)
    _check(lines, label)
    node_lines, nodes, balances = lines["n"].T
    arc_lines, tails, heads, minimums, capacities, costs = lines["a"].T
    sends, takes = balances > 0, balances < 0
    ends, firsts = np.unique(lines["a"][:, 1:3], return_index=True)
    relays = (np.isin(ends, heads) & ~np.isin(ends, nodes[takes])) | (
        np.isin(ends, tails) & ~np.isin(ends, nodes[sends])
    )
    routes = {
        "origin": _names(tails),
        "destination": _names(heads),
        **_modes(tails, heads),
        "mean": costs,
        "minimum": minimums,
        "capacity": np.where(capacities == _NO_CAPACITY, np.nan, capacities),
    }
    supply = {"origin": _names(nodes[sends]), "supply": balances[sends]}
    demand = {"destination": _names(nodes[takes]), "demand": -balances[takes]}
    hubs = _block(label, "hubs", {"hub": _names(ends[relays])}, arc_lines[firsts[relays] // 2])
    return [
        _block(label, "routes", routes, arc_lines),
        _block(label, "supply", supply, node_lines[sends]),
        _block(label, "demand", demand, node_lines[takes]),
        *([hubs] if relays.any() else []),
    ]


def _lines(text: str, label: str) -> dict[str, Floats]:
    """For each kind of line, rows of its line number and its figures."""
    limits.check_limit(label, max(map(text.count, "\r\n")), limits.MOST_LINES, "lines")
    widths = {kind: len(form.split()) for kind, form in _FORMS.items()}
    found = {kind: array("d") for kind in _FORMS}
    faults: list[str] = []
    total = 0
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        fields = line.split(None, 7)
        if not fields or fields[0].startswith("c"):
            continue
        kind = fields[0]
        if kind == "p" and len(fields) > 1:
            if fields[1] != "min":
                raise InputError(
                    f"{label}, line {number}: this DIMACS problem is of the kind "
                    f'{quoted(fields[1])}, and only "min" (minimum-cost flow) can be read'
                )
            fields[1] = "0"
        try:
            figures = [number, *map(float, fields[1:])]
        except ValueError:
            figures = []
        if len(figures) == widths.get(kind) and math.isfinite(sum(figures)):
            found[kind].extend(figures)
        elif (total := total + 1) <= MOST_FAULTS_SHOWN:
            form = f'"{_FORMS[kind]}"' if kind in _FORMS else "a line that starts with c, p, n or a"
            faults.append(f"{label}, line {number}: expected {form}, not {quoted(line)}")
    if faults:
        raise InputError.listing(faults, total)
    return {kind: np.array(found[kind]).reshape(-1, widths[kind]) for kind in _FORMS}


def _check(lines: Mapping[str, Floats], label: str) -> None:
    def refuse(kind: str, bad: Mask, cause: str) -> None:
        if bad.any():
            numbers = lines[kind][bad, 0]
            faults = [f"{label}, line {at:.0f}: {cause}" for at in numbers[:MOST_FAULTS_SHOWN]]
            raise InputError.listing(faults, len(numbers))

    if not len(lines["p"]):
        raise InputError(f'{label}: a DIMACS file needs a line "{_FORMS["p"]}"')
    refuse("p", np.arange(len(lines["p"])) > 0, "a file holds one problem, but this is another")
    at, _, count, arcs = lines["p"][0].tolist()
    limits.check_limit(label, int(count), _MOST_NODES, "nodes")
    if arcs != len(lines["a"]):
        raise InputError(
            f"{label}, line {at:.0f}: it announces {quantity_text(arcs)} arcs, but the file has "
            f"{len(lines['a']):,}"
        )
    for kind, ends in (("n", lines["n"][:, 1:2]), ("a", lines["a"][:, 1:3])):
        strange = ((ends < 1) | (ends > count) | (ends % 1 != 0)).any(axis=1)
        refuse(kind, strange, f"nodes are numbered from 1 to {quantity_text(count)}")
    _, nodes, balances = lines["n"].T
    again = np.ones(len(nodes), bool)
    again[np.unique(nodes, return_index=True)[1]] = False
    refuse("n", again, "this node already has a balance")
    refuse("a", lines["a"][:, 5] < 0, "the cost is negative, and a route's cost cannot be")
    # With equal totals, "at most the supply" and "at least the demand" are both met exactly.
    supply, demand = math.fsum(balances.clip(0)), math.fsum((-balances).clip(0))
    if not math.isclose(supply, demand, rel_tol=1e-15):
        raise InputError(
            f"{label}: supplies total {quantity_text(supply)} and demands {quantity_text(demand)}. "
            "DIMACS balances are met exactly, so the two must be equal"
        )


def _names(nodes: Floats) -> Objects:
    distinct, codes = np.unique(nodes, return_inverse=True)
    return objects([f"{node:.0f}" for node in distinct.tolist()])[codes]


def _modes(tails: Floats, heads: Floats) -> dict[str, Objects]:
    """A column that calls parallel arcs "arc 1", "arc 2" and so on, if there are any."""
    keys = tails.astype(np.int64) << 32 | heads.astype(np.int64)
    order = np.argsort(keys, kind="stable")
    _, starts, counts = np.unique(keys[order], return_index=True, return_counts=True)
    if len(starts) == len(keys):
        return {}
    ranks = np.empty(len(keys), np.intp)
    ranks[order] = np.arange(len(keys)) - np.repeat(starts - (counts > 1), counts)
    names = ["", *(f"arc {rank + 1}" for rank in range(counts.max()))]
    return {"mode": objects(names)[ranks]}


def _block(label: str, name: str, columns: Mapping[str, Objects], lines: Floats) -> Block:
    headings = list(columns)

    def column(index: int) -> Cells:
        return Cells(columns[headings[index]], lambda row: f"{label}, line {lines[row]:.0f}")

    source = "arcs" if name == "routes" else "nodes"
    return Block(f"{label}, {source}", name, headings, column, lambda index: f"field {index + 1}")
