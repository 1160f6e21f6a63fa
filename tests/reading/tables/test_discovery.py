import pytest

from surehaul import read
from tests.reading.inputs import (
    DEMAND,
    ROUTES,
    SUPPLY,
    beside,
    changed,
    is_network,
    notes,
    refusal,
    save,
)

SITES = [["Site", "Quantity"], *SUPPLY[1:]]
CUSTOMERS = [["Site", "Quantity"], *DEMAND[1:]]
SOLVED = [["From", "To", "Quantity"], ["Gießen", "007", 350]]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize(
    "rows",
    [
        [*ROUTES, [], *SUPPLY, [], *DEMAND],
        [*DEMAND, *SUPPLY, *ROUTES],
        [["Invented"], [], ["Supply"], *SITES, [], ["Demand"], *CUSTOMERS, ["Lanes"], *ROUTES],
        beside(ROUTES, SUPPLY, DEMAND),
        beside(SUPPLY, [[], *ROUTES], [["Capacity"], [], *DEMAND]),
        beside(ROUTES, [*SUPPLY, [], *DEMAND]),
        beside([*SUPPLY, [], *DEMAND], [[], [], *ROUTES]),
        [*beside(SUPPLY, DEMAND), [], *ROUTES],
        [*ROUTES, [], *([*a, *b] for a, b in zip([*SUPPLY, ["", ""]], DEMAND, strict=True))],
        [*SUPPLY, [], *DEMAND, [], *ROUTES, [], ["Solution"], *SOLVED],
    ],
)
def test_blocks_on_one_sheet(tmp_path, rows, kind):
    assert is_network(read(save(tmp_path / f"plan.{kind}", Plan=rows)))


def test_another_table_on_the_sheet_is_noted(tmp_path):
    problem = read(save(tmp_path / "a.xlsx", Plan=[*SUPPLY, *DEMAND, *ROUTES, [], *SOLVED]))
    assert "Ignored sheet Plan, cells A15:C16." in notes(problem)


def test_a_fault_in_a_lower_block_has_its_own_cell(tmp_path):
    path = save(tmp_path / "a.xlsx", Plan=[*ROUTES, [], *changed(SUPPLY, 2, 1, -5), [], *DEMAND])
    assert refusal(path) == f"{path}, sheet Plan, row 10 (cell B10): supply -5 is negative"


def test_blocks_that_could_be_supply_or_demand(tmp_path):
    path = save(tmp_path / "a.xlsx", Plan=[*ROUTES, [], *SITES])
    assert "row 8: this table could be supply or demand" in refusal(path)


def test_sites_named_like_headings(tmp_path):
    rows = [["From", "To", "Cost"], ["Plant", "Store", 3], [], ["Source", "Store", 4]]
    rows += [["Plant", "Supply"], ["Plant", 5], ["Source", 6], ["Store", "Demand"], ["Store", 7]]
    problem = read(save(tmp_path / "a.csv", only=rows))
    assert (problem.origins, problem.destinations) == (("Plant", "Source"), ("Store",))
    assert problem.mean.tolist() == [3, 4]
