"""Opens a file of any supported format, which its content decides, not its extension."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from surehaul.base.errors import InputError
from surehaul.base.text import printable
from surehaul.reading.formats.cells import Block, Grid
from surehaul.reading.formats.decoding import check_encoding, decode
from surehaul.reading.formats.delimited import delimited_grid
from surehaul.reading.formats.dimacs import dimacs_blocks, is_dimacs
from surehaul.reading.formats.limits import read_bytes
from surehaul.reading.formats.parquet import parquet_block
from surehaul.reading.formats.records import memory_block
from surehaul.reading.formats.strict_json import parse_json

Sheet = Grid | Block
EXTENSIONS = (
    *(".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".ods"),
    *(".parquet", ".json", ".min"),
)
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_FOREIGN_STARTS = {
    b"%PDF-": "a PDF document",
    b"\x1f\x8b": "a compressed file",
    b"BZh91AY": "a compressed file",
    b"\xfd7zXZ": "a compressed file",
}


@dataclass(frozen=True, eq=False)
class JsonDocument:
    label: str
    content: dict[str, Any]


@dataclass(eq=False)
class Loader:
    """Keeps track of the files it opened, and of what it assumed about them."""

    encoding: str | None = None
    shortcut: Callable[[str, str, str], Block | None] | None = None  # (text, label, name)
    files: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        check_encoding(self.encoding)

    def sheets(self, source: Any, name: str) -> list[Sheet]:
        """The sheets of a file, or a table in memory, which messages call `name`."""
        if not isinstance(source, str | os.PathLike):
            return [memory_block(source, name, name)]
        content = self.open(as_path(source))
        if not isinstance(content, JsonDocument):
            return content
        tables: list[Sheet] = [
            memory_block(value, f"{content.label}, {printable(key)}", key)
            for key, value in content.content.items()
            if isinstance(value, list) and value and isinstance(value[0], dict)
        ]
        return tables or [memory_block(content.content, content.label, as_path(source).stem)]

    def open(self, path: Path) -> list[Sheet] | JsonDocument:
        label = printable(str(path))
        data = read_bytes(path)
        self.files.append(path)
        if data.startswith(_WORKBOOK_STARTS):
            from surehaul.reading.formats.workbooks import workbook_grids

            return list(workbook_grids(data, label))
        if data.startswith(b"PAR1") and b"\0" in data[:1000] + data[-8:]:
            return [parquet_block(data, label, path.stem)]
        for start, kind in _FOREIGN_STARTS.items():
            if data.startswith(start):
                raise InputError(f"{label}: this is {kind}, not a table or a workbook")
        text = decode(data, label, self.encoding, self.notes)
        if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
            raise InputError(f"{label}: this is a web page or XML. Save it as XLSX or CSV")
        if path.suffix.lower() == ".min" or is_dimacs(text):
            return list(dimacs_blocks(text, label))
        if path.suffix.lower() != ".json" and not re.match(r'\s*(\[\s*)?\{\s*"', text):
            block = self.shortcut(text, label, path.stem) if self.shortcut else None
            return [block or delimited_grid(text, label, path.stem)]
        document = parse_json(text, label)
        if isinstance(document, dict):
            return JsonDocument(label, document)
        if not isinstance(document, list):
            raise InputError(f"{label}: expected a JSON object or a list of records")
        return [memory_block(document, label, path.stem)]


def as_path(source: Any) -> Path:
    text = os.fspath(source) if isinstance(source, os.PathLike) else source
    if not isinstance(text, str) or not text or "\0" in text:
        raise InputError(f"expected the path of a file or folder, not {source!r:.60}")
    return Path(text)
