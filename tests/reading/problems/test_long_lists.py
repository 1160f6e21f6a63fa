import random

import pytest

from surehaul import InputError, read
from surehaul.reading.problems import long_lists, reading
from tests.reading.inputs import ROUTES, changed, contents, csv_of, save_folder, with_column
from tests.reading.problems.test_reading_properties import JUNK, spoiled


@pytest.fixture
def same_either_way(tmp_path, monkeypatch):
    """Reads with and without the shortcut, checks that nothing differs, and says if it applied."""
    taken = []

    def watched(*arguments, **keywords):
        block = long_lists.long_list(*arguments, **keywords)
        taken.append(block is not None)
        return block

    def outcome(shortest, options):
        monkeypatch.setattr(long_lists, "SHORTEST", shortest)
        try:
            problem = read(tmp_path, **options)
        except InputError as error:
            return str(error)
        return contents(problem), problem.notes

    def compare(rows, delimiter, ending="\n", **options):
        taken.clear()
        supply = [["origin", "supply"], ["Gießen", "4,000"], ["Le Havre", 5500]]
        routes = csv_of(rows, delimiter, ending)
        save_folder(tmp_path, routes=routes, supply=csv_of(supply, delimiter))
        assert outcome(0, options) == outcome(10**9, options), (routes, options)
        return any(taken)

    monkeypatch.setattr(reading, "long_list", watched)
    monkeypatch.setattr(long_lists, "_SAMPLED_ROWS", 3)
    return compare


def with_commas(rows):
    return [[str(cell).replace(".", ",") for cell in row] for row in rows]


def test_the_shortcut_changes_no_result_and_no_message(same_either_way):
    taken = 0
    for seed in range(300):
        rng = random.Random(seed)
        rows = rng.choice(
            [ROUTES, with_column(ROUTES, "capacity", 9, 8, rng.choice([7, ""]), 6, 5)]
        )
        cell = rng.choice([*JUNK, '"NA"', ' "NA"', '"N"A', " 7 ", "1_0", '"7"', "7\r"])
        rows = changed(rows, rng.randrange(1, 6), rng.randrange(5), cell)
        rows = rng.choice([rows, rows, spoiled(ROUTES, rng)])
        taken += same_either_way(rows, rng.choice(",;\t"), rng.choice(["\n", "\r\n"]))
    assert taken > 50


@pytest.mark.parametrize(
    "rows",
    [
        with_commas(ROUTES),
        [["March 2025"], [], *ROUTES],
        [*ROUTES[:3], [], [""] * 5, *ROUTES[3:]],
        [*ROUTES, ["Total", "", 99]],
    ],
)
def test_the_shortcut_takes_commas_titles_blank_rows_and_totals(same_either_way, rows):
    assert same_either_way(rows, ";")


def test_nor_do_those_change_a_result_or_a_message(same_either_way):
    taken = 0
    for seed in range(400):
        rng = random.Random(seed)
        rows = changed(ROUTES, rng.randrange(1, 6), rng.randrange(5), rng.choice(JUNK))
        rows = list(rng.choice([rows, ROUTES, with_commas(rows), with_commas(ROUTES)]))
        rows += rng.choice([[], [], [["Total", "", 99]], [[], ["origin", "supply"], ["Oslo", 1]]])
        for _ in range(rng.randrange(3)):
            rows.insert(rng.randrange(len(rows)), rng.choice([[], [""] * 5]))
        if rng.random() < 0.5:
            rows.insert(0, [rng.choice([*JUNK, "Rates", "Preference", "March", "sep=;"])])
        decimal = rng.choice([None, None, ".", ","])
        taken += same_either_way(
            rows, rng.choice(",;\t"), rng.choice(["\n", "\r\n"]), decimal=decimal
        )
    assert taken > 100
