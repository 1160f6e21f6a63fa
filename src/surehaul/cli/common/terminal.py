"""All that the command prints: results on standard output, the rest on standard error.

Text is never read as markup, and control characters are spelled out. A sign that the terminal
cannot encode gets a plain stand-in. A closed pipe ends the printing, not the command.
"""

import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, NamedTuple, TextIO

from surehaul.base.errors import InputError
from surehaul.base.text import printable

if TYPE_CHECKING:
    from rich.console import Console, RenderableType

_STAND_INS = {"→": "->", "×": "x", "−": "-", "–": "-", "—": "-", "≥": ">=", "≤": "<=", "…": "..."}
_UNWRAPPED = 100_000  # the width of a pipe or a file
_GUTTER = 2
_NARROWEST_TEXT = 12


class Column(NamedTuple):
    heading: str
    text: bool = False  # names align left and may wrap; figures align right and never do
    spare: bool = False  # left out, the last first, where the terminal is too narrow


def say(text: str = "", style: str = "") -> None:
    """Part of the result. `style` is Rich's, such as "bold"."""
    _print_text(sys.stdout, text, style)


def note(text: str, style: str = "dim") -> None:
    """A notice, a warning or an error."""
    with suppress(InputError):  # there is nowhere left to report it
        _print_text(sys.stderr, text, style)


def say_data(text: str) -> None:
    """Text for another program, such as JSON: unwrapped, and UTF-8 whatever the locale."""
    _write(sys.stdout, text if text.endswith("\n") else text + "\n", "utf-8")


def say_table(columns: Sequence[Column], rows: Iterable[Sequence[str]]) -> None:
    """A table, or a block of lines for each row where the terminal is too narrow for one."""
    from rich import box
    from rich.table import Table
    from rich.text import Text

    rows = list(rows)
    cells = [[Text(_legible(cell, sys.stdout)) for cell in row] for row in rows]
    headings = [_legible(column.heading, sys.stdout) for column in columns]
    widest = [max((row[at].cell_len for row in cells), default=0) for at in range(len(columns))]
    room = console(sys.stdout).width - _GUTTER * (len(columns) - 1)
    widths = [max(cell, len(heading)) for cell, heading in zip(widest, headings, strict=True)]
    cramped = sum(widths) > room
    if cramped:  # headings break between words, and names wrap
        widths = [
            max([min(cell, _NARROWEST_TEXT) if column.text else cell, *map(len, heading.split())])
            for column, cell, heading in zip(columns, widest, headings, strict=True)
        ]
    if sum(widths) > room:
        if spare := [at for at, column in enumerate(columns) if column.spare]:
            kept = [at for at in range(len(columns)) if at != spare[-1]]
            say_table([columns[at] for at in kept], ([row[at] for at in kept] for row in rows))
            return
        for row in cells:
            pairs = zip(headings, row, strict=True)
            say("".join(f"{heading}: {cell.plain}\n" for heading, cell in pairs if cell))
        return
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for column, heading, width in zip(columns, headings, widths, strict=True):
        table.add_column(
            Text(heading),
            justify="left" if column.text else "right",
            overflow="fold",
            width=None if column.text and cramped else width,
        )
    for row in cells:
        table.add_row(*row)
    _print(sys.stdout, table)


def say_columns(columns: Mapping[Column, Sequence[str]]) -> None:
    """`say_table`, for cells that are listed by column."""
    say_table(list(columns), zip(*columns.values(), strict=True))


@cache
def console(stream: TextIO | None) -> "Console":
    """Rich's view of a stream. Printing goes through this module, not through the console."""
    from rich.console import Console

    width = None if is_terminal(stream) else _UNWRAPPED
    return Console(file=stream, width=width, markup=False, emoji=False, highlight=False)


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def _print_text(stream: TextIO | None, text: str, style: str) -> None:
    legible = "\n".join(_legible(line, stream) for line in text.split("\n"))
    if is_terminal(stream):
        from rich.text import Text

        _print(stream, Text(legible, style))
    else:
        _write(stream, legible + "\n")


def _print(stream: TextIO | None, renderable: "RenderableType") -> None:
    with console(stream).capture() as capture:
        console(stream).print(renderable)
    _write(stream, "".join(line.rstrip(" ") + "\n" for line in capture.get().split("\n")[:-1]))


def _legible(line: str, stream: TextIO | None) -> str:
    line = printable(line)
    encoding = getattr(stream, "encoding", None) or "utf-8"
    for sign, stand_in in _STAND_INS.items():
        if sign in line and not sign.encode(encoding, "ignore"):
            line = line.replace(sign, stand_in)
    return line.encode(encoding, "backslashreplace").decode(encoding)


def _write(stream: TextIO | None, text: str, encoding: str | None = None) -> None:
    if stream is None:
        return
    try:
        if encoding and hasattr(stream, "buffer"):
            stream.buffer.write(text.encode(encoding, "backslashreplace"))
        else:
            stream.write(text)
        stream.flush()
    except OSError as error:
        # Python flushes the stream again on exit, and would fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"cannot write the output: {error.strerror}") from error
