"""The scaling plot."""

from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.families import instance
from benchmarks.peers import all_plans, emd, one_plan, relaxed_budget
from benchmarks.timing import side_by_side

SIZES = (20, 50, 100, 200, 500, 1000, 2000)
LARGEST_FOR_CLARABEL = 200


def draw_scaling(path: Path) -> None:
    series: dict[str, list[float]] = {}
    for size in SIZES:
        data = instance("freight", size, size)
        calls = {
            "Surehaul, whole frontier": partial(all_plans, data),
            "Surehaul, one proven plan": partial(one_plan, data),
            "ot.emd, risk ignored": emd(data),
        }
        if size <= LARGEST_FOR_CLARABEL:
            calls["Clarabel, whole numbers ignored"] = partial(relaxed_budget, data)
        for name, seconds in zip(calls, side_by_side(*calls.values(), repeats=3), strict=True):
            series.setdefault(name, []).append(seconds)
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for name, times in series.items():
        axes.loglog(SIZES[: len(times)], times, marker="o", label=name)
    axes.set_xticks(SIZES, [f"{size:,}" for size in SIZES])
    axes.set(xlabel="Origins, and as many destinations (freight family)", ylabel="Seconds")
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
    figure.savefig(path, dpi=110)
