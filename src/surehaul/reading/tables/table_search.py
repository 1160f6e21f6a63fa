"""Chooses the table for each role among the sheets of an input, or says why it cannot."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.reading.formats.cells import quoted
from surehaul.reading.formats.loading import Sheet
from surehaul.reading.tables.discovery import Found, find_tables
from surehaul.reading.tables.headings import Vocabulary, heading_key
from surehaul.reading.tables.table import Table, best_block
from surehaul.reading.tables.vocabulary import role_named

_Choice = TypeVar("_Choice")


@dataclass(eq=False)
class TableSearch:
    label: str  # of the whole input
    sheets: Sequence[Sheet]
    given: Mapping[str, Sequence[Sheet]]  # the sheets of tables that were named one by one
    preferred: Sequence[Sheet]  # those that `--sheet` picks
    words: Mapping[str, Vocabulary]
    used: list[Sheet] = field(default_factory=list)
    taken: dict[str, Found] = field(default_factory=dict)
    _found: dict[Sheet, list[Found]] = field(default_factory=dict)

    def pool(self, role: str) -> Sequence[Sheet]:
        """Where a table may be. If a sheet has its name and is faulty, no other may stand in."""
        pool = self.given.get(role) or self.sheets or self.given.get("routes", [])
        named = [sheet for sheet in pool if heading_key(sheet.name) == role]
        return (
            list(dict.fromkeys([s for s in pool if s in self.preferred] + named)) if named else pool
        )

    def tables(self, sheets: Sequence[Sheet]) -> list[Found]:
        for sheet in sheets:
            if sheet not in self._found:
                self._found[sheet] = find_tables(sheet, self.words)
        return [found for sheet in sheets for found in self._found[sheet]]

    def find(self, role: str, allowed: Callable[[Found], bool] = bool) -> Table | None:
        """The table with this role's columns, if there is one."""
        fitting = [f for f in self.tables(self.pool(role)) if role in f.roles and allowed(f)]
        if not fitting:
            return None
        found = only_best(
            fitting,
            lambda found: (
                found.sheet in self.preferred,
                role_named(found.sheet.name) == role,
                len(found.roles) == 1,
            ),
            _start,
            f"the {role} table. Choose with --{role} FILE, --{role} SHEET or --sheet NAME",
        )
        if found in self.taken.values() and found.undecided:
            raise InputError(
                f"{_start(found)}: this table could be supply or demand. Head its quantities "
                '"supply" or "demand"'
            )
        return self.take(found, role, self.words[role])

    def take(self, found: Found, role: str, words: Vocabulary) -> Table:
        shared = len(self._found[found.sheet]) > 1 or found.sheet in self.used
        self.taken[role] = found
        self.used.append(found.sheet)
        table = Table.of(found.block, words)
        return replace(table, label=_start(found)) if shared else table

    def require(self, role: str) -> Table:
        """As `find`, or else a table that only its name vouches for, or else why there is none."""
        table = self.find(role)
        if table is not None:
            return table
        pool, words = self.pool(role), self.words[role]
        named = [sheet for sheet in pool if role_named(sheet.name) == role]
        if named or role in self.given:
            block = best_block(named or pool, words, role)
            self.used += [sheet for sheet in pool if sheet.label == block.label]
            return Table.of(block, words)
        for found in self.tables(pool):
            if not found.roles and words.missing(found.block.headings) == [words.required[-1]]:
                words.match(found.block)
        matrix = ", nor costs with site names above and to their left" if role == "routes" else ""
        raise InputError(
            f"{self.label}: found no {role} table (columns {name_list(words.required)}){matrix}. "
            f"Name its file with --{role} FILE, or its headings as in "
            f"{words.option(words.required[-1])}"
        )

    def passed_over(self) -> dict[Found, str]:
        """The whole tables that share a sheet with one that was read, and where they are."""
        taken = list(self.taken.values())
        return {
            found: f"{_start(found)} (the table headed "
            f"{quoted(next(filter(None, found.block.headings)))})"
            for found in self.tables(list(dict.fromkeys(found.sheet for found in taken)))
            if found.roles and found not in taken
        }


def only_best(
    choices: Sequence[_Choice],
    rank: Callable[[_Choice], tuple[bool, ...]],
    place: Callable[[_Choice], str],
    what: str,
) -> _Choice:
    """The choice of the highest rank, or an error if several share it."""
    ranks = [rank(choice) for choice in choices]
    top = max(ranks)
    best = [choice for choice, own in zip(choices, ranks, strict=True) if own == top]
    if len(best) > 1:
        rivals = name_list([f"[{place(choice)}]" for choice in best], 4)
        raise InputError(f"{rivals} could each be {what}")
    return best[0]


def _start(found: Found) -> str:
    return found.block.label + ("" if found.sheet is found.block else f", row {found.header + 1}")
