"""Networks shaped like real ones, against budgets that the released solver found."""

import json

import pytest

import surehaul
from benchmarks import shapes
from surehaul import Problem


def shaped(shape, size, seed):
    if shape in shapes.DIRECT:
        return Problem.from_matrices(**shapes.direct(shape, *size, seed))
    return Problem(**shapes.as_columns(shapes.relayed(shape, *size, seed)))


@pytest.mark.parametrize("shape", [*shapes.DIRECT, *shapes.RELAYED])
def test_expected_budgets(shared, shape):
    rows = json.loads((shared / "expected/shapes.json").read_text())
    rows = [row for row in rows if row["shape"] == shape]
    assert len(rows) >= 2
    for row in rows:
        problem = shaped(shape, row["size"], row["seed"])
        if "budget" in row:
            plans, budgets = [surehaul.solve(problem)], [row["budget"]]
        else:
            plans, (levels, budgets) = (
                surehaul.frontier(problem),
                zip(*row["frontier"], strict=True),
            )
            assert [plan.preference for plan in plans] == pytest.approx(levels)
        assert [plan.budget for plan in plans] == pytest.approx(budgets, rel=2e-9)
        assert {plan.status for plan in plans} == {"optimal"}
