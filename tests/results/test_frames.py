import sys

import narwhals as nw
import pytest

import surehaul
from tests.networks import LADDER, LADDER_BUDGETS, SHORT, problem, stopped

LIBRARIES = ["pandas", "polars", "pyarrow"]


@pytest.mark.parametrize("library", LIBRARIES)
def test_a_frontier_and_a_plan_become_tables(library):
    result = surehaul.frontier(problem(LADDER))
    native = result.to_frame(library)
    assert type(native).__module__.startswith(library)
    plans = nw.from_native(native)
    assert plans["budget"].to_list() == pytest.approx(LADDER_BUDGETS)
    assert plans.select("plan", "preference", "confidence", "complete").rows()[1] == (
        2,
        0.5,
        0.95,
        True,
    )
    shipments = nw.from_native(result[0].to_frame(library))
    assert shipments.rows() == [("Cheap", "Town", 10, 100, 10, 0.25, 1000)]
    assert shipments.schema["quantity"] == nw.Int64


@pytest.mark.parametrize("library", LIBRARIES)
def test_empty_tables_keep_their_types(library):
    result = surehaul.frontier(problem(LADDER))
    nothing_shipped = surehaul.solve(problem(LADDER, demand=[0]))
    for empty, full in ((stopped(result, 0), result), (nothing_shipped, result[0])):
        frame = nw.from_native(empty.to_frame(library))
        assert len(frame) == 0
        assert frame.schema == nw.from_native(full.to_frame(library)).schema


def test_decimal_quantities_and_shortages_are_kept():
    assert list(surehaul.solve(problem(LADDER, demand=[0.3])).to_frame()["quantity"]) == [0.3]
    best = surehaul.frontier(problem(SHORT)).to_frame().iloc[-1]
    assert (best["satisfaction"], best["short"], best["stretched"]) == (0.5, 5, 1)


def test_a_wrong_or_missing_library_is_named(monkeypatch):
    plan = surehaul.solve(problem(LADDER))
    with pytest.raises(surehaul.InputError, match="pandas, polars, pyarrow, not 'excel'"):
        plan.to_frame("excel")
    monkeypatch.setitem(sys.modules, "polars", None)
    with pytest.raises(ImportError, match="needs polars"):
        plan.to_frame("polars")
