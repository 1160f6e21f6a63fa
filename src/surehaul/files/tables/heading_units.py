"""Refuses headings whose units show that their figures cannot be used as they stand."""

import re
from collections.abc import Mapping

from surehaul.files.formats.cells import quoted
from surehaul.files.tables.headings import Vocabulary
from surehaul.files.tables.table import Table
from surehaul.model.errors import InputError

_QUANTITIES = ("supply", "demand", "max_supply", "min_demand", "capacity", "minimum")
_QUANTITY_UNITS = {
    "t": "t|mt|tons?|tonnes?",
    "kg": "kgs?|kilos?|kilograms?",
    "lb": "lbs?|pounds?",
    "pallets": "pallets?",
    "cases": "cases?",
    "trucks": "trucks?|truckloads?",
    "thousands": "000s?|1000s|thousands?",
}
_DISTANCES = {"km": "t?km|kilomet(er|re)s?", "mile": "mi|miles?"}
_CURRENCIES = {"$": r"\$|usd", "€": "€|eur|euros?", "£": "£|gbp", "CHF": "chf"}


def check_heading_units(tables: Mapping[str, Table], words: Mapping[str, Vocabulary]) -> None:
    """A column that the user chose is taken at their word."""
    headed = [
        (table, name, heading)
        for role, table in tables.items()
        for name, heading in table.headings.items()
        if name not in words[role].chosen or "%" in heading
    ]
    for table, name, heading in headed:
        if name == "mean" and _units(heading, _DISTANCES):
            raise InputError(
                f"{table.label}: {quoted(heading)} is not the cost of the whole route: multiply "
                "it by the distance"
            )
        if name in ("sd", "variance", "cv", *_QUANTITIES) and "%" in heading:
            if name == "cv" and table.numbers(name).percent.any():
                continue
            advice = "give shares such as 0.2, headed cv" if name not in _QUANTITIES else ""
            raise InputError(
                f"{table.label}: {quoted(heading)} is in percent: {advice or 'give quantities'}"
            )
    for names, units in (((*_QUANTITIES, "mean"), _QUANTITY_UNITS), (("mean", "sd"), _CURRENCIES)):
        stated = [(t, text, _units(text, units)) for t, name, text in headed if name in names]
        stated = [entry for entry in stated if entry[2]]
        for table, heading, found in stated[1:]:
            if found != stated[0][2]:
                raise InputError(
                    f"{table.label}: {quoted(heading)} is in another unit than "
                    f"{quoted(stated[0][1])}: convert them to one"
                )


def _units(heading: str, units: Mapping[str, str]) -> set[str]:
    words = re.findall(r"[^\W_]+|[$€£]", heading.lower())
    return {unit for unit, spelled in units.items() for w in words if re.fullmatch(spelled, w)}
