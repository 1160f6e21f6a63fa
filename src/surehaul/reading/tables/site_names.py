"""Matches site names across tables, despite case and stray spaces."""

import re
import unicodedata
from collections.abc import Sequence
from difflib import get_close_matches

from surehaul.base.text import name_list
from surehaul.reading.formats.cells import quoted

_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")
_TAGS = re.compile(r"\d+|(?<![^\W_])[^\W_]{1,2}(?![^\W_])")
_MOST_COMPARED = 5000


def name_key(name: str) -> str:
    plain = unicodedata.normalize("NFKC", _INVISIBLE.sub("", name)).replace("’", "'")
    return " ".join(plain.casefold().split())


def is_misspelling(name: str, other: str) -> bool:
    """Whether two names differ by a slip, rather than by a number or letter as "DC 2" does."""
    one, two = name_key(name)[:100], name_key(other)[:100]
    if one.lstrip("0") == two.lstrip("0"):
        return True
    if _TAGS.findall(one) != _TAGS.findall(two) or abs(len(one) - len(two)) > 1:
        return False
    same = next((at for at, letter in enumerate(one) if two[at : at + 1] != letter), len(one))
    rest, others = one[same:], two[same:]
    swapped = rest[:2] == others[1::-1] and rest[2:] == others[2:]
    slip = swapped or rest[1:] in (others, others[1:]) or rest == others[1:]
    return slip and max(len(one), len(two)) > 4


class SiteIndex:
    """An exact spelling always matches. Any other matches only if it can mean just one site."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self.repeats: list[int] = []
        self._exact: dict[str, int] = {}
        self._alike: dict[str, list[int]] = {}
        for position, name in enumerate(names):
            if self._exact.setdefault(name, position) == position:
                self._alike.setdefault(name_key(name), []).append(position)
            else:
                self.repeats.append(position)

    @property
    def twins(self) -> list[list[int]]:
        """Groups of names that differ only in case or spacing."""
        return [group for group in self._alike.values() if len(group) > 1]

    def find(self, name: str) -> int:
        """The position of a site, or -1."""
        if name in self._exact:
            return self._exact[name]
        alike = self._alike.get(name_key(name), ())
        return alike[0] if len(alike) == 1 else -1

    def why_not(self, name: str, where: str, extent: str = "") -> str:
        key = name_key(name)
        if key in self._alike:
            rivals = name_list([quoted(self.names[position]) for position in self._alike[key]])
            return (
                f"{quoted(name)} matches both {rivals} in {where}{extent}: spell it exactly as one"
            )
        keys = sorted(self._alike, key=lambda other: other[:1] != key[:1])[:_MOST_COMPARED]
        # A spreadsheet turns the code 007 into the number 7.
        close = [other for other in keys if other.lstrip("0") == key.lstrip("0")]
        close = close or get_close_matches(key[:100], [k for k in keys if len(k) <= 200], 1)
        hint = f". Did you mean {quoted(self.names[self._alike[close[0]][0]])}?" if close else ""
        return f"{quoted(name)} is not in {where}{extent}{hint}"
