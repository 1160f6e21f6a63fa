"""How long a long frontier takes to write as a workbook."""

from dataclasses import replace
from functools import partial

from benchmarks.families import instance
from benchmarks.peers import all_plans
from benchmarks.timing import Row, Section, duration, side_by_side
from surehaul.writing.result_workbook import result_workbook

PLANS = 1774
TARGET_SECONDS = 115 / 4  # writing each cell through XlsxWriter takes 115 s


def long_workbook() -> Section:
    """The first plans of `distinct` 50×200 in a shortage: some 900,000 rows."""
    plain = instance("distinct", 50, 200)
    short = {**plain, "supply": plain["supply"] * 7 // 10, "min_demand": plain["demand"] // 2}
    frontier = all_plans(short)
    result = replace(frontier, plans=frontier.plans[:PLANS])
    (seconds,) = side_by_side(partial(result_workbook, result), repeats=1)
    work, target = f"A workbook of {len(result):,} plans", f"≤ {duration(TARGET_SECONDS)}"
    return Section([Row(work, target, duration(seconds), seconds <= TARGET_SECONDS)])
