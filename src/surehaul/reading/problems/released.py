"""Says what an input holds that the first release did not read."""

from collections.abc import Mapping

from surehaul.base.errors import InputError
from surehaul.reading.drafting.survey import Survey
from surehaul.reading.options import Options
from surehaul.reading.problems.hubs import find_hubs
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import LATER_COLUMNS, role_named


def left_out(survey: Survey, tables: Mapping[str, Table], risk: bool) -> tuple[str, ...]:
    """`tables` were read as that release did. `risk` says if there is a risk table."""
    today = Options()
    hubs = any(role_named(sheet.name) == "hubs" for sheet in survey.sheets)
    try:
        hubs = hubs or bool(find_hubs(tables, today, [], False)[1])
    except InputError:
        hubs = True
    omitted = ["hubs"] if hubs else []
    for role, table in tables.items():
        names = list(today.vocabularies[role].candidates(table.unread))
        omitted += [LATER_COLUMNS.get(name, name) for name in names if name not in table]
        omitted += [phrase for name, phrase in _ASIDES.items() if today.aside(role, table, name)]
    return tuple(dict.fromkeys([*omitted, *(["the risk table"] if risk else [])]))


_ASIDES = {
    "product": "products",
    "period": "periods",
    "fixed_cost": "fixed costs",
    "single_source": "single sourcing",
}
