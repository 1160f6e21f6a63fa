"""Estimates and backtests as pandas, Polars or Arrow tables."""

from typing import Any

from surehaul.display.frames import Columns, data_frame

_TYPES: dict[str, type] = {
    **dict.fromkeys(("origin", "destination", "period", "risk"), str),
    **dict.fromkeys(("observations", "shipments"), int),
    **dict.fromkeys(("held", "estimated"), bool),
}


def frame(columns: Columns, library: str) -> Any:
    return data_frame(columns, library, _TYPES)
