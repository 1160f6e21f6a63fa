"""Reads a problem from a folder, a workbook, a tableau, JSON, or tables named one by one."""

import os
from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any

from surehaul.base.errors import InputError
from surehaul.base.lots import LARGEST_UNIT, SMALLEST_UNIT
from surehaul.base.text import name_list, printable
from surehaul.reading.formats.cells import Block, quoted
from surehaul.reading.formats.loading import JsonDocument, Loader, Sheet, as_path
from surehaul.reading.formats.records import memory_block
from surehaul.reading.outcome import Reading
from surehaul.reading.problems.assembly import assemble
from surehaul.reading.problems.distances import with_mean
from surehaul.reading.problems.folders import Contents, folder_contents
from surehaul.reading.problems.json_matrices import MATRIX_KEYS, json_matrix_tables
from surehaul.reading.problems.layout import Layout
from surehaul.reading.problems.long_lists import long_list
from surehaul.reading.problems.modes import with_modes
from surehaul.reading.problems.notes import column_notes, ignored_note, where_note
from surehaul.reading.problems.options import Options
from surehaul.reading.problems.released import left_out
from surehaul.reading.risk_table import is_risk_table, read_risk_table
from surehaul.reading.tables.data_rows import data_rows
from surehaul.reading.tables.numerals import decimal_mark
from surehaul.reading.tables.table import Table, best_block, sheets_named
from surehaul.reading.tables.table_search import TableSearch
from surehaul.reading.tables.vocabulary import ROUTE_EXTRAS, TABLES, role_named


def read_columns(
    path: str | os.PathLike[str] | None = None, *, encoding: str | None = None, **arguments: Any
) -> Reading:
    """The arguments are those of `surehaul.read`."""
    sources = {role: arguments.pop(role, None) for role in (*TABLES, "hubs")}
    options = Options(**arguments, no_hubs=sources["hubs"] is False)
    sources = {role: s for role, s in sources.items() if s is not None and s is not False}
    loader = Loader(encoding)
    loader.shortcut = partial(
        long_list, routes=options.vocabularies["routes"], mark=decimal_mark(options.decimal)
    )
    reader = _Reader(None if path is None else as_path(path), loader, options)
    return reader.read(sources)._replace(files=tuple(dict.fromkeys(reader.files)))


