"""Matches column headings to meanings, whatever their case, spacing or units."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.reading.formats.cells import Block, quoted

_BRACKETED = re.compile(r"[(\[][^()\[\]]*[)\]]")
_UNIT = re.compile(
    r"(?:[ _](?:per|pro|par|in)[ _].*|/.*"
    r"|[ _](?:usd|eur|gbp|chf|kg|t|tons|tonnes|lbs?|units|pallets|cases|pcs))$"
)


@lru_cache(maxsize=4096)
def heading_key(text: str) -> str:
    """'Unit  Cost:' and 'unit_cost' are both 'unitcost'."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


@lru_cache(maxsize=4096)
def heading_keys(text: str) -> tuple[str, str]:
    """The key of a heading, and its key without a unit: 'Cost (USD)' and 'cost per t' are costs."""
    if text.isascii() and text.isalnum():  # most site codes: there may be a great many
        return text.lower(), text.lower()
    if len(text) > 200:
        return heading_key(text), ""
    bare = _UNIT.sub("", " ".join(_BRACKETED.sub(" ", text).lower().split()))
    return heading_key(text), heading_key(bare)


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """The columns of one kind of table.

    A heading that the user chose outranks a column's own name, which outranks its aliases, which
    outrank its vague aliases. Two headings of one rank are an ambiguity.
    """

    aliases: Mapping[str, Sequence[str]]
    required: Sequence[str]
    vague: Mapping[str, Sequence[str]] = field(default_factory=dict)
    chosen: Mapping[str, str] = field(default_factory=dict)  # "" leaves a column out
    option: Callable[[str], str] = lambda name: f"--column {name}=HEADING"
    chosen_only: bool = True  # False if a chosen heading may be meant for another table

    @cached_property
    def _ranks(self) -> dict[str, list[tuple[int, str]]]:
        ranks: dict[str, list[tuple[int, str]]] = {}
        for name, aliases in self.aliases.items():
            tiers: list[Sequence[str]] = [[], [name], aliases, self.vague.get(name, ())]
            if name in self.chosen:
                fallback = tiers[1:] if self.chosen[name] and not self.chosen_only else []
                tiers = [[self.chosen[name]], *fallback]
            for rank, words in enumerate(tiers):
                for key in filter(None, map(heading_key, words)):
                    ranks.setdefault(key, []).append((rank, name))
        return ranks

    def meanings(self, heading: str) -> list[tuple[int, str]]:
        """Each (rank, column) that a heading may stand for. Rank 0 is the best."""
        exact = [(-1, name) for name, text in self.chosen.items() if text and text == heading]
        key, bare = heading_keys(heading)
        found = exact + (self._ranks.get(key) or self._ranks.get(bare, []))
        return [(rank, name) for rank, name in found if name in self.aliases]

    def candidates(self, headings: Iterable[str]) -> dict[str, list[int]]:
        """For each column found, the positions of its best headings."""
        claims: dict[tuple[int, str], dict[int, None]] = {}
        for position, heading in enumerate(headings):
            for meaning in self.meanings(heading):
                claims.setdefault(meaning, {})[position] = None
        found: dict[str, list[int]] = {}
        taken: set[int] = set()
        order = list(self.aliases)
        for rank, name in sorted(claims, key=lambda claim: (claim[0], order.index(claim[1]))):
            free = [position for position in claims[rank, name] if position not in taken]
            if free and name not in found:
                found[name] = free
                taken.update(free)
        return found

    def missing(self, headings: Iterable[str]) -> list[str]:
        found = self.candidates(headings)
        return [name for name in self.required if name not in found]

    def match(self, block: Block) -> dict[str, int]:
        """The position of each column of `block`, or an error if one is missing or in doubt."""
        found = self.candidates(block.headings)
        faults = []
        for name in self.aliases:
            if len(found.get(name, ())) > 1:
                rivals = [
                    f"{quoted(block.headings[position])} ({block.heading_place(position)})"
                    for position in found[name]
                ]
                distinct = len({block.headings[position] for position in found[name]}) > 1
                advice = f"Choose with {self.option(name)}" if distinct else "Rename or delete one"
                faults.append(f"{block.label}: {name_list(rivals)} could each be {name}. {advice}")
            elif name not in found and (
                name in self.required or (self.chosen_only and self.chosen.get(name))
            ):
                present = name_list([quoted(text) for text in block.headings if text], 40)
                sought = f" {quoted(self.chosen[name])}" if self.chosen.get(name) else ""
                faults.append(
                    f"{block.label}: there is no {name} column{sought} among the headings "
                    f"({present or 'none'}). Name it with {self.option(name)}"
                )
        if faults:
            raise InputError.listing(faults)
        return {name: found[name][0] for name in self.aliases if name in found}
