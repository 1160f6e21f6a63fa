"""A shortcut for long, regular lists of routes: NumPy splits them, and parses what figures it can.

It changes no result. At the first irregularity it gives up, and the file is read as a grid.
"""

import csv
import re
from collections.abc import Collection, Mapping, Sequence
from itertools import compress

import numpy as np

from surehaul.reading.formats import limits
from surehaul.reading.formats.cells import Block, Cells, Objects, Positions, address, cell_place
from surehaul.reading.formats.delimited import likeliest_delimiter
from surehaul.reading.tables.headings import Vocabulary
from surehaul.reading.tables.numerals import is_number, shows_decimal_point
from surehaul.reading.tables.vocabulary import TEXT_COLUMNS, role_named

SHORTEST = 200_000  # characters
_SAMPLED_ROWS = 200  # at each end
_WIDEST_BLANK = 50
_POINTED = re.compile(r" *[\d.eE+-]+ *")
_FIGURES = re.compile(r"(?: *+[-+.,]?\d[\d.,eE+-]*+ *+\n)*+")


def long_list(
    text: str, label: str, name: str, routes: Vocabulary, mark: str | None = None
) -> Block | None:
    """The list of routes that fills `text`, bar a title and blank rows, if the shortcut applies."""
    if len(text) < SHORTEST:
        return None
    delimiter = likeliest_delimiter(text)
    lines_count, cells_count = text.count("\n"), text.count(delimiter)
    if lines_count > limits.MOST_LINES or lines_count + cells_count > limits.MOST_CELLS:
        return None
    if '"' in text and not _quotes_are_regular(text, delimiter):
        return None
    lines, rows = _filled_lines(text, delimiter)
    try:
        first, last = (
            list(csv.reader(part, delimiter=delimiter, strict=True))
            for part in (lines[:_SAMPLED_ROWS], lines[-_SAMPLED_ROWS:])
        )
    except csv.Error:
        return None
    top = next((at for at, row in enumerate(first) if not _is_title(row)), len(first))
    sample = first[top + 1 :]
    if not sample or len(lines) < top + 1 + len(last):
        return None
    headings = [heading.strip() for heading in first[top]]
    width = len(headings)
    if not all(headings) or routes.missing(headings) or any(len(row) != width for row in sample):
        return None
    # A row of totals may stop at its last figure.
    lines[-1] += delimiter * (width - len(last[-1]))
    last[-1] += [""] * (width - len(last[-1]))
    if any(len(row) != width for row in last):
        return None
    columns = _parsed(lines[top + 1 :], delimiter, sample + last, routes.candidates(headings), mark)
    if columns is None:
        return None

    def column(index: int) -> Cells:
        return Cells(
            columns[index],
            lambda row: cell_place(label, int(rows[top + 1 + row]), index),
            delimiter,
        )

    return Block(label, name, headings, column, lambda at: f"cell {address(int(rows[top]), at)}")


def _filled_lines(text: str, delimiter: str) -> tuple[list[str], Positions]:
    """The lines that hold more than delimiters, and the row of each."""
    lines = text.rstrip("\r\n").split("\n")
    blanks = {delimiter * count + end for count in range(_WIDEST_BLANK) for end in ("", "\r")}
    filled = ~np.fromiter(map(blanks.__contains__, lines), bool, len(lines))
    return list(compress(lines, filled.tolist())), np.flatnonzero(filled)


def _is_title(row: list[str]) -> bool:
    """One cell of words, which neither declares a delimiter nor says that another table follows."""
    cells = [cell.strip() for cell in row if cell.strip()]
    if len(cells) != 1 or is_number(cells[0]) or cells[0].lower().startswith("sep="):
        return False
    return role_named(cells[0]) in (None, "routes", "mean")


def _parsed(
    lines: list[str],
    delimiter: str,
    sample: list[list[str]],
    found: Mapping[str, Sequence[int]],
    mark: str | None,
) -> list[Objects] | None:
    """The columns, if every row has a cost: then no other table lies among them."""
    width, costs = len(sample[0]), (found.get("mean") or found["per_distance"])[0]
    if not _all_figures([row[costs] for row in sample]):
        return None
    pointed = shows_decimal_point([row[costs].strip() for row in sample])
    if mark != "," and (pointed or re.search(r"\.\d{3}", "\n".join(lines)) is None):
        figures = [at[0] for column, at in found.items() if column not in TEXT_COLUMNS]
        figures = [at for at in figures if all(_POINTED.fullmatch(row[at]) for row in sample)]
        if costs in figures and (columns := _columns(lines, delimiter, width, figures)):
            return columns
    # What a comma or a blank means is for `read_numbers` to say, so the figures stay text.
    columns = _columns(lines, delimiter, width, ())
    return columns if columns and _all_figures(columns[costs].tolist()) else None


def _all_figures(cells: list[str]) -> bool:
    return _FIGURES.fullmatch("\n".join([*cells, ""])) is not None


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