class _Reader:
    def __init__(self, path: Path | None, loader: Loader, options: Options) -> None:
        self.path = path
        self.label = "" if path is None else printable(str(path))
        self.loader = loader
        self.options = options
        self.contents = Contents()
        self.files: list[Path] = []

    def read(self, sources: Mapping[str, Any]) -> Reading:
        if self.path is None and "routes" not in sources:
            raise InputError("give a file or folder to read, or --routes, --supply and --demand")
        if self.path is not None and os.path.isdir(self.path):  # noqa: PTH112 (it never raises)
            self.contents = folder_contents(self.path, self.loader, set(sources))
        elif self.path is not None:
            self.contents.add(self.path, self.loader)
            self.files.append(self.path)
        given = {role: self._given(role, source) for role, source in sources.items()}
        problems = [document for document in self.contents.documents if _is_problem(document)]
        if self.contents.sheets or (given and not problems):
            return self._from_sheets(given)
        if len(problems) > 1:
            files = name_list([document.label for document in problems])
            raise InputError(f"{files} each hold a problem: name one of them, not the folder")
        if not problems:
            raise (self.contents.failures or [_not_a_problem(self.label, self.contents)])[0]
        return self._from_json(problems[0], given)

    def _given(self, role: str, source: Any) -> list[Sheet]:
        """The sheets of a table that was named on its own."""
        if isinstance(source, str | os.PathLike):
            path = as_path(source)
            names = {sheet.name.casefold() for sheet in self.contents.sheets}
            if not os.path.exists(path):  # noqa: PTH110 (it never raises)
                if str(path).casefold() in names:
                    return sheets_named(self.contents.sheets, str(path))
                if self.path is not None and os.path.isfile(self.path / path):  # noqa: PTH113
                    source = path = self.path / path
            self.files.append(path)
        return self.loader.sheets(source, role)

    def _from_sheets(self, given: dict[str, list[Sheet]], verbatim: bool = False) -> Reading:
        sheets, options = self.contents.sheets, self.options
        everything = [*sheets, *(sheet for each in given.values() for sheet in each)]
        preferred = [] if options.sheet is None else sheets_named(everything, options.sheet)
        label = self.label or (everything[0].label if everything else "the input")
        search = TableSearch(label, sheets, given, preferred, options.vocabularies)
        risk = [sheet for sheet in sheets if is_risk_table(sheet)] + given.pop("risk", [])
        search.sheets = [sheet for sheet in sheets if sheet not in risk]
        search.used += risk
        layout = Layout(search)
        try:
            tables = layout.tables()
            hubs = [s for s in sheets if role_named(s.name) == "hubs" and s not in search.used]
            hubs = given.get("hubs") or hubs
            if hubs and not options.no_hubs and not options.released:
                words = options.vocabularies["hubs"]
                tables["hubs"] = Table.of(best_block(hubs, words, "hubs"), words)
                search.used += hubs
        except InputError as error:
            if not self.contents.failures:
                raise
            raise InputError.joining(*self.contents.failures, error) from None
        remarks: list[str] = []
        tables = tables if verbatim else data_rows(tables, remarks)
        tables["routes"] = layout.with_extras(tables)
        tables["routes"] = with_modes(tables["routes"], options)
        options.check_columns_used(tables.values())
        tables["routes"] = with_mean(tables, options, remarks)
        homes = self.contents.homes
        self.files += [homes[sheet] for sheet in search.used if sheet in homes]
        notes = [where_note(self.label, layout.places(tables))] if self.files else []
        notes += column_notes(tables, options.vocabularies)
        notes += ignored_note(self.label, [*self._unused(search.used), *layout.passed_over(tables)])
        notes += [note for table in tables.values() for note in table.notes]
        notes += [*self._decoding_notes(), *remarks, *self._sibling_notes()]
        if risk and "hubs" not in tables:
            options = replace(options, no_hubs=True)
        reading = assemble(tables, options, notes, verbatim)
        if options.released:
            return reading._replace(left_out=left_out(tables, bool(hubs), bool(risk)))
        if risk:
            reading.columns["learnt"] = read_risk_table(risk[0])
        return reading

    def _from_json(self, document: JsonDocument, given: dict[str, list[Sheet]]) -> Reading:
        content, label = document.content, document.label
        self.files.append(self.contents.homes.pop(document))
        if self.options.unit is None and content.get("unit") is not None:
            unit = content["unit"]
            if type(unit) not in (int, float) or not SMALLEST_UNIT <= unit <= LARGEST_UNIT:
                raise InputError(
                    f"{label}: unit must be a number between {SMALLEST_UNIT:g} and "
                    f"{LARGEST_UNIT:g}, not {quoted(unit)}"
                )
            self.options = replace(self.options, unit=unit)
        known = (
            "unit",
            "format",
            "hubs",
            "risk",
            *(TABLES if "routes" in content else MATRIX_KEYS),
        )
        others = [quoted(key) for key in content if key not in known]
        for key in content.keys() - known:
            # A mistyped "sd" would quietly make every cost certain.
            for close in get_close_matches(key.lower()[:40], set(known) - content.keys(), 1, 0.8):
                raise InputError(
                    f"{label}: {quoted(key)} is an unknown key. Did you mean {quoted(close)}?"
                )
        if others:
            self.loader.notes.append(f"Ignored the keys {name_list(others)}.")
        if "routes" in content:
            for role in TABLES:
                if role not in given:
                    given[role] = [self._json_table(document, role)]
            for role in content.keys() & {"hubs", "risk"} - given.keys():
                given[role] = [self._json_table(document, role)]
            return self._from_sheets(given, verbatim=True)
        if given:
            raise InputError(f"{label} holds matrices, so --{next(iter(given))} cannot apply")
        tables: dict[str, Table] = json_matrix_tables(content, label)
        self.options.check_columns_used(tables.values())
        notes = [f"Read {label}: matrices.", *self._decoding_notes()]
        return assemble(tables, self.options, notes, verbatim=True)

    def _json_table(self, document: JsonDocument, role: str) -> Block:
        table = document.content.get(role)
        if not isinstance(table, list | dict):
            raise InputError(f'{document.label}: "{role}" must be a list of records')
        if not table:
            table = {column: [] for column in self.options.vocabularies[role].required}
        return memory_block(table, f"{document.label}, {role}", role)

    def _unused(self, used: list[Sheet]) -> list[str]:
        """Files that gave nothing, and the other sheets of those that did."""
        unused = [str(path) for path in self.contents.unopened if path not in self.files]
        for part, home in self.contents.homes.items():
            if part not in used:
                unused.append(part.label if home in self.files else str(home))
        return unused

    def _decoding_notes(self) -> list[str]:
        idle = tuple(printable(str(path)) for path in self.loader.files if path not in self.files)
        return [note for note in self.loader.notes if not note.startswith(idle)]

    def _sibling_notes(self) -> list[str]:
        """Reading costs.csv alone, with sd.csv beside it, is more likely a slip than a choice."""
        if self.path not in self.files or self.path is None or len(self.contents.sheets) != 1:
            return []
        beside = [self.path.with_name(f"{role}{self.path.suffix}") for role in ROUTE_EXTRAS]
        names = [path.name for path in beside if os.path.isfile(path)]  # noqa: PTH113
        if not names or role_named(self.path.stem) in ROUTE_EXTRAS:
            return []
        return [f"To read {name_list(names)} as well, give the folder instead of the file."]


def _is_problem(document: JsonDocument) -> bool:
    return "plans" not in document.content and bool({"routes", "mean"} & document.content.keys())


def _not_a_problem(label: str, contents: Contents) -> InputError:
    if any("plans" in document.content for document in contents.documents):
        return InputError(f"{label}: this is a result, not a problem")
    if not contents.documents:
        return InputError(f"{label}: there are no tables in it")
    keys = name_list([quoted(key) for key in contents.documents[0].content]) or "no keys"
    return InputError(
        f'{label}: a JSON problem has "supply", "demand" and either "routes" (records) or "mean" '
        f"(a matrix), but this has {keys}"
    )
