import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from surehaul import InputError, Problem, read
from tests.reading.inputs import ROUTES, TABLES, changed, is_network, refusal


def columns_of(rows):
    return {
        name: [float(cell) if isinstance(cell, int) else cell for cell in cells]
        for name, *cells in zip(*rows, strict=True)
    }


def frames(build=pd.DataFrame, **tables):
    return [build(columns_of(rows)) for rows in (TABLES | tables).values()]


LIBRARIES = [pd.DataFrame, pl.DataFrame, pl.LazyFrame, pa.table, dict]


@pytest.mark.parametrize("build", LIBRARIES)
def test_each_library(build):
    problem = Problem.from_tables(*frames(build))
    assert is_network(problem)
    assert problem.notes == ()


@pytest.mark.parametrize("build", LIBRARIES)
def test_nulls_are_blanks(build):
    tables = frames(build, routes=changed(ROUTES, 2, 3, None))
    with pytest.raises(InputError, match=r"routes, row 2 \(sd\): sd is missing"):
        Problem.from_tables(*tables)
    assert Problem.from_tables(*tables, cv=1).sd[1] == 11
    with pytest.raises(InputError, match=r"routes, row 3 \(origin\): the origin is missing"):
        Problem.from_tables(*frames(build, routes=changed(ROUTES, 3, 0, None)))


def test_pandas_types_and_indexes():
    routes, supply, demand = frames()
    routes = routes.astype({"origin": "category", "preference": np.float32, "sd": "Float64"})
    routes["mean"] = [Decimal(str(cost)) for cost in routes["mean"]]
    routes["capacity"] = pd.array([None] * 5, dtype="Int64")
    routes[7] = [[1]] * 5
    before = routes.copy()
    indexed = routes.set_index(["origin", "destination"]), supply.set_index("origin")
    assert is_network(Problem.from_tables(*indexed, demand.astype(str)))
    assert is_network(Problem.from_tables(routes, supply.set_index("origin")["supply"], demand))
    pd.testing.assert_frame_equal(routes, before)


@pytest.mark.parametrize(
    ("routes", "cause"),
    [
        (None, "not None"),
        (np.zeros((2, 3)), "expected a pandas, Polars or Arrow table, not ndarray"),
        (pl.Series([1]), "expected a pandas, Polars or Arrow table"),
        ([[1, 2, 3]], "expected named values"),
        ({"origin": ["A"], "mean": []}, "lists of one length"),
        (pd.DataFrame([[1, 2]], columns=["mean", "mean"]), "mean"),
        (pd.DataFrame({"origin": ["A"], "destination": ["B"]}), "no mean column"),
        (frames()[0].assign(mean=True), '"True" is not a number'),
        (frames()[0].assign(mean=pd.Timestamp("2025-01-01")), "is not a number"),
    ],
)
def test_what_is_not_a_routes_table(routes, cause):
    with pytest.raises(InputError, match=cause):
        Problem.from_tables(routes, *frames()[1:])


def test_parquet_files(tmp_path, monkeypatch):
    for name, frame in zip(TABLES, frames(pl.DataFrame), strict=True):
        frame.write_parquet(tmp_path / f"{name}.parquet")
    assert is_network(read(tmp_path))
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert "install surehaul[parquet]" in refusal(tmp_path)
