"""Surveys an XLSX workbook. Sheets are searched with patterns, which is far quicker than XML."""

import html
import posixpath
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from xml.etree import ElementTree

from surehaul.reading.formats import limits
from surehaul.reading.formats.cells import Cell, Formula, NamedTable, address, cell_at, cells_in
from surehaul.reading.formats.number_formats import BUILT_IN_FORMATS, Look, look_of_format
from surehaul.reading.formats.surveys import UNCALCULATED, SheetSurvey, Survey

Part = Callable[[str], bytes]  # a member of the archive by its path, or b""

_UNUSUAL = re.compile(rb'<(?:c(?=[\s/>])(?! r="[A-Z]+\d+")|\w+:c[\s/>])')
_PREFIXES = re.compile(rb"(</?)\w+:(?=(?:row|c|f|v|is)[\s/>])")
_ROW_OR_CELL = re.compile(rb"<(row|c)(?=[\s/>])([^<>]*)>")
_POSITION = re.compile(rb"""\sr\s*=\s*["']\$?([A-Za-z]*)\$?(\d+)["']""")

# These rely on `_regular`: each cell opens with its address.
_CELL = rb'<c r="([A-Z]+\d+)"'
_FILLED = rb"[^<>]*(?<!/)>(?!</)"
_FORMULA = rb"\s*<f\b([^<>]*?)(?:/>|>([^<]*)</f>)"
_COLUMNS = re.compile(rb'<c r="([A-Z]+)' + _FILLED)
_ROWS = re.compile(rb'<c r="[A-Z]+(\d+)"' + _FILLED)
_FORMULAS = re.compile(_CELL + rb"([^<>]*)>" + _FORMULA + rb"\s*(<v\b[^<>]*>|<is>)?([^<]*)")
_ERRORS = re.compile(_CELL + rb"[^<>]*\bt=.e[\"'][^<>]*(?<!/)>(?:%b)?\s*(?:<v>([^<]*))?" % _FORMULA)
_SHARED_TEXTS = re.compile(rb"\bt=.s[\"'][^<>]*>\s*<v>\s*(\d+)")


def survey_xlsx(part: Part, label: str) -> Survey:
    book = ElementTree.fromstring(part("xl/workbook.xml"))
    # Libraries that cannot calculate store 0 for each formula, and ask Excel to redo them all.
    stale = any(c.get("fullCalcOnLoad") in ("1", "true") for c in book.iterfind("{*}calcPr"))
    links = _links(part, "xl/workbook.xml")
    looks = _looks(part("xl/styles.xml"))
    text_sizes = list(map(len, re.split(rb"<(?:\w+:)?si\b", part("xl/sharedstrings.xml"))[1:]))
    survey = Survey()
    scopes = {}
    for index, sheet in enumerate(book.iterfind("{*}sheets/{*}sheet")):
        name = scopes[str(index)] = sheet.get("name", "")
        path = links.get(next((link for key, link in sheet.items() if key.endswith("}id")), ""), "")
        found = survey.sheets[name] = _survey_sheet(
            _regular(part(path)), stale, looks, text_sizes, label
        )
        found.formulas = partial(_formulas, part, path, label)
        survey.definitions.tables.update(_tables(part, path, name))
    for defined in book.iterfind("{*}definedNames/{*}definedName"):
        scope = scopes.get(defined.get("localSheetId", ""), "")
        survey.definitions.names[scope, defined.get("name", "").casefold()] = defined.text or ""
    return survey


def _links(part: Part, path: str) -> dict[str, str]:
    """The paths of the parts that one refers to, by id."""
    folder, name = posixpath.split(path)
    xml = part(f"{folder}/_rels/{name}.rels")
    links = {}
    for link in ElementTree.fromstring(xml) if xml else ():
        target = link.get("Target", "").lower()
        start = "/" if target.startswith("xl/") else f"/{folder}"
        links[link.get("Id", "")] = posixpath.normpath(posixpath.join(start, target))[1:]
    return links


def _looks(xml: bytes) -> dict[Look, list[bytes]]:
    """The styles that give each look."""
    styles = ElementTree.fromstring(xml or b"<none/>")
    codes = {str(number): code for number, code in BUILT_IN_FORMATS.items()}
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[custom.get("numFmtId", "")] = custom.get("formatCode", "")
    meanings = {number: look_of_format(code) for number, code in codes.items()}
    looks: dict[Look, list[bytes]] = {}
    for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        if look := meanings.get(style.get("numFmtId", "")):
            looks.setdefault(look, []).append(b"%d" % index)
    return looks


