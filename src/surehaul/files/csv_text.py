"""CSV that a spreadsheet opens safely: a name such as `=1+1` stays text."""

import csv
import io
import math
import os
import re
from collections.abc import Iterable, Sequence

from surehaul.files.atomic import utf8, write_bytes

# Apostrophes are part of the pattern so that `unguarded` can undo `guarded` for every text.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")


def guarded(text: str) -> str:
    """`text`, behind an apostrophe if a spreadsheet would take it for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    """The inverse of `guarded`, for reading back what was written here."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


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
