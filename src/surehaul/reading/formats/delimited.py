"""Splits CSV, TSV and their kin into a grid."""

import csv
import io
import re
from itertools import chain, islice

import numpy as np

from surehaul.base.errors import InputError
from surehaul.reading.formats import limits
from surehaul.reading.formats.cells import Grid, objects

# A comma comes last, and loses ties, because names and numbers hold commas too.
_DELIMITERS = "\t;|,"
_DECLARED = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)


def delimited_grid(text: str, label: str, name: str) -> Grid:
    declared = _DECLARED.match(text)
    if declared:
        # An empty line in its place keeps the rows' numbers.
        text = "\n" + text[declared.end() :]
    delimiter = declared[1] if declared else likeliest_delimiter(text)
    limits.check_limit(label, text.count(delimiter), limits.MOST_CELLS, "cells")
    lines = max(text.count("\n"), text.count("\r"))
    limits.check_limit(label, lines, limits.MOST_LINES, "lines")
    fields, counts = _split(text, delimiter, label)
    widths = np.array(counts, np.intp)
    height, width = len(widths), int(widths.max(initial=0))
    limits.check_cells(label, height, width)
    if len(fields) == height * width:
        values = objects(fields).reshape(height, width)
    else:
        values = np.full((height, width), "", object)
        values[np.arange(width) < widths[:, None]] = objects(fields)
    return Grid(label, name, values, delimiter, widths)


def likeliest_delimiter(text: str) -> str:
    return max(_DELIMITERS, key=lambda delimiter: _fit(text, delimiter))


def _split(text: str, delimiter: str, label: str) -> tuple[list[str], list[int]]:
    """All the fields, and how many each row has."""
    if '"' in text:
        # Spaces after a closing quote are harmless, but the strict parser would refuse them.
        field = rf'((?:^|(?<=[\r{re.escape(delimiter)}])) *"(?:[^"]|"")*+") *'
        if re.search(rf'" +(?:[\r\n{re.escape(delimiter)}]|\Z)', text):
            text = re.sub(field, r"\1", text, flags=re.MULTILINE)
    fields: list[str] = []
    counts: list[int] = []
    source = io.StringIO(text, newline="")
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    try:
        # In small batches, since a million live lists would keep the garbage collector busy.
        while True:
            rows.extend(islice(reader, 200))
            if not rows:
                break
            fields += chain.from_iterable(rows)
            counts += map(len, rows)
            rows.clear()
    except csv.Error as error:
        cause = "a quotation mark is not closed where its cell ends"
        if "limit" in str(error):
            cause += f", or a cell has over {csv.field_size_limit():,} characters"
        raise InputError(f"{label}, row {len(counts) + len(rows) + 1}: {cause}") from None
    return fields, counts


def _fit(text: str, delimiter: str) -> int:
    """How well a delimiter splits the first rows into fields that hold no other delimiter."""
    others = re.compile(f"[{_DELIMITERS[:-1].replace(delimiter, '')}]")
    sample = io.StringIO(text[:100_000].lstrip(), newline="")
    rows = islice(csv.reader(sample, delimiter=delimiter, skipinitialspace=True), 200)
    return sum(
        min(3, sum(bool(field) and not others.search(field.strip()) for field in row))
        for row in rows
        if len(row) > 1
    )
