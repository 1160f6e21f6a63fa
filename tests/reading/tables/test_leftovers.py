import random

import pytest

from surehaul import read
from tests.reading.inputs import beside, notes, refusal, save, save_folder

TABLEAU = [
    ["", "York", "Bath", "Supply"], ["Leeds", 4, 6, 30], ["Derby", 5, 3, 30], ["Demand", 20, 25],
]  # fmt: skip
ROUTES = [
    ["origin", "destination", "mean"],
    ["Leeds", "York", 4], ["Leeds", "Bath", 6], ["Derby", "York", 5], ["Derby", "Bath", 3],
]  # fmt: skip
SUPPLY = [["origin", "supply"], ["Leeds", 30], ["Derby", 30]]
DEMAND = [["destination", "demand"], ["York", 20], ["Bath", 25]]
STACK = [*ROUTES, [], *SUPPLY, [], *DEMAND]
LIMITS = [["origin", "destination", "capacity"], ["derby", "Bath", 10], ["Leeds", "York", 5]]
INF = float("inf")


def random_sds(rng):
    """The sds 1, 2, 3 and 4 of the routes, as a matrix or list in any order."""
    sds = dict(zip([tuple(row[:2]) for row in ROUTES[1:]], [1, 2, 3, 4], strict=True))
    if rng.random() < 0.25:
        return [["From", "To", "sd"], *([*ends, sds[ends]] for ends in rng.sample(list(sds), 4))]
    origins, destinations = rng.sample(["Leeds", "Derby"], 2), rng.sample(["York", "Bath"], 2)
    rows = [["", *destinations], *([o, *(sds[o, d] for d in destinations)] for o in origins)]
    if rng.random() < 0.5:
        rows = [list(line) for line in zip(*rows, strict=True)]
    title = rng.choice(["sd", "Standard deviation", "Std of cost in May"])
    return rng.choice([[[title], *rows], [[title], [], *rows], [[title, *rows[0][1:]], *rows[1:]]])


def test_sds_are_read_wherever_they_stand(tmp_path):
    for seed in range(200):
        rng = random.Random(seed)
        sds, gap = random_sds(rng), [[]] * rng.randint(1, 2)
        rows = rng.choice(
            [
                [*TABLEAU, *gap, *sds],
                [*sds, *gap, *TABLEAU],
                beside(TABLEAU, sds),
                [*STACK, *gap, *sds],
                [*ROUTES, *gap, *sds, [], *SUPPLY, [], *DEMAND],
                [*sds, *gap, *STACK],
            ]
        )
        path = save(tmp_path / "a.csv", only=rows)
        problem = read(path)
        assert problem.mean.tolist() == [4, 6, 5, 3], path.read_text()
        assert problem.sd.tolist() == [1, 2, 3, 4], path.read_text()
        assert "Ignored" not in notes(problem), path.read_text()


@pytest.mark.parametrize("rows", [TABLEAU, STACK])
def test_a_second_list_limits_the_routes_that_it_names(tmp_path, rows):
    problem = read(save(tmp_path / "a.csv", only=[*rows, [], *LIMITS]))
    assert problem.capacity.tolist() == [5, INF, INF, 10]
    assert f"capacity from row {len(rows) + 2}" in notes(problem)
    assert read(tmp_path / "a.csv", columns={"capacity": "-"}).capacity.tolist() == [INF] * 4


def test_a_second_list_as_a_file(tmp_path):
    save_folder(tmp_path, routes=ROUTES, supply=SUPPLY, demand=DEMAND, capacity=LIMITS)
    assert read(tmp_path).capacity.tolist() == [5, INF, INF, 10]


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ([*LIMITS, ["Leeds", "Ely", 1]], '(cell A9): there is no route from "Leeds" to "Ely"'),
        ([*LIMITS, LIMITS[2]], "(cell A9): duplicate route"),
        ([*LIMITS, [], *LIMITS[:1], LIMITS[1]], "duplicate route"),
        ([["from", "to", "sd"], *LIMITS[1:]], 'no row from "Leeds" to "Bath": sd is missing'),
        ([["sd"], [1, 2], [3, 4]], 'cells A6:B8: these figures are headed "sd"'),
        ([["sd", 1, 2]], 'cells A6:C6: these figures are headed "sd"'),
        ([["lane", "capacity"], ["Leeds-York", 5]], "--column capacity=-"),
        ([["Weekly capacity"], TABLEAU[0][:3], ["Leeds", 1, 2], ["Derby", 3, 4]], "capacity=-"),
    ],
)
def test_a_block_that_cannot_be_placed_is_refused(tmp_path, rows, fault):
    assert fault in refusal(save(tmp_path / "a.csv", only=[*TABLEAU, [], *rows]))


@pytest.mark.parametrize(
    ("rows", "note"),
    [
        ([*TABLEAU, [], ["Truck capacity", 24]], "Ignored cells A6:B6."),
        (beside(TABLEAU, [[7], [8]]), "Ignored cells F1:F2."),
        (beside(STACK, [[], [1, 2], [3, 4]]), "Ignored cells E2:F3."),
    ],
)
def test_other_numbers_are_noted(tmp_path, rows, note):
    problem = read(save(tmp_path / "a.csv", only=rows))
    assert problem.mean.tolist() == [4, 6, 5, 3]
    assert note in notes(problem)
