"""Writes workbooks that hold a Solver model, as Excel stores one."""

import re
import zipfile

import openpyxl
from openpyxl.utils import absolute_coordinate, quote_sheetname
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula

from tests.reading.formats.test_workbooks import rewrite

RELATIONS = {"<=": 1, "=": 2, ">=": 3, "int": 4, "bin": 5}


class Book:
    """`Book(A1=rows, F9=rows)` puts each block of rows at its cell. Formulas have no result."""

    def __init__(self, sheet="Plan", **blocks):
        self.book = openpyxl.Workbook()
        self.sheet = self.book.active
        self.sheet.title = sheet
        self.put(**blocks)

    def put(self, sheet=None, **blocks):
        if sheet and sheet not in self.book:
            self.book.create_sheet(sheet)
        target = self.book[sheet] if sheet else self.sheet
        for corner, rows in blocks.items():
            top, left = coordinate_to_tuple(corner)
            for down, row in enumerate(rows if isinstance(rows, list) else [[rows]]):
                for across, value in enumerate(row):
                    target.cell(top + down, left + across).value = None if value == "" else value
        return self

    def fill(self, cells, formula):
        """Copies the formula of the first of `cells` to them all, as a spreadsheet does."""
        translator = openpyxl.formula.translate.Translator(formula, cells.split(":")[0])
        for cell in (cell for row in self.sheet[cells] for cell in row):
            cell.value = translator.translate_formula(cell.coordinate)
        return self

    def array(self, cells, formula):
        self.sheet[cells.split(":")[0]] = ArrayFormula(cells, formula)
        return self

    def name(self, **names):
        for name, cells in names.items():
            self.book.defined_names[name] = DefinedName(name, attr_text=self.absolute(cells))
        return self

    def absolute(self, text):
        if not re.fullmatch(r"[A-Z]+\d+(:[A-Z]+\d+)?(,[A-Z]+\d+(:[A-Z]+\d+)?)*", text):
            return text
        sheet = quote_sheetname(self.sheet.title.replace("''", "'"))
        return ",".join(f"{sheet}!{absolute_coordinate(part)}" for part in text.split(","))

    def minimise(self, objective, changing, *constraints, **settings):
        """A constraint is written "F9:F11 <= G9:G11" or "B2:B4 bin"."""
        names = {"opt": objective, "adj": changing, "typ": 2, "neg": 1, "num": len(constraints)}
        for number, text in enumerate(constraints, 1):
            left, relation, right = re.fullmatch(r"(.+?) (<=|>=|=|int|bin) ?(.*)", text).groups()
            right = right or {"int": "integer", "bin": "binary"}[relation]
            names |= {f"lhs{number}": left, f"rel{number}": RELATIONS[relation]}
            names[f"rhs{number}"] = right
        self.sheet.defined_names.clear()
        for name, value in (names | settings).items():
            text = self.absolute(str(value))
            self.sheet.defined_names.add(DefinedName(f"solver_{name}", attr_text=text, hidden=True))
        return self

    def save(self, path, **results):
        """`results` are saved with the formulas in those cells of the first sheet."""
        self.book.save(path)
        member = "xl/worksheets/sheet1.xml"
        for cell, result in results.items():
            with zipfile.ZipFile(path) as archive:
                old = re.search(rf'<c r="{cell}".*?</f>'.encode(), archive.read(member))[0]
            rewrite(path, member, old + b"<v />", old + f"<v>{result!r}</v>".encode())
        return path


def tableau(supply=(60, 50, 40), demand=(30, 45, 25, 20), **blocks):
    """A textbook's model, still without its constraints. Its least cost is 735."""
    shops = ["Pike", "Quay", "Rook", "Sway"]
    mills = ["Arden", "Brill", "Corby"]
    costs = [[8, 6, 10, 9], [9, 12, 13, 7], [14, 9, 4, 5]]
    book = Book(
        A1=[["Cost", *shops], *([mill, *row] for mill, row in zip(mills, costs, strict=True))],
        A6=[
            ["Loads", *shops, "Sent", "", "Supply"],
            *([mill, 0, 0, 0, 0, "", "<=", most] for mill, most in zip(mills, supply, strict=True)),
            ["Received"],
            ["", ">=", ">=", ">=", ">="],
            ["Demand", *demand],
        ],
        A14=[["Total cost", "=SUMPRODUCT(B2:E4,B7:E9)"]],
    )
    return book.fill("F7:F9", "=SUM(B7:E7)").fill("B10:E10", "=SUM(B7:B9)").put(**blocks)


SUPPLIES, DEMANDS = "F7:F9 <= H7:H9", "B10:E10 >= B12:E12"


def lanes(problem):
    """The mean of each route, by the names of its ends."""
    ends = zip(problem.route_origin, problem.route_destination, problem.mean.tolist(), strict=True)
    return {(problem.origins[i], problem.destinations[j]): mean for i, j, mean in ends}
