"""One small invented network, and ways to save it as users would."""

import numpy as np
import pytest

from surehaul import InputError, Problem, read

ROUTES = [
    ["origin", "destination", "mean", "sd", "preference"],
    ["Gießen", "New York", 1207.5, 1.25, 0.8],
    ["Gießen", "007", 11, 2, 0.4],
    ["Gießen", "NA", 4.25, 0, 0.6],
    ["Le Havre", "New York", 6, 0.5, 1],
    ["Le Havre", "NA", 8, 1.5, 0.2],
]
SUPPLY = [["origin", "supply"], ["Gießen", 4000], ["Le Havre", 5500]]
DEMAND = [["destination", "demand"], ["New York", 2500], ["007", 350], ["NA", 20]]
TABLES = {"routes": ROUTES, "supply": SUPPLY, "demand": DEMAND}
NETWORK = Problem.from_matrices(
    [4000, 5500],
    [2500, 350, 20],
    [[1207.5, 11, 4.25], [6, np.nan, 8]],
    [[1.25, 2, 0], [0.5, np.nan, 1.5]],
    [[0.8, 0.4, 0.6], [1, np.nan, 0.2]],
    origins=["Gießen", "Le Havre"],
    destinations=["New York", "007", "NA"],
)


def contents(problem):
    """All that a problem says, whatever the order of its sites and routes."""

    def sites(names, *columns, points):
        points = np.full((len(names), 2), np.nan) if points is None else points
        rows = np.column_stack([*columns, np.nan_to_num(points, nan=999)]).tolist()
        return dict(zip(names, rows, strict=True))

    p = problem
    ends = zip(p.route_origin.tolist(), p.route_destination.tolist(), strict=True)
    figures = np.column_stack([p.mean, p.sd, p.preference, p.capacity, p.minimum]).tolist()
    return {
        "unit": p.unit,
        "supply": sites(p.origins, p.supply, p.max_supply, points=p.origin_coordinates),
        "demand": sites(p.destinations, p.demand, p.min_demand, points=p.destination_coordinates),
        "routes": {
            (p.origins[i], p.destinations[j]): row
            for (i, j), row in zip(ends, figures, strict=True)
        },
    }


def is_network(problem):
    assert contents(problem) == contents(NETWORK)
    return True


def refusal(*arguments, **options):
    with pytest.raises(InputError) as caught:
        read(*arguments, **options)
    return str(caught.value)


def notes(problem):
    return "\n".join(problem.notes)


def csv_of(rows, delimiter=",", newline="\n", number=str):
    def field(cell):
        text = cell if isinstance(cell, str) else number(cell)
        return f'"{text}"' if delimiter in text else text

    return "".join(delimiter.join(map(field, row)) + newline for row in rows)


def save_folder(folder, encoding="utf-8", **changed):
    """The network as CSV files. A table in `changed` is rows, text, bytes, or None for no file."""
    folder.mkdir(exist_ok=True)
    for name, table in (TABLES | changed).items():
        table = csv_of(table) if isinstance(table, list) else table
        if table is not None:
            data = table if isinstance(table, bytes) else table.encode(encoding)
            (folder / f"{name}.csv").write_bytes(data)
    return folder


def save(path, **sheets):
    """A workbook of the kind that the extension names, or one sheet as CSV."""
    if path.suffix == ".csv":
        (rows,) = sheets.values()
        width = max(map(len, rows))
        path.write_bytes(csv_of([row + [""] * (width - len(row)) for row in rows]).encode())
    else:
        {".xlsx": _save_xlsx, ".xls": _save_xls, ".ods": _save_ods}[path.suffix](path, sheets)
    return path


def _save_xlsx(path, sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(path)


def _save_xls(path, sheets):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for down, row in enumerate(rows):
            for across, cell in enumerate(row):
                if cell == "#DIV/0!":
                    sheet.row(down).set_cell_error(across, cell)
                elif cell != "":
                    sheet.write(down, across, cell)
    book.save(path)


def _save_ods(path, sheets):
    from odf import opendocument, table, text

    def cell_of(value):
        if value == "":
            return table.TableCell()
        if isinstance(value, str):
            cell = table.TableCell(valuetype="string")
        else:
            cell = table.TableCell(valuetype="float", value=value)
        cell.addElement(text.P(text=str(value)))
        return cell

    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for row in rows:
            line = table.TableRow()
            for value in row or [""]:
                line.addElement(cell_of(value))
            sheet.addElement(line)
        book.spreadsheet.addElement(sheet)
    book.save(str(path))


def changed(rows, row, column, value):
    copy = [list(line) for line in rows]
    copy[row][column] = value
    return copy


def with_column(rows, *cells):
    return [[*row, cell] for row, cell in zip(rows, cells, strict=True)]


def beside(*blocks):
    """Blocks side by side, an empty column apart."""
    height = max(map(len, blocks))
    rows = [[] for _ in range(height)]
    for block in blocks:
        width = max(map(len, block)) + 1
        for row, cells in zip(rows, block + [[]] * (height - len(block)), strict=True):
            row += cells + [""] * (width - len(cells))
    return rows
