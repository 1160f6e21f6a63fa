"""A result as one flat CSV table, in which each shipment carries its plan's figures."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan
from surehaul.results.rows import PLAN_FIGURES, further_figures, run_settings, shipment_records
from surehaul.wording.strain import strained_sites
from surehaul.writing.csv_text import csv_bytes

_AMOUNTS = ("quantity", "origin_stretched_by", "destination_short_by")


def result_csv(result: Frontier) -> bytes:
    settings, labels = run_settings(result), result.problem.route_labels(np.empty(0, np.int32))
    header = ["plan", *labels, *_AMOUNTS, *PLAN_FIGURES]
    further = list(further_figures(result[0])) if result else []
    rows = (
        [*map(row.get, header), *settings.values(), *map(row.get, further)] for row in _rows(result)
    )
    return csv_bytes([*header, *settings, *further], rows)


def _rows(result: Frontier) -> Iterator[dict[str, Any]]:
    for number, plan in enumerate(result, 1):
        figures = {"plan": number} | {name: getattr(plan, name) for name in PLAN_FIGURES}
        figures |= further_figures(plan)
        yield from (dict.fromkeys(_AMOUNTS, 0) | figures | row for row in _shipments(plan))
    if not result:
        yield {"status": "infeasible" if result.complete else "no plan yet"}


def _shipments(plan: Plan) -> list[dict[str, Any]]:
    strain = {(use.role, use.site): use.strain for use in strained_sites(plan)}
    rows = shipment_records(plan)
    for row in rows:
        row["origin_stretched_by"] = strain.get(("origin", row["origin"]), 0)
        row["destination_short_by"] = strain.get(("destination", row["destination"]), 0)
    # A destination that gets nothing, and a plan that ships nothing, still need a row.
    served = {row["destination"] for row in rows}
    rows += [
        {"destination": site, "destination_short_by": short}
        for (role, site), short in strain.items()
        if role == "destination" and site not in served
    ]
    return rows or [{}]
