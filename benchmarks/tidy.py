"""How many shipments tidying saves, and what it costs in time."""

from functools import partial

import surehaul
from benchmarks import shapes
from benchmarks.timing import Row, Section, Table, duration, side_by_side

SHARE = 0.005
# The fewest shipments that slope scaling found within that share, at 300×300.
SLOPE_SCALING = {"clustered": 802, "zones": 524, "corridor": 525, "additive": 1365}


def tidy_plans() -> Section:
    lines, ratios, excess = [], [], []
    for shape, target in SLOPE_SCALING.items():
        problem = surehaul.Problem.from_matrices(**shapes.direct(shape, 300, 300))
        calls = partial(surehaul.solve, problem), partial(surehaul.solve, problem, tidy=SHARE)
        before, after = (len(call().routes) for call in calls)
        plain, tidy = side_by_side(*calls, repeats=5)
        ratios.append(tidy / plain)
        excess.append(after / target)
        counts = [f"{count:,}" for count in (before, after, target)]
        lines.append([shape, *counts, duration(plain), duration(tidy), f"{ratios[-1]:.2f}"])
    row = Row(
        "`--tidy 0.5%`",
        "no more shipments than slope scaling, at ≤ 3× a plain solve's time",
        f"at most {max(excess):.3f}× the shipments, at most {max(ratios):.2f}× the time",
        max(excess) <= 1 and max(ratios) <= 3,
    )
    header = ["300×300", "Shipments", "Tidy", "Slope scaling", "Plain solve", "Tidy solve", "Ratio"]
    return Section([row], [Table("Tidy plans", header, lines)])
