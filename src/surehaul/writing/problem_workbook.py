"""A problem as a workbook that explains its columns, and so serves as a template."""

from surehaul.base.errors import InputError
from surehaul.display.frames import Columns
from surehaul.model.columns import FIGURES
from surehaul.writing import workbook_writer
from surehaul.writing.workbook_writer import INK, Field, WorkbookWriter, name_field

_OPENING = (
    "Put your own rows in the other sheets, save, and run: surehaul frontier FILE.xlsx",
    "Use one unit for all quantities, such as pallets, and one currency for all costs.",
    "An optional column may be added or left out. A route that is not listed does not exist.",
    "For goods to pass through a site, list it in a sheet called hubs.",
    "A sheet called risk holds what surehaul estimate learnt from a history. Leave it as it is.",
)
_NAMES = {
    "routes": {
        "origin": "Where the route starts: a name from the supply sheet, or a hub.",
        "destination": "Where it ends: a name from the demand sheet, or a hub.",
        "mode": "Optional. Tells apart routes between the same two sites, such as rail and truck.",
    },
    "supply": {"origin": "The name of a plant, port or warehouse."},
    "demand": {"destination": "The name of a customer, store or depot."},
    "hubs": {"hub": "A site that passes on what it receives. It may have supply or demand too."},
}
_COORDINATES = {"latitude, longitude": "Optional. In degrees, for the map in the report."}
_MEANINGS = {
    table: names
    | {each.heading: each.meaning for each in FIGURES if each.table == table}
    | ({} if table == "routes" else _COORDINATES)
    for table, names in _NAMES.items()
}


def problem_workbook(tables: dict[str, Columns]) -> bytes:
    most = workbook_writer.MOST_ROWS - 1
    with WorkbookWriter() as writer:
        _write_guide(writer)
        for name, columns in tables.items():
            rows = list(zip(*columns.values(), strict=True))
            if len(rows) > most:
                raise InputError(
                    f"the {name} table has {len(rows):,} rows, and an Excel sheet holds {most:,}: "
                    "write a folder of CSV tables instead"
                )
            fields = [
                name_field(heading, values) if _is_text(name, heading) else Field(heading, 16)
                for heading, values in columns.items()
            ]
            writer.add_table(name, fields, rows)
    return writer.content


def _is_text(table: str, heading: str) -> bool:
    return heading != "value" if table == "risk" else heading in _NAMES[table]


def _write_guide(writer: WorkbookWriter) -> None:
    sheet = writer.book.add_worksheet("Read me")
    sheet.hide_gridlines(2)
    title = writer.book.add_format({"bold": True, "font_size": 16, "font_color": INK})
    writer.write_row(sheet, 0, ["A Surehaul network"], title)
    for line, sentence in enumerate(_OPENING, 1):
        writer.write_row(sheet, line, [sentence])
    top = len(_OPENING) + 2
    writer.write_headings(sheet, top, [Field("Sheet: column", 30, "@"), Field("Meaning", 95, "@")])
    rows = (
        [f"{table}: {column}", meaning]
        for table, meanings in _MEANINGS.items()
        for column, meaning in meanings.items()
    )
    for line, row in enumerate(rows, top + 1):
        writer.write_row(sheet, line, row)
