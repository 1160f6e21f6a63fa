"""What must be known of a workbook that calamine cannot tell in time, or at all.

Calamine lays a sheet out as a full rectangle and copies a shared text into each of its cells, so a
small file could exhaust memory before any limit was checked. It gives an error such as #N/A, or a
formula that was never calculated, as a blank, which here would mean "no route" or "no limit". And
it tells nothing of number formats, formulas or names.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from surehaul.reading.formats.cells import Cell, Definitions, Formula
from surehaul.reading.formats.number_formats import Look

UNCALCULATED = "=formula with no saved result"


@dataclass
class SheetSurvey:
    height: int = 0
    width: int = 0
    text_bytes: int = 0  # of the texts that are stored once for many cells
    faults: dict[Cell, str] = field(default_factory=dict)
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)
    looks: dict[Look, list[Cell]] = field(default_factory=lambda: defaultdict(list))
    formulas: Callable[[], Mapping[Cell, Formula]] = dict


@dataclass
class Survey:
    sheets: dict[str, SheetSurvey] = field(default_factory=dict)
    definitions: Definitions = field(default_factory=Definitions)
