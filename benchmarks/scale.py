"""Threads, large networks, large files and start-up."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import surehaul
from benchmarks.families import instance
from benchmarks.peers import all_plans, proven
from benchmarks.sparse import sparse_instance
from benchmarks.timing import Row, Section, agree, duration, in_child, peak_gigabytes, side_by_side


def two_threads() -> Section:
    data = instance("freight", 1000, 1000)
    for single, double in zip(all_plans(data), all_plans(data, threads=2), strict=True):
        agree(single.preference, double.preference, 0, "two threads")
        agree(single.budget, double.budget, 1e-9, "two threads")
    one, two = side_by_side(
        partial(all_plans, data), partial(all_plans, data, threads=2), repeats=9
    )
    measured = f"{one / two:.2f}× ({duration(one)} to {duration(two)}), same points"
    return Section(
        [
            Row(
                "Frontier on two threads, `freight` 1000×1000",
                "≥ 1.6× faster",
                measured,
                one / two >= 1.6,
            )
        ]
    )


def _sparse_frontier(m: int, n: int) -> tuple[float, int, float]:
    """(seconds, plans, this process's peak memory in GB)."""
    data = sparse_instance(m, n)
    plans = len(proven(surehaul.frontier(surehaul.Problem(**data))))
    (seconds,) = side_by_side(lambda: surehaul.frontier(surehaul.Problem(**data)), repeats=5)
    return seconds, plans, peak_gigabytes()


def million_routes() -> Section:
    tenth, tenth_plans, _ = in_child(_sparse_frontier, 100, 5_000, timeout=600)
    whole, plans, peak = in_child(_sparse_frontier, 1_000, 50_000, timeout=600)
    measured = (
        f"{peak:.2f} GB; {whole / tenth:.1f}× ({duration(whole)} for {plans} plans, "
        f"against {duration(tenth)} for {tenth_plans})"
    )
    work = "Frontier, 1,000×50,000 with 1,000,000 routes"
    return Section(
        [Row(work, "< 1.5 GB; ≤ 20× a tenth", measured, peak < 1.5 and whole <= 20 * tenth)]
    )


def million_route_csv() -> Section:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "network"
        problem = surehaul.Problem(**sparse_instance(1_000, 50_000))
        surehaul.write(problem, folder)
        agree(surehaul.read(folder).mean.sum(), problem.mean.sum(), 1e-12, "reading")
        (seconds,) = side_by_side(partial(surehaul.read, folder), repeats=3)
    return Section(
        [Row("Reading 1,000,000 routes from CSV", "about 3 s", duration(seconds), seconds <= 3.3)]
    )


def command() -> Section:
    with tempfile.TemporaryDirectory() as scratch:
        environment = {**os.environ, "NUMBA_CACHE_DIR": f"{scratch}/cache"}

        def run(*arguments: str) -> None:
            line = [sys.executable, "-m", "surehaul", *arguments]
            subprocess.run(line, cwd=scratch, env=environment, check=True, capture_output=True)

        run("example", "network")
        solve = partial(run, "frontier", "network")
        (first,) = side_by_side(solve, repeats=1)
        later, helping = side_by_side(solve, partial(run, "--help"), repeats=9)
    return Section(
        [
            Row(work, f"< {limit:g} s", duration(seconds), seconds < limit)
            for work, limit, seconds in (
                ("The command on the example", 1.5, later),
                ("`surehaul --help`", 0.3, helping),
                ("The first run, which compiles", 30, first),
            )
        ]
    )
