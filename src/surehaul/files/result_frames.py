"""Plans and frontiers as pandas, Polars or Arrow tables."""

from importlib import import_module
from typing import Any

import narwhals as nw

from surehaul.files.result_tables import Columns, plan_columns, run_settings, shipment_columns
from surehaul.model.errors import InputError
from surehaul.model.frontier import Frontier
from surehaul.model.plan import Plan

_LIBRARIES = ("pandas", "polars", "pyarrow")
# Stated, so that a table with no rows has the same types. Other columns are floats.
_TYPES: dict[str, Any] = {
    "plan": nw.Int64,
    "origin": nw.String,
    "destination": nw.String,
    "status": nw.String,
    "risk": nw.String,
    "complete": nw.Boolean,
}


def plan_frame(plan: Plan, library: str = "pandas") -> Any:
    """One row for each shipment. Quantities are integers when the unit is whole."""
    columns = shipment_columns(plan)
    whole = plan.problem.unit.is_integer() and max(columns["quantity"], default=0) < 2**63
    if not whole:
        columns["quantity"] = plan.quantities.tolist()
    return _frame(columns, library, {**_TYPES, "quantity": nw.Int64 if whole else nw.Float64})


def frontier_frame(frontier: Frontier, library: str = "pandas") -> Any:
    """One row for each plan, with the run's settings."""
    settings = {name: [value] * len(frontier) for name, value in run_settings(frontier).items()}
    return _frame(plan_columns(frontier) | settings, library, _TYPES)


def _frame(columns: Columns, library: str, types: dict[str, Any]) -> Any:
    if library not in _LIBRARIES:
        raise InputError(f"library must be one of {', '.join(_LIBRARIES)}, not {library!r}")
    try:
        backend = import_module(library)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f"this table needs {library}: install it, or name another of {', '.join(_LIBRARIES)}"
        ) from error
    schema = {name: types.get(name, nw.Float64)() for name in columns}
    return nw.from_dict(columns, schema, backend=backend).to_native()
