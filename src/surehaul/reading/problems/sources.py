"""Finds what a source names: a file, a sheet, a data frame, or a range in one of them."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from surehaul.base.errors import InputError
from surehaul.base.text import name_list, printable
from surehaul.reading.drafting.description import Pointer
from surehaul.reading.formats.cells import Grid, quoted
from surehaul.reading.formats.loading import Loader, Sheet, as_path
from surehaul.reading.problems.folders import Contents, folder_contents
from surehaul.reading.tables.choices import Ambiguity
from surehaul.reading.tables.regions import as_grid, is_range, region_at
from surehaul.reading.tables.table import sheets_named
from surehaul.reading.tables.vocabulary import ROUTE_RANGES, SITE_COLUMN, SITE_RANGES, TABLES

_MOST_SHOWN = 30
_LINKED = re.compile(r"(.*)\[(.+)\](.+)")  # as Excel refers to another workbook


def _listed(sources: Any) -> list[Any]:
    """One source or several. A list of records is one."""
    several = isinstance(sources, list | tuple) and sources and not isinstance(sources[0], dict)
    return list(sources) if several else [sources]


def given_sources(keywords: dict[str, Any]) -> dict[str, list[Any]]:
    """Take the sources out of the keywords of `read`, by table or column."""
    ranges = keywords.pop("ranges", None) or {}
    names = (*ROUTE_RANGES, *SITE_RANGES)
    if not isinstance(ranges, Mapping):
        raise InputError('ranges must map names to ranges, as in {"sd": "Plan!A9:E12"}')
    for name in ranges.keys() - {*names}:
        raise InputError(f"--range: {quoted(name)} is not one of {name_list(names, len(names))}")
    given = {role: keywords.pop(role, None) for role in (*TABLES, "hubs")} | dict(ranges)
    if given["hubs"] is False:
        del given["hubs"]
    return {name: _listed(sources) for name, sources in given.items() if sources is not None}


def has_range(source: Any) -> bool:
    return isinstance(source, str) and is_range(source.rpartition("!")[2])


class Sources:
    """With `confined`, nothing outside the input is opened, or even looked for."""

    def __init__(self, path: Path | None, loader: Loader, confined: bool) -> None:
        self.path, self.loader, self.confined = path, loader, confined
        self.folder = path if path is not None and os.path.isdir(path) else None  # noqa: PTH112
        self.contents = Contents()
        self.homes: dict[Sheet, Path] = {}  # of the sheets that were named
        self.names: dict[Sheet, str] = {}  # what to write before a range on each sheet
        self.files: list[Path] = []
        self._frames: dict[int, list[Sheet]] = {}

    def open(self, given: Mapping[str, Sequence[Any]]) -> None:
        if self.folder is not None:
            outside = {role for role, each in given.items() if not any(map(self._is_inside, each))}
            self.contents = folder_contents(self.folder, self.loader, outside, set(given))
        elif self.path is not None:
            self.contents.add(self.path, self.loader)
            self.files.append(self.path)
        for home in dict.fromkeys(self.contents.homes.values()):
            self._name(self._sheets_of(home), home.name if self.folder else "")

    def open_rest(self) -> None:
        """Open the files of a folder that reading had no need of, to show them."""
        for path in self.contents.unopened[:_MOST_SHOWN]:
            with suppress(InputError):
                self._file(path, path.stem)

    @property
    def all_homes(self) -> dict[Sheet, Path]:
        return {sheet: self.contents.homes[sheet] for sheet in self.contents.sheets} | self.homes

    @property
    def sheets(self) -> list[Sheet]:
        return list(self.all_homes)

    def pointer(self, name: str, source: Any, sheet: str | None) -> Pointer:
        """`name` is the table or column that it is for, and `sheet` what `--sheet` says."""
        if not isinstance(source, str | os.PathLike):
            if id(source) not in self._frames:
                self._frames[id(source)] = self.loader.sheets(_with_headings(source, name), name)
            return Pointer(self._frames[id(source)])
        path, text = as_path(source), os.fspath(source)
        if not self.confined and os.path.exists(text):  # noqa: PTH110 (it never raises)
            return Pointer(self._file(path, name))
        if found := self._sheets(text) or self._inner_file(text, name):
            return Pointer(found)
        place, _, cells = text.removeprefix("=").rpartition("!")
        if cells and not is_range(cells):
            place, cells = text, ""
        sheets = self._place(place, name) if place else self.contents.sheets or self.sheets
        if not cells:
            return Pointer(sheets)
        if sheet is not None and sheets[1:]:
            sheets = sheets_named(sheets, sheet)
        if len(sheets) != 1:
            raise self._no_sheet(name, cells, sheets)
        grid = as_grid(sheets[0])
        self.names.setdefault(grid, self.names[sheets[0]])
        return Pointer([grid], region_at(grid, cells))

    def _place(self, place: str, name: str) -> list[Sheet]:
        """The sheets that `Plan`, `costs.csv` or `book.xlsx!Plan` stands for."""
        plain = _unquoted(place)
        if not self.folder and (found := self._sheets(place) or self._sheets(plain)):
            return found
        linked = _LINKED.fullmatch(plain)
        file, _, sheet = plain.partition("!")
        for text, within in [
            (plain, ""),
            (file, _unquoted(sheet)),
            *([(linked[1] + linked[2], linked[3])] if linked else []),
        ]:
            found = self._inner_file(text, name)
            if not found and not self.confined and _is_file(text):
                found = self._file(Path(text), name)
            if found:
                return _sheet_called(found, within, name) if within else found
        if self.sheets and (self.confined or not Path(file).suffix):
            return _sheet_called(self.sheets, plain, name)
        if self.confined:
            raise InputError(f"{_flag(name)}: {quoted(place)} is not part of the input")
        return self._file(Path(file), name)  # which says why it cannot be read

    def _no_sheet(self, name: str, cells: str, sheets: Sequence[Sheet]) -> InputError:
        if not sheets:
            return InputError(
                f"{_flag(name)}: say which file {cells} is in, as in book.xlsx!{cells}"
            )
        choices = [{name: self.names[sheet] + cells} for sheet in sheets]
        return Ambiguity.among(
            f"{_flag(name)}: say which sheet {cells} is on",
            [c if _flag(name) == f"--{name}" else {"ranges": c} for c in choices],
        )

    def _sheets(self, name: str) -> list[Sheet]:
        sheets = self.contents.sheets
        known = any(sheet.name.casefold() == name.casefold() for sheet in sheets)
        return sheets_named(sheets, name) if known else []

    def _is_inside(self, source: Any) -> bool:
        """Whether a source names a place in the folder, which is then opened as usual."""
        if not isinstance(source, str) or self.folder is None:
            return False
        file, mark, _ = source.partition("!")
        return self.confined or has_range(source) or (bool(mark) and _is_file(self.folder / file))

    def _inner_file(self, text: str, name: str) -> list[Sheet]:
        if self.folder is None:
            return self.contents.sheets if self.path and text == self.path.name else []
        if self.confined:
            known = [*self.contents.homes.values(), *self.contents.unopened]
            return next((self._file(path, name) for path in known if path.name == text), [])
        inner = not text.startswith("./") and _is_file(self.folder / text)
        return self._file(self.folder / text, name) if inner else []

    def _file(self, path: Path, name: str) -> list[Sheet]:
        """A file is opened once, so that a part of the input is known as such."""
        for home in dict.fromkeys([*self.contents.homes.values(), *self.homes.values()]):
            if _same_file(home, path) and (sheets := self._sheets_of(home)):
                self.files.append(home)
                return sheets
        self.files.append(path)
        self.contents.unopened = [p for p in self.contents.unopened if not _same_file(p, path)]
        sheets = self.loader.sheets(path, name)
        self.homes |= dict.fromkeys(sheets, path)
        inside = self.folder is not None and _same_file(path.parent, self.folder)
        bare = self.folder is not None and path.name == str(path)
        self._name(sheets, path.name if inside else f"./{path}" if bare else str(path))
        return sheets

    def _sheets_of(self, home: Path) -> list[Sheet]:
        return [sheet for sheet, own in self.all_homes.items() if own == home]

    def _name(self, sheets: Sequence[Sheet], file: str) -> None:
        for sheet in sheets:
            # The only sheet of a file may be called otherwise next week.
            own = sheet.name if sheets[1:] or (not file and _in_workbook(sheet)) else ""
            self.names[sheet] = "".join(f"{part}!" for part in (file, own) if part)


def _in_workbook(sheet: Sheet) -> bool:
    return isinstance(sheet, Grid) and sheet.widths is None


def _with_headings(table: Any, name: str) -> Any:
    """An empty list says that there are no hubs."""
    return (
        {"hub": []} if name == "hubs" and isinstance(table, list | tuple) and not table else table
    )


def _unquoted(name: str) -> str:
    return name[1:-1].replace("''", "'") if name[1:] and name[0] == name[-1] == "'" else name


def _sheet_called(sheets: Sequence[Sheet], sheet: str, name: str) -> list[Sheet]:
    try:
        return sheets_named(sheets, sheet)
    except InputError:
        present = name_list([quoted(each.name) for each in sheets], 20)
        raise InputError(
            f"{_flag(name)}: there is no file or sheet {quoted(sheet)}, only {present}. A range is "
            "written as in Plan!A2:E6"
        ) from None


def _flag(name: str) -> str:
    return f"--{name}" if name in ("routes", "hubs", *SITE_COLUMN) else f"--range {printable(name)}"


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except (OSError, ValueError):
        return False


def _is_file(path: str | Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 (it never raises)
