"""Refuses columns whose units show that their figures cannot be used as they stand."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from surehaul.base.errors import InputError
from surehaul.reading.formats.cells import Money, quoted
from surehaul.reading.tables.headings import Vocabulary
from surehaul.reading.tables.numerals import currency_named, currency_shown
from surehaul.reading.tables.table import Table

_BY_DISTANCE = ("per_distance", "distance")
_COSTS = ("mean", "per_distance", "sd", "cost")
_QUANTITIES = ("supply", "demand", "max_supply", "min_demand", "capacity", "minimum", "throughput")
_QUANTITY_UNITS = {
    "t": "t|mt|kt|tons?|tonnes?",
    "kg": "kgs?|kilos?|kilograms?",
    "lb": "lbs?|pounds?",
    "cwt": "cwt|hundredweights?",
    "pallets": "pallets?",
    "cases": "cases?",
    "trucks": "trucks?|truckloads?",
}
_SCALES = {
    "hundreds": "100s?|hundreds?",
    "thousands": "1?000s?|thousands?|k|kt",
    "ten thousands": "10000s?",
    "hundred thousands": "100000s?|lakhs?",
    "millions": "1?000000s?|millions?|mn|mio",
}
_PERIODS = {
    "day": "days?|daily",
    "week": "wks?|weeks?|weekly",
    "month": "mo|mth|months?|monthly",
    "quarter": "qtr|quarters?|quarterly",
    "year": "yrs?|years?|yearly|annum|annual",
}
_DISTANCES = {"km": "t?kms?|kilomet(er|re)s?", "mile": "mi|miles?"}
_SHARED_SIGNS = {
    **dict.fromkeys(["CAD", "AUD", "NZD", "SGD", "HKD", "MXN"], "$"),
    **dict.fromkeys(["SEK", "NOK", "DKK"], "kr"),
    **dict.fromkeys(["CNY", "RMB"], "¥"),
}
_LOT = re.compile(rf"\b(\d+) (?:{'|'.join(_QUANTITY_UNITS.values())}|units|pcs|pieces)$")
_PER = re.compile(r"/|(?<![a-z])(?:per|pro|par)(?![a-z])", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class _Column:
    table: Table
    name: str
    heading: str

    @property
    def money(self) -> str:
        """The part of a cost's heading that is about money: 'Rate (EUR' of 'Rate (EUR/100 kg)'."""
        return _PER.split(self.heading, 1)[0]

    @property
    def goods(self) -> str:
        return self.heading.removeprefix(self.money) if self.name in _COSTS else self.heading

    @property
    def override(self) -> str:
        return f"or use --column {self.name}={quoted(self.heading)} to take it as it stands"


def check_heading_units(
    tables: Mapping[str, Table], words: Mapping[str, Vocabulary], notes: list[str]
) -> None:
    """A column that the user chose is taken at their word, with a caution if it clashes."""
    chosen = {
        _Column(table, name, heading): name in words[role].chosen and "%" not in heading
        for role, table in tables.items()
        for name, heading in table.headings.items()
    }
    _check_columns([column for column, picked in chosen.items() if not picked])
    _check_currency_column(tables["routes"])
    try:
        _check_columns(list(chosen) if any(chosen.values()) else [])
    except InputError as clash:
        notes.append(f"Caution: {str(clash).rpartition(': convert')[0]}, and is not converted.")


def _check_columns(columns: Sequence[_Column]) -> None:
    for column in columns:
        _check_alone(column)
    costs = [column for column in columns if column.name in _COSTS]
    quantities = [column for column in columns if column.name in _QUANTITIES]
    both = [*costs, *quantities]
    _check_alike(both, "unit", lambda column: _units(column.goods, _QUANTITY_UNITS))
    _check_alike(quantities, "unit", lambda column: _units(column.heading, _PERIODS))
    money = [*costs, *(column for column in columns if column.name == "fixed_cost")]
    _check_alike(money, "currency", _currency, agree=_may_be_one_currency)
    _check_alike(money, "unit", _money_scale)
    for fixed in money[len(costs) :]:
        _check_alike([*quantities, fixed], "unit", lambda column: _units(column.heading, _PERIODS))
    # The scaled column comes last, so that it is the one to be named.
    _check_alike(sorted(both, key=lambda column: _scale(column) != {"ones"}), "unit", _scale)


def distance_unit(heading: str) -> set[str]:
    return _units(heading, _DISTANCES)


def is_scaled(heading: str) -> bool:
    return bool(_units(heading, _SCALES))


def is_per_unit(heading: str) -> bool:
    """Whether a cost's heading says what it is paid for: 'Unit cost', 'Rate (EUR/t)'."""
    return "unit" in _words(heading) or _PER.search(heading) is not None


def check_distance_units(routes: Table) -> None:
    rate, distance = (_Column(routes, n, routes.headings.get(n, n)) for n in _BY_DISTANCE)
    _check_alike([distance, rate], "unit", lambda column: distance_unit(column.heading))
    _check_alike([distance, rate], "unit", lambda c: _units(c.heading, _SCALES) or {"ones"})


def _check_alone(column: _Column) -> None:
    table, name, heading = column.table, column.name, column.heading
    if name in ("sd", "variance", "cv", *_QUANTITIES) and "%" in heading:
        if name == "cv" and table.numbers(name).percent.any():
            return
        advice = "quantities" if name in _QUANTITIES else "shares such as 0.2, headed cv"
        raise InputError(f"{table.label}: {quoted(heading)} is in percent: give {advice}")


def _check_alike(
    columns: Sequence[_Column],
    kind: str,
    units: Callable[[_Column], set[str]],
    agree: Callable[[set[str], set[str]], bool] = set.__eq__,
) -> None:
    """Columns that state a unit must state the same one."""
    stated = [(column, found) for column in columns if (found := units(column))]
    for column, found in stated[1:]:
        first, expected = stated[0]
        if not agree(found, expected):
            raise InputError(
                f"{column.table.label}: {quoted(column.heading)} is in another {kind} than "
                f"{quoted(first.heading)} ({', '.join(sorted(found))} against "
                f"{', '.join(sorted(expected))}): convert them to one, {column.override}"
            )


def _check_currency_column(routes: Table) -> None:
    if "currency" not in routes:
        return
    cells = routes.columns["currency"]
    texts, codes = cells.distinct_text()
    kinds = {currency_named(text) or text.upper(): code for code, text in enumerate(texts) if text}
    if len(kinds) > 1:
        first, second = (int(np.argmax(codes == code)) for code in list(kinds.values())[:2])
        raise InputError(
            f"{cells.place(second)}: {quoted(cells.values[second])} is another currency than "
            f"{quoted(cells.values[first])} at {cells.place(first)}: convert the costs to one, "
            "or use --column currency=- if they already are"
        )


def _currency(column: _Column) -> set[str]:
    named = set(map(currency_named, _words(column.money))) - {""}
    return named or {currency_shown(column.table.columns[column.name])} - {""}


def _may_be_one_currency(one: set[str], other: set[str]) -> bool:
    """Several currencies share a sign."""
    signs = [{_SHARED_SIGNS.get(code, code) for code in codes} for codes in (one, other)]
    return one in (other, signs[1]) or other == signs[0]


def _money_scale(column: _Column) -> set[str]:
    """A number format shows a currency, but says nothing of thousands."""
    first = column.table.columns[column.name].values[:1].tolist()
    stated = any(map(currency_named, _words(column.money))) or (
        Money not in map(type, first) and _currency(column)
    )
    return _units(column.money, _SCALES) or ({"ones"} if stated else set())


def _scale(column: _Column) -> set[str]:
    """With no unit of its own, an sd or a limit is taken to be like the figure that it is about."""
    own = column.name in ("mean", "supply", "demand") or _units(column.goods, _QUANTITY_UNITS)
    lot = _LOT.search(" ".join(_words(column.goods))) if column.name in _COSTS else None
    lots = {f"lots of {lot[1]}"} if lot and lot[1] != "1" else set()
    return _units(column.goods, _SCALES) or lots or ({"ones"} if own else set())


def _units(heading: str, units: Mapping[str, str]) -> set[str]:
    words = _words(heading)
    return {unit for unit, spelled in units.items() for w in words if re.fullmatch(spelled, w)}


def _words(heading: str) -> list[str]:
    """'EUR/1,000kg' is eur, 1000 and kg."""
    joined = re.sub(r"(?<=\d)[,.' ](?=000)", "", heading.lower())
    return re.findall(r"\d+(?:s\b)?|[^\W\d_]+|[$€£¥₹]", joined)
