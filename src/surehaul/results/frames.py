"""Plans and frontiers as pandas, Polars or Arrow tables."""

from typing import Any

from surehaul.display.frames import data_frame
from surehaul.model.frontier import Frontier
from surehaul.model.plan import Plan
from surehaul.results.rows import plan_columns, run_settings, shipment_columns

_TYPES = {
    "plan": int,
    "origin": str,
    "destination": str,
    "status": str,
    "risk": str,
    "complete": bool,
}


def plan_frame(plan: Plan, library: str = "pandas") -> Any:
    """One row for each shipment. Quantities are integers when the unit is whole."""
    columns = shipment_columns(plan)
    whole = plan.problem.unit.is_integer() and max(columns["quantity"], default=0) < 2**63
    if not whole:
        columns["quantity"] = plan.quantities.tolist()
    return data_frame(columns, library, {**_TYPES, "quantity": int if whole else float})


def frontier_frame(frontier: Frontier, library: str = "pandas") -> Any:
    """One row for each plan, with the run's settings."""
    settings = {name: [value] * len(frontier) for name, value in run_settings(frontier).items()}
    return data_frame(plan_columns(frontier) | settings, library, _TYPES)
