"""A worksheet that takes a long table quickly.

XlsxWriter spends some 8 µs on a cell, and a long frontier has millions, most of them repeats. So
each distinct value of a column is turned into XML once, and a row is one filled template. A test
holds the result to what XlsxWriter's own methods write.
"""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from itertools import islice
from typing import Any
from xml.sax.saxutils import escape

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from surehaul.base.errors import InputError
from surehaul.base.text import printable
from surehaul.writing.atomic import utf8

MOST_CHARACTERS = 32_767  # Excel's limit, in UTF-16 units
_REMEMBERED = 1 << 16
_ROWS_AT_ONCE = 256


class Exact(float):
    """XlsxWriter formats 16 digits, one too few for every double to read back unchanged."""

    def __format__(self, specification: str) -> str:
        return repr(float(self)).removesuffix(".0")


def cell_text(value: str) -> str:
    """Refuses what Excel would cut."""
    text = utf8(value).decode()
    if len(text.encode("utf-16-le")) > 2 * MOST_CHARACTERS:
        raise InputError(
            f"'{printable(value[:30])}…' is longer than the {MOST_CHARACTERS:,} "
            "characters that an Excel cell holds: write CSV or JSON instead"
        )
    return text


class TableSheet(Worksheet):  # type: ignore[misc]
    """For a workbook in `constant_memory` mode."""

    def write_body(self, rows: Iterable[Sequence[Any]], styles: Sequence[Any]) -> int:
        """Writes the rows under the headings, with a style for each column, and counts them."""
        self._write_single_row(1)  # the headings, which wait for the next row
        starts = [f'<c r="{xl_col_to_name(column)}{{0}}"' for column in range(len(styles))]
        cells = [f"{start}{{{place}}}" for place, start in enumerate(starts, 1)]
        fill = f'<row r="{{0}}">{"".join(cells)}</row>'.format
        ends = [lru_cache(_REMEMBERED)(partial(self._cell_end, style)) for style in styles]
        waiting, count = iter(rows), 0
        while block := list(islice(waiting, _ROWS_AT_ONCE)):
            lines = map(str, range(count + 2, count + 2 + len(block)))
            self.fh.write("".join(map(fill, lines, *map(map, ends, zip(*block, strict=True)))))
            count += len(block)
        self._check_dimensions(count, len(styles) - 1)
        return count

    def _cell_end(self, style: Any, value: Any) -> str:
        """All of a cell's XML that follows its address."""
        styled = f' s="{style._get_xf_index()}"'
        if value is None or value == "":
            return f"{styled}/>"
        if not isinstance(value, str):
            return f"{styled}><v>{Exact(value)}</v></c>" if math.isfinite(value) else f"{styled}/>"
        text = escape(self._escape_control_characters(cell_text(value)))
        space = ' xml:space="preserve"' * (text != text.strip())
        return f'{styled} t="inlineStr"><is><t{space}>{text}</t></is></c>'
