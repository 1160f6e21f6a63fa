"""Estimates and backtests as pandas, Polars or Arrow tables."""

from typing import Any

import narwhals as nw

from surehaul.files.result_frames import _frame
from surehaul.files.result_tables import Columns

_TYPES: dict[str, Any] = {
    **dict.fromkeys(("origin", "destination", "period", "risk"), nw.String),
    **dict.fromkeys(("observations", "shipments"), nw.Int64),
    **dict.fromkeys(("held", "estimated"), nw.Boolean),
}


def frame(columns: Columns, library: str) -> Any:
    return _frame(columns, library, _TYPES)
