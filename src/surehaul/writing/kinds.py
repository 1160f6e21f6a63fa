"""Tells Surehaul's own earlier outputs from other files, by what they open with.

A doubt counts as "not ours", which costs a backup and loses nothing. So a problem's CSV tables and
JSON are of no kind here: they are written to be edited, and an edit leaves no trace.
"""

import io
import re
import zipfile
from pathlib import Path
from typing import BinaryIO, NamedTuple

_OPENING_BYTES = 1 << 20


class _Kind(NamedTuple):
    """Marks are a table's headings, a JSON file's keys, or a title."""

    always: str  # the marks that every release has written, between commas
    sometimes: str = ""  # headings that come and go with the input


_TABLES = (
    _Kind(
        "plan,origin,destination,quantity,origin_stretched_by,destination_short_by,gap,complete",
        "mode,freight_cost,site_cost,fixed_cost,open_sites,shipments,untidy_shipments,"
        "untidy_budget,multiplier",
    ),
    _Kind("origin,destination,mean,sd,observations,shipments,observed_mean,observed_sd", "mode"),
    _Kind("period,risk,estimated,correlation,budget,mean,cost,held,priced,scaled_up"),
    _Kind("place,reason,cell"),
    _Kind("learnt,value,text"),
    _Kind(
        "name,input,status,complete,seconds,plans,least_budget,its_preference,largest_gap",
        "open_sites",
    ),
    _Kind("Shipment plans"),
    _Kind("A Surehaul network"),
)
_DOCUMENTS = (
    _Kind("format,confidence,complete,stopped,multiplier,question,fingerprint,plans"),
    _Kind("format,rows_used,first_period,correlation_error"),
    _Kind("format,rows_used,warm_up,settings"),
)
_TEXTS = (
    re.compile(rb"\\ The least budget at preference "),
    re.compile(rb"\s*<!DOCTYPE html>.{0,2000}?<title>Surehaul: ", re.DOTALL),
    re.compile(rb"\s*<!DOCTYPE html>.{0,2000}?<title>Surehaul backtest", re.DOTALL),
)


def is_earlier_output(file: Path, content: bytes) -> bool:
    """Whether Surehaul wrote `file`, as the same kind of output that `content` is."""
    try:
        with file.open("rb") as stream:
            old, new = _opening(stream), _opening(io.BytesIO(content))
    except Exception:  # a damaged archive can raise nearly anything, and is not ours
        return False
    if any(text.match(old) and text.match(new) for text in _TEXTS):
        return True
    if old.startswith(b"{") or new.startswith(b"{"):
        return _shared_kind(_DOCUMENTS, _keys(old), _keys(new)) is not None
    was, will_be = _headings(old), _headings(new)
    kind = _shared_kind(_TABLES, was, will_be)
    # A column that would not come back may be one that the user added.
    return kind is not None and was <= will_be | set(kind.sometimes.split(","))


def _shared_kind(kinds: tuple[_Kind, ...], old: set[str], new: set[str]) -> _Kind | None:
    return next((kind for kind in kinds if set(kind.always.split(",")) <= old & new), None)


def _opening(stream: BinaryIO) -> bytes:
    """A file's first bytes. Of a workbook that nobody has saved since, its first row as CSV."""
    opening = stream.read(_OPENING_BYTES)
    if not opening.startswith(b"PK\x03\x04"):
        return opening
    with zipfile.ZipFile(stream) as book:

        def part(name: str) -> bytes:
            with book.open(name) as member:
                return member.read(_OPENING_BYTES)

        # A spreadsheet program that saves the file signs it, and moves its text out of the cells.
        if b"<AppVersion>12.0000<" not in part("docProps/app.xml"):
            return b""
        first_row = part("xl/worksheets/sheet1.xml").partition(b"</row>")[0]
    return b",".join(re.findall(rb"<is><t>([^<]*)</t>", first_row))


def _headings(opening: bytes) -> set[str]:
    return set(opening.partition(b"\n")[0].decode("utf-8-sig", "replace").rstrip("\r").split(","))


def _keys(opening: bytes) -> set[str]:
    """The outermost keys, which Surehaul indents by one space."""
    return {key.decode() for key in re.findall(rb'^ "(\w+)": ', opening, re.MULTILINE)}
