"""Turns the rows of a plan's table into shipments, less its totals, or names the bad cells."""

import numpy as np

from surehaul.base.arrays import Floats, Mask
from surehaul.base.faults import Faults
from surehaul.base.lots import MOST_LOTS
from surehaul.base.text import name_list
from surehaul.model.plan import Shipment
from surehaul.model.problem import Problem
from surehaul.reading.formats.cells import Cells, quoted
from surehaul.reading.tables.matrix import NO_ROUTE
from surehaul.reading.tables.site_names import SiteIndex
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import asides, is_total


def table_shipments(
    table: Table, problem: Problem, verbatim: bool
) -> tuple[list[Shipment], list[str] | None]:
    """The rows with a quantity above 0, and their modes if the table has that column.

    What was skipped is added to the table's notes.
    """
    origins, destinations = (
        _names(table.columns[end], verbatim) for end in ("origin", "destination")
    )
    numbers, cells = table.numbers("quantity"), table.text("quantity")
    nothing = np.array([text.casefold() in NO_ROUTE - {"inf", "∞", "m"} for text in cells], bool)
    quantities = np.where(nothing, 0.0, numbers.values)
    rows = ~_totals(origins, destinations, quantities, problem)
    if not rows.all():
        places = [table.place(row, "origin") for row in np.flatnonzero(~rows)[:100].tolist()]
        table.notes.append(f"Skipped as totals: {name_list(places, 3)}.")
    routed = [row for row in np.flatnonzero(nothing & rows) if origins[row] and destinations[row]]
    if routed:
        first = table.place(int(routed[0]), "quantity")
        table.notes.append(
            f"Routes with no quantity were taken as 0: {len(routed):,}, from {first}."
        )
    faults = Faults(lambda _, row, column: table.place(row, column))
    bad = rows & (np.isnan(quantities) | numbers.percent)
    faults.add("", "quantity", bad, lambda row: f"quantity {quoted(cells[row])} is not a number")
    faults.add_values("", "quantity", quantities, rows & (quantities < 0), "is negative")
    huge = rows & (quantities > MOST_LOTS * problem.unit)
    faults.add_values(
        "", "quantity", quantities, huge, f"is over the limit of {MOST_LOTS:.0e} lots"
    )
    rows &= quantities > 0
    no_origin = np.array([not name for name in origins], bool)
    faults.add("", "origin", rows & no_origin, lambda _: "the origin is missing")
    no_destination = np.array([not name for name in destinations], bool)
    faults.add("", "destination", rows & no_destination, lambda _: "the destination is missing")
    faults.raise_any()
    kept = np.flatnonzero(rows).tolist()
    shipments = [Shipment(origins[row], destinations[row], float(quantities[row])) for row in kept]
    modes = _modes(table, problem, verbatim)
    return shipments, modes and [modes[row] for row in kept]


def _names(cells: Cells, verbatim: bool) -> list[str]:
    names, codes = cells.distinct_text(verbatim)
    return [names[code] for code in codes.tolist()]


def _modes(table: Table, problem: Problem, verbatim: bool) -> list[str] | None:
    """The `mode` column, or those such as `carrier` that name more of the problem's modes."""
    words, index = asides({}, "routes"), SiteIndex(problem.modes)
    columns = [
        _names(cells(), verbatim)
        for heading, cells in table.unread.items()
        if any(name == "mode" for _, name in words.meanings(heading))
    ]
    own = _names(table.columns["mode"], verbatim) if "mode" in table else None
    together = [
        ", ".join(filter(None, row)) for row in zip(*filter(None, [own, *columns]), strict=True)
    ]
    return max(
        [own, *columns, together],
        key=lambda modes: sum(bool(mode) and index.find(mode) >= 0 for mode in modes or ()),
    )


def _totals(
    origins: list[str], destinations: list[str], quantities: Floats, problem: Problem
) -> Mask:
    """Rows that say they are totals, and nameless ones that equal the sum of the rest."""
    sites = {*problem.origins, *problem.destinations}  # a customer may be called Total
    sums = {name for name in {*origins, *destinations} if is_total(name.rpartition(" ")[2])}
    ends = [{*pair} - {""} for pair in zip(origins, destinations, strict=True)]
    subtotals = {name for name in sums if is_total(name)} - sites
    labelled = np.array(
        [bool(names & subtotals) or (bool(names) and names <= sums - sites) for names in ends], bool
    )
    unnamed = np.array([not names for names in ends], bool)
    total = np.nansum(quantities[~labelled & ~unnamed])
    matches = np.isclose(quantities, total, rtol=1e-9, atol=0) & (total > 0)
    return np.asarray(labelled | (unnamed & matches))
