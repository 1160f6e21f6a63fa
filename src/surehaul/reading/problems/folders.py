"""Chooses the files of a folder that may hold the problem."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from surehaul.base.errors import InputError
from surehaul.base.text import printable
from surehaul.reading.formats.cells import Grid
from surehaul.reading.formats.loading import EXTENSIONS, JsonDocument, Loader, Sheet
from surehaul.reading.tables.blocks import row_text
from surehaul.reading.tables.discovery import is_result
from surehaul.reading.tables.headings import heading_key
from surehaul.reading.tables.vocabulary import ROUTE_EXTRAS, TABLES, role_named

_MOST_FILES_SEARCHED = 100
_MAY_COUNT = re.compile(
    r"cost|fixed|rent|capacit|throughput|distance|hub|depot|warehouse|^dcs?$|facilit|coordinat",
    re.IGNORECASE,
)


@dataclass(eq=False)
class Contents:
    """What an input holds."""

    sheets: list[Sheet] = field(default_factory=list)
    documents: list[JsonDocument] = field(default_factory=list)
    homes: dict[Sheet | JsonDocument, Path] = field(default_factory=dict)
    unopened: list[Path] = field(default_factory=list)
    failures: list[InputError] = field(default_factory=list)  # of files that may be no part of it

    def add(self, path: Path, loader: Loader, results: bool = True) -> None:
        """Without `results`, a file of plans that Surehaul wrote is passed over."""
        content = loader.open(path)
        if isinstance(content, JsonDocument):
            self.documents.append(content)
            self.homes[content] = path
            return
        if not results and _is_result_file(content):
            self.unopened.append(path)
            return
        sheets = [sheet for sheet in content if not isinstance(sheet, Grid) or sheet.filled.any()]
        if len(sheets) == 1 and role_named(path.stem):
            # The only sheet of routes.xlsx is the routes, whatever it is called.
            sheets = [replace(sheets[0], name=path.stem)]
        sheets = sheets or content
        self.sheets += sheets
        self.homes |= dict.fromkeys(sheets, path)


def _is_result_file(sheets: Sequence[Sheet]) -> bool:
    grids = [sheet for sheet in sheets if isinstance(sheet, Grid) and len(sheet.values)]
    ours = len(sheets) == 1 or (bool(grids) and grids[0].name == "Summary")
    return ours and any(is_result(row_text(grid, 0)) for grid in grids)


def is_always_read(path: Path) -> bool:
    """Whether a file is opened even if the folder has routes, supply and demand by name."""
    key, role = heading_key(path.stem), role_named(path.stem)
    return key in (*TABLES, "risk") or role in (*ROUTE_EXTRAS, "hubs")


def folder_contents(folder: Path, loader: Loader, given: set[str], replaced: set[str]) -> Contents:
    """If the three tables go by their own names, only files that may add to them are opened.

    `given` are the tables that come from outside the folder, and `replaced` all that were named.
    """
    try:
        files = sorted(
            path
            for path in folder.iterdir()
            if path.suffix.lower() in EXTENSIONS
            and not path.name.startswith((".", "~$"))
            and not path.is_dir()
        )
    except OSError as error:
        raise InputError(f"{printable(str(folder))}: cannot be read: {error.strerror}") from None
    if not files:
        raise InputError(
            f"{printable(str(folder))}: the folder has no tables. It needs routes.csv, "
            "supply.csv and demand.csv"
        )
    complete = given | {heading_key(path.stem) for path in files} >= set(TABLES)
    contents = Contents()
    for path in files:
        key, role = heading_key(path.stem), role_named(path.stem)
        needed = is_always_read(path)
        crowded = len(files) > _MOST_FILES_SEARCHED and role is None
        prose = path.suffix.lower() == ".txt" and role is None
        skipped = (complete and not _MAY_COUNT.search(path.stem)) or crowded or prose
        if key in given or (not needed and (skipped or not path.is_file())):
            contents.unopened.append(path)
            continue
        try:
            contents.add(path, loader, results=needed)
        except InputError as error:
            if needed and key not in replaced:
                raise
            contents.unopened.append(path)
            contents.failures += [] if complete else [error]
    return contents
