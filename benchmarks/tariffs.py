"""One plan on the shapes of real tariffs, against the faster of `ot.emd` and LEMON."""

from functools import partial
from statistics import geometric_mean

import surehaul
from benchmarks import shapes
from benchmarks.peers import emd, lemon, one_plan, proven
from benchmarks.timing import Row, Section, Table, agree, duration, side_by_side

NEARLY_ALL_TIED = ("additive", "flat")
REPEATS = 11


def shapes_against_peers() -> Section:
    usual, tied, lines = {}, {}, []
    for shape in shapes.DIRECT:
        for m, n in ((300, 300), (30, 3000)):
            name, data = f"`{shape}` {m}×{n}", shapes.direct(shape, m, n)
            peers = emd(data), lemon(surehaul.Problem.from_matrices(**data), REPEATS + 1)
            proven([one_plan(data)])
            for peer in peers:
                agree(one_plan(data, confidence=0.5).budget, peer(), 1e-9, name)
            ours, *theirs = side_by_side(partial(one_plan, data), *peers, repeats=REPEATS)
            ratio = (tied if shape in NEARLY_ALL_TIED else usual)[name] = ours / min(theirs)
            lines.append([name, *map(duration, (ours, *theirs)), f"{ratio:.2f}"])
    mean = geometric_mean(usual.values())
    rows = [
        Row(
            "One proven plan, six shapes of tariff",
            "≤ 2× the faster peer, none over 6×",
            f"{mean:.2f}×; {_worst(usual)}",
            mean <= 2 and max(usual.values()) <= 6,
        ),
        Row(
            "One proven plan, `additive` and `flat`",
            "≤ 30× the faster peer",
            f"{geometric_mean(tied.values()):.1f}×; {_worst(tied)}",
            max(tied.values()) <= 30,
        ),
    ]
    header = ["Instance", "Surehaul", "`ot.emd`", "LEMON", "Ratio to the faster"]
    return Section(rows, [Table("Shapes of tariff", header, lines)])


def _worst(ratios: dict[str, float]) -> str:
    name = max(ratios, key=ratios.__getitem__)
    return f"worst {ratios[name]:.2f}× ({name})"
