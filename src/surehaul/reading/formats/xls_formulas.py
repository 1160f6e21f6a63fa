"""Spells out the formulas of an XLS workbook, which are stored as tokens in postfix order.

xlrd can do this too, but it drops brackets: it would turn A1-(B1+C1) into A1-B1+C1.
"""

import struct
from typing import Any

from xlrd import error_text_from_code
from xlrd.formula import func_defs, get_externsheet_local_range

from surehaul.reading.formats.cells import Cell, address

_INFIX = dict(enumerate(["+", "-", "*", "/", "^", "&", "<", "<=", "=", ">=", ">", "<>"], 3))
_INFIX |= {0x0F: " ", 0x10: ",", 0x11: ":"}
_AROUND = {0x12: "+{}", 0x13: "-{}", 0x14: "{}%", 0x15: "({})"}
_SKIPPED = {0x26: 6, 0x27: 6, 0x28: 6, 0x29: 2}  # hints for calculating, and their sizes
_DELETED = {0x2A: 4, 0x2B: 8, 0x3C: 6, 0x3D: 10}
_CORNERS = {0x24: 1, 0x25: 2, 0x2C: 1, 0x2D: 2, 0x3A: 1, 0x3B: 2}  # of each kind of reference
_CHOOSE, _SUM, _NAMED_FUNCTION = 0x04, 0x10, 255
_ADD_IN = -5  # in place of a sheet
_ROWS, _COLUMNS = 1 << 20, 1 << 14  # of today's sheets, round which an offset wraps


def formula_text(book: Any, tokens: bytes, origin: Cell | None = None) -> str:
    """The formula, or "" if it cannot be read. Relative references may count from `origin`."""
    speller = _Speller(book, tokens, origin)
    try:
        while book.biff_version >= 80 and speller.at < len(tokens):
            speller.step()
        (text,) = speller.stack
    except (struct.error, LookupError, ValueError, AssertionError):
        return ""
    return text


class _Speller:
    def __init__(self, book: Any, tokens: bytes, origin: Cell | None) -> None:
        self.book, self.tokens, self.origin = book, tokens, origin
        self.at = 0
        self.stack: list[str] = []

    def step(self) -> None:
        (kind,) = self._take("B")
        kind = kind & 0x1F | 0x20 if kind > 0x20 else kind  # whatever its class
        if kind in _SKIPPED:
            self.at += _SKIPPED[kind]
        elif kind == 0x19:
            option, count = self._take("BH")
            self.at += 2 * count + 2 if option & _CHOOSE else 0
            self.stack += [f"SUM({self.stack.pop()})"] if option & _SUM else []
        else:
            self.stack.append(self._text(kind))

    def _text(self, kind: int) -> str:
        if kind in _INFIX:
            return _INFIX[kind].join(self._pop(2))
        if kind in _AROUND:
            return _AROUND[kind].format(*self._pop(1))
        if kind in _CORNERS:
            return self._reference(kind)
        if kind in _DELETED:
            self.at += _DELETED[kind]
            return "#REF!"
        if kind in (0x21, 0x22):
            return self._call(self._take("B")[0] & 0x7F if kind == 0x22 else None)
        if kind in (0x23, 0x39):
            return self._name(*self._take("HH" if kind == 0x23 else "HHH")[-2::-1])
        return self._constant(kind)

    def _constant(self, kind: int) -> str:
        if kind == 0x17:
            length, wide = self._take("BB")
            text: str = self._take(f"{length << (wide & 1)}s")[0].decode(
                "utf-16-le" if wide & 1 else "latin-1"
            )
            return '"' + text.replace('"', '""') + '"'
        (value,) = self._take(
            {0x16: "0s", 0x1C: "B", 0x1D: "B", 0x1E: "H", 0x1F: "d", 0x20: "7s"}[kind]
        )
        if kind == 0x1C:
            return str(error_text_from_code[value])
        words = {0x16: "", 0x1D: "TRUE" if value else "FALSE", 0x20: "ARRAY.CONSTANT()"}
        return words.get(kind, repr(value))

    def _call(self, count: int | None) -> str:
        number = self._take("H")[0] & 0x7FFF
        arguments = self._pop(func_defs[number][1] if count is None else count)
        name = arguments.pop(0) if number == _NAMED_FUNCTION else func_defs[number][0]
        return f"{name}({','.join(arguments)})"

    def _name(self, number: int, link: int | None = None) -> str:
        sheet = -1 if link is None else get_externsheet_local_range(self.book, link)[0]
        if sheet == _ADD_IN:
            return str(self.book.addin_func_names[number - 1])
        if sheet < -1:
            return "[1]!elsewhere"
        defined = self.book.name_obj_list[number - 1]
        scoped = link is not None and defined.scope >= 0
        return f"{self._sheets(defined.scope, defined.scope) if scoped else ''}{defined.name}"

    def _reference(self, kind: int) -> str:
        prefix = ""
        if kind > 0x30:
            prefix = self._sheets(*get_externsheet_local_range(self.book, *self._take("H")))
        rows, columns = (self._take("H" * _CORNERS[kind]) for _ in range(2))
        origin = self.origin if kind > 0x25 else None
        corners = []
        for row, column in zip(rows, columns, strict=True):
            free_row, free_column, column = column & 0x8000, column & 0x4000, column & 0xFF
            if origin and free_row:
                row = (origin[0] + (row ^ 0x8000) - 0x8000) % _ROWS
            if origin and free_column:
                column = (origin[1] + (column ^ 0x80) - 0x80) % _COLUMNS
            digits = "" if rows == (0, 0xFFFF) else f"{'' if free_row else '$'}{row + 1}"
            corners.append(f"{'' if free_column else '$'}{address(0, column)[:-1]}{digits}")
        return prefix + ":".join(corners)

    def _sheets(self, first: int, last: int) -> str:
        if first < 0:
            return "[1]elsewhere!"
        names = self.book.sheet_names()
        return "'" + ":".join(dict.fromkeys([names[first], names[last]])).replace("'", "''") + "'!"

    def _take(self, layout: str) -> tuple[Any, ...]:
        values = struct.unpack_from(f"<{layout}", self.tokens, self.at)
        self.at += struct.calcsize(f"<{layout}")
        return values

    def _pop(self, count: int) -> list[str]:
        return [self.stack.pop() for _ in range(count)][::-1]
