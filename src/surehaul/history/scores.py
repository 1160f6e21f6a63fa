"""Each shipment's score from 0 to 1, and the preference that a route's scores earn it."""

import math

import numpy as np

from surehaul.base.arguments import number
from surehaul.base.arrays import Floats, Ints
from surehaul.base.errors import InputError
from surehaul.base.faults import Faults
from surehaul.history.shrinkage import shrink_scores
from surehaul.reading.formats.cells import quoted
from surehaul.reading.tables.headings import heading_key
from surehaul.reading.tables.numerals import divided
from surehaul.reading.tables.table import Table

_WORDS = {
    1.0: "1 yes y true t ontime early ok ja oui si sim wahr vrai",
    0.0: "0 no n false f late delayed nein non nee nao falsch faux",
    math.nan: "na nan null none unknown",
}
_MEANINGS = {word: score for score, words in _WORDS.items() for word in words.split()}
_MEANINGS |= {"": math.nan}


def on_time_scores(table: Table) -> Floats:
    """1 for yes, 0 for no and NaN for a blank. Any other word is an error, not a guess."""
    texts, codes = table.columns["on_time"].distinct_text()
    scores = np.array([_yes_or_no(text) for text in texts])[codes]
    faults = Faults(lambda _, row, column: table.place(row, column))
    faults.add(
        "", "on_time", scores < 0, lambda row: f"{quoted(texts[codes[row]])} is not yes or no"
    )
    faults.raise_any()
    return scores


def _yes_or_no(text: str) -> float:
    """-1 for a text that is neither."""
    try:
        return float(text) if float(text) in (0, 1) else _MEANINGS.get(text.lower(), -1.0)
    except ValueError:
        # A sign such as a tick has no letters, but is not a blank.
        key = heading_key(text) or text.strip("-–—?")
        return _MEANINGS.get(key, -1.0)


def rating_scores(table: Table, top: float | None) -> Floats:
    """Ratings over their top mark, and NaN where there is no number."""
    if top is not None and not 0 < number(top, "--preference-scale") < math.inf:
        raise InputError(f"--preference-scale is the top rating, such as 5: not {top:g}")
    numbers = table.numbers("rating")
    scores = np.where(numbers.percent, numbers.values, divided(numbers.values, top or 1))
    over = f"is over the --preference-scale of {top or 1:g}"
    if top is None:
        over = "is over 1: give the top mark with --preference-scale"
    faults = Faults(lambda _, row, column: table.place(row, column))
    faults.add_values("", "rating", numbers.values, scores < 0, "is negative")
    faults.add_values("", "rating", numbers.values, scores > 1, over)
    faults.raise_any()
    return scores


def preferences(route: Ints, scores: Floats, route_count: int) -> Floats:
    """Two decimals keep a frontier short, and 0.01 at least keeps every route open."""
    known = ~np.isnan(scores)
    if not known.any():
        raise InputError("no shipment in the window has an on-time record or a rating")
    totals, squares, counts = (
        np.bincount(route[known], scores[known] ** power, route_count).astype(np.float64)
        for power in (1, 2, 0)
    )
    return np.clip(shrink_scores(totals, squares, counts).round(2), 0.01, 1.0)
