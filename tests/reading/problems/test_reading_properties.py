"""Seeded properties of all the readers together."""

import json
import random

import numpy as np
import pytest

import surehaul
from surehaul import InputError, Problem, read
from surehaul.base.text import printable
from tests.reading.inputs import NETWORK, TABLES, contents, csv_of, save, save_folder
from tests.reading.tables.test_tableau import SDS, SOLVER, TABLEAU, random_tableau

SEEDS = range(300)
NAMES = [
    *("=1+1", "+44", "-5", "@home", "'=1", "''+", "'s-Hertogenbosch", '="A"', "007", "7", "1e3"),
    *("1,5", "NA", "null", "TRUE", "x", "M", "#N/A", "Plant", "origin", "Supply", "Demand", "mean"),
    *('say "hi"', 'a" ,b', "a,b;c|d", "c\td", "two\nlines", "e\r\nf", "a  b", "Köln", "東京", "🚚"),
    *("_x0041_", "<b>&amp;", "{=1}", "2025-01-02", "\x1b[0m", "sep=;", "http://a.example"),
]
JUNK = [
    *("", " ", "-", "x", "Total", "Supply", "Demand", "origin", "to", "cost", "sd", "#REF!", "<="),
    *("1,234", "1.234", "5%", "€3", "nan", "inf", "1e999", '"', "\x1b", 0, -1, 2.5, 1e300, 1e-300),
]


def random_problem(rng):
    m, n = rng.randint(1, 5), rng.randint(1, 5)
    pairs = rng.sample([(i, j) for i in range(m) for j in range(n)], rng.randint(1, m * n))
    step = rng.choice([1, 10, 1000])

    def quantities(count, low, high, blanks=0.0):
        values = np.array([rng.randint(low * step, high * step) / step for _ in range(count)])
        return np.where([rng.random() < blanks for _ in range(count)], np.nan, values)

    def costs():
        kinds = [0, 1e32, 1.234e-9, rng.randint(1, 9999) / 1000, rng.random() * 100]
        return [rng.choice(kinds) for _ in pairs]

    return Problem(
        origins=rng.sample(NAMES, m),
        destinations=rng.sample(NAMES, n),
        supply=quantities(m, 0, 50),
        demand=quantities(n, 10, 50),
        route_origin=[i for i, _ in pairs],
        route_destination=[j for _, j in pairs],
        mean=costs(),
        sd=costs(),
        preference=[rng.randint(1, 7) / 7 for _ in pairs],
        capacity=quantities(len(pairs), 9, 30, rng.choice([0.5, 1])),
        minimum=quantities(len(pairs), 0, 3, rng.choice([0.5, 1])),
        max_supply=quantities(m, 50, 60, rng.choice([0.5, 1])),
        min_demand=quantities(n, 0, 10, rng.choice([0.5, 1])),
        origin_coordinates=rng.choice([None, quantities(2 * m, -90, 90).reshape(m, 2)]),
    )


@pytest.mark.filterwarnings("ignore:Kept ")
@pytest.mark.parametrize(("name", "runs"), [("folder", 200), ("a.json", 200), ("a.xlsx", 100)])
def test_written_problems_read_back_unchanged(tmp_path, name, runs):
    for seed in range(runs):
        problem = random_problem(random.Random(seed))
        if name == "a.json":
            padded = [f" {site} " for site in problem.origins]
            problem = problem.replacing(unit=(None, 0.25, 3)[seed % 3], origins=padded)
        surehaul.write(problem, tmp_path / name)
        again = read(tmp_path / name)
        assert contents(again) == contents(problem), seed
        assert list(contents(again)["routes"]) == list(contents(problem)["routes"])
        assert (again.origins, again.destinations) == (problem.origins, problem.destinations)


def outcome(path, **options):
    """Any other exception fails the test."""
    try:
        return type(read(path, **options))
    except InputError as error:
        message = str(error).replace("\n", "")
    assert message == printable(message)
    return InputError


def spoiled(rows, rng):
    rows = [list(row) for row in rows]
    for _ in range(rng.randint(1, 4)):
        row = rng.choice(rows)
        at, action = rng.randrange(len(row) + 1), rng.random()
        if action < 0.6:
            row[at : at + rng.randint(0, 3) // 2 + (action < 0.5)] = [rng.choice(JUNK)]
        elif action < 0.7:
            rows = [line[:at] + line[at + 1 :] for line in rows]
        elif action < 0.85:
            rows.insert(rng.randrange(len(rows)), rng.choice([[], list(row)]))
        elif len(rows) > 1:
            rows.remove(row)
    return rows


@pytest.mark.filterwarnings("error")
def test_spoiled_cells_give_a_problem_or_an_input_error(tmp_path):
    seen = set()
    stacked = [row for rows in TABLES.values() for row in [[], *rows]]
    for seed in SEEDS:
        rng = random.Random(seed)
        options = rng.choice([{}, {}, {"cv": 0.2}, {"preference_scale": 5}, {"decimal": ","}])
        name = rng.choice(list(TABLES))
        folder = save_folder(tmp_path / "a", **{name: spoiled(TABLES[name], rng)})
        seen.add(outcome(folder, **options))
        rows = rng.choice([stacked, SOLVER, random_tableau(rng)[1]])
        (tmp_path / "b.csv").write_bytes(csv_of(spoiled(rows, rng), rng.choice(",;")).encode())
        seen.add(outcome(tmp_path / "b.csv", **options))
        matrices = {"costs": rng.choice([TABLEAU, spoiled(TABLEAU, rng)]), "sd": spoiled(SDS, rng)}
        seen.add(outcome(save_folder(tmp_path / "c", **dict.fromkeys(TABLES), **matrices)))
    assert seen == {Problem, InputError}


@pytest.mark.filterwarnings("error")
def test_spoiled_json_gives_a_problem_or_an_input_error(tmp_path):
    surehaul.write(NETWORK, path := tmp_path / "a.json")
    matrices = {"supply": [5, 6], "demand": [3], "mean": [[1], [2]], "sd": [[1], [2]], "unit": 1}
    texts = [path.read_text(), json.dumps(matrices | {"origins": ["A", "B"]})]
    junk = [*JUNK, None, True, [], {}, [[]], [{}], {"a": 1}, 10**400, float("nan")]
    seen = set()
    for seed in SEEDS:
        rng = random.Random(seed)
        document = inner = json.loads(rng.choice(texts))
        while True:
            key = rng.choice(list(inner) if isinstance(inner, dict) else range(len(inner)))
            if not isinstance(inner[key], list | dict) or rng.random() < 0.3:
                break
            inner = inner[key]
        inner[key] = rng.choice(junk)
        path.write_text(json.dumps(document))
        seen.add(outcome(path))
    assert seen == {Problem, InputError}


@pytest.mark.parametrize("kind", ["csv", "json", "xlsx", "xls", "ods"])
def test_damaged_bytes_give_a_problem_or_an_input_error(tmp_path, kind):
    path = tmp_path / f"a.{kind}"
    if kind == "json":
        surehaul.write(NETWORK, path)
    else:
        save(path, only=TABLEAU)
    sound = path.read_bytes()
    seen = {outcome(path)}
    for seed in SEEDS:
        rng = random.Random(seed)
        data = bytearray(sound[: rng.choice([None, None, rng.randrange(1, len(sound))])])
        for _ in range(rng.randint(1, 4)):
            data[rng.randrange(len(data))] = rng.randrange(256)
        path.write_bytes(data)
        seen.add(outcome(path))
    assert seen == {Problem, InputError}
