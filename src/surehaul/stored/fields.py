"""The parts of a JSON document, read with checks that name the place of a fault."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NoReturn, TypeVar

import numpy as np

from surehaul.base.arrays import Floats, Indexes
from surehaul.base.errors import InputError

Document = dict[str, Any]
_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Track:
    """Goes through a document's long lists, telling `on_progress` the task and the share done."""

    on_progress: Callable[[str, float], None] | None = None

    def __call__(self, task: str, items: Sequence[_Value]) -> Iterator[_Value]:
        for done, item in enumerate(items):
            if self.on_progress is not None:
                self.on_progress(task, done / len(items))
            yield item


class Field:
    """A part of the document that knows its place, such as `plans[2].budget`."""

    def __init__(self, value: Any, place: str) -> None:
        self.value, self.place = value, place

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"{self.place or 'the result'} {cause}")

    def expected(self, what: str) -> NoReturn:
        self.refuse(f"must be {what}, not {self.value!r:.40}")

    def __getitem__(self, key: str) -> "Field":
        if not isinstance(self.value, dict):
            self.expected("an object")
        if key not in self.value:
            self.refuse(f"has no {key!r}")
        return Field(self.value[key], f"{self.place}.{key}".lstrip("."))

    def __contains__(self, key: str) -> bool:
        return isinstance(self.value, dict) and key in self.value

    def get(self, key: str, default: Any) -> "Field":
        return self[key] if key in self else Field(default, key)

    def as_list(self) -> list[Any]:
        return self.value if isinstance(self.value, list) else self.expected("a list")

    def items(self) -> list["Field"]:
        return [Field(item, f"{self.place}[{at}]") for at, item in enumerate(self.as_list())]

    def choice(self, *options: Any) -> Any:
        if not any(type(self.value) is type(one) and self.value == one for one in options):
            self.expected(" or ".join(map(repr, options)))
        return self.value

    def optional(self, read: Callable[["Field"], _Value]) -> _Value | None:
        return None if self.value is None else read(self)

    def number(self, least: float = -1e300, most: float = 1e300) -> float:
        if isinstance(self.value, bool) or not isinstance(self.value, int | float):
            self.expected("a number")
        if not least <= self.value <= most:
            self.expected("a finite number" if most == 1e300 else f"from {least:g} to {most:g}")
        return float(self.value)

    def count(self) -> int:
        whole = type(self.value) is int and self.value >= 0
        return int(self.value) if whole else self.expected("a count")

    def version(self, newest: int) -> None:
        if type(self.value) is int and self.value > newest:
            self.refuse(f"is {self.value}, and this Surehaul reads only up to {newest}: upgrade it")
        self.choice(*range(1, newest + 1))

    def fraction(self) -> Fraction:
        form = r"[0-9]{1,2000}(/[1-9][0-9]{0,2000})?"
        if not (isinstance(self.value, str) and re.fullmatch(form, self.value)):
            self.expected('a fraction in quotes, such as "7/10"')
        return Fraction(self.value) if Fraction(self.value) <= 1 else self.expected("1 or less")

    def numbers(self) -> Floats:
        values = self.as_list()
        if set(map(type, values)) <= {float} and np.isfinite(array := np.array(values)).all():
            return array
        return np.array([item.number() for item in self.items()])

    def site(self, positions: Mapping[str, int]) -> int:
        if not isinstance(self.value, str) or self.value not in positions:
            self.expected("a site of the input")
        return positions[self.value]

    def sites(self, positions: Mapping[str, int]) -> Indexes:
        return np.array([item.site(positions) for item in self.items()], np.int32)
