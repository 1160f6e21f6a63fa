"""Small files that stand for huge ones are refused, within a cap on memory and time."""

import subprocess
import sys

import numpy as np
import pyarrow as pa
import pytest
import xlsxwriter
import xlwt
from pyarrow import parquet

from surehaul import read
from tests.reading.formats.test_workbooks import rewrite
from tests.reading.inputs import ROUTES, is_network, refusal, save, save_folder

CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from surehaul import InputError, read
from surehaul.reading.formats import limits
limits.MOST_EXPANDED_BYTES //= 10  # so that the files can be small and quick to make
for path in sys.argv[1:]:
    try:
        read(path)
    except InputError as error:
        print(error)
"""
LONG = "n" * 30_000


def repeated(value, count):
    return pa.DictionaryArray.from_arrays(np.zeros(count, np.int32), pa.array([value]))


def written(path, origin, **options):
    ones = np.ones(len(origin), np.int8)
    table = pa.table({"origin": origin, "destination": ones, "mean": ones})
    parquet.write_table(table, path, compression="zstd", store_schema=False, **options)
    return path


def bombs(folder):
    yield written(folder / "coded.parquet", repeated(LONG, 400_000)), "once expanded"
    prefixes = {"use_dictionary": False, "column_encoding": {"origin": "DELTA_BYTE_ARRAY"}}
    texts = pa.chunked_array([pa.array([LONG] * 100)] * 100)
    yield written(folder / "prefixes.parquet", texts, **prefixes), "once expanded"
    blanks = pa.chunked_array([pa.nulls(100, pa.binary(30_000))] * 2_000)
    yield written(folder / "wide.parquet", blanks), "once expanded"
    lists = pa.ListArray.from_arrays([0, 400_000], repeated(LONG, 400_000))
    yield written(folder / "nested.parquet", lists), "holds lists or records"
    runs = pa.ListArray.from_arrays([0, 13_000_000], pa.nulls(13_000_000, pa.int8()))
    yield written(folder / "runs.parquet", runs), "once expanded"

    with xlsxwriter.Workbook(folder / "shared.xlsx") as book:
        book.add_worksheet().write_column(0, 0, [LONG] * 4_000)
    yield folder / "shared.xlsx", "once expanded"
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    for row in range(4_000):
        sheet.write(row, 0, LONG)
    book.save(folder / "shared.xls")
    yield folder / "shared.xls", "once expanded"
    ods = save(folder / "repeated.ods", a=[[LONG]])
    rewrite(ods, "content.xml", b"-row>", b'-row table:number-rows-repeated="400000">')
    yield ods, "once expanded"
    ods = save(folder / "spaces.ods", a=[["here"]])
    rewrite(ods, "content.xml", b"here", b'a<text:s text:c="2000000000"/>')
    yield ods, "once expanded"


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
def test_each_kind_of_expansion_is_counted(tmp_path):
    paths, causes = zip(*bombs(tmp_path), strict=True)
    assert max(path.stat().st_size for path in paths) < 200_000
    done = subprocess.run([sys.executable, "-c", CAPPED, *paths], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    for path, cause, line in zip(paths, causes, done.stdout.splitlines(), strict=True):
        assert line.startswith(str(path))
        assert cause in line


@pytest.mark.parametrize(
    "options",
    [
        {"row_group_size": 2},
        {"use_dictionary": False},
        {"use_dictionary": False, "column_encoding": {"origin": "DELTA_BYTE_ARRAY"}},
        {"use_dictionary": False, "column_encoding": {"origin": "DELTA_LENGTH_BYTE_ARRAY"}},
    ],
)
def test_every_encoding_reads_the_same_beside_a_nested_column(tmp_path, options):
    columns = {"tags": [[{"a": "b"}]] * 5} | {c[0]: c[1:] for c in zip(*ROUTES, strict=True)}
    path = save_folder(tmp_path, routes=None) / "routes.parquet"
    parquet.write_table(pa.table(columns), path, **options)
    assert is_network(read(tmp_path))
    parquet.write_table(pa.table(columns | {"origin": ["Gießen", None] * 2 + [None]}), path)
    assert "row 2 (origin): the origin is missing" in refusal(tmp_path)
