from pathlib import Path

import pandas as pd
import pytest

from surehaul import read
from surehaul.reading.formats import limits
from tests.reading.inputs import ROUTES, TABLES, is_network, refusal, save, save_folder


def test_a_file_over_the_limit_is_not_read(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.MOST_FILE_BYTES + 1)
    assert "500,000,001 bytes is over the limit of 500,000,000" in refusal(tmp_path / "huge.csv")


def test_one_wide_row_does_not_multiply_the_rest(tmp_path):
    save_folder(tmp_path, routes="a,b\n" * 10_000 + "x," * 10_000)
    assert "10,001 rows by 10,001 columns is over the limit" in refusal(tmp_path)


@pytest.mark.parametrize("text", ["[" * 100_000, '{"a":' * 33 + "1" + "}" * 33])
def test_deep_json(tmp_path, text):
    (tmp_path / "a.json").write_text(text)
    assert "levels of nesting is over the limit of 32" in refusal(tmp_path / "a.json")


def test_the_route_limit_is_exact(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MOST_ROUTES", 5)
    assert is_network(read(save_folder(tmp_path)))
    monkeypatch.setattr(limits, "MOST_ROUTES", 4)
    assert "routes.csv: 5 routes is over the limit of 4" in refusal(tmp_path)


def test_expanded_size(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MOST_EXPANDED_BYTES", 100)
    pd.DataFrame(ROUTES[1:], columns=ROUTES[0]).to_parquet(tmp_path / "a.parquet")
    for path in (save(tmp_path / "a.xlsx", **TABLES), tmp_path / "a.parquet"):
        assert "once expanded, is over the limit of 100" in refusal(path)


def test_the_manual_states_each_limit():
    manual = (Path(__file__).parents[3] / "docs" / "formats.md").read_text(encoding="utf-8")
    stated = [f"| {value:,}" for name, value in vars(limits).items() if name.startswith("MOST_")]
    assert len(stated) == 7
    assert [figure for figure in stated if figure not in manual] == []
