"""Reads a problem: opens the input, drafts its description, and follows that."""

import os
from collections.abc import Mapping
from dataclasses import fields, replace
from functools import cached_property, partial
from typing import Any

from surehaul.base.errors import InputError
from surehaul.base.text import name_list, printable
from surehaul.reading.drafting.description import Description, Pointer
from surehaul.reading.drafting.draft import draft
from surehaul.reading.drafting.solver_drafts import draft_from_model
from surehaul.reading.drafting.survey import Survey
from surehaul.reading.formats.cells import quoted
from surehaul.reading.formats.loading import JsonDocument, Loader, Sheet, as_path
from surehaul.reading.options import Options
from surehaul.reading.outcome import Reading
from surehaul.reading.problems import json_problems, notes, products, refusals, unused
from surehaul.reading.problems.assembly import assemble
from surehaul.reading.problems.distances import with_mean
from surehaul.reading.problems.following import follow
from surehaul.reading.problems.hubs import two_sites_note
from surehaul.reading.problems.json_matrices import json_matrix_tables
from surehaul.reading.problems.long_lists import long_list
from surehaul.reading.problems.released import left_out
from surehaul.reading.problems.sources import Sources, given_sources, has_range
from surehaul.reading.risk_table import is_risk_table, read_risk_table
from surehaul.reading.solver_models.finding import solver_model
from surehaul.reading.solver_models.model import SolverModel
from surehaul.reading.tables.numerals import decimal_mark
from surehaul.reading.tables.site_names import name_key
from surehaul.reading.tables.table import Table, sheets_named
from surehaul.reading.tables.vocabulary import LATER_COLUMNS, ROUTE_EXTRAS, SITE_COLUMN


def read_columns(path: str | os.PathLike[str] | None = None, **keywords: Any) -> Reading:
    """The keywords are those of `surehaul.read`, and `released` and `confined`."""
    return Reader(path, **keywords).read()


def read_each(
    path: str | os.PathLike[str] | None = None, *, by: str, **keywords: Any
) -> dict[str, Reading | InputError]:
    """A problem for each value of a column, or what is wrong with that value's."""
    reader = Reader(path, **keywords)
    readings: dict[str, Reading | InputError] = {}
    for value, description in reader.split(by).items():
        try:
            readings[value] = reader.reading(description, f"{by}={value}")
        except InputError as error:
            readings[value] = error
    return readings


