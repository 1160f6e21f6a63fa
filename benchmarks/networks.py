"""One plan through hubs, against LEMON's network simplex."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import surehaul
from benchmarks import shapes
from benchmarks.peers import lemon, proven
from benchmarks.timing import (
    Row,
    Section,
    Table,
    agree,
    duration,
    in_child,
    peak_gigabytes,
    side_by_side,
)

NETGEN = Path(__file__).resolve().parents[2] / "shared/data/networks/netgen_8_13a.min"
REPEATS = 9


def hubs_against_lemon() -> Section:
    cases = [
        (f"`{shape}` 20×100×5,000", shapes.as_columns(shapes.relayed(shape, 20, 100, 5000)), 4)
        for shape in shapes.RELAYED
    ]
    rows, lines = [], []
    if NETGEN.exists():
        cases.append((f"`{NETGEN.stem}`", _netgen_with_risk(), 10))
    for name, columns, target in cases:
        problem = surehaul.Problem(**columns)
        peer = lemon(problem, REPEATS + 1)
        agree(surehaul.solve(problem, confidence=0.5).budget, peer(), 1e-9, name)
        ours, theirs = side_by_side(partial(_one_plan, columns), peer, repeats=REPEATS)
        ratio = ours / theirs
        rows.append(
            Row(f"One proven plan, {name}", f"≤ {target}× LEMON", f"{ratio:.2f}×", ratio <= target)
        )
        lines.append(
            [name, f"{len(problem.mean):,}", duration(ours), duration(theirs), f"{ratio:.2f}"]
        )
    if not NETGEN.exists():
        rows.append(
            Row(f"One proven plan, `{NETGEN.stem}`", "≤ 10× LEMON", "not run: no file", None)
        )
    return Section(
        rows, [Table("Hubs", ["Instance", "Routes", "Surehaul", "LEMON", "Ratio"], lines)]
    )


def million_routes_through_hubs() -> Section:
    routes, seconds, peak = in_child(_large_mesh, timeout=600)
    work = f"One proven plan, `mesh` 50×250×44,500 with {routes:,} routes"
    return Section([Row(work, "< 1.5 GB", f"{peak:.2f} GB; {duration(seconds)}", peak < 1.5)])


def _one_plan(columns: dict[str, Any]) -> None:
    proven([surehaul.solve(surehaul.Problem(**columns))])


def _netgen_with_risk() -> dict[str, Any]:
    """Each sd is 15% to 30% of its mean."""
    problem = surehaul.read(NETGEN)
    names = "origins", "destinations", "hubs", "supply", "demand", "mean", "capacity"
    routes = "route_origin", "route_destination"
    sd = problem.mean * np.random.RandomState(0).uniform(0.15, 0.3, len(problem.mean))
    modes = {"modes": problem.modes, "route_mode": problem.route_mode} if problem.modes else {}
    return {name: getattr(problem, name) for name in names + routes} | modes | {"sd": sd}


def _large_mesh() -> tuple[int, float, float]:
    """(routes, seconds, this process's peak memory in GB, with that of making the instance)."""
    columns = shapes.as_columns(shapes.relayed("mesh", 50, 250, 44_500))
    (seconds,) = side_by_side(partial(_one_plan, columns), repeats=3)
    return len(columns["mean"]), seconds, peak_gigabytes()
