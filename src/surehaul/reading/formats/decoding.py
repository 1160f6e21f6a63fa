"""Turns bytes into text."""

import codecs
import re

from surehaul.base.errors import InputError
from surehaul.reading.formats.cells import quoted

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What other code pages look like when read as Windows-1252, and Western text does not.
_NOT_WESTERN = re.compile(
    r"[\ufffdƒ†‡ˆ‰‹›˜¤¦¨¬¯¸ŸÐðÞþšžŠŽ]"
    r"|[À-ÿ]{3}|[¡-¿]{2}|[¢-©¬-¾][À-ÿ]"
    r"|[‚„£¥§©±µ¶¹¼½¾][^\W\d_]"
    r"|[^\W\d_][‚„£¥§©±µ¶¹¼½¾¿¡]"
    r"|[^\W\d_][“”…•€™®°²³«»÷][^\W\d_]"
    r"|[a-z][À-ÖØ-ÞŒ][a-z]"
)
_ADVICE = (
    "Name the encoding with --encoding (such as cp1250, cp1251 or shift_jis), or save as UTF-8"
)


def decode(data: bytes, label: str, encoding: str | None, notes: list[str]) -> str:
    """The text of a file. A byte-order mark or valid UTF-8 outranks `encoding`."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    known = marked or _evident_encoding(data) or encoding
    if known is None and b"\0" in data.rstrip(b"\0"):
        raise InputError(f"{label}: this is not a text file, a workbook or a Parquet file")
    if known is None and not data.isascii():
        text = _western_text(data, label, notes)
    else:
        text = _decoded(data, label, known or "ascii")
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(f"{label}, line {_line(text, text.index(chr(0)))}: a NUL byte is not text")
    return text


def check_encoding(encoding: str | None) -> None:
    try:
        if encoding is not None:
            "a".encode(encoding)
    except (LookupError, TypeError, ValueError):
        raise InputError(f"--encoding: {quoted(encoding)} is not a known encoding") from None


def _evident_encoding(data: bytes) -> str | None:
    start = data[:4000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    if data.isascii():
        return None
    try:
        data.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _decoded(data: bytes, label: str, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(encoding, "replace")
        line = _line(before, len(before))
        raise InputError(f"{label}, line {line}: this is not valid {encoding}. {_ADVICE}") from None
    except UnicodeError:
        raise InputError(f"{label}: this is not valid {encoding}. {_ADVICE}") from None


def _western_text(data: bytes, label: str, notes: list[str]) -> str:
    """Windows-1252, which Excel writes in the West, but only if the words then look right."""
    text = data.decode("cp1252", "replace")
    words = dict.fromkeys(word for word in re.split(r'[,;|"\t\r\n]', text) if not word.isascii())
    for word in words:
        if _NOT_WESTERN.search(word):
            raise InputError(
                f"{label}, line {_line(text, text.index(word))}: the file is not UTF-8, and as "
                f"Windows-1252 it would read {quoted(word)}. {_ADVICE}"
            )
    notes.append(
        f"{label} is not UTF-8 and was read as Windows-1252, as in {quoted(next(iter(words)))}: "
        "if that looks wrong, use --encoding."
    )
    return text


def _line(text: str, position: int) -> int:
    return max(text.count("\n", 0, position), text.count("\r", 0, position)) + 1
