import pytest

from surehaul import Problem, read, write


@pytest.mark.parametrize("name", ["<r>Smith & Sons</r>", "<r><t>Leeds</t></r>"])
def test_a_name_that_looks_like_rich_text_survives_a_workbook(tmp_path, name):
    """XlsxWriter before 3.3.5 wrote it as XML."""
    write(Problem.from_matrices([1], [1], [[1]], origins=[name]), tmp_path / "a.xlsx")
    assert read(tmp_path / "a.xlsx").origins == (name,)
