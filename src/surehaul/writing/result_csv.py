"""A result as one flat CSV table, in which each shipment carries its plan's figures."""

from collections.abc import Iterator
from typing import Any

from surehaul.model.frontier import Frontier
from surehaul.model.plan import Plan
from surehaul.results.rows import run_settings
from surehaul.wording.words import strained_sites
from surehaul.writing.csv_text import csv_bytes

_SHIPMENT = ("origin", "destination", "quantity", "origin_stretched_by", "destination_short_by")
_FIGURES = ("preference", "satisfaction", "budget", "mean", "sd", "status", "gap")


def result_csv(result: Frontier) -> bytes:
    settings = run_settings(result)
    header = ["plan", *_SHIPMENT, *_FIGURES, *settings]
    return csv_bytes(header, ([*row, *settings.values()] for row in _rows(result)))


def _rows(result: Frontier) -> Iterator[list[Any]]:
    for number, plan in enumerate(result, 1):
        figures = [getattr(plan, name) for name in _FIGURES]
        yield from ([number, *shipment, *figures] for shipment in _shipments(plan))
    if not result:
        status = {"status": "infeasible" if result.complete else "no plan yet"}
        yield [status.get(name) for name in ("plan", *_SHIPMENT, *_FIGURES)]


def _shipments(plan: Plan) -> list[tuple[Any, ...]]:
    strain = {(use.role, use.site): use.strain for use in strained_sites(plan)}
    rows: list[tuple[Any, ...]] = [
        (
            start,
            end,
            quantity,
            strain.get(("origin", start), 0),
            strain.get(("destination", end), 0),
        )
        for start, end, quantity in plan.shipments
    ]
    # A destination that gets nothing, and a plan that ships nothing, still need a row.
    served = {row[1] for row in rows}
    rows += [
        (None, site, 0, 0, short)
        for (role, site), short in strain.items()
        if role == "destination" and site not in served
    ]
    return rows or [(None, None, 0, 0, 0)]
