"""Workbooks that LibreOffice has calculated and saved again, in each format."""

from pathlib import Path

import pytest

from surehaul import read, solve
from tests.reading.inputs import contents, notes, refusal
from tests.reading.libreoffice import saved_again
from tests.reading.solver_models.books import lanes
from tests.reading.solver_models.random_models import random_model
from tests.reading.solver_models.test_textbooks import MODELS, RELAY, RELAY_COST

KINDS = ["xlsx", "ods", "xls"]


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    for model in MODELS:
        book = model()[0]
        # Any plan will do, since LibreOffice prices it and the reading must agree.
        changing = book.sheet.defined_names["solver_adj"].attr_text.split(",")[0].partition("!")[2]
        for step, row in enumerate(book.sheet[changing or "B7:E9"]):
            row[-1].value = 1 + step % 2
        book.save(folder / f"{model.__name__}.xlsx")
    for seed in range(3):
        random_model(seed, folder / f"{seed}.xlsx")
    return sorted(folder.iterdir())


@pytest.mark.parametrize("kind", KINDS)
def test_they_read_the_same(originals, tmp_path, kind):
    for path, again in zip(originals, saved_again(originals, kind, tmp_path), strict=True):
        if (path.stem, kind) == ("excel_table", "xls"):  # which has no way to refer to a table
            assert 'its formula "=#N/A" holds an error' in refusal(again)
            continue
        before, after = read(path), read(again)
        assert contents(after) == contents(before), path.stem
        assert solve(after).budget == solve(before).budget, path.stem
        assert path.stem.isdigit() or "as the sheet says" in notes(after), path.stem


@pytest.mark.parametrize("kind", KINDS)
def test_stored_copies(kind):
    """Of `net_flows`, with its best plan, as LibreOffice 7.4 saved it."""
    problem = read(Path(__file__).with_name("saved") / f"net_flows.{kind}")
    assert lanes(problem) == RELAY
    assert f"costs {RELAY_COST}.00, as the sheet says" in notes(problem)
    assert solve(problem).budget == RELAY_COST
