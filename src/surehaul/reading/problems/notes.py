"""Says in a line or two what was understood of an input."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from surehaul.base.text import name_list, printable
from surehaul.reading.formats.cells import quoted
from surehaul.reading.tables.headings import Vocabulary, heading_key
from surehaul.reading.tables.table import Table


def where_note(source: str, places: Mapping[str, str]) -> str:
    """Which table was where. `source` is said once, not before each of them."""
    parts = [f"{role} from {_within(source, place)}" for role, place in places.items()]
    if source and all(place.startswith(source) for place in places.values()):
        return f"Read {source}: {'; '.join(parts)}."
    return f"Read {'; '.join(f'{role} from {place}' for role, place in places.items())}."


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


def _ignored(heading: str, table: Table, words: Vocabulary) -> str:
    absent = [name for name in words.aliases if name not in table and name not in words.chosen]
    close = get_close_matches(heading_key(heading)[:40], absent, 1, 0.8)
    return quoted(heading) + (
        f" (if it is {close[0]}, use {words.option(close[0])})" if close else ""
    )


def _within(source: str, place: str) -> str:
    rest = place.removeprefix(source)
    return rest.lstrip(",/\\ ") if source and rest[:1] in (",", "/", "\\") else place
