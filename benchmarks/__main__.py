"""Runs the benchmarks and prints their tables. A whole run also rewrites docs/benchmarks.md."""

import argparse
import os
import pickle
import platform
import re
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from benchmarks import (
    app,
    extensions,
    history,
    networks,
    opening,
    scale,
    speed,
    tariffs,
    tidy,
    workbook,
)
from benchmarks.plot import draw_scaling
from benchmarks.timing import Section, Table

DOCS = Path(__file__).resolve().parents[1] / "docs"
MARKER = "<!-- make bench rewrites everything below -->"
BENCHMARKS = {
    "plan": speed.one_plan_against_emd,
    "tariffs": tariffs.shapes_against_peers,
    "hubs": networks.hubs_against_lemon,
    "frontier": speed.frontiers_against_emd,
    "solvers": speed.against_general_solvers,
    "threads": scale.two_threads,
    "million": scale.million_routes,
    "hub-million": networks.million_routes_through_hubs,
    "command": scale.command,
    "csv": scale.million_route_csv,
    "shortage": extensions.shortage,
    "correlation": extensions.correlation,
    "paper": extensions.papers_procedures,
    "tidy": tidy.tidy_plans,
    "opening": opening.against_highs,
    "history": history.learning,
    "workbook": workbook.long_workbook,
    "app": app.redraw,
}


def measured(name: str, resume: bool) -> Section:
    """Each result is kept, so that a long run which is cut short can go on."""
    kept = DOCS.parent / "build" / "bench" / f"{name}.pickle"
    if not (resume and kept.exists()):
        print(f"Measuring {name}", file=sys.stderr)
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_bytes(pickle.dumps(BENCHMARKS[name]()))
    return pickle.loads(kept.read_bytes())


def markdown(sections: Sequence[Section]) -> str:
    verdicts = {True: "met", False: "**missed**", None: ""}
    targets = [[*row[:3], verdicts[row.met]] for section in sections for row in section.rows]
    tables = [Table("Targets", ["Work", "Target", "Measured", ""], targets)]
    tables += [table for section in sections for table in section.tables]
    return "\n".join(
        f"## {title}\n\n"
        + "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))
        for title, header, rows in tables
    )


def hardware() -> str:
    processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    packages = ("numba", "numpy", "POT", "pylmcf", "PySCIPOpt", "clarabel", "scipy")
    return (
        f"Measured on {os.cpu_count()} cores of {(processor or [platform.machine()])[0]} "
        f"({platform.system()}), with Python {platform.python_version()},\n"
        + ", ".join(f"{name} {version(name)}" for name in packages)
        + "."
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=BENCHMARKS, help="print just these")
    parser.add_argument("--resume", action="store_true", help="reuse the results kept in build/")
    asked = parser.parse_args()
    chosen = asked.only
    results = markdown([measured(name, asked.resume) for name in chosen or BENCHMARKS])
    print(results)
    if not chosen:
        draw_scaling(DOCS / "scaling.png")
        page = DOCS / "benchmarks.md"
        method = page.read_text().partition(MARKER)[0]
        picture = "![Time against size](scaling.png)"
        page.write_text(f"{method}{MARKER}\n\n{hardware()}\n\n{picture}\n\n{results}")


if __name__ == "__main__":
    main()
