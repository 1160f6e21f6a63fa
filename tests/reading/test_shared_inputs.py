import json

import pytest

from tests.cli.running import invoke
from tests.conftest import SHARED

EXPECTED = SHARED / "data" / "inputs" / "expected.json"
ENTRIES = json.loads(EXPECTED.read_text()) if EXPECTED.exists() else {"absent": {}}
TRUE_CAUSES = {
    "distance-rate-a.xlsx": "--per-distance 0.35",
    "hub-solved-sheet-a.xlsx": "no supply",
}


def budget(*arguments):
    result = invoke("solve", *arguments, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)["plans"][0]["budget"]


@pytest.mark.parametrize("name", ENTRIES)
def test_each_input_behaves_as_expected(shared, name):
    entry, path = ENTRIES[name], shared / "data" / "inputs" / name
    if entry["must"] == "solve":
        assert budget(path) == pytest.approx(entry["budget"])
    else:
        result = invoke("solve", path)
        assert result.exit_code == (0 if entry["must"] == "caution" else 2)
        assert entry.get("says", TRUE_CAUSES.get(name)) in " ".join(result.stderr.split())
    if "options" in entry:
        assert budget(path, *entry["options"]) == pytest.approx(entry["budget"])
    if "total_by" in entry:
        budgets = [
            budget(path, "--only", f"{entry['total_by']}={each}") for each in ("Oats", "Rye")
        ]
        assert sum(budgets) == pytest.approx(entry["budget"])


def test_a_tableau_in_dollars_is_not_taken_for_shipments(shared):
    assert budget(shared / "data" / "faults" / "costs-taken-for-shipments.csv") == 2355


def test_a_hidden_sheet_is_named_with_its_visible_rival(shared):
    path = shared / "data" / "faults" / "hidden-sheet.xlsx"
    said = " ".join(invoke("solve", path).stderr.split())
    assert "sheet routes is hidden" in said
    assert "--routes 'Rates 2025!'" in said
    assert budget(path, "--routes", "Rates 2025!") < budget(path)
