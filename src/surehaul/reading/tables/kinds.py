"""Sorts cells into the kinds that give a matrix its shape: figures, names and labels."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from surehaul.reading.formats.cells import cell_text
from surehaul.reading.tables.headings import VAGUE, Vocabulary, heading_keys
from surehaul.reading.tables.matrix import NO_ROUTE
from surehaul.reading.tables.numerals import is_number
from surehaul.reading.tables.vocabulary import is_total

# From TEXT on they are words. FIGURE labels a site's cost or throughput.
BLANK, NUMBER, MARK, TEXT, TOTAL, FIGURE, SUPPLY, DEMAND = range(8)
SIDES = {SUPPLY: "supply", DEMAND: "demand"}
RELATIONS = frozenset(["<=", ">=", "=", "==", "≤", "≥", "<", ">"])
_SUMS = frozenset(
    [
        "shipped",
        "totalshipped",
        "received",
        "totalreceived",
        "sent",
        "totalsent",
        "used",
        "delivered",
        "totaldelivered",
        "totalin",
        "totalout",
        "rowtotal",
        "columntotal",
        "quantity",
        "qty",
    ]
)
Kinds = NDArray[np.int8]


def kinds_of(values: NDArray[Any], vocabularies: Mapping[str, Vocabulary]) -> Kinds:
    cells = values.ravel().tolist()
    kinds = {cell: kind_of(cell, vocabularies) for cell in dict.fromkeys(cells)}
    return np.fromiter(map(kinds.__getitem__, cells), np.int8, len(cells)).reshape(values.shape)


def kind_of(cell: Any, vocabularies: Mapping[str, Vocabulary]) -> int:
    if is_number(cell):
        return NUMBER
    text = cell_text(cell)
    if not text or text in RELATIONS:
        return BLANK
    if text.casefold() in NO_ROUTE:
        return MARK
    for kind, side in SIDES.items():
        meanings = vocabularies[side].meanings(text)
        if any(name.endswith(side) and rank != VAGUE for rank, name in meanings):
            return kind
    if is_total(text) or heading_keys(text)[1] in _SUMS:
        return TOTAL
    return FIGURE if site_figure(text, vocabularies) else TEXT


def site_figure(heading: str, vocabularies: Mapping[str, Vocabulary]) -> str | None:
    """The cost or limit of a site that a heading plainly names. A mere "Cost" may be freight."""
    meanings = [*vocabularies["supply"].meanings(heading), *vocabularies["hubs"].meanings(heading)]
    found = [pair for pair in meanings if pair[1] in ("cost", "fixed_cost", "throughput")]
    freight = vocabularies["routes"].meanings(heading) and "variable" not in heading.casefold()
    if not found or (min(found)[0] > 0 and freight):
        return None
    return min(found)[1]
