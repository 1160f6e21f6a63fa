"""Works out where the routes, supply and demand are among the sheets of an input."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

from surehaul.files import matrix_tables as matrices
from surehaul.files.cells import Grid, quoted
from surehaul.files.discovery import Found, find_tables
from surehaul.files.headings import heading_key
from surehaul.files.loading import Sheet
from surehaul.files.reading_options import Options
from surehaul.files.tableau import Matrix, find_matrices
from surehaul.files.tables import Table, best_block
from surehaul.files.vocabulary import ROUTE_EXTRAS, SITE_COLUMN, TABLES, role_named
from surehaul.model.errors import InputError
from surehaul.model.text import name_list

_Choice = TypeVar("_Choice")


class Layout:
    """`given` holds the sheets of tables named one by one; `preferred`, those of `--sheet`."""

    def __init__(
        self,
        label: str,
        sheets: Sequence[Sheet],
        given: dict[str, list[Sheet]],
        preferred: Sequence[Sheet],
        options: Options,
    ) -> None:
        self.label = label
        self.sheets = sheets
        self.given = given
        self.preferred = preferred
        self.words = options.vocabularies
        self.used: list[Sheet] = []
        self.notes: list[str] = []
        self._found: dict[Sheet, list[Found]] = {}
        self._taken: dict[str, Found] = {}
        self._grid_matrices: dict[Sheet, list[Matrix]] = {}
        self._costs: Matrix | None = None
        self._extras: dict[str, Matrix] = {}

    def tables(self) -> dict[str, Table]:
        routes = None if self._tableau_preferred else self._listed("routes")
        if routes is None:
            tables = self._from_matrices()
        else:
            tables = {"routes": routes}
            tables |= {side: self._listed(side) or self._nearest(side) for side in SITE_COLUMN}
            self._note_other_tables()
        return tables

    def with_extras(self, routes: Table) -> Table:
        """`routes` with a column from each matrix of sds, preferences or limits."""
        for role in ROUTE_EXTRAS:
            named = [sheet for sheet in self.sheets if role_named(sheet.name) == role]
            named = [sheet for sheet in named if sheet not in self.used]
            pool = named if self._costs is None else [*self._pool("routes"), *self.sheets]
            fitting = [m for m in self._matrices(pool) if self._role(m) == role]
            if self.words["routes"].chosen.get(role) == "":
                continue
            if not fitting and named and role != "capacity" and role not in routes:
                raise InputError(
                    f"{named[0].label}: expected a matrix of {role} values, with the sites' names "
                    "along its top and left side"
                )
            if not fitting:
                continue
            home = self._costs.grid if self._costs else None
            matrix = self._one(
                [(m.grid is home, m) for m in fitting],
                [m.place for m in fitting],
                f"the {role} matrix. Choose by its title with --column {role}=TITLE",
            )
            if role in routes:
                raise InputError(
                    f"{matrix.place} and a column of {routes.label} both give {role}: delete one"
                )
            transposed = bool(self._costs and self._costs.transposed)
            cells = matrices.matching_cells(matrix, routes, role, transposed)
            routes = replace(
                routes,
                columns={**routes.columns, role: cells},
                headings={**routes.headings, role: self._title(matrix, role)},
            )
            self._extras[role] = matrix
            self.used.append(matrix.grid)
        return routes

    @property
    def extra_places(self) -> dict[str, str]:
        return {role: matrices.extent(matrix) for role, matrix in self._extras.items()}

    @property
    def other_matrices(self) -> list[str]:
        """Those that share a sheet with the costs and were not read."""
        if self._costs is None:
            return []
        read = {matrices.extent(matrix) for matrix in (self._costs, *self._extras.values())}
        return [
            e for e in map(matrices.extent, self._matrices([self._costs.grid])) if e not in read
        ]

    @cached_property
    def _tableau_preferred(self) -> bool:
        """Whether `--sheet` picks a matrix of costs over some other sheet's list of routes."""
        chosen = [sheet for sheet in self._pool("routes") if sheet in self.preferred]
        listed = any("routes" in found.roles for found in self._tables(chosen))
        return not listed and any(not self._is_site_table(m) for m in self._matrices(chosen))

    def _pool(self, role: str) -> Sequence[Sheet]:
        """Where a table may be. With only `--routes`, its margins may hold the rest."""
        return self.given.get(role) or self.sheets or self.given.get("routes", [])

    def _tables(self, sheets: Sequence[Sheet]) -> list[Found]:
        for sheet in sheets:
            if sheet not in self._found:
                self._found[sheet] = find_tables(sheet, self.words)
        return [found for sheet in sheets for found in self._found[sheet]]

    def _matrices(self, sheets: Sequence[Sheet]) -> list[Matrix]:
        for sheet in sheets:
            if isinstance(sheet, Grid) and sheet not in self._grid_matrices:
                self._grid_matrices[sheet] = find_matrices(sheet, self.words)
        return [m for sheet in dict.fromkeys(sheets) for m in self._grid_matrices.get(sheet, ())]

    def _rank(self, sheet: Sheet, role: str) -> tuple[bool, bool, bool]:
        named = heading_key(sheet.name) == role
        return sheet in self.preferred, named, role_named(sheet.name) == role

    def _listed(self, role: str) -> Table | None:
        """The table with this role's columns, if there is one."""
        pool = self._pool(role)
        named = [sheet for sheet in pool if heading_key(sheet.name) == role]
        if named and not any(sheet in self.preferred for sheet in pool):
            # If the sheet of that name is faulty, some other must not quietly stand in for it.
            pool = named
        fitting = [
            found
            for found in self._tables(pool)
            if role in found.roles and not (self._costs and self._within_matrix(found))
        ]
        if not fitting:
            return None
        found = self._one(
            [((*self._rank(f.sheet, role), len(f.roles) == 1), f) for f in fitting],
            [f"{f.block.label}, row {f.header + 1}" for f in fitting],
            f"the {role} table. Choose with --{role} FILE, --{role} SHEET or --sheet NAME",
        )
        table = Table.of(found.block, self.words[role])
        if self._taken.get("supply") is found and len(found.block.headings) < 4:
            raise InputError(
                f"{found.block.label}, row {found.header + 1}: this table could be supply or "
                'demand. Head its quantities "supply" or "demand"'
            )
        self._taken[role] = found
        self.used.append(found.sheet)
        shared = sum(bool(other.roles) for other in self._found[found.sheet]) > 1
        return replace(table, label=f"{table.label}, row {found.header + 1}") if shared else table

    def _nearest(self, role: str) -> Table:
        """A table that only its name vouches for. If it lacks a column, the error says which."""
        pool = self._pool(role)
        named = [sheet for sheet in pool if heading_key(sheet.name) == role]
        named = named or [sheet for sheet in pool if role_named(sheet.name) == role]
        if named or role in self.given:
            block = best_block(named or pool, self.words[role], role)
            self.used += [sheet for sheet in pool if sheet.label == block.label]
            return Table.of(block, self.words[role])
        for found in self._tables(pool):
            lacking = self.words[role].missing(found.block.headings)
            if not found.roles and lacking == [self.words[role].required[-1]]:
                self.words[role].match(found.block)
        columns = name_list(self.words[role].required)
        matrix = "a matrix of costs with site names" if role == "routes" else "such a margin"
        raise InputError(
            f"{self.label}: found no {role} table (columns {columns})"
            + (f" and no {matrix.removeprefix('a ')}" if role == "routes" else "")
            + f". Name its file with --{role} FILE, or its headings with --column "
            f"{self.words[role].required[-1]}=HEADING"
        )

    def _from_matrices(self) -> dict[str, Table]:
        costs = self._costs = self._cost_matrix()
        if costs is None:
            return {role: self._listed(role) or self._nearest(role) for role in TABLES}
        tables: dict[str, Table] = {}
        lines = {"supply": matrices.upright(costs), "demand": matrices.upright(costs).flipped()}
        for side, way in lines.items():
            if side in self.given:
                tables[side] = self._listed(side) or self._nearest(side)
            elif not way.columns.margins and (listed := self._listed(side)) is not None:
                tables[side] = listed
        costs = self._costs = matrices.facing(costs, tables)
        # In the usual Solver layout, the margins are on the table of shipments.
        holders = [
            costs,
            *(m for m in self._matrices([costs.grid]) if m.rows.side and m.columns.side),
        ]
        for side in SITE_COLUMN:
            for holder in holders:
                if side not in tables:
                    way = holder if holder is costs else matrices.upright(holder)
                    margin = matrices.margin_table(way, side, self.words[side])
                    tables |= {} if margin is None else {side: margin}
        if len(tables) < 2:
            self._refuse_bare_matrix(costs, tables)
        costs = self._costs = costs if holders[0].rows.side else matrices.facing(costs, tables)
        self.used.append(costs.grid)
        routes = replace(
            matrices.routes_table(costs), headings={"mean": self._title(costs, "mean")}
        )
        return {"routes": routes, **{side: tables[side] for side in SITE_COLUMN}}

    def _refuse_bare_matrix(self, costs: Matrix, tables: dict[str, Table]) -> None:
        lacking = [side for side in SITE_COLUMN if side not in tables]
        for side in lacking:
            if any(role_named(sheet.name) == side for sheet in self.sheets):
                self._nearest(side)
        raise InputError(
            f"{matrices.extent(costs)}: found a matrix, but no {' or '.join(lacking)} for it. "
            f'Label its margin "{lacking[0].title()}", name the label with --column '
            f"{lacking[0]}=HEADING, or give a table with --{lacking[0]} FILE"
        )

    def _cost_matrix(self) -> Matrix | None:
        pool = self._pool("routes")
        if not self._tableau_preferred:
            pool = [sheet for sheet in pool if heading_key(sheet.name) == "routes"] or pool
        options = [
            matrix
            for matrix in self._matrices(pool)
            if self._role(matrix) not in ROUTE_EXTRAS
            and not self._is_site_table(matrix)
            and not self._is_route_list(matrix)
        ]
        chosen = heading_key(self.words["routes"].chosen.get("mean", ""))
        ranked = [
            (
                (
                    bool(chosen) and chosen == heading_key(self._title(matrix, "mean")),
                    matrix.grid in self.preferred,
                    not matrices.looks_solved(matrix) and self._role(matrix) != "solution",
                    len(matrix.columns.sites) > 1 or matrices.count_margins(matrix) == 2,
                    self._role(matrix) == "mean" or matrices.count_margins(matrix) == 2,
                ),
                matrix,
            )
            for matrix in options
        ]
        if not ranked:
            return None
        costs = self._one(
            ranked,
            [matrix.place for matrix in options],
            "the matrix of costs. Choose with --sheet NAME, --routes FILE or, by its title, "
            "--column mean=TITLE",
        )
        if matrices.looks_solved(costs) and self._role(costs) != "mean":
            raise InputError(
                f"{matrices.extent(costs)}: this looks like shipments, not costs, since it is all "
                'zero or adds up to the demands. If it is costs, write "Cost" in its corner'
            )
        return costs

    def _is_site_table(self, matrix: Matrix) -> bool:
        """Sites with a column or two of figures are a supply or demand table, not a matrix."""
        if matrices.count_margins(matrix) == 2 and (matrix.rows.side or not matrix.columns.side):
            return False
        named = role_named(matrix.grid.name) in SITE_COLUMN
        return named or (
            any(role_named(sheet.name) == "routes" for sheet in self.sheets)
            and role_named(matrix.grid.name) != "routes"
            and bool(matrix.columns.side)
        )

    def _is_route_list(self, matrix: Matrix) -> bool:
        """The last columns of a list of routes with unknown headings look like a matrix too."""
        names = matrix.row_names.text()
        before = matrix.line(max(matrix.rows.head - 1, 0)).text()
        paired = matrix.rows.head > 0 and all(text and not text[0].isdigit() for text in before)
        listed = paired or len(set(names)) < len(names)
        return listed and not (matrix.rows.side or matrix.columns.side)

    def _within_matrix(self, found: Found) -> bool:
        """'Plant, York, Bath, Supply' heads a tableau, though it has a supply table's columns."""
        return any(
            matrix.columns.head == found.header and matrix.rows.side
            for matrix in self._grid_matrices.get(found.sheet, ())
        )

    def _role(self, matrix: Matrix) -> str | None:
        return matrices.matrix_role(matrix, self.words["routes"])

    def _title(self, matrix: Matrix, role: str) -> str:
        """The title that `--column` chose a matrix by, or else the standard name."""
        chosen = self.words["routes"].chosen.get(role, "")
        names = map(heading_key, [*matrix.titles, matrix.grid.name])
        return chosen if chosen and heading_key(chosen) in names else role

    def _note_other_tables(self) -> None:
        for found in self._tables(list(dict.fromkeys(self.used))):
            if found not in self._taken.values() and any(
                found.sheet is taken.sheet for taken in self._taken.values()
            ):
                first = next(text for text in found.block.headings if text)
                self.notes.append(
                    f"Ignored the table headed {quoted(first)} at {found.block.label}, "
                    f"row {found.header + 1}."
                )

    @staticmethod
    def _one(ranked: Sequence[tuple[object, _Choice]], places: list[str], what: str) -> _Choice:
        """The choice of the highest rank, or an error if several share it."""
        top = max(rank for rank, _ in ranked)  # type: ignore[type-var]
        best = [index for index, (rank, _) in enumerate(ranked) if rank == top]
        if len(best) > 1:
            rivals = name_list([f"[{places[index]}]" for index in best], 4)
            raise InputError(f"{rivals} could each be {what}")
        return ranked[best[0]][1]