class Reader:
    """One reading of an input. After an error, it holds what was found by then."""

    def __init__(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        encoding: str | None = None,
        only: str | None = None,
        confined: bool = False,
        **keywords: Any,
    ) -> None:
        self.only, self.encoding = only, encoding
        no_hubs = keywords.get("hubs") is False
        self.given = given_sources(keywords)
        self.options = Options(**keywords, no_hubs=no_hubs)
        self.loader = Loader(encoding)
        if not any(has_range(source) for each in self.given.values() for source in each):
            words, mark = self.options.vocabularies["routes"], decimal_mark(self.options.decimal)
            self.loader.shortcut = partial(long_list, routes=words, mark=mark)
        self.path = None if path is None else as_path(path)
        self.label = "" if path is None else printable(str(self.path))
        self.sources = Sources(self.path, self.loader, confined)
        self.description = Description()
        self.model: SolverModel | None = None
        self._document: JsonDocument | None = None
        self._risk: list[Sheet] = []

    def read(self) -> Reading:
        if self.only is not None:
            return self._only(self.only)
        self._open()
        if self._document and not json_problems.table_keys(self._document):
            return self._from_matrices(self._document)
        self._draft()
        return self.reading(self.description)

    def split(self, by: str) -> dict[str, Description]:
        self._open()
        if self._document and not json_problems.table_keys(self._document):
            raise InputError(f"{self.label} holds matrices, which have no column {quoted(by)}")
        self._draft()
        return products.split(self.description, by, self.options)

    def reading(self, description: Description, only: str | None = None) -> Reading:
        options, remarks = self.options, list(description.notes)
        exact = self._document is not None or self.model is not None
        strict = not (options.released or self.model)
        if strict:
            products.check_single(description, options)
        tables = follow(description, options, remarks, exact)
        options.check_columns_used([*tables.values(), *(p.rows for p in description.legs)])
        said = self._accounts(tables)
        if strict:
            refusals.check_not_history(tables["routes"])
            refusals.check_modelled(self.survey, description, tables)
            refusals.check_aim(self.survey, description, remarks)
            refusals.check_supply(description, self._labelled, remarks)
            tables["routes"] = with_mean(tables, options, remarks)
            remarks += unused.column_cautions(self.survey, tables, remarks)
            remarks += unused.unused_caution(self._labelled)
        places = notes.places(description, tables)
        places |= {"risk": [self._risk[0].label]} if self._risk else {}
        first = [notes.where_note(self.label, places)] if self._files else []
        first += notes.column_notes(tables, options.vocabularies)
        if self._risk and "hubs" not in tables and not options.no_hubs:
            remarks += two_sites_note(tables)
            options = replace(options, no_hubs=True)
        final = self.model.completed(tables) if self.model else tables
        reading = assemble(final, options, [*first, *said, *remarks], exact, self.survey.between)
        if self.model:
            reading.columns.update(self.model.choices._asdict())
        if options.released:
            reading = reading._replace(left_out=left_out(self.survey, tables, bool(self._risk)))
        elif self._risk:
            reading.columns["learnt"] = read_risk_table(self._risk[0])
        return reading._replace(files=self._files, description=self._keywords(only))

    @cached_property
    def survey(self) -> Survey:
        sources, options = self.sources, self.options
        given = {
            name: [sources.pointer(name, source, options.sheet) for source in each]
            for name, each in self.given.items()
        }
        if self._document:
            given = self._json_pointers(self._document) | given
        self._risk = [sheet for sheet in sources.contents.sheets if is_risk_table(sheet)]
        self._risk += [sheet for pointer in given.pop("risk", ()) for sheet in pointer.sheets]
        if self._risk[1:]:
            places = name_list([sheet.label for sheet in self._risk])
            raise InputError(f"{places} are each a risk table: keep one")
        sheets = [sheet for sheet in sources.contents.sheets if sheet not in self._risk]
        every = [*sheets, *(s for each in given.values() for p in each for s in p.sheets)]
        preferred = [] if options.sheet is None else sheets_named(every, options.sheet)
        label = self.label or (every[0].label if every else "the input")
        return Survey(label, sheets, given, preferred, options, sources.names)

    def _open(self) -> None:
        placed = self.options.per_distance is not None and self.given
        if self.path is None and "routes" not in self.given and not placed:
            raise InputError("give a file or folder to read, or --routes, --supply and --demand")
        if self.path is not None and self.path.suffix.lower() == ".toml":
            raise InputError(f"{self.label}: this is a description: pass surehaul.read(path)")
        self.sources.open(self.given)
        contents = self.sources.contents
        if not contents.sheets:
            self._document = json_problems.problem_in(contents, self.label, not self.given)
        if self._document:
            self.sources.files.append(contents.homes.pop(self._document))
            self.options = json_problems.with_unit(self._document, self.options)
            self.loader.notes += json_problems.key_notes(self._document)

    def _draft(self) -> None:
        survey, description, options = self.survey, self.description, self.options
        by_hand = {"routes", "capacity", "minimum", "distance", "per_distance"} & self.given.keys()
        if not (by_hand or options.released or options.per_distance is not None):
            self.model = solver_model(survey.sheets, options.sheet, survey.words, description.notes)
        if self.model:
            draft_from_model(survey, description, self.model)
            return
        try:
            draft(survey, description)
        except InputError as error:
            sited = any(
                description.tables.get(side) or side in survey.given for side in SITE_COLUMN
            )
            if not sited and (history := refusals.history_in(survey)):
                raise history from None
            if not self.sources.contents.failures:
                raise
            raise InputError.joining(*self.sources.contents.failures, error) from None

    def _only(self, only: str) -> Reading:
        by, equals, value = only.partition("=") if isinstance(only, str) else ("", "", "")
        if not (by and equals):
            raise InputError(f"--only takes COLUMN=VALUE, as in product=Oats: not {quoted(only)}")
        each = self.split(by)
        for name, description in each.items():
            if name_key(name) == name_key(value):
                return self.reading(description, only)
        values = name_list(list(map(quoted, each)), 20)
        raise InputError(f"--only: {quoted(by)} has no value {quoted(value)}, only {values}")

    def _from_matrices(self, document: JsonDocument) -> Reading:
        if self.given:
            name = next(iter(self.given))
            raise InputError(f"{document.label} holds matrices, so --{name} cannot apply")
        if self.options.per_distance is not None:
            raise InputError(f"{document.label} holds costs, so --per-distance cannot apply")
        tables = json_matrix_tables(document.content, document.label)
        later = [
            name for name in LATER_COLUMNS if name in tables["supply"] and self.options.released
        ]
        tables["supply"] = tables["supply"].without(*later)
        self.options.check_columns_used(tables.values())
        said = [f"Read {document.label}: matrices.", *self._decoding_notes()]
        # Its rows and columns are the origins and the destinations, whatever they are called.
        return assemble(tables, replace(self.options, no_hubs=True), said, verbatim=True)._replace(
            files=self._files,
            description=self._keywords(None),
            left_out=tuple(LATER_COLUMNS[name] for name in later),
        )

    def _json_pointers(self, document: JsonDocument) -> dict[str, list[Pointer]]:
        blocks: dict[str, Sheet] = {}
        pointers = {}
        unwanted = {"hubs"} if self.options.no_hubs or self.options.released else set()
        for role, key in json_problems.table_keys(document).items():
            if role not in self.given.keys() | unwanted:
                required = () if role == "risk" else self.options.vocabularies[role].required
                blocks[key] = blocks.get(key) or json_problems.json_table(document, key, required)
                pointers[role] = [Pointer([blocks[key]])]
        return pointers

    @cached_property
    def _labelled(self) -> list[str]:
        return unused.labelled(self.survey, self.description)

    @property
    def _files(self) -> tuple[Any, ...]:
        homes = self.sources.contents.homes
        used = [homes[sheet] for sheet in [*self.description.sheets, *self._risk] if sheet in homes]
        return tuple(dict.fromkeys([*self.sources.files, *used]))

    def _accounts(self, tables: Mapping[str, Table]) -> list[str]:
        """The notes on what was left unread, and on how cells were taken."""
        survey, description, contents = self.survey, self.description, self.sources.contents
        used, files = {sheet.label for sheet in [*description.sheets, *self._risk]}, self._files
        idle = [str(path) for path in contents.unopened if path not in files]
        for part, home in contents.homes.items():
            if part.label not in used:
                idle.append(part.label if home in files else str(home))
        refused = [r for r in ROUTE_EXTRAS if not self.model or r not in ("capacity", "minimum")]
        idle += unused.passed_over(survey, description, tables, refused)
        said = notes.ignored_note(self.label, idle) + notes.hidden_notes(survey, description)
        said += [note for table in tables.values() for note in table.notes]
        alone = self.path in files and len(contents.sheets) == 1
        return (
            said + self._decoding_notes() + notes.sibling_notes(self.path if alone else None, files)
        )

    def _decoding_notes(self) -> list[str]:
        files = self._files
        idle = tuple(printable(str(path)) for path in self.loader.files if path not in files)
        return [note for note in self.loader.notes if not note.startswith(idle)]

    def _keywords(self, only: str | None) -> dict[str, Any]:
        """What was guessed, overlaid with what was given."""
        options = {f.name: getattr(self.options, f.name) for f in fields(Options)}
        options |= {"encoding": self.encoding, "only": only, "no_hubs": None, "released": None}
        if self._document:
            options["unit"] = (
                None if options["unit"] == self._document.content.get("unit") else options["unit"]
            )
        keywords = {name: value for name, value in options.items() if value is not None}
        pointers = self.survey.given if self.given else {}
        keywords |= self.description.keywords(self.given, pointers, self.sources.names)
        return keywords | ({"hubs": False} if self.options.no_hubs else {})
