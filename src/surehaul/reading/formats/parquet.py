"""Reads a Parquet file, counting its size as it decodes: a small file can stand for a huge one."""

import io
from typing import Any

import numpy as np

from surehaul.base.errors import InputError
from surehaul.reading.formats import limits
from surehaul.reading.formats.cells import Block, Objects, quoted
from surehaul.reading.formats.records import as_cells, memory_block, named_block

_BATCH_ROWS = 1 << 18
_WIDEST_NUMBER = 8


def parquet_block(data: bytes, label: str, name: str) -> Block:
    try:
        import pyarrow
    except ImportError:
        raise InputError(f"{label}: to read Parquet, install surehaul[parquet]") from None
    try:
        return _block(data, label, name)
    except InputError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError) as error:
        raise InputError(f"{label}: the Parquet file is damaged: {quoted(error)}") from None


def _block(data: bytes, label: str, name: str) -> Block:
    import pyarrow
    from pyarrow import parquet

    file = parquet.ParquetFile(io.BytesIO(data))
    texts, batch_rows = _plan(file.metadata, label)
    # A list is never a name or a number, and one row of lists may be of any size.
    flat = [field.name for field in file.schema_arrow if not field.type.num_fields]
    coded = parquet.ParquetFile(io.BytesIO(data), read_dictionary=texts)
    batches, size = [], 0
    for batch in coded.iter_batches(batch_rows, columns=flat, use_threads=False):
        batch.validate(full=True)
        size += sum(map(_decoded_bytes, batch.columns))
        limits.check_expanded(label, size)
        batches.append(batch)
    table = pyarrow.Table.from_batches(batches) if batches else file.schema_arrow.empty_table()
    frame = memory_block(table, label, name)
    headings = file.schema_arrow.names

    def values(index: int) -> Objects:
        if headings[index] not in flat:
            raise InputError(
                f"{label}: the column {quoted(headings[index])} holds lists or records, "
                "not names or numbers"
            )
        column = table.column(headings[index])
        if not (pyarrow.types.is_dictionary(column.type) and column.num_chunks):
            return frame.column(table.column_names.index(headings[index])).values
        return np.concatenate([_shared_cells(chunk) for chunk in column.chunks])

    return named_block(label, name, headings, values, "row")


def _plan(about: Any, label: str) -> tuple[list[int], int]:
    """The columns of text to keep coded, and how many rows can safely be decoded at once."""
    limits.check_cells(label, about.num_rows, about.num_columns)
    groups = [about.row_group(index) for index in range(about.num_row_groups)]
    texts, values, size, longest_row = [], 0, 0, 1
    for index in range(about.num_columns):
        column, chunks = about.schema.column(index), [group.column(index) for group in groups]
        count = sum(chunk.num_values for chunk in chunks)
        stored = [chunk.total_uncompressed_size for chunk in chunks]
        values += count
        size += max(sum(stored), count * max(column.length or 0, _WIDEST_NUMBER))
        if column.physical_type != "BYTE_ARRAY":
            continue
        # Arrow cannot keep these coded. Each text may repeat the whole of the one before.
        if any(encoding.startswith("DELTA") for chunk in chunks for encoding in chunk.encodings):
            longest_row += max(stored)
        else:
            texts.append(index)
    limits.check_limit(label, values, limits.MOST_CELLS, "values")
    limits.check_expanded(label, size)
    return texts, max(1, min(_BATCH_ROWS, limits.MOST_EXPANDED_BYTES // 4 // longest_row))


def _decoded_bytes(column: Any) -> int:
    from pyarrow import compute, types

    if not (types.is_dictionary(column.type) and not types.is_primitive(column.type.value_type)):
        return int(column.nbytes)
    lengths = compute.binary_length(column.dictionary).take(column.indices)
    return max(int(column.nbytes), int(compute.sum(lengths).as_py() or 0))


def _shared_cells(column: Any) -> Objects:
    """The cells of a coded column, where equal texts are one object."""
    distinct = as_cells([*column.dictionary.to_pylist(), None])
    cells: Objects = distinct[column.indices.cast("int64").fill_null(-1).to_numpy()]
    return cells
