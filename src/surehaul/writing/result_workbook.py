"""A result as a workbook: a summary of plans with a chart, shipments, and use by site and hub."""

from collections.abc import Callable, Iterator
from itertools import chain, repeat
from typing import Any

import numpy as np

from surehaul.base.text import name_list
from surehaul.model.ladders import ladders
from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan
from surehaul.results.rows import (
    Column,
    hub_table,
    opening_table,
    plan_columns,
    run_settings,
    shipment_table,
    step_columns,
)
from surehaul.wording.chances import budget_cautions, settings_words
from surehaul.wording.sites import asked_words, candidates
from surehaul.wording.standing import levels_words, standing_words
from surehaul.wording.strain import strain_words
from surehaul.wording.tidiness import tidy_words
from surehaul.writing import workbook_writer
from surehaul.writing.result_chart import CHART_ROWS, result_chart
from surehaul.writing.workbook_writer import INK, MONEY, Field, WorkbookWriter, name_field

_SHARE = "0.00####"
_PLAN = Field("Plan", 12)


def result_workbook(result: Frontier) -> bytes:
    with WorkbookWriter() as writer:
        summary = writer.book.add_worksheet("Summary")
        _add_table(writer, "Shipments", result, _shipments)
        writer.add_table("Sites", _site_fields(result), _site_rows(result))
        if result and result.problem.hubs:
            _add_table(writer, "Hubs", result, hub_table)
        if result and candidates(result.problem):
            _add_table(writer, "Open sites", result, opening_table)
        _write_summary(writer, summary, result)
    return writer.content


def _write_summary(writer: WorkbookWriter, sheet: Any, result: Frontier) -> None:
    book = writer.book
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sentences = [settings_words(result), *budget_cautions(result.problem, result.risk)]
    sentences += [standing_words(result), levels_words(result), asked_words(result.problem)]
    sentences += map(tidy_words, result[:1])
    if any(other.name.endswith(" 2") for other in book.worksheets()):
        sentences.append(
            f"A sheet holds {workbook_writer.MOST_ROWS:,} rows, so tables go on in numbered sheets."
        )
    settings = run_settings(result) | {"complete": "yes" if result.complete else "no"}
    lines: list[list[Any]] = [[sentence] for sentence in sentences if sentence]
    lines += [[name.capitalize(), value] for name, value in settings.items()]
    title = book.add_format({"bold": True, "font_size": 16, "font_color": INK})
    writer.write_row(sheet, 0, ["Shipment plans"], title)
    plain = book.add_format({"align": "left"})
    for line, cells in enumerate(lines, 1):
        writer.write_row(sheet, line, cells, plain)

    top = len(lines) + 2
    fields, rows = _plan_table(result)
    # Where the table is long, the chart goes above it, so that it is seen on opening.
    chart_row = top + len(rows) + 2 if len(rows) <= 15 else top
    if chart_row == top:
        top += CHART_ROWS
    writer.write_headings(sheet, top, fields)
    for line, row in enumerate(rows, top + 1):
        writer.write_row(sheet, line, row)
    # The sentences on who is short would shrink the printed page; the Sites sheet has them all.
    last_column = [field.heading for field in fields].index("Status")
    sheet.print_area(0, 0, max(top + len(rows), chart_row + CHART_ROWS), last_column)
    if result:
        sheet.insert_chart(chart_row, 0, result_chart(writer, result))


def _plan_table(result: Frontier) -> tuple[list[Field], list[tuple[Any, ...]]]:
    columns = plan_columns(result)
    money = _money_format(max(columns["budget"], default=0))
    table = {
        _PLAN: columns["plan"],
        Field("Preference", 15, _SHARE): columns["preference"],
        Field("Budget", 18, money): columns["budget"],
        **_step_fields(result, money),
        Field("Expected cost", 18, money): columns["mean"],
        **{
            Field(_heading(name), 18, money): columns[name]
            for name in ("freight_cost", "site_cost", "fixed_cost")
            if name in columns
        },
        Field("Sd", 17, money): columns["sd"],
        Field("Proven gap", 15, "[=0]0;0.0E+00"): columns["gap"],
    }
    if not result.problem.site_limits.rigid:
        table[Field("Satisfaction", 16, "0.0%")] = columns["satisfaction"]
        table[Field("Short")] = columns["short"]
        table[Field("Stretched", 15)] = columns["stretched"]
    table[Field("Status", 10, "@")] = columns["status"]
    if not result.problem.site_limits.rigid:
        table[Field("Who", 60, "@")] = [strain_words(plan, 3) for plan in result]
    if candidates(result.problem):
        table[Field("Open sites", 60, "@")] = [name_list(plan.open_sites) for plan in result]
    rows = list(zip(*table.values(), strict=True))
    return list(table), [rows[index] for ladder in ladders(result) for index in ladder]


def _step_fields(result: Frontier, money: str) -> dict[Field, list[Any]]:
    """In a shortage a step may leave its level, so it is shown where it starts, with its end."""
    steps = step_columns(result)
    if not result.problem.site_limits.rigid:
        return {Field("Next step costs", 19, money): steps["cost"], Field("To plan"): steps["to"]}
    cost_to = dict(zip(steps["to"], steps["cost"], strict=True))
    return {Field("Step up costs", 17, money): [cost_to.get(n + 1) for n in range(len(result))]}


def _add_table(
    writer: WorkbookWriter, title: str, result: Frontier, table: Callable[[Plan], list[Column]]
) -> None:
    """A sheet with the rows of each plan in turn."""
    problem, nothing = result.problem, np.empty(0, np.int32)
    money = _money_format(max((plan.mean for plan in result), default=0))
    formats = {
        "quantity": "#,##0" if problem.unit.is_integer() else "General",
        "rate": "#,##0.00####" if money == MONEY else money,
        "money": money,
        "share": _SHARE,
        "use": "0%",
    }
    fields = [_PLAN]
    columns = table(result[0]) if result else shipment_table(problem, nothing, nothing)
    for name, kind, _, values in columns:
        heading = _heading(name)
        if kind == "name":
            fields.append(name_field(heading, getattr(problem, f"{name}s", values)))
        else:
            fields.append(Field(heading, max(20, len(heading) + 5), formats[kind]))
    rows = (
        zip(repeat(number), *(column.values for column in table(plan)))
        for number, plan in enumerate(result, 1)
    )
    writer.add_table(title, fields, chain.from_iterable(rows))


def _heading(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _shipments(plan: Plan) -> list[Column]:
    return shipment_table(plan.problem, plan.routes, plan.lots)


def _site_fields(result: Frontier) -> list[Field]:
    problem = result.problem
    return [
        _PLAN,
        Field("Role", 13, "@"),
        name_field("Site", problem.origins + problem.destinations),
        Field("Supply or demand", 22),
        Field("Shipped or received", 24),
        Field("Use", 10, "0%"),
        Field("Stretched or short by", 25),
        Field("Satisfaction", 16, "0.0%"),
    ]


def _site_rows(result: Frontier) -> Iterator[tuple[Any, ...]]:
    for number, plan in enumerate(result, 1):
        for role, site, target, quantity, strain, satisfaction in plan.site_use:
            use = quantity / target if target else None
            yield number, role, site, target, quantity, use, strain, satisfaction


def _money_format(largest: float) -> str:
    """Two decimals, unless they would hide the figures or overflow their column."""
    return MONEY if 1 <= largest < 1e10 else "General"
