"""Says what an input holds that the first release did not read."""

from collections.abc import Mapping

from surehaul.base.errors import InputError
from surehaul.reading.problems.hubs import find_hubs
from surehaul.reading.problems.options import Options
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import LATER_COLUMNS


def left_out(tables: Mapping[str, Table], hubs: bool, risk: bool) -> tuple[str, ...]:
    """`tables` were read as that release did. `hubs` and `risk` say if those tables are there."""
    today = Options()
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
