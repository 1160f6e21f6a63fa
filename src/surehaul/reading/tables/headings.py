"""Matches column headings to meanings, whatever their case, spacing or units."""

import re
import shlex
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from surehaul.base.errors import InputError
from surehaul.base.text import name_list, printable
from surehaul.reading.formats.cells import Block, quoted
from surehaul.reading.tables.choices import Ambiguity

VAGUE, COMPOUND = 3, 4  # ranks
_LONGEST_COMPOUND = 80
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


def heading_words(text: str) -> str:
    """'fromDepot' and 'From_Depot:' are both 'from depot'."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold()))


@lru_cache(maxsize=4096)
def _phrases(text: str) -> tuple[str, ...]:
    """A heading's words, with its unit and without."""
    if len(text) > _LONGEST_COMPOUND:
        return ()
    return heading_words(text.replace("/", " per ")), heading_words(_BRACKETED.sub(" ", text))


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """The columns of one kind of table.

    A heading that the user chose outranks a column's own name, which outranks its aliases, which
    outrank its vague aliases, and those its `compounds`. Two headings of one rank are an ambiguity.
    """

    aliases: Mapping[str, Sequence[str]]
    required: Sequence[str]
    vague: Mapping[str, Sequence[str]] = field(default_factory=dict)
    chosen: Mapping[str, str] = field(default_factory=dict)  # "" leaves a column out
    option: Callable[[str], str] = lambda name: f"--column {name}=HEADING"
    chosen_only: bool = True  # False if a chosen heading may be meant for another table
    prefix: str = ""  # that makes a choice apply to this table alone
    compounds: Mapping[str, str] = field(default_factory=dict)  # patterns of `heading_words`
    # A column that does in place of a required one, and the pattern that tells the two apart.
    stand_in: tuple[str, str, str] | None = None

    @cached_property
    def _patterns(self) -> dict[str, re.Pattern[str]]:
        return {
            name: re.compile(pattern)
            for name, pattern in self.compounds.items()
            if self.chosen.get(name) != ""
        }

    @cached_property
    def _any_pattern(self) -> re.Pattern[str]:
        return re.compile("|".join(f"(?:{p})" for p in self.compounds.values()) or "(?!)")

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
        if not found and any(map(self._any_pattern.fullmatch, phrases := _phrases(heading))):
            found = [
                (COMPOUND, name)
                for name, pattern in self._patterns.items()
                if any(map(pattern.fullmatch, phrases))
            ]
        if found and self.stand_in:
            required, other, pattern = self.stand_in
            if any(re.fullmatch(pattern, phrase) for phrase in _phrases(heading)):
                wanted = self.chosen.get(other) != ""
                found = [
                    (rank, other if name == required and rank > 0 else name)
                    for rank, name in found
                    if wanted or name != required or rank <= 0
                ]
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
        found = set(self.candidates(headings))
        if self.stand_in and self.stand_in[1] in found:
            found.add(self.stand_in[0])
        return [name for name in self.required if name not in found]

    def _pasted(self, name: str, heading: str) -> str:
        flag, _, value = self.option(self.prefix + name).partition(" ")
        return f"{flag} {printable(shlex.quote(value.replace('HEADING', heading)))}"

    def match(self, block: Block) -> dict[str, int]:
        """The position of each column of `block`, or an error if one is missing or in doubt."""
        found = self.candidates(block.headings)
        missing = self.missing(block.headings)
        faults, choices = [], []
        for name in self.aliases:
            if len(found.get(name, ())) > 1:
                rivals = [
                    f"{quoted(block.headings[position])} ({block.heading_place(position)})"
                    for position in found[name]
                ]
                texts = list(dict.fromkeys(block.headings[position] for position in found[name]))
                advice = f"Choose with {self.option(name)}" if texts[1:] else "Rename or delete one"
                choices += [(name, text) for text in texts if texts[1:]]
                faults.append(f"{block.label}: {name_list(rivals)} could each be {name}. {advice}")
            elif name in missing or (
                name not in found and self.chosen_only and self.chosen.get(name)
            ):
                present = name_list([quoted(text) for text in block.headings if text], 40)
                sought = f" {quoted(self.chosen[name])}" if self.chosen.get(name) else ""
                faults.append(
                    f"{block.label}: there is no {name} column{sought} among the headings "
                    f"({present or 'none'}). Name it with {self.option(name)}"
                )
        if len(faults) == 1 and choices:
            raise Ambiguity.among(
                faults[0],
                [{"columns": {self.prefix + name: text}} for name, text in choices],
                [self._pasted(name, text) for name, text in choices],
            )
        if choices:
            pasted = "".join(f"\n    {self._pasted(name, text)}" for name, text in choices)
            faults.sort(key=lambda fault: " could each be " in fault)
            faults[-1] += f":{pasted}"
        if faults:
            raise InputError.listing(faults)
        return {name: found[name][0] for name in self.aliases if name in found}
