"""Surehaul against `ot.emd`, SCIP and Clarabel."""

from functools import partial
from statistics import geometric_mean, median

from benchmarks.families import FAMILIES, instance
from benchmarks.peers import all_plans, emd, one_plan, proven, relaxed_budget
from benchmarks.scip_model import scip_budget
from benchmarks.timing import Row, Section, Table, agree, duration, in_child, side_by_side

SCIP_SECONDS = 30


def one_plan_against_emd() -> Section:
    rows, lines = [], []
    for size, repeats in ((300, 21), (1000, 7)):
        ratios, seconds = {}, {}
        for family in FAMILIES:
            data = instance(family, size, size)
            proven([one_plan(data)])
            agree(one_plan(data, confidence=0.5).budget, emd(data)(), 1e-9, f"{family} {size}")
            ours, theirs = side_by_side(partial(one_plan, data), emd(data), repeats=repeats)
            ratios[family], seconds[family] = ours / theirs, ours
            lines.append(_against_emd(f"{family} {size}×{size}", 1, ours, theirs))
        mean, worst = geometric_mean(ratios.values()), max(ratios, key=ratios.__getitem__)
        bulk = seconds["bulk"] / seconds["freight"]
        rows += [
            Row(
                f"One proven plan, {size}×{size}",
                "≤ 4× `ot.emd`, no family over 10×",
                f"{mean:.2f}×; worst {ratios[worst]:.2f}× (`{worst}`)",
                mean <= 4 and ratios[worst] <= 10,
            ),
            Row(f"`bulk` against `freight`, {size}×{size}", "≤ 2×", f"{bulk:.2f}×", bulk <= 2),
        ]
    return Section(rows, [Table("One plan", _EMD_HEADER, lines)])


def frontiers_against_emd() -> Section:
    ratios, lines = {}, []
    for family in FAMILIES:
        m, n = (50, 200) if family == "distinct" else (300, 300)
        data = instance(family, m, n)
        plans, peer = len(all_plans(data)), emd(data)
        # One call of the peer after each long run would find the caches cold.
        ours, theirs = side_by_side(
            partial(all_plans, data), lambda peer=peer: [peer() for _ in range(20)], repeats=7
        )
        ratios[family] = ours / plans / (theirs / 20)
        lines.append(_against_emd(f"{family} {m}×{n}", plans, ours, theirs / 20))
    distinct = ratios.pop("distinct")
    mean = geometric_mean(ratios.values())
    rows = [
        Row("Frontier, 20 levels, 300×300", "≤ 2× `ot.emd` a plan", f"{mean:.2f}×", mean <= 2),
        Row(
            "Frontier, `distinct` 50×200",
            "≤ 0.4× `ot.emd` a plan",
            f"{distinct:.2f}×",
            distinct <= 0.4,
        ),
    ]
    return Section(rows, [Table("Whole frontiers", _EMD_HEADER, lines)])


def against_general_solvers() -> Section:
    lines, speedups = [], []
    for family in FAMILIES:
        data = instance(family, 20, 50)
        (ours,) = side_by_side(partial(one_plan, data), repeats=101)
        budget = one_plan(data).budget
        runs = [in_child(scip_budget, data, 0.0, SCIP_SECONDS, timeout=SCIP_SECONDS + 30)]
        finished = runs[0] is not None and runs[0][0] in ("optimal", "gaplimit")
        if finished:
            agree(budget, runs[0][1], 1e-6, f"SCIP on {family}")
            if runs[0][2] < 10:
                runs += [in_child(scip_budget, data, timeout=SCIP_SECONDS) for _ in range(2)]
        theirs = median(run[2] for run in runs) if finished else SCIP_SECONDS
        speedups.append(theirs / ours)
        over = "" if finished else "over "
        lines.append(
            [
                f"{family} 20×50",
                "SCIP",
                duration(ours),
                over + duration(theirs),
                f"{over}{theirs / ours:,.0f}×",
            ]
        )
    for m, n in ((20, 50), (50, 200), (300, 300)):
        data = instance("freight", m, n)
        agree(one_plan(data).budget, relaxed_budget(data), 1e-4, f"Clarabel at {m}×{n}")
        (ours,) = side_by_side(partial(one_plan, data), repeats=21)
        (theirs,) = side_by_side(partial(relaxed_budget, data), repeats=3)
        lines.append(
            [
                f"freight {m}×{n}",
                "Clarabel, relaxed",
                duration(ours),
                duration(theirs),
                f"{theirs / ours:,.0f}×",
            ]
        )
    mean = geometric_mean(speedups)
    row = Row(
        "One plan, 20×50",
        "≥ 1,000× faster than SCIP",
        f"{mean:,.0f}×; least {min(speedups):,.0f}×",
        min(speedups) >= 1000,
    )
    header = ["Instance", "Peer", "Surehaul", "Peer's time", "Faster by"]
    return Section([row], [Table("General solvers", header, lines)])


_EMD_HEADER = ["Instance", "Plans", "Surehaul", "`ot.emd`", "Ratio, each plan"]


def _against_emd(name: str, plans: int, ours: float, theirs: float) -> list[str]:
    return [name, str(plans), duration(ours), duration(theirs), f"{ours / plans / theirs:.2f}"]
