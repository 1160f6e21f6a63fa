"""Which plants to open: a proven plan under risk, beside HiGHS with risk ignored."""

import time
from functools import partial
from statistics import geometric_mean

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import surehaul
from benchmarks import shapes
from benchmarks.timing import Row, Section, Table, agree, duration, side_by_side

SIZES, SEEDS = ((16, 50), (25, 100), (50, 200)), range(3)
# Of HiGHS, for one instance. A capped time counts as it stands, which flatters HiGHS.
CAP_SECONDS = 60


def problem(m: int, n: int, seed: int = 0) -> surehaul.Problem:
    return surehaul.Problem.from_tables(**shapes.opening(m, n, seed))


def highs(plants: surehaul.Problem) -> tuple[float | None, float]:
    """The least expected cost (None if capped) by the strong formulation, and the seconds taken.

    Each route carries a share of its customer's demand, no more than its plant's binary.
    """
    m, n, routes = len(plants.origins), len(plants.destinations), len(plants.mean)
    every, demand = np.arange(routes), plants.demand[plants.route_destination]
    leaves = sparse.csr_array((np.ones(routes), (plants.route_origin, every)), (m, routes))
    reaches = sparse.csr_array((np.ones(routes), (plants.route_destination, every)), (n, routes))
    rows = [
        LinearConstraint(sparse.hstack([reaches, sparse.csr_array((n, m))]), 1, 1),
        LinearConstraint(
            sparse.hstack([leaves * demand, -sparse.diags_array(plants.supply)]), ub=0
        ),
        LinearConstraint(sparse.hstack([sparse.eye_array(routes), -leaves.T]), ub=0),
        LinearConstraint(np.r_[np.zeros(routes), plants.supply], lb=plants.demand.sum()),
    ]
    start = time.perf_counter()
    result = milp(
        np.r_[plants.mean * demand, plants.fixed_cost],
        integrality=np.arange(routes + m) >= routes,
        bounds=Bounds(0, 1),
        constraints=rows,
        options={"mip_rel_gap": 1e-9, "time_limit": CAP_SECONDS},
    )
    return result.fun if result.status == 0 else None, time.perf_counter() - start


def against_highs() -> Section:
    surehaul.solve(problem(4, 5))
    lines, ratios = [], []
    for (m, n), seed in ((size, seed) for size in SIZES for seed in SEEDS):
        plants, name = problem(m, n, seed), f"opening {m}×{n}, seed {seed}"
        plan, (least, theirs) = surehaul.solve(plants), highs(plants)
        if plan.status != "optimal":
            raise SystemExit(f"{name}: Surehaul left a gap of {plan.gap:g}")
        if least is not None:
            agree(surehaul.solve(plants, 0.5).budget, least, 1e-7, name)
        [ours] = side_by_side(partial(surehaul.solve, plants), repeats=3)
        ratios.append(ours / theirs)
        peer = duration(theirs) + ", stopped unproven" * (least is None)
        lines.append([name, str(len(plan.open_sites)), duration(ours), peer, f"{ratios[-1]:.3f}"])
    large = surehaul.solve(problem(100, 1000), time_limit=60)
    mean, worst = geometric_mean(ratios), max(ratios)
    return Section(
        [
            Row(
                "Which plants to open, against HiGHS with risk ignored",
                "≤ 0.1×; none over 1×",
                f"{mean:.3f}×; worst {worst:.3f}×",
                mean <= 0.1 and worst <= 1,
            ),
            Row("The proven gap at 100×1,000, after a minute", "", f"{large.gap:.2%}", None),
        ],
        [Table("Which plants to open", ["Instance", "Open", "Surehaul", "HiGHS", "Ratio"], lines)],
    )
