import pytest

from surehaul import InputError
from surehaul.model.problem import problem_from
from surehaul.reading.problems.inspection import inspect_input
from tests.reading.drafting.sheets import DIRECT, MILLS, SHOPS, listed, matrix, stack, tableau
from tests.reading.inputs import changed, save, save_folder


def test_marks_say_which_cells_were_read_as_what(tmp_path):
    seen = inspect_input(
        save(tmp_path / "a.xlsx", Notes=[["Invented"]], Plan=stack(tableau(), matrix(DIRECT, "sd")))
    )
    assert [(sheet.source, sheet.height) for sheet in seen.sheets] == [("Notes!", 1), ("Plan!", 10)]
    assert seen.sheets[1].rows(1, 2, 0, 2) == [["Arden", "5"]]
    assert set(seen.marks) >= {
        (1, "routes", "mean", 1, 1, 3, 4),
        (1, "routes", "sd", 7, 1, 9, 4),
        (1, "supply", "supply", 1, 5, 3, 5),
        (1, "demand", "destination", 0, 1, 0, 4),
    }


def test_bad_cells_are_found_where_they_stand(tmp_path):
    routes = changed(changed(listed("from,to,cost", DIRECT), 2, 2, "ask"), 5, 2, -1)
    seen = inspect_input(
        save_folder(
            tmp_path,
            routes=routes,
            supply=listed("site,supply", MILLS),
            demand=listed("site,demand", SHOPS),
        )
    )
    with pytest.raises(InputError) as caught:
        problem_from(seen.reading)
    cells = [
        (seen.sheets[cell.sheet].source, cell.row, cell.column)
        for cell in seen.bad_cells(caught.value)
    ]
    assert cells == [("routes.csv!", 2, 2), ("routes.csv!", 5, 2)]


def test_a_failed_reading_shows_how_far_it_got_and_its_choices(tmp_path):
    seen = inspect_input(save(tmp_path / "a.csv", only=matrix(DIRECT)))
    assert (seen.reading, seen.marks[0]) == (None, (0, "routes", "mean", 1, 1, 3, 4))
    path = save(tmp_path / "a.xlsx", May=tableau(), June=tableau())
    assert inspect_input(path).choices == [{"routes": ["May!A1:F5"]}, {"routes": ["June!A1:F5"]}]


@pytest.mark.parametrize(
    "source",
    [
        "other.csv",
        "other.csv!A1:F5",
        "../other.csv!",
        "./other.csv",
        "[other.csv]a!A1:F5",
        "ABSOLUTE",
    ],
)
def test_a_confined_reading_opens_nothing_outside_its_input(tmp_path, monkeypatch, source):
    monkeypatch.chdir(tmp_path)
    source = source.replace("ABSOLUTE", str(save(tmp_path / "other.csv", only=tableau())))
    (tmp_path / "in").mkdir()
    own = save(tmp_path / "in" / "own.csv", only=tableau())
    for path in (own, own.parent):
        assert inspect_input(path, confined=True, routes=source).reading is None
        assert inspect_input(path, confined=True, routes="own.csv!A1:F5").reading.files == (own,)
