"""Reads a plan: a table of shipments, a matrix, or a result that Surehaul wrote."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from surehaul.base.arrays import as_decimals
from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.model.plan import Shipment
from surehaul.model.problem import Problem
from surehaul.model.risk import Risk
from surehaul.reading.formats.cells import Cells, Grid, cell_text, objects, quoted
from surehaul.reading.formats.loading import JsonDocument, Loader, Sheet, as_path
from surehaul.reading.formats.records import memory_block
from surehaul.reading.tables.headings import Vocabulary
from surehaul.reading.tables.matrix_tables import count_known, extent, matrix_role, routes_table
from surehaul.reading.tables.numerals import decimal_mark, is_number
from surehaul.reading.tables.table import Table, best_block, sheets_named
from surehaul.reading.tables.tableau import find_matrices
from surehaul.reading.tables.vocabulary import vocabularies
from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan
from surehaul.stored.plan_rows import table_shipments
from surehaul.stored.plan_settings import (
    SETTINGS,
    recorded_risk,
    recorded_share,
    summary_plans,
    summary_settings,
)

_COLUMNS = ("origin", "destination", "quantity")
_QUANTITY = ("qty", "units", "volume", "flow", "shipped", "quantity shipped", "shipment")


@dataclass(frozen=True, eq=False)
class GivenPlan:
    shipments: list[Shipment]  # of quantities above 0; a route may come more than once
    risk: Risk | None = None  # the settings that it was made with, if it records them
    notes: tuple[str, ...] = ()
    modes: list[str] | None = None  # of each shipment, if it names them
    satisfaction: float | None = None  # if it records that


@dataclass(frozen=True)
class PlanReader:
    problem: Problem
    pick: int | str | None = None
    columns: Mapping[str, str] | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None

    def read(self, source: Any) -> GivenPlan:
        if isinstance(source, Plan | Frontier):
            plans = Frontier.of(source)
            index, notes = self._choose(_numbered(len(plans)), "the result")
            plan = plans[index]
            modes = plan.modes if plan.problem.modes else None
            return GivenPlan(plan.shipments, plans.risk, notes, modes, plan.satisfaction)
        if isinstance(source, Mapping) and "plans" in source:
            return self._from_result(source, "the result")
        if not isinstance(source, str | os.PathLike):
            return self._from_sheets([memory_block(self._as_table(source), "the plan", "plan")])
        loader = Loader(self.encoding)
        content = loader.open(as_path(source))
        if isinstance(content, JsonDocument):
            if "plans" in content.content:
                return self._from_result(content.content, content.label)
            records = content.content.get("shipments", content.content)
            content = [memory_block(records, content.label, "plan")]
        given = self._from_sheets(content)
        return replace(given, notes=(*loader.notes, *given.notes))

    def _as_table(self, source: Any) -> Any:
        """A matrix, or a list of (origin, destination, quantity), as columns."""
        if isinstance(source, list | tuple):
            if all(
                isinstance(r, list | tuple) and len(r) == 3 and isinstance(r[0], str)
                for r in source
            ):
                return {name: [row[at] for row in source] for at, name in enumerate(_COLUMNS)}
            if isinstance(source[0], dict):
                return source
        elif self._is_labelled_matrix(source):
            cells = np.ndenumerate(source.to_numpy())
            return self._as_table(
                [(cell_text(source.index[i]), source.columns[j], cell) for (i, j), cell in cells]
            )
        elif not isinstance(source, np.ndarray):
            return source
        matrix = as_decimals(source, "the plan")
        origins, destinations = self.problem.origins, self.problem.destinations
        if matrix.shape != (len(origins), len(destinations)):
            raise InputError(
                f"the plan has shape {matrix.shape}, but the problem has {len(origins)} origins "
                f"and {len(destinations)} destinations"
            )
        rows, columns = np.nonzero(matrix)
        return {
            "origin": [origins[row] for row in rows],
            "destination": [destinations[column] for column in columns],
            "quantity": matrix[rows, columns].tolist(),
        }

    def _is_labelled_matrix(self, source: Any) -> bool:
        """A pandas table with origins as its index and destinations as its columns."""
        if not (hasattr(source, "index") and hasattr(source, "columns")):
            return False
        return all(
            count_known(Cells(objects(list(labels)), str), names)
            for labels, names in (
                (source.index, self.problem.origins),
                (source.columns, self.problem.destinations),
            )
        )

    def _from_result(self, document: Mapping[str, Any], label: str) -> GivenPlan:
        plans = document["plans"]
        if not isinstance(plans, list):
            raise InputError(f'{label}: "plans" must be a list')
        index, notes = self._choose(_numbered(len(plans)), label)
        label = f"{label}, plan {index + 1}"
        records = plans[index].get("shipments") if isinstance(plans[index], dict) else None
        if not isinstance(records, list):
            raise InputError(f'{label}: there is no list of "shipments"')
        block = memory_block(records or self._as_table([]), label, "plan")
        given = PlanReader(self.problem)._from_sheets([block], verbatim=True)
        return replace(
            given,
            risk=recorded_risk(document, self.problem),
            notes=(*notes, *given.notes),
            satisfaction=recorded_share(plans[index].get("satisfaction")),
        )

    def _from_sheets(self, sheets: Sequence[Sheet], verbatim: bool = False) -> GivenPlan:
        settings = summary_settings(sheets)
        summary = summary_plans(sheets) if settings else {}
        if any(sheet.name == "Shipments 2" for sheet in sheets) and settings:
            raise InputError(f"{sheets[0].label}: its plans span several sheets. Use the JSON")
        table = self._table(sheets if self.sheet is None else sheets_named(sheets, self.sheet))
        if len(table) and all(name in table for name in SETTINGS):
            settings = {name: table.text(name)[0] for name in SETTINGS}
        # Surehaul's own CSV has decimal points, whatever mark the problem's files have.
        ours = settings and table.columns["quantity"].dialect == ","
        table = replace(table, decimal="." if ours else decimal_mark(self.decimal))
        notes: tuple[str, ...] = ()
        if "plan" in table:
            texts = table.text("plan")
            labels = [text for text in dict.fromkeys(texts) if text]
            if settings and all(label.isdecimal() and len(label) < 8 for label in labels):
                # A plan that ships nothing has no row in a workbook.
                labels = _numbered(max([len(summary), *map(int, labels)]))
            index, notes = self._choose(labels, table.label)
            # In a table of one's own, a row with no label may belong to any plan.
            if (
                len(labels) > 1
                and "" in texts
                and is_number(table.values("quantity")[texts.index("")])
            ):
                raise InputError(f"{table.place(texts.index(''), 'plan')}: the plan is missing")
            table = table.take(np.flatnonzero([text in (labels[index], "") for text in texts]))
        else:
            index, _ = self._choose(["1"], table.label)
        shipments, modes = table_shipments(table, self.problem, verbatim)
        satisfaction = recorded_share(summary.get(index + 1, {}).get("Satisfaction"))
        if settings and len(table) and "satisfaction" in table:
            satisfaction = recorded_share(table.text("satisfaction")[0])
        risk = recorded_risk(settings, self.problem)
        return GivenPlan(shipments, risk, (*notes, *table.notes), modes, satisfaction)

    def _table(self, sheets: Sequence[Sheet]) -> Table:
        routes = vocabularies({})["routes"]
        aliases = {name: routes.aliases[name] for name in _COLUMNS[:2]}
        aliases |= {"quantity": _QUANTITY, **dict.fromkeys(("plan", "satisfaction", *SETTINGS), ())}
        if self.problem.modes or "mode" in (self.columns or ()):
            aliases["mode"] = ()
        for name in self.columns or ():
            if name not in (*_COLUMNS, "mode", "plan"):
                raise InputError(
                    f"--plan-column: {quoted(name)} is not origin, destination, mode, quantity "
                    "or plan"
                )
        vague = {name: routes.vague[name] for name in _COLUMNS[:2]}
        vague["quantity"] = ("amount", "weight", "tons", "tonnes", "pallets", "loads")
        chosen = {name: text.strip("- ") and text for name, text in (self.columns or {}).items()}
        words = Vocabulary(
            aliases, _COLUMNS, vague, chosen, option=lambda name: f"--plan-column {name}=HEADING"
        )
        block = best_block(sheets, words, "shipments")
        if words.missing(block.headings) and not chosen and (matrix := self._matrix(sheets)):
            return matrix
        return Table.of(block, words)

    def _matrix(self, sheets: Sequence[Sheet]) -> Table | None:
        """The one matrix with the problem's origins on one side and destinations on the other."""
        found = []
        for sheet in sheets:
            for matrix in find_matrices(sheet, vocabularies({})) if isinstance(sheet, Grid) else ():
                known = {
                    way: count_known(way.row_names, self.problem.origins)
                    * count_known(way.flipped().row_names, self.problem.destinations)
                    for way in (matrix, matrix.flipped())
                }
                found += [max(known, key=known.__getitem__)] if any(known.values()) else []
        # Beside a matrix of costs, the plan is the one with a title such as Shipments.
        routes = vocabularies({})["routes"]
        found = [matrix for matrix in found if matrix_role(matrix, routes) == "solution"] or found
        if len(found) > 1:
            places = name_list([f"({extent(matrix)})" for matrix in found])
            raise InputError(
                f"{places} could each be the plan. Title it Shipments, or give it its own sheet"
            )
        if not found:
            return None
        table = routes_table(found[0])
        columns: dict[str, Cells] = dict(zip(_COLUMNS, table.columns.values(), strict=True))
        return replace(table, columns=columns, notes=[f"Read {table.label} as quantities."])

    def _choose(self, labels: list[str], where: str) -> tuple[int, tuple[str, ...]]:
        """Of a numbered series, the first plan is the default. Other labels must be chosen."""
        if not labels:
            raise InputError(f"{where}: there is no plan in it")
        series = labels == _numbered(len(labels))
        choices = name_list([quoted(label) for label in labels])
        if series and len(labels) > 2:
            choices = f"1 to {len(labels)}"
        if self.pick is not None:
            if cell_text(self.pick) not in labels:
                raise InputError(f"{where}: there is no plan {quoted(self.pick)}, only {choices}")
            return labels.index(cell_text(self.pick)), ()
        if len(labels) == 1:
            return 0, ()
        if not series:
            raise InputError(
                f"{where}: it holds the plans {choices}. Choose with --pick, or read all rows as "
                "one plan with --plan-column plan=-"
            )
        return 0, (f"Took plan 1 of {len(labels):,}. Choose another with --pick.",)


def _numbered(count: int) -> list[str]:
    return [str(number) for number in range(1, count + 1)]
