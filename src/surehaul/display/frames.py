"""A table as named columns, and as a pandas, Polars or Arrow table."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from surehaul.base.errors import InputError

Columns = dict[str, list[Any]]

_LIBRARIES = ("pandas", "polars", "pyarrow")


def as_records(columns: Mapping[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def data_frame(columns: Columns, library: str, types: Mapping[str, type]) -> Any:
    """Columns not in `types` are floats. Types are stated so that an empty table has them too."""
    import narwhals as nw  # slow to load, and most runs make no data frame

    if library not in _LIBRARIES:
        raise InputError(f"library must be one of {', '.join(_LIBRARIES)}, not {library!r}")
    try:
        backend = import_module(library)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f"this table needs {library}: install it, or name another of {', '.join(_LIBRARIES)}"
        ) from error
    dtypes = {str: nw.String(), int: nw.Int64(), float: nw.Float64(), bool: nw.Boolean()}
    schema = {name: dtypes[types.get(name, float)] for name in columns}
    return nw.from_dict(columns, schema, backend=backend).to_native()
