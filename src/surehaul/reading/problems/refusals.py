"""Refuses by name what an input asks for and the model lacks, or what only looks like data."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from surehaul.base.errors import InputError
from surehaul.reading.drafting.description import Description, Part
from surehaul.reading.drafting.routes import refuse_profit
from surehaul.reading.drafting.survey import Survey, free_cells, is_taken, start_of
from surehaul.reading.formats.cells import Cells, Grid, cell_text, quoted
from surehaul.reading.formats.loading import Sheet
from surehaul.reading.problems.modes import count_distinct
from surehaul.reading.tables.blocks import row_text
from surehaul.reading.tables.choices import Ambiguity, leaving_out
from surehaul.reading.tables.heading_units import distance_unit, is_scaled
from surehaul.reading.tables.headings import heading_words
from surehaul.reading.tables.matrix import NO_ROUTE, rough_figures
from surehaul.reading.tables.matrix_tables import extent, is_sum
from surehaul.reading.tables.numerals import is_number
from surehaul.reading.tables.site_names import name_key
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import is_fixed_cost

_NOT_MODELLED = {
    "fixed_cost": "a fixed cost on a route, which Surehaul does not model. Only supply sites and "
    "hubs can have one",
    "single_source": "single sourcing, which Surehaul does not model: it may split any order",
}
_NO = NO_ROUTE - {"x", "×"} | {"no", "n", "false", "none"}
_DATED = re.compile(r"\b(?:dates?|day|week|month|quarter|year|period|timestamp|time stamp)\b")
_PRICED = re.compile(r"\b(?:costs?|rates?|prices?|freight|amount|charges?|spend|paid|midpoint)\b")
_AIM = re.compile(r"\b(?:(?:total|max|maximum) (?:profits?|contribution)|maximi[sz]e)\b")
_RATE = re.compile(r"/|\b(?:per|rate|cost|tariff)\b", re.IGNORECASE)
_OUTPUT = re.compile(r"produc|output|total", re.IGNORECASE)
_MOST_LABELS = 20_000


class IsHistory(InputError):
    """The input lists past shipments, not a problem."""


def check_modelled(survey: Survey, description: Description, tables: Mapping[str, Table]) -> None:
    options = survey.options
    for role, table in tables.items():
        for name in _NOT_MODELLED if role == "routes" else ["single_source"]:
            for heading in options.aside(role, table, name):
                if _says_yes(table.unread[heading]()):
                    raise _not_modelled(table.label, heading, name)
    asides = options.asides("routes")
    if asides.chosen.get("fixed_cost") == "":
        return
    for found in survey.lists(description.sheets + list(filter(_may_be_fixed, survey.sheets))):
        at = asides.candidates(found.block.headings).get("fixed_cost")
        listed = (
            survey.words["routes"].missing(found.block.headings) == ["mean"] and not found.roles
        )
        if at and listed and _says_yes(found.block.column(at[0])):
            raise _not_modelled(start_of(found), found.block.headings[at[0]], "fixed_cost")
    for sheet in dict.fromkeys([*description.sheets, *survey.sheets]):
        for matrix in survey.matrices(
            [sheet] if _may_be_fixed(sheet) else []
        ) or survey.seen_matrices(sheet):
            on_routes = all(edge & description.names for edge in matrix.keys)
            unread = not is_taken(description, sheet, matrix.body_area)
            if survey.role(matrix) == "fixed_cost" and on_routes and unread:
                title = next(filter(is_fixed_cost, matrix.titles), sheet.name)
                raise _not_modelled(extent(matrix), title, "fixed_cost")


def check_not_history(routes: Table) -> None:
    dates = [text for text in routes.unread if _DATED.search(heading_words(text))]
    if dates and count_distinct(routes) < len(routes):
        raise _history(routes.label, dates[0])


def history_in(survey: Survey) -> IsHistory | None:
    """For an input with no supply or demand: why, if it is that one sheet is a history."""
    for sheet in survey.searched:
        headings = _headings(sheet)
        dates = [text for text in headings if _DATED.search(heading_words(text))]
        if not dates or not any(_PRICED.search(heading_words(text)) for text in headings):
            continue
        for found in survey.lists([sheet])[:1]:
            ends = survey.words["routes"].candidates(found.block.headings)
            columns: dict[str, Cells] = {
                end: found.block.column(ends[end][0])
                for end in ("origin", "destination")
                if end in ends
            }
            table = Table("", columns, {})
            if len(columns) == 2 and count_distinct(table) == len(table):
                break
        else:
            return _history(sheet.label, dates[0])
    return None


def check_aim(survey: Survey, description: Description, notes: list[str]) -> None:
    """An untitled matrix is not costs if its sheet maximises profit, or has a rate by distance."""
    for leg in description.legs:
        matrix, table = leg.matrix, leg.rows
        titled = matrix is None or survey.role(matrix) == "mean"
        if matrix is not None and not survey.chosen_title(matrix, "mean"):
            aims = (
                text for text, _ in _labels(matrix.grid, description) if _AIM.search(text.lower())
            )
            for word in [*filter(None, [survey.profit_word(matrix)]), *aims][:1]:
                if survey.profit_word(matrix) or not (titled or leg.region):
                    raise refuse_profit(
                        extent(matrix), word, 'If they are costs, title them "Cost"'
                    )
                notes.append(
                    f"Caution: the sheet says {quoted(word)}, but {extent(matrix)} are taken as "
                    "costs, and minimised."
                )
        rated = "per_distance" in table or "per_distance" in description.columns
        if survey.options.per_distance is None and not rated and not (titled and "mean" in table):
            _check_no_rate(survey, description, leg)


def check_supply(description: Description, unused: Sequence[str], notes: list[str]) -> None:
    """The totals of a solved table say what was shipped, not what can be."""
    for part in description.tables.get("supply", ()):
        if part.region is not None or not _is_totals(part, description):
            continue
        heading = part.rows.headings["supply"]
        cause = f"{part.label}: {quoted(heading)} is just what the solved table beside it ships"
        if _is_formula(part) or (unused and _OUTPUT.search(heading)):
            more = (
                f" The figures at {unused[0]} are about the same sites, and are unread."
                if unused
                else ""
            )
            raise InputError(
                f"{cause}, so it is no supply.{more} Point at the true limits with --supply RANGE, "
                "and at the costs with --routes RANGE, once for each leg"
            )
        notes.append(f"Caution: {cause}. Point at any other limits with --supply RANGE.")


def _not_modelled(place: str, heading: str, name: str) -> InputError:
    cause = f"{place}: {quoted(heading)} asks for {_NOT_MODELLED[name]}. To solve without it, use"
    return leaving_out(cause, f"routes.{name}" if name == "fixed_cost" else name)


def _may_be_fixed(sheet: Sheet) -> bool:
    """Whether a sheet speaks of a fixed cost, by its name or, if it is small, in a cell."""
    if not isinstance(sheet, Grid) or sheet.values.size > _MOST_LABELS:
        return is_fixed_cost(sheet.name)
    words = set(sheet.values[sheet.filled & ~sheet.starts_with_digit].tolist())
    return any(is_fixed_cost(cell_text(word)) for word in (sheet.name, *words))


def _check_no_rate(survey: Survey, description: Description, leg: Part) -> None:
    for grid in (sheet for sheet in survey.searched if isinstance(sheet, Grid)):
        for text, (row, column) in _labels(grid, description):
            if not (distance_unit(text) and _RATE.search(text)):
                continue
            beside = [
                *grid.values[row, column + 1 : column + 3],
                *grid.values[row + 1 : row + 2, column],
            ]
            for rate in [cell for cell in beside if is_number(cell)][:1]:
                cause = (
                    f"{leg.label}: these seem to be distances, since {quoted(text)} at "
                    f"{grid.place(row, column)} is a rate by distance. Give the cost of one unit "
                    "over one unit of distance with --per-distance RATE (1 leaves them as is)"
                )
                units = distance_unit(leg.rows.headings.get("distance", "")) or distance_unit(text)
                plain = re.fullmatch(r"\d*\.?\d+", cell_text(rate)) and not is_scaled(text)
                # A rate for a truck, or in other units, needs converting first.
                if (
                    plain
                    and units == distance_unit(text)
                    and not re.search("truck|load|vehicle|cent", text, re.I)
                ):
                    raise Ambiguity.among(cause, [{"per_distance": float(rate)}])
                raise InputError(cause)


def _labels(grid: Grid, description: Description) -> Iterator[tuple[str, tuple[int, int]]]:
    """The words on a sheet that are part of no table."""
    free = free_cells(grid, description.areas(grid)) & ~grid.starts_with_digit
    for row, column in np.argwhere(free)[:_MOST_LABELS].tolist():
        yield cell_text(grid.values[row, column])[:200], (row, column)


def _is_totals(part: Part, description: Description) -> bool:
    """Whether a supply equals the sums of shipments beside it, and no other line does."""
    table, way = part.rows, part.margin_of
    if "supply" not in table:
        return False
    if way is not None:
        if any(
            way.body_area == leg.matrix.body_area and way.grid is leg.sheet
            for leg in description.legs
            if leg.matrix
        ):
            return False
        return sum(
            is_sum(way, at) for at in way.columns.lines[len(way.columns.sites) :]
        ) == 1 and np.allclose(
            way.figures.sum(axis=1), rough_figures(table.columns["supply"].values)
        )
    names = description.names
    if sum(name_key(heading) in names for heading in table.unread) < 2:
        return False
    figures = {heading: rough_figures(cells().values) for heading, cells in table.unread.items()}
    sums = sum(line for heading, line in figures.items() if name_key(heading) in names)
    others = [line for heading, line in figures.items() if name_key(heading) not in names]
    own = np.allclose(sums, rough_figures(table.columns["supply"].values))
    return own and not any(np.allclose(sums, line) for line in others)


def _is_formula(part: Part) -> bool:
    """Whether the workbook computes a margin as a sum."""
    way = part.margin_of
    if way is None or way.grid.workbook is None or way.grid.name not in way.grid.workbook.formulas:
        return False
    formulas = way.grid.workbook.formulas[way.grid.name]()
    cells = [(area[0].start, area[1][0]) for area in part.areas]
    return any(
        cell in formulas and formulas[cell].text.upper().startswith("SUM(") for cell in cells
    )


def _says_yes(cells: Cells) -> bool:
    texts = cells.distinct_text()[0]
    figures = rough_figures(np.array(texts, object))
    return any(
        figure or not (is_number(text) or text.casefold() in _NO)
        for text, figure in zip(texts, figures, strict=True)
    )


def _headings(sheet: Sheet) -> Sequence[str]:
    if not isinstance(sheet, Grid):
        return sheet.headings
    rows = np.flatnonzero(sheet.filled[:50].sum(axis=1) > 2)
    return row_text(sheet, int(rows[0])) if len(rows) > 3 else []


def _history(label: str, dated: str) -> IsHistory:
    return IsHistory(
        f"{label}: this looks like a history of shipments, dated by {quoted(dated)}, and not a "
        "problem to solve. `surehaul estimate FILE --problem FOLDER` makes a problem of it"
    )
