import datetime
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

from surehaul import read
from tests.reading.inputs import (
    DEMAND,
    ROUTES,
    SUPPLY,
    TABLES,
    changed,
    is_network,
    notes,
    refusal,
    save,
    with_column,
)

KINDS = ["xlsx", "xls", "ods"]


def rewrite(path, member, old, new):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert old in members[member]
    members[member] = members[member].replace(old, new, 1)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)


@pytest.mark.parametrize("kind", KINDS)
def test_three_sheets_and_a_sheet_of_notes(tmp_path, kind):
    offset = [[], ["", "Invented rates"], *(["", *row] for row in ROUTES)]
    path = save(tmp_path / f"a.{kind}", Notes=[["Ask Kim"]], **(TABLES | {"routes": offset}))
    problem = read(path)
    assert is_network(problem)
    assert "Ignored sheet Notes." in notes(problem)
    assert is_network(read(path.rename(tmp_path / "misnamed.csv")))


@pytest.mark.parametrize("kind", KINDS)
def test_an_error_cell_is_not_a_blank(tmp_path, kind):
    routes = with_column(ROUTES, "capacity", 9000, "", "", "", "#DIV/0!")
    path = save(tmp_path / f"a.{kind}", supply=SUPPLY, routes=routes, demand=DEMAND)
    fault = 'sheet routes, row 6 (cell F6): capacity "#DIV/0!" is not a number'
    assert refusal(path) == f"{path}, {fault}"


def test_an_error_as_libreoffice_saves_it(tmp_path):
    routes = with_column(ROUTES, "capacity", "#N/A", "", "", "", "")
    path = save(tmp_path / "a.ods", **(TABLES | {"routes": routes}))
    plain = b'office:value-type="string"><text:p>#N/A'
    marks = b'xmlns:calcext="urn:calcext" calcext:value-type="error" office:string-value="" '
    rewrite(path, "content.xml", plain, marks + plain)
    assert 'row 2 (cell F2): capacity "#ERROR" is not a number' in refusal(path)


def test_a_formula_gives_its_saved_result_or_an_error(tmp_path):
    def with_formula(**result):
        with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
            for name, rows in TABLES.items():
                sheet = book.add_worksheet(name)
                for index, row in enumerate(rows):
                    sheet.write_row(index, 0, row)
            book.get_worksheet_by_name("routes").write_formula("C3", "=5+6", **result)
        return tmp_path / "a.xlsx"

    fault = 'row 3 (cell C3): mean "=formula with no saved result" is not a number'
    assert is_network(read(with_formula(value=11)))
    assert fault in refusal(with_formula())
    unsaved = TABLES | {"routes": changed(ROUTES, 2, 2, "=5+6")}
    assert fault in refusal(save(tmp_path / "b.xlsx", **unsaved))


@pytest.mark.parametrize(("value", "shown"), [(True, "TRUE"), (datetime.date(2025, 5, 7), "2025")])
def test_dates_and_truth_values_are_not_numbers(tmp_path, value, shown):
    path = save(tmp_path / "a.xlsx", **(TABLES | {"routes": changed(ROUTES, 5, 4, value)}))
    assert f'(cell E6): preference "{shown}' in refusal(path)


def test_numbers_as_text_and_names_as_numbers(tmp_path):
    routes = [["From", "To", "Cost"], [10, "20", "7,5"], ["10", 21, 8]]
    supply, demand = [SUPPLY[0], ["10", " 5 "]], [DEMAND[0], [20, 1], [21.0, 2]]
    problem = read(save(tmp_path / "a.xlsx", a=routes, b=supply, c=demand))
    assert (problem.origins, problem.destinations) == (("10",), ("20", "21"))
    assert problem.mean.tolist() == [7.5, 8]


def test_a_merged_cell_covers_its_rows(tmp_path):
    book = openpyxl.load_workbook(path := save(tmp_path / "a.xlsx", **TABLES))
    book["routes"].merge_cells("A2:A4")
    book.save(path)
    assert is_network(read(path))


def test_a_stray_far_cell_is_refused_before_memory_is_spent(tmp_path):
    book = openpyxl.load_workbook(path := save(tmp_path / "a.xlsx", **TABLES))
    book["routes"]["XFD1048576"].number_format = "0.00"
    book.save(path)
    assert is_network(read(path))
    book["routes"]["XFD1048576"] = 1
    book.save(path)
    assert "sheet routes: 1,048,576 rows by 16,384 columns is over the limit" in refusal(path)


def test_repeated_ods_rows_count_only_if_they_hold_something(tmp_path):
    rows = b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell %s'
    rows += b' table:number-columns-repeated="1024"/></table:table-row></table:table>'
    path = save(tmp_path / "a.ods", **TABLES)
    rewrite(path, "content.xml", b"</table:table>", rows % b"")
    assert is_network(read(path))
    rewrite(path, "content.xml", rows % b"", rows % b'office:value-type="float" office:value="1"')
    assert "over the limit of 50,000,000 cells" in refusal(path)


@pytest.mark.parametrize("labels", [("Supply", "Demand"), ("Demand", "Supply")])
def test_a_merged_rate_covers_its_routes(tmp_path, labels):
    rows = [["", "X", "Y", labels[0]], ["A", 4, "", 30], ["B", 5, 3, 30], [labels[1], 20, 25]]
    book = openpyxl.load_workbook(path := save(tmp_path / "a.xlsx", Plan=rows))
    book["Plan"].merge_cells("B2:C2")
    book.save(path)
    ods = save(tmp_path / "a.ods", Plan=rows)
    rewrite(
        ods,
        "content.xml",
        b'office:value="4"',
        b'office:value="4" table:number-columns-spanned="2"',
    )
    means = [4, 4, 5, 3] if labels[0] == "Supply" else [4, 5, 4, 3]
    assert read(path).mean.tolist() == read(ods).mean.tolist() == means


def with_percentage(path, heading, code="0.0%"):
    """A workbook whose one route has 0.1 under `heading`, in this number format."""
    sheets = {
        "routes": [["origin", "destination", "mean", heading], ["A", "X", 400, 0.1]],
        "supply": [SUPPLY[0], ["A", 3]],
        "demand": [DEMAND[0], ["X", 2]],
    }
    save(path, **sheets)
    if path.suffix == ".ods":
        rewrite(
            path, "content.xml", b'"float" office:value="0.1"', b'"percentage" office:value="0.1"'
        )
    elif path.suffix == ".xlsx":
        book = openpyxl.load_workbook(path)
        book["routes"]["D2"].number_format = code
        book.save(path)
    else:
        book = xlwt.Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for down, row in enumerate(rows):
                for across, cell in enumerate(row):
                    style = xlwt.easyxf(num_format_str=code if cell == 0.1 else "General")
                    sheet.write(down, across, cell, style)
        book.save(path)
    return path


@pytest.mark.parametrize("code", ["0%", "0.0%"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_cell_shown_as_a_percentage_is_one(tmp_path, kind, code):
    path = tmp_path / f"a.{kind}"
    assert '(cell D2): sd "10%" cannot be a percentage' in refusal(
        with_percentage(path, "sd", code)
    )
    assert read(with_percentage(path, "cv", code)).sd.tolist() == [40]
    assert read(with_percentage(path, "rating", code), preference_scale=5).preference[0] == 0.1


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_a_percent_sign_in_quotes_scales_nothing(tmp_path, kind):
    assert read(with_percentage(tmp_path / f"a.{kind}", "sd", '0.0"%"')).sd.tolist() == [0.1]
