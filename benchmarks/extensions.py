"""What shortage and correlation cost, and how the paper's procedures fare."""

from functools import partial
from statistics import geometric_mean

import numpy as np

import surehaul
from benchmarks.families import FAMILIES, instance
from benchmarks.peers import all_plans, one_plan
from benchmarks.timing import Row, Section, Table, agree, duration, side_by_side
from surehaul import paper


def shortage() -> Section:
    lines, ratios = [], []
    for family in FAMILIES:
        m, n = (50, 200) if family == "distinct" else (300, 300)
        plain = instance(family, m, n)
        short = {**plain, "supply": plain["supply"] * 7 // 10, "min_demand": plain["demand"] // 2}
        counts = len(all_plans(plain)), len(all_plans(short))
        seconds = side_by_side(partial(all_plans, plain), partial(all_plans, short), repeats=3)
        without, with_it = (time / count for time, count in zip(seconds, counts, strict=True))
        ratios.append(with_it / without)
        lines.append(
            [
                f"{family} {m}×{n}",
                str(counts[1]),
                duration(with_it),
                duration(without),
                f"{ratios[-1]:.2f}",
            ]
        )
    measured = f"{geometric_mean(ratios):.2f}×; worst {max(ratios):.2f}×"
    header = ["Instance", "Plans", "Each plan", "Each without shortage", "Ratio"]
    return Section(
        [Row("Each plan under shortage", "≤ 2× one without", measured, max(ratios) <= 2)],
        [Table("Shortage", header, lines)],
    )


def correlation() -> Section:
    lines, gaps, ratios = [], [], []
    for m, n in ((10, 20), (50, 200), (300, 300)):
        data = instance("freight", m, n)
        for rho in (0.05, 0.2, 0.8):
            correlated = partial(surehaul.frontier, correlation=rho)
            problem = surehaul.Problem.from_matrices(**data)
            gaps.append(max(plan.gap for plan in correlated(problem)))
            plain, ours = side_by_side(
                partial(surehaul.frontier, problem), partial(correlated, problem), repeats=5
            )
            ratios.append(ours / plain)
            lines.append([f"freight {m}×{n}", f"{rho:g}", f"{gaps[-1]:.1e}", f"{ratios[-1]:.2f}"])
    row = Row(
        "Correlated frontiers, `freight`",
        "gap < 1e-6, at ≤ 10× the time",
        f"gap at most {max(gaps):.1e}, at most {max(ratios):.1f}×",
        max(gaps) < 1e-6 and max(ratios) <= 10,
    )
    header = ["Instance", "Correlation", "Largest gap", "Time against independent"]
    return Section([row], [Table("Correlation", header, lines)])


def _random_small(seed: int, most_demand: int) -> surehaul.Problem:
    rng = np.random.RandomState(seed)
    m, n = rng.randint(2, 4), rng.randint(1, 4)
    demand = rng.randint(1, most_demand + 1, n)
    supply = rng.randint(-(-demand.sum() // m), demand.sum() + 1, m)
    mean, sd = rng.randint(1, 21, (m, n)), rng.randint(1, 11, (m, n))
    return surehaul.Problem.from_matrices(supply, demand, mean, sd)


def papers_procedures() -> Section:
    misses = []
    for most_demand in (3, 30, 300):
        problems = [_random_small(seed, most_demand) for seed in range(2000)]
        excess = np.array(
            [paper.bisection(p).budget / surehaul.solve(p).budget - 1 for p in problems]
        )
        misses.append(
            [f"1 to {most_demand}", f"{(excess > 1e-9).mean():.1%}", f"{excess.max():.3%}"]
        )
    costs = []
    for family, m, n in (("freight", 10, 20), ("units", 10, 20), ("freight", 20, 50)):
        problem = surehaul.Problem.from_matrices(**instance(family, m, n))
        calls = [partial(surehaul.frontier, problem)]
        calls += [
            partial(paper.main_algorithm, problem, procedure=p) for p in ("bisection", "vertices")
        ]
        agree(one_plan(instance(family, m, n)).budget, calls[2]()[0].budget, 1e-9, "vertices")
        costs.append([f"{family} {m}×{n}", *map(duration, side_by_side(*calls, repeats=3))])
    return Section(
        [Row("Bisection misses the optimum, demands up to 3", "", misses[0][1], None)],
        [
            Table(
                "Bisection on 2,000 random problems up to 3×3",
                ["Demands", "Missed", "Worst excess"],
                misses,
            ),
            Table(
                "A frontier by each procedure",
                ["Instance", "Surehaul", "Bisection", "Vertices"],
                costs,
            ),
        ],
    )
