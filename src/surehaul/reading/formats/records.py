"""Tables that name their own columns: data frames and lists of records."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from surehaul.base.arrays import as_decimals
from surehaul.base.errors import InputError
from surehaul.base.text import printable
from surehaul.reading.formats.cells import Block, Cells, Objects, cell_text, objects, quoted


def memory_block(table: Any, label: str, name: str) -> Block:
    """A data frame, a list of records, or a mapping of headings to columns."""
    if isinstance(table, list | tuple):
        return records_block(table, label, name)
    if isinstance(table, Mapping):
        columns = list(table.values())
        sized = all(hasattr(c, "__len__") and not isinstance(c, str | Mapping) for c in columns)
        if not sized or len({len(column) for column in columns}) > 1:
            raise InputError(f"{label}: the columns must be lists of one length")
        return named_block(
            label, name, list(table), lambda index: as_cells(list(columns[index])), "row"
        )
    return _frame_block(table, label, name)


def records_block(records: Sequence[Any], label: str, name: str) -> Block:
    keys: dict[Any, None] = {}
    for position, record in enumerate(records):
        if not isinstance(record, dict):
            raise InputError(
                f"{label}, record {position + 1}: expected named values, not {quoted(record)}"
            )
        if not record.keys() <= keys.keys():
            keys.update(dict.fromkeys(record))
    headings = list(keys)

    def column(index: int) -> Objects:
        return as_cells([record.get(headings[index]) for record in records])

    return named_block(label, name, headings, column, "record")


def as_cells(values: Sequence[Any]) -> Objects:
    """Python values as cells: None is blank, and a truth value or a nested value is text."""
    if set(map(type, values)) <= {str, int, float}:
        return objects(values)
    return objects([_cell(value) for value in values])


def _cell(value: Any) -> Any:
    if isinstance(value, bool | np.bool_) or value.__hash__ is None or isinstance(value, tuple):
        return str(value)
    return "" if value is None or type(value).__name__ in ("NAType", "NaTType") else value


def _frame_block(table: Any, label: str, name: str) -> Block:
    import narwhals

    try:
        index = getattr(table, "index", None)
        if index is not None and hasattr(table, "to_frame"):
            table = table.to_frame()
        # A named pandas index is a column to its owner, as after `groupby` or `set_index`.
        kept = [key for key in getattr(index, "names", ()) if key and key not in table.columns]
        # So is one of names without a heading, unlike one that only counts rows.
        if list(getattr(index, "names", ())) == [None] and "" not in table.columns:
            table = table.assign(**{"": index}) if table.index.dtype.kind == "O" else table
        frame = narwhals.from_native(table.reset_index(kept) if kept else table)
    except (TypeError, AttributeError):
        raise InputError(
            f"{label}: expected a pandas, Polars or Arrow table, not {type(table).__name__}"
        ) from None
    except ValueError as error:
        raise InputError(f"{label}: {printable(' '.join(str(error).split()))}") from None
    eager = frame.collect() if isinstance(frame, narwhals.LazyFrame) else frame
    headings = eager.columns

    def column(index: int) -> Objects:
        series = eager.get_column(headings[index])
        if series.dtype.is_float():
            return as_decimals(series.to_numpy(), str(headings[index]))
        return as_cells(series.to_list())

    return named_block(label, name, headings, column, "row")


def named_block(
    label: str, name: str, headings: Sequence[Any], values: Callable[[int], Objects], entry: str
) -> Block:
    texts = [cell_text(heading) for heading in headings]

    def column(index: int) -> Cells:
        heading = printable(texts[index])
        return Cells(values(index), lambda row: f"{label}, {entry} {row + 1} ({heading})")

    return Block(label, name, texts, column, lambda index: f"column {index + 1}")
