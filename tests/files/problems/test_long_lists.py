import random

from surehaul import InputError, read
from surehaul.files.problems import long_lists, reading
from tests.files.inputs import ROUTES, changed, contents, csv_of, save_folder, with_column
from tests.files.problems.test_reading_properties import JUNK, spoiled


def test_the_shortcut_changes_no_result_and_no_message(tmp_path, monkeypatch):
    taken = []

    def watched(*arguments, **keywords):
        block = long_lists.long_list(*arguments, **keywords)
        taken.append(block is not None)
        return block

    def outcome(shortest):
        monkeypatch.setattr(long_lists, "SHORTEST", shortest)
        try:
            problem = read(tmp_path)
        except InputError as error:
            return str(error)
        return contents(problem), problem.notes

    monkeypatch.setattr(reading, "long_list", watched)
    monkeypatch.setattr(long_lists, "_SAMPLED_ROWS", 3)
    for seed in range(300):
        rng = random.Random(seed)
        rows = rng.choice(
            [ROUTES, with_column(ROUTES, "capacity", 9, 8, rng.choice([7, ""]), 6, 5)]
        )
        cell = rng.choice([*JUNK, '"NA"', ' "NA"', '"N"A', " 7 ", "1_0", '"7"', "7\r"])
        rows = changed(rows, rng.randrange(1, 6), rng.randrange(5), cell)
        rows = rng.choice([rows, rows, spoiled(ROUTES, rng)])
        delimiter = rng.choice(",;\t")
        supply = [["origin", "supply"], ["Gießen", "4,000"], ["Le Havre", 5500]]
        routes = csv_of(rows, delimiter, rng.choice(["\n", "\r\n"]))
        save_folder(tmp_path, routes=routes, supply=csv_of(supply, delimiter))
        assert outcome(0) == outcome(10**9), routes
    assert sum(taken) > 50
