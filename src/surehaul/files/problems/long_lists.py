"""A shortcut for long, regular lists of routes: NumPy parses their figures without Python objects.

It changes no result. At the first irregularity it gives up, and the file is read as a grid.
"""

import csv
import re
from collections.abc import Collection

import numpy as np

from surehaul.files.formats import limits
from surehaul.files.formats.cells import Block, Cells, Objects, address, cell_place
from surehaul.files.formats.delimited import likeliest_delimiter
from surehaul.files.tables.headings import Vocabulary
from surehaul.files.tables.numerals import shows_decimal_point
from surehaul.files.tables.vocabulary import SITE_COLUMN

SHORTEST = 200_000  # characters
_SAMPLED_ROWS = 200


def long_list(text: str, label: str, name: str, routes: Vocabulary) -> Block | None:
    """The list of routes that fills `text` from its first line, if the shortcut applies."""
    if len(text) < SHORTEST:
        return None
    delimiter = likeliest_delimiter(text)
    lines_count, cells_count = text.count("\n"), text.count(delimiter)
    if lines_count > limits.MOST_LINES or lines_count + cells_count > limits.MOST_CELLS:
        return None
    if '"' in text and not _quotes_are_regular(text, delimiter):
        return None
    lines = text.rstrip("\r\n").split("\n")
    try:
        headings, *sample = csv.reader(lines[:_SAMPLED_ROWS], delimiter=delimiter, strict=True)
    except csv.Error:
        return None
    headings = [heading.strip() for heading in headings]
    regular = sample and all(headings) and all(len(row) == len(headings) for row in sample)
    if not regular or routes.missing(headings):
        return None
    found = routes.candidates(headings)
    figures = [at[0] for column, at in found.items() if column not in SITE_COLUMN.values()]
    figures = [at for at in figures if all(re.fullmatch(r" *[\d.eE+-]+ *", r[at]) for r in sample)]
    costs = found["mean"][0]
    sure = shows_decimal_point([row[costs].strip() for row in sample])
    if costs not in figures or not (sure or re.search(r"\.\d{3}", text) is None):
        return None
    columns = _columns(lines[1:], delimiter, len(headings), figures)
    # An optional column may have a blank further down.
    if columns is None and len(figures) > 1:
        columns = _columns(lines[1:], delimiter, len(headings), [costs])
    if columns is None:
        return None

    def column(index: int) -> Cells:
        return Cells(columns[index], lambda row: cell_place(label, row + 1, index), delimiter)

    return Block(label, name, headings, column, lambda index: f"cell {address(0, index)}")


def _quotes_are_regular(text: str, delimiter: str) -> bool:
    """Whether every quotation mark belongs to a whole quoted cell on one line."""
    edge = rf"[^{re.escape(delimiter)}\r\n]"
    return '"' not in re.sub(rf'"(?<!{edge}")(?:[^"\r\n]++|"")*+"(?!{edge})', "", text)


def _columns(
    lines: list[str], delimiter: str, width: int, figures: Collection[int]
) -> list[Objects] | None:
    kinds = [(f"f{at}", np.float64 if at in figures else object) for at in range(width)]
    try:
        rows = np.loadtxt(
            lines, np.dtype(kinds), comments=None, delimiter=delimiter, quotechar='"', ndmin=1
        )
    except ValueError:
        return None
    columns = [np.ascontiguousarray(rows[field]) for field, _ in kinds]
    # NumPy skips empty lines, which would shift the places, and takes "nan" for a number.
    if len(rows) < len(lines) or not all(np.isfinite(columns[at]).all() for at in figures):
        return None
    return columns
