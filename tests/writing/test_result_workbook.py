import io

import openpyxl
import pytest

import surehaul
from surehaul.writing import workbook_writer
from surehaul.writing.result_workbook import result_workbook
from tests.networks import AWKWARD_NAMES, LADDER, LADDER_BUDGETS, SHORT, named, problem, stopped


def workbook(result):
    return openpyxl.load_workbook(io.BytesIO(result_workbook(surehaul.Frontier.of(result))))


def records(sheet):
    """The rows under the heading that starts with "Plan"."""
    rows = list(sheet.values)
    top = [row[0] for row in rows].index("Plan")
    return [dict(zip(rows[top], row, strict=True)) for row in rows[top + 1 :]]


def words(sheet):
    return " ".join(str(cell) for row in sheet.values for cell in row if cell is not None)


def test_the_summary_holds_the_plans_and_the_settings():
    result = surehaul.frontier(problem(LADDER))
    book = workbook(result)
    plans = records(book["Summary"])
    assert [plan["Budget"] for plan in plans] == [plan.budget for plan in result]
    assert [plan["Step up costs"] for plan in plans] == [
        None,
        pytest.approx(2000 - LADDER_BUDGETS[0]),
        1000,
    ]
    assert "Confidence 0.95 Risk normal Correlation 0 Complete yes" in words(book["Summary"])
    shipments = [
        (row["Plan"], row["Origin"], row["Quantity"]) for row in records(book["Shipments"])
    ]
    assert shipments == [(1, "Cheap", 10), (2, "Middling", 10), (3, "Dear", 10)]


def test_the_chart_is_native_and_draws_the_plans_on_a_staircase():
    book = workbook(surehaul.frontier(problem(LADDER)))
    (chart,) = book["Summary"]._charts

    def cells(source):
        sheet, span = source.numRef.f.split("!")
        return [cell.value for (cell,) in book[sheet.strip("'")][span]]

    stairs, dots = chart.series
    assert cells(dots.xVal) == [0.25, 0.5, 1]
    assert cells(dots.yVal) == pytest.approx(LADDER_BUDGETS)
    assert cells(stairs.xVal) == [0.25, 0.25, 0.5, 0.5, 1]
    assert cells(stairs.yVal)[1:] == [2000, 2000, 3000, 3000]


def test_who_is_short_or_stretched_is_shown():
    book = workbook(surehaul.solve(problem(SHORT)))
    assert "Short: Turin by 3 and Lyon by 2. Stretched: Mill by 1." in words(book["Summary"])
    assert [list(row.values())[2:] for row in records(book["Sites"])] == [
        ["Mill", 10, 11, 1.1, 1, 0.5],
        ["Lyon", 10, 8, 0.8, 2, 0.5],
        ["Turin", 6, 3, 0.5, 3, 0.5],
    ]


@pytest.mark.parametrize(("plans", "told"), [(0, "no plan yet"), (2, "up to 2% lower")])
def test_an_incomplete_result_says_so(plans, told):
    summary = workbook(stopped(surehaul.frontier(problem(LADDER)), plans, gap=0.02))["Summary"]
    assert told in words(summary)
    assert "Complete no" in words(summary)
    assert len(records(summary)) == plans


def test_names_stay_text():
    names = [*AWKWARD_NAMES, "<r>x</r>", "mailto:x"]
    cells = workbook(surehaul.solve(named(names)))["Shipments"]["B"][1:]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in cells] == [
        (name, "s", None) for name in names
    ]


def test_a_full_sheet_goes_on_in_the_next_and_loses_nothing(monkeypatch):
    monkeypatch.setattr(workbook_writer, "MOST_ROWS", 4)
    book = workbook(surehaul.solve(named(list("abcdefg"))))
    sheets = [sheet for sheet in book if sheet.title.startswith("Shipments")]
    assert [[row["Origin"] for row in records(sheet)] for sheet in sheets] == [
        list("abc"),
        list("def"),
        ["g"],
    ]
    assert "tables go on in numbered sheets" in words(book["Summary"])


def test_a_name_too_long_for_a_cell_is_refused_not_cut():
    assert (
        records(workbook(surehaul.solve(named(["a" * 32_767])))["Sites"])[0]["Site"] == "a" * 32_767
    )
    with pytest.raises(surehaul.InputError, match="32,767 characters"):
        workbook(surehaul.solve(named(["a" * 32_768])))


def test_one_plan_charts_its_dearest_shipments():
    book = workbook(surehaul.solve(named(list("abcdefghijklmn"))))
    assert list(book["Chart data"].values)[::11] == [("c → c", 3), ("n → n", 14)]
    assert book["Summary"]._charts[0].series[0].val.numRef.f == "'Chart data'!$B$1:$B$12"
