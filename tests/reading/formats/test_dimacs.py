import json
import random

import numpy as np
import pytest
from scipy.optimize import linprog

from surehaul import Infeasible, read, solve
from tests.reading.inputs import refusal

SMALL = """c An invented network
p min 5 6

n 1 10
n 2 -3
n 4 -7
a 1 2 0 8 1
a 1 2 0 -1 4
a 2 3 2 9 1
c a remark among the arcs
a 3 4 0 9 1
a 1 4 0 2 9
a 3 3 1 5 2
"""


def saved(tmp_path, text, name="a.min"):
    (tmp_path / name).write_bytes(text.encode())
    return tmp_path / name


@pytest.mark.parametrize(("name", "newline"), [("a.min", "\n"), ("a.txt", "\r\n"), ("a", "\r")])
def test_a_small_network(tmp_path, name, newline):
    problem = read(saved(tmp_path, SMALL.replace("\n", newline), name))
    assert problem.hubs == ("2", "3")
    assert [problem.modes[mode] for mode in problem.route_mode[:3]] == ["arc 1", "arc 2", ""]
    assert solve(problem).budget == 8 * 1 + 2 * 4 + 7 * 2 + 1 * 2


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("a 3 4 0 9 1", "a 3 4 0 9 -1", "line 11: the cost is negative"),
        ("a 3 4 0 9 1", "a 3 4 9 1", 'line 11: expected "a FROM TO MINIMUM CAPACITY COST"'),
        ("a 3 4 0 9 1", "a 3 4 0 nan 1", "line 11: expected"),
        ("a 3 4 0 9 1", "a 3 6 0 9 1", "line 11: nodes are numbered from 1 to 5"),
        ("a 3 4 0 9 1", "a 3 4 10 9 1", "line 11: minimum 10 is over the route's capacity"),
        ("a 3 4 0 9 1", "x 3 4", "line 11: expected a line that starts with c, p, n or a"),
        ("a 3 4 0 9 1", "", "line 2: it announces 6 arcs, but the file has 5"),
        ("n 2 -3", "n 1 -3", "line 5: this node already has a balance"),
        ("n 1 10", "n 1 11", "supplies total 11 and demands 10"),
        ("p min", "p max", 'line 2: this DIMACS problem is of the kind "max"'),
        ("p min 5 6", "", 'needs a line "p min NODES ARCS"'),
        ("p min 5 6", "p min 5 6\np min 5 6", "line 3: a file holds one problem"),
        ("p min 5", "p min 99999999999", "99,999,999,999 nodes is over the limit"),
    ],
)
def test_faults_name_their_line(tmp_path, old, new, message):
    assert message in refusal(saved(tmp_path, SMALL.replace(old, new)))


def test_random_networks_have_the_optimum_of_their_equalities(tmp_path):
    outcomes = set()
    for seed in range(80):
        draw = random.Random(seed)
        count = draw.randint(2, 5)
        balances = [draw.randint(1, 5), *(draw.choice([0, 0, -2, 3]) for _ in range(count - 2))]
        balances.append(-sum(balances))
        arcs = [
            (draw.randrange(count), draw.randrange(count), draw.choice([0, 0, 0, 2]),
             draw.randint(2, 9), draw.randint(0, 9))
            for _ in range(4 * count)
        ]  # fmt: skip
        lines = [f"p min {count} {len(arcs)}"]
        lines += [f"n {node + 1} {balance}" for node, balance in enumerate(balances)]
        lines += [f"a {i + 1} {j + 1} {low} {high} {cost}" for i, j, low, high, cost in arcs]
        tails, heads, lows, highs, costs = np.array(arcs).T
        matrix = np.eye(count)[tails].T - np.eye(count)[heads].T
        best = linprog(costs, A_eq=matrix, b_eq=balances, bounds=np.column_stack([lows, highs]))
        problem = read(saved(tmp_path, "\n".join(lines)))
        outcomes.add(best.success)
        if best.success:
            assert solve(problem).budget == pytest.approx(best.fun), seed
        else:
            with pytest.raises(Infeasible):
                solve(problem)
    assert outcomes == {True, False}


def test_published_optima(shared):
    folder = shared / "data" / "networks"
    optima = json.loads((folder / "optima.json").read_text())
    found = {path.name: solve(read(path)).budget for path in folder.glob("*.min")}
    assert found == {name: cost for name, cost in optima.items() if name.endswith(".min")}
