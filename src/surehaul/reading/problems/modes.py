"""Tells parallel routes apart by their mode, carrier or contract."""

from dataclasses import replace

import numpy as np

from surehaul.reading.formats.cells import Cells, objects
from surehaul.reading.options import Options
from surehaul.reading.tables.site_names import name_key
from surehaul.reading.tables.table import Table


def with_modes(routes: Table, options: Options) -> Table:
    """A column that is not headed `mode` counts only where routes would repeat without it."""
    for heading in () if options.released else options.aside("routes", routes, "mode"):
        before = count_distinct(routes)
        if before == len(routes):
            break
        cells = routes.unread[heading]()
        if "mode" in routes:
            pairs = zip(routes.text("mode"), cells.text(), strict=True)
            cells = replace(cells, values=objects([", ".join(filter(None, p)) for p in pairs]))
        finer = routes.with_column("mode", cells, heading)
        routes = finer if count_distinct(finer) > before else routes
    return routes


def count_distinct(table: Table) -> int:
    """How many different routes, or sites, a table lists."""
    keys = np.zeros(len(table), np.int64)
    for column in ("origin", "destination", "hub", "mode"):
        if column in table:
            codes = _name_codes(table.columns[column])
            keys = np.unique(keys * len(table) + codes, return_inverse=True)[1]
    return int(keys.max(initial=-1)) + 1


def _name_codes(cells: Cells) -> np.ndarray:
    names, codes = cells.distinct_text()
    merged: dict[str, int] = {}
    return np.array([merged.setdefault(name_key(n), len(merged)) for n in names], np.int64)[codes]
