"""Programs that are only nearly networks: each is refused, or keeps its optimum."""

import random
from collections import Counter

import numpy as np
import pytest
from openpyxl.utils import get_column_letter
from scipy.optimize import Bounds, LinearConstraint, milp

from surehaul import Infeasible, InputError, read, solve
from tests.reading.solver_models.books import Book


def random_program(draw):
    """Costs, how many variables at the end are binary, and rows of (weights, relation, limit)."""
    nodes, flows, gates = draw.randint(2, 5), draw.randint(2, 8), draw.choice([0, 0, 1, 2, 3])
    ends = [sorted(draw.sample(range(nodes), 2), reverse=draw.random() < 0.1) for _ in range(flows)]
    unit = np.eye(flows + gates)
    sends, gets = (
        [np.array([int(pair[end] == node) for pair in ends] + [0] * gates) for node in range(nodes)]
        for end in (0, 1)
    )
    rows = []
    for out, into in zip(sends, gets, strict=True):
        limits = [20, 30] if not into.any() else [-10, -5] if not out.any() else [0, 0, 0, 10, -5]
        for _ in range(draw.choice([0, 1, 1, 1, 1, 1, 1, 2])):
            rows.append(
                (out - into, draw.choice(["<=", "<=", "<=", "=", ">="]), draw.choice(limits))
            )
    for gate in unit[flows:]:
        side = draw.choice(sends + sends + gets)
        for tied in [side] if draw.random() < 0.7 else unit[side > 0]:
            rows.append((tied - draw.choice([8, 50]) * gate, "<=", draw.choice([0, 0, 0, 4])))
    for _ in range(draw.randint(0, 2)):
        pool = [*sends, *gets, *unit, unit[flows:].sum(axis=0), unit[:flows].sum(axis=0)]
        weights = draw.choice(pool) + draw.choice([0, 0, 0, 1, -1]) * draw.choice(pool)
        limit = draw.choice([1, 2] if weights[flows:].any() else [0, 3, 10, 15, 20])
        rows.append((weights, draw.choice(["<=", "<=", ">=", "="]), limit))
    return [draw.choice([0, *range(1, 10)]) for _ in unit], gates, rows


def outcome(seed, path):
    draw = random.Random(seed)
    costs, gates, rows = random_program(draw)
    count, last = len(costs), get_column_letter(len(costs))
    book = Book(A1=[[0] * count, costs, *(weights.tolist() for weights, _, _ in rows)])
    book.fill(f"M2:M{len(rows) + 2}", f"=SUMPRODUCT($A$1:${last}$1,A2:{last}2)")
    limits = [f"M{at} {relation} {limit}" for at, (_, relation, limit) in enumerate(rows, 3)]
    limits += [f"{get_column_letter(count - gates + 1)}1:{last}1 bin"] * bool(gates)
    book.minimise("M2", f"A1:{last}1", *limits).save(path)
    best = milp(
        costs,
        constraints=[
            LinearConstraint(w, -np.inf if sign == "<=" else b, np.inf if sign == ">=" else b)
            for w, sign, b in rows
        ],
        bounds=Bounds(0, [np.inf] * (count - gates) + [1] * gates),
        integrality=[0] * (count - gates) + [1] * gates,
    )
    try:
        budget = solve(read(path)).budget
    except InputError:
        return "refused"
    except Infeasible:
        assert not best.success, seed
        return "infeasible"
    assert best.success, seed
    assert budget == pytest.approx(best.fun, abs=1e-3), seed
    return "solved"


def test_no_program_gets_another_optimum(tmp_path):
    outcomes = Counter(outcome(seed, tmp_path / "a.xlsx") for seed in range(150))
    assert outcomes["solved"] > 25
    assert outcomes["refused"] > 40
