"""CSV that a spreadsheet opens safely: a name such as `=1+1` stays text."""

import csv
import io
import math
import os
from collections.abc import Iterable, Sequence

from surehaul.reading.formats.formula_guard import guarded
from surehaul.writing.atomic import utf8, write_bytes


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Numbers keep full precision. None, NaN and infinity are blank."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(guarded, header))
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = csv_text(header, rows)
    # Excel needs a byte-order mark to see UTF-8, but simple scripts trip on one that is needless.
    return utf8(text if text.isascii() else f"\ufeff{text}")


def write_csv(
    path: str | os.PathLike[str], header: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """Replace `path` atomically with the table."""
    write_bytes(path, csv_bytes(header, rows))


def _cell(value: object) -> object:
    if isinstance(value, str):
        return guarded(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0") if math.isfinite(value) else None
    return value
