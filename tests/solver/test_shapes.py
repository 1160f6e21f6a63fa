"""Networks shaped like real ones, against budgets that the released solver found."""

import json

import pytest

import surehaul
from benchmarks import shapes
from surehaul import Problem
from surehaul.solver import warm_flow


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


@pytest.mark.parametrize(("shape", "size"), [("additive", (40, 200)), ("mesh", (5, 10, 200))])
def test_a_stop_after_the_plain_flow_has_a_plan_and_a_true_gap(monkeypatch, shape, size):
    problem = shaped(shape, size, 0)
    least, plain = surehaul.solve(problem), surehaul.solve(problem, confidence=0.5)
    solve_flow = warm_flow.solve_flow

    def stop_at_risk(network, work, *arguments):
        work.graph.stop[0] = work.graph.state[0]["weight"] > 0
        return solve_flow(network, work, *arguments)

    stop_at_risk.overloads = True
    monkeypatch.setattr(warm_flow, "solve_flow", stop_at_risk)
    plan = surehaul.solve(problem, time_limit=1e9, certificate=True)
    assert (plan.status, plan.claim.stopped) == ("feasible", "time limit")
    assert plan.mean == pytest.approx(plain.mean)
    assert plain.mean * (1 - 1e-9) <= plan.budget * (1 - plan.gap) <= least.budget
    assert surehaul.verify(problem, plan).ok
