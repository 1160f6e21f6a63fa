"""Says in a line or two what was understood of an input."""

import os
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path

from surehaul.base.text import name_list, printable
from surehaul.reading.drafting.description import Description
from surehaul.reading.drafting.routes import visible_rivals
from surehaul.reading.drafting.survey import Survey
from surehaul.reading.formats.cells import Grid, quoted
from surehaul.reading.formats.loading import Sheet
from surehaul.reading.tables.choices import as_flags
from surehaul.reading.tables.headings import Vocabulary, heading_key
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import ROUTE_EXTRAS, ROUTE_RANGES, role_named


def places(description: Description, tables: Mapping[str, Table]) -> dict[str, list[str]]:
    """Where each table and each column that stands apart was read."""
    found: dict[str, list[str]] = {role: [] for role in tables}
    for role, part in description.parts:
        if role == "figures":
            for name in part.rows.columns.keys() - {"site"}:
                found.setdefault(name, []).append(part.label)
        elif role != "model" and (role != "hubs" or len(part.rows) or part.areas):
            found.setdefault(role, []).append(part.label)
    return {role: list(dict.fromkeys(labels)) for role, labels in found.items() if labels}


def where_note(source: str, places: Mapping[str, Sequence[str]]) -> str:
    """Which table was where. `source` is said once, not before each of them."""
    if not all(place.startswith(source) for each in places.values() for place in each):
        source = ""
    parts = [
        f"{role} from {' and '.join(_within(source, place) for place in each)}"
        for role, each in places.items()
    ]
    return f"Read {source}{': ' * bool(source)}{'; '.join(parts)}."


def column_notes(tables: Mapping[str, Table], words: Mapping[str, Vocabulary]) -> list[str]:
    """The columns that went by another name, and those that were not used."""
    renamed = dict.fromkeys(
        f"{quoted(heading)} as {name}"
        for table in tables.values()
        for name, heading in table.headings.items()
        if heading_key(heading) != heading_key(name)
    )
    ignored = [
        f"{name_list([_ignored(text, table, words[role]) for text in table.ignored])} in {role}"
        for role, table in tables.items()
        if table.ignored
    ]
    sentences = [f"Took {name_list(list(renamed), 20)}."] if renamed else []
    sentences += [f"Ignored the columns {'; '.join(ignored)}."] if ignored else []
    return [" ".join(sentences)] if sentences else []


def ignored_note(source: str, places: Sequence[str]) -> list[str]:
    shown = [_within(source, printable(place)) for place in dict.fromkeys(places)]
    return [f"Ignored {name_list(shown)}."] if shown else []


def hidden_notes(survey: Survey, description: Description) -> list[str]:
    """A user who cannot see a sheet would take its visible rival to have been read."""
    visible = [s for s in survey.searched if not _is_hidden(s) and s not in description.sheets]
    notes = {}
    for role, part in description.parts:
        if _is_hidden(part.sheet) and part.sheet not in notes:
            rivals = [found.sheet for found in survey.lists(visible) if role in found.roles]
            rivals += [m.grid for m in survey.matrices(visible) if role == survey.role(m)]
            rivals = visible_rivals(survey, visible) if role == "routes" else rivals
            notes[part.sheet] = f"Sheet {printable(part.sheet.name)} is hidden, and was read."
            for rival in rivals[:1] if role not in survey.given else ():
                source = {role: survey.sources.get(rival, "")}
                notes[part.sheet] = (
                    f"Caution: sheet {printable(part.sheet.name)} is hidden, and was read. The "
                    f"visible sheet {printable(rival.name)} could also hold the {role}: choose it "
                    f"with {as_flags({'ranges': source} if role in ROUTE_RANGES else source)}."
                )
    return list(notes.values())


def sibling_notes(path: Path | None, files: Sequence[Path]) -> list[str]:
    """Reading costs.csv alone, with sd.csv beside it, is more likely a slip than a choice."""
    if path is None or role_named(path.stem) in ROUTE_EXTRAS:
        return []
    beside = [path.with_name(f"{role}{path.suffix}") for role in (*ROUTE_EXTRAS, "hubs")]
    read = {file.name for file in files}
    names = [p.name for p in beside if p.name not in read and os.path.isfile(p)]  # noqa: PTH113
    return [f"To read {name_list(names)} as well, give the folder instead of the file."] * bool(
        names
    )


def _is_hidden(sheet: Sheet) -> bool:
    return isinstance(sheet, Grid) and sheet.hidden


def _ignored(heading: str, table: Table, words: Vocabulary) -> str:
    absent = [name for name in words.aliases if name not in table and name not in words.chosen]
    close = get_close_matches(heading_key(heading)[:40], absent, 1, 0.8)
    return quoted(heading) + (
        f" (if it is {close[0]}, use {words.option(close[0])})" if close else ""
    )


def _within(source: str, place: str) -> str:
    rest = place.removeprefix(source)
    return rest.lstrip(",/\\ ") if source and rest[:1] in (",", "/", "\\") else place
