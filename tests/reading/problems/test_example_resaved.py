"""The bundled example, saved again in the ways that users save it, has the same frontier."""

import json

import numpy as np
import pandas as pd
import pytest

import surehaul
from surehaul.writing.examples import example_problem
from surehaul.writing.problem_writers import problem_tables
from tests.reading.inputs import beside, csv_of, save, save_folder

EXAMPLE = example_problem()
TABLES = {
    name: [list(columns), *(["" if c is None else c for c in row] for row in rows)]
    for name, columns in problem_tables(EXAMPLE).items()
    for rows in [zip(*columns.values(), strict=True)]
}


def matrix(values):
    cells = np.full((len(EXAMPLE.origins), len(EXAMPLE.destinations)), None)
    cells[EXAMPLE.route_origin, EXAMPLE.route_destination] = values.tolist()
    return np.where(cells == np.inf, None, cells).tolist()


ARGUMENTS = {
    name: matrix(getattr(EXAMPLE, name))
    for name in ("mean", "sd", "preference", "capacity", "minimum")
}


def as_text(folder, encoding, delimiter, newline, number):
    texts = {name: csv_of(rows, delimiter, newline, number) for name, rows in TABLES.items()}
    return save_folder(folder, encoding, **texts)


def european(number):
    return f"{number:,}".removesuffix(".0").translate(str.maketrans(".,", ",."))


def as_parquet(folder):
    for name, columns in problem_tables(EXAMPLE).items():
        pd.DataFrame(columns).to_parquet(folder / f"{name}.parquet")
    return folder


def as_tableau(folder):
    sheets = {
        name: [["", *EXAMPLE.destinations]]
        + [
            [origin, *("-" if cell is None else cell for cell in row)]
            for origin, row in zip(EXAMPLE.origins, rows, strict=True)
        ]
        for name, rows in ARGUMENTS.items()
    }
    for row, supply in zip(sheets["mean"], ["Supply", *EXAMPLE.supply.tolist()], strict=True):
        row.append(supply)
    sheets["mean"].append(["Demand", *EXAMPLE.demand.tolist()])
    return save(folder / "a.xlsx", **sheets)


def as_json_matrices(folder):
    sites = {"supply": EXAMPLE.supply.tolist(), "demand": EXAMPLE.demand.tolist()}
    (folder / "a.json").write_text(json.dumps(sites | ARGUMENTS))
    return folder / "a.json"


WAYS = {
    "unicode text": lambda folder: as_text(folder, "utf-16", "\t", "\r\n", str),
    "european": lambda folder: as_text(folder, "cp1252", ";", "\r\n", european),
    "thousands": lambda folder: as_text(folder, "utf-8-sig", ",", "\r", "{:,}".format),
    "xls": lambda folder: save(folder / "a.xls", **TABLES),
    "ods": lambda folder: save(folder / "a.ods", **TABLES),
    "stacked": lambda folder: save(
        folder / "a.csv", only=[row for rows in TABLES.values() for row in [[], *rows]]
    ),
    "side by side": lambda folder: save(folder / "a.xlsx", Plan=beside(*TABLES.values())),
    "parquet": as_parquet,
    "tableau": as_tableau,
    "json matrices": as_json_matrices,
}


def points(problem):
    return np.array([(plan.preference, plan.budget) for plan in surehaul.frontier(problem)])


@pytest.mark.parametrize("way", WAYS)
def test_same_frontier(tmp_path, way):
    expected = points(EXAMPLE)
    assert len(expected) > 1
    assert points(surehaul.read(WAYS[way](tmp_path))) == pytest.approx(expected, rel=2e-9)
