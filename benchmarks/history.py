"""How long it takes to learn from a history, beside the first release and as periods grow."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import surehaul
from benchmarks.timing import Row, Section, duration, side_by_side

ROOT = Path(__file__).resolve().parents[1]
CEMENT = ROOT.parent / "shared/data/histories/colombia-cement.csv"
RELEASE = "8770b97"
# Each version times itself in a process of its own, once its kernel is loaded.
TIMER = """
import sys, timeit, surehaul
call = lambda: getattr(surehaul, sys.argv[1])(sys.argv[2], rate="rate", date="date")
print(sorted(timeit.repeat(call, number=1, repeat=4)[1:])[1])
"""


def invented(periods: int, origins: int = 10, destinations: int = 20) -> dict[str, np.ndarray]:
    """Weekly rates that wander with a market. Each route ships in half of the weeks."""
    random, routes = np.random.default_rng(0), origins * destinations
    route, week = np.nonzero(random.random((routes, periods)) < 0.5)
    market = random.normal(0, 0.01, periods).cumsum()
    logs = random.normal(3, 0.3, routes)[route] + market[week] + random.normal(0, 0.1, len(week))
    return {
        "origin": route // destinations,
        "destination": route % destinations,
        "date": week + 1,
        "rate": np.exp(logs),
        "quantity": random.integers(5, 50, len(week)),
    }


def seconds_in(sources: Path, function: str) -> float:
    command = [sys.executable, "-c", TIMER, function, str(CEMENT)]
    environment = {**os.environ, "PYTHONPATH": str(sources)}
    return float(subprocess.run(command, env=environment, capture_output=True, check=True).stdout)


def against_the_release() -> Row:
    work, target = "`estimate` of Colombia's cement", "3 times the first release's `backtest`"
    if not CEMENT.exists():
        return Row(work, target, "not run: ../shared is absent", None)
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE, "src"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        theirs = seconds_in(Path(folder, "src"), "backtest")
    ours = seconds_in(ROOT / "src", "estimate")
    return Row(work, target, f"{ours / theirs:.2f} times ({duration(ours)})", ours <= 3 * theirs)


def ten_times_the_periods(function: str) -> Row:
    calls = [partial(getattr(surehaul, function), invented(periods)) for periods in (50, 500)]
    calls[0]()
    few, many = side_by_side(*calls, repeats=3)
    return Row(
        f"`{function}` of 200 routes over 500 periods",
        "15 times the time for 50",
        f"{many / few:.1f} times ({duration(many)})",
        many <= 15 * few,
    )


def learning() -> Section:
    return Section([against_the_release(), *map(ten_times_the_periods, ("estimate", "backtest"))])
