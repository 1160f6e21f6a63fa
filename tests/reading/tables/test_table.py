import datetime

import pandas as pd
import pytest

from surehaul import InputError
from surehaul.reading.formats.cells import address
from surehaul.reading.tables.table import read_table
from tests.reading.inputs import save

ALIASES = {"origin": ("from",), "quantity": (), "date": ()}
DAY = datetime.date(2025, 5, 7)
ROWS = [
    ["Deliveries"],
    [],
    ["From", "Kg", "Date", "Ref"],
    ["007", 5, DAY, 1],
    [],
    ["NA", "?", "", 2],
]


def test_a_table_under_a_title(tmp_path):
    path = save(tmp_path / "a.xlsx", Notes=[["Invented"]], May=ROWS)
    table = read_table(path, ALIASES, columns={"quantity": "kg"})
    assert (len(table), table.text("origin"), table.values("date")) == (2, ["007", "NA"], [DAY, ""])
    numbers = table.numbers("quantity")
    assert (numbers.values[0], numbers.bad.tolist()) == (5, [False, True])
    assert table.place(1, "quantity") == f"{path}, sheet May, row 6 (cell B6)"
    assert (table.ignored, table.files) == (["Ref"], [path])


def test_a_missing_column_names_the_option():
    frame = pd.DataFrame({"From": ["A"], "Kg": [1]})
    with pytest.raises(InputError, match=r'no quantity column .*"From" and "Kg".* --quantity COL'):
        read_table(frame, ALIASES, optional=["date"], option=lambda name: f"--{name} COL")
    assert "date" not in read_table(frame, ALIASES, optional=["date"], columns={"quantity": "Kg"})
    with pytest.raises(InputError, match='no date column "Day"'):
        read_table(frame, ALIASES, optional=["date"], columns={"quantity": "Kg", "date": "Day"})


def test_two_sheets_that_fit_need_a_choice(tmp_path):
    path = save(tmp_path / "a.xlsx", May=ROWS, June=ROWS[:4])
    with pytest.raises(InputError, match=r"sheet May.*sheet June.*--sheet"):
        read_table(path, ALIASES, columns={"quantity": "Kg"})
    assert len(read_table(path, ALIASES, columns={"quantity": "Kg"}, sheet="June")) == 1


def test_a_real_history(shared):
    path = shared / "data" / "scms-history.csv"
    table = read_table(path, {"cost": ()}, columns={"cost": "Freight Cost (USD)"})
    expected = pd.to_numeric(pd.read_csv(path)["Freight Cost (USD)"], errors="coerce")
    numbers = table.numbers("cost")
    assert numbers.bad.tolist() == expected.isna().tolist()
    assert numbers.values[~numbers.bad] == pytest.approx(expected.dropna().to_numpy(), rel=1e-15)


def test_addresses():
    columns = (0, 25, 26, 701, 702, 16383)
    assert [address(0, column) for column in columns] == ["A1", "Z1", "AA1", "ZZ1", "AAA1", "XFD1"]