def _regular(xml: bytes) -> bytes:
    """A sheet as Excel writes it. Others may leave out the address of the next row or cell."""
    if not _UNUSUAL.search(xml):
        return xml
    row = column = -1

    def addressed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given = _POSITION.search(tag[2])
        if tag[1] == b"row":
            row, column = int(given[2]) - 1 if given else row + 1, -1
            return tag[0]
        down, column = cell_at((given[1] + given[2]).decode()) if given else (row, column + 1)
        return b'<c r="%b"%b>' % (address(down, column).encode(), _POSITION.sub(b"", tag[2]))

    return _ROW_OR_CELL.sub(addressed, _PREFIXES.sub(rb"\1", xml))


def _survey_sheet(
    xml: bytes, stale: bool, looks: Mapping[Look, list[bytes]], text_sizes: list[int], label: str
) -> SheetSurvey:
    survey = SheetSurvey(
        max(map(int, set(_ROWS.findall(xml))), default=0),
        max((cell_at(f"{c.decode()}1")[1] + 1 for c in set(_COLUMNS.findall(xml))), default=0),
    )
    if max(text_sizes, default=0) * xml.count(b"<c ") > limits.MOST_EXPANDED_BYTES // 100:
        uses = Counter(_SHARED_TEXTS.findall(xml)).items()
        survey.text_bytes = sum(sum(text_sizes[int(at) : int(at) + 1]) * n for at, n in uses)
    for at, kind, about, _, opening, value in _FORMULAS.findall(xml) if b"<f" in xml else ():
        empty_text = opening and re.search(rb"\bt=.(inlineS|s)tr", kind)
        if not (value.strip() or empty_text) or (stale and value == b"0"):
            cells = _covered(at, _attributes(about), len(survey.faults), label)
            survey.faults |= dict.fromkeys(cells, UNCALCULATED)
    for at, _, _, value in _ERRORS.findall(xml) if re.search(rb"t=.e[\"']", xml) else ():
        survey.faults[cell_at(at.decode())] = html.unescape(value.decode()) or "#ERROR"
    if looks:
        look_of = {style: look for look, styles in looks.items() for style in styles}
        for at, style in re.findall(_CELL + rb"[^<>]*?\ss=.(\d+)" + _FILLED, xml):
            if style in look_of:
                survey.looks[look_of[style]].append(cell_at(at.decode()))
    return survey


def _formulas(part: Part, path: str, label: str) -> dict[Cell, Formula]:
    formulas: dict[Cell, Formula] = {}
    shared: dict[str, Formula] = {}
    for at, _, attributes, text, _, _ in _FORMULAS.findall(_regular(part(path))):
        about = _attributes(attributes)
        formula = Formula(
            html.unescape(text.decode()), cell_at(at.decode()), about.get("t") == "array"
        )
        if about.get("t") == "shared":
            formula = shared.setdefault(about.get("si", ""), formula)
        formulas |= dict.fromkeys(_covered(at, about, len(formulas), label), formula)
    return formulas


def _attributes(text: bytes) -> dict[str, str]:
    return dict(re.findall(r"""(\w+)=["']([^"']*)""", text.decode()))


def _covered(at: bytes, about: Mapping[str, str], so_far: int, label: str) -> Iterator[Cell]:
    """The cells that a formula fills: several, if it is an array."""
    first, last = _corners((about.get("t") == "array" and about.get("ref")) or at.decode())
    count = so_far + (last[0] - first[0] + 1) * (last[1] - first[1] + 1)
    limits.check_limit(label, count, limits.MOST_FORMULAS, "formulas on one sheet")
    return cells_in(first, last)


def _tables(part: Part, path: str, sheet: str) -> Iterator[tuple[str, NamedTable]]:
    for link in _links(part, path).values():
        if link.startswith("xl/tables/") and (xml := part(link)):
            table = ElementTree.fromstring(xml)
            (top, left), (bottom, _) = _corners(table.get("ref", "A1"))
            first = top + int(table.get("headerRowCount", 1))
            rows = range(first, bottom + 1 - int(table.get("totalsRowCount", 0)))
            headings = table.iterfind("{*}tableColumns/{*}tableColumn")
            columns = {c.get("name", "").casefold(): at for at, c in enumerate(headings, left)}
            yield table.get("displayName", "").casefold(), NamedTable(sheet, rows, columns)


def _corners(reference: str) -> tuple[Cell, Cell]:
    ends = reference.split(":")
    return cell_at(ends[0]), cell_at(ends[-1])
