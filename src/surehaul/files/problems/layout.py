"""Works out how an input is laid out: as three lists, as matrices, or as some of each."""

from collections.abc import Sequence
from dataclasses import replace

from surehaul.files.formats.cells import Grid
from surehaul.files.formats.loading import Sheet
from surehaul.files.tables import matrix_tables as matrices
from surehaul.files.tables.discovery import Found
from surehaul.files.tables.headings import heading_key
from surehaul.files.tables.matrix import Matrix
from surehaul.files.tables.table import Table
from surehaul.files.tables.table_search import TableSearch, only_best
from surehaul.files.tables.tableau import find_matrices
from surehaul.files.tables.vocabulary import ROUTE_EXTRAS, SITE_COLUMN, TABLES, role_named
from surehaul.model.errors import InputError


class Layout:
    def __init__(self, search: TableSearch) -> None:
        self.search = search
        self.words = search.words
        self.matrices: dict[str, Matrix] = {}  # those that were read, by the column they give
        self._on_sheet: dict[Sheet, list[Matrix]] = {}

    def tables(self) -> dict[str, Table]:
        search = self.search
        pool = search.pool("routes")
        # `--sheet` may pick a tableau over another sheet's list of routes.
        for sheets in ([sheet for sheet in pool if sheet in search.preferred], pool):
            if any("routes" in found.roles for found in search.tables(sheets)):
                break
            costs = self._cost_matrix(sheets)
            if costs is not None:
                return self._around(costs)
        return {role: search.require(role) for role in TABLES}

    def with_extras(self, routes: Table) -> Table:
        """`routes` with a column from each matrix of sds, preferences or limits."""
        costs = self.matrices.get("mean")
        for role in ROUTE_EXTRAS:
            matrix = self._extra_matrix(role, routes, costs)
            if matrix is None:
                continue
            if role in routes:
                raise InputError(
                    f"{matrix.place} and a column of {routes.label} both give {role}: delete one"
                )
            cells = matrices.matching_cells(matrix, routes, role, bool(costs and costs.transposed))
            routes = replace(
                routes,
                columns={**routes.columns, role: cells},
                headings={**routes.headings, role: self._heading(matrix, role)},
            )
            self._take(matrix, role)
        return routes

    def places(self, tables: dict[str, Table]) -> dict[str, str]:
        extras = {role: matrices.extent(m) for role, m in self.matrices.items() if role != "mean"}
        return {role: table.label for role, table in tables.items()} | extras

    def passed_over(self) -> list[str]:
        """What shares a sheet with the problem and was not read."""
        if "mean" not in self.matrices:
            return self.search.passed_over()
        read = set(map(matrices.extent, self.matrices.values()))
        beside = [m for m in self._on([self.matrices["mean"].grid]) if self._is_matrix(m)]
        return [place for place in map(matrices.extent, beside) if place not in read]

    def _on(self, sheets: Sequence[Sheet]) -> list[Matrix]:
        for sheet in sheets:
            if isinstance(sheet, Grid) and sheet not in self._on_sheet:
                self._on_sheet[sheet] = find_matrices(sheet, self.words)
        return [m for sheet in dict.fromkeys(sheets) for m in self._on_sheet.get(sheet, ())]

    def _take(self, matrix: Matrix, role: str) -> None:
        self.matrices[role] = matrix
        self.search.used.append(matrix.grid)

    def _cost_matrix(self, sheets: Sequence[Sheet]) -> Matrix | None:
        rivals = [
            matrix
            for matrix in self._on(sheets)
            if self._role(matrix) not in ROUTE_EXTRAS and self._is_matrix(matrix)
        ]
        if not rivals:
            return None
        costs = only_best(
            rivals,
            lambda matrix: (
                self._heading(matrix, "mean") != "mean",
                not matrices.looks_solved(matrix) and self._role(matrix) != "solution",
                len(matrix.columns.sites) > 1 or matrices.has_margins(matrix),
                self._role(matrix) == "mean" or matrices.has_margins(matrix),
            ),
            lambda matrix: matrix.place,
            "the matrix of costs. Choose with --sheet NAME, --routes FILE or, by its title, "
            "--column mean=TITLE",
        )
        if matrices.looks_solved(costs) and self._role(costs) != "mean":
            raise InputError(
                f"{matrices.extent(costs)}: this looks like shipments, not costs, since it is all "
                'zero or adds up to the demands. If it is costs, write "Cost" in its corner'
            )
        return costs

    def _extra_matrix(self, role: str, routes: Table, costs: Matrix | None) -> Matrix | None:
        search = self.search
        if self.words["routes"].chosen.get(role) == "":
            return None
        named = [s for s in search.sheets if role_named(s.name) == role and s not in search.used]
        # Titled matrices are looked for only beside a matrix of costs.
        nearby = [] if costs is None else [costs.grid, *search.sheets]
        rivals = [m for m in self._on([*named, *nearby]) if self._role(m) == role]
        rivals = [matrix for matrix in rivals if self._is_matrix(matrix)]
        if rivals:
            return only_best(
                rivals,
                lambda matrix: (
                    self._heading(matrix, role) != role,
                    costs is not None and matrix.grid is costs.grid,
                ),
                lambda matrix: matrix.place,
                f"the {role} matrix. Choose by its title with --column {role}=TITLE",
            )
        # A sheet called "capacity" is as likely to be about plants as about routes.
        if named and role != "capacity" and role not in routes:
            raise InputError(
                f"{named[0].label}: expected a matrix of {role} values, with site names above and "
                f"to their left. To read without it, use --column {role}=-"
            )
        return None

    def _around(self, costs: Matrix) -> dict[str, Table]:
        """The three tables, given the costs. A labelled margin outranks a list of sites."""
        search = self.search
        upright = matrices.upright(costs)
        tables: dict[str, Table] = {}
        for side, edge in zip(SITE_COLUMN, (upright.columns, upright.rows), strict=True):
            if side in search.given:
                tables[side] = search.require(side)
            elif not edge.margins and (listed := search.find(side, self._is_list)) is not None:
                tables[side] = listed
        costs = matrices.facing(costs, tables)
        # In the usual Solver layout, the margins are on the table of shipments.
        others = [m for m in self._on([costs.grid]) if m.rows.side and m.columns.side]
        for holder in (costs, *map(matrices.upright, others)):
            for side in SITE_COLUMN:
                if side not in tables and matrices.margin_lines(matrices.along(holder, side)):
                    tables[side] = matrices.margin_table(holder, side, self.words[side])
        if len(tables) < len(SITE_COLUMN):
            self._refuse_bare(costs, [side for side in SITE_COLUMN if side not in tables])
        costs = matrices.facing(costs, tables)
        self._take(costs, "mean")
        routes = replace(
            matrices.routes_table(costs), headings={"mean": self._heading(costs, "mean")}
        )
        return {"routes": routes, **{side: tables[side] for side in SITE_COLUMN}}

    def _refuse_bare(self, costs: Matrix, lacking: list[str]) -> None:
        for side in lacking:
            if any(role_named(sheet.name) == side for sheet in self.search.sheets):
                self.search.require(side)
        raise InputError(
            f"{matrices.extent(costs)}: found a matrix, but no {' or '.join(lacking)} for it. "
            f'With site names above and to its left, label its margin "{lacking[0].title()}", '
            f"name the label with --column {lacking[0]}=HEADING, or use --{lacking[0]} FILE"
        )

    def _is_matrix(self, matrix: Matrix) -> bool:
        """A list of sites or of routes also has names down its side and figures under headings."""
        if matrix.rows.side and matrix.columns.side:
            return True
        routes = self.words["routes"]
        headings = routes.candidates(matrix.flipped().row_names.text())
        if {"mean", *ROUTE_EXTRAS} & headings.keys() or role_named(matrix.grid.name) in SITE_COLUMN:
            return False
        if matrix.rows.side or matrix.columns.side:
            return len(matrix.columns.sites) > 1 and not self._has_coordinates(matrix)
        return True

    def _has_coordinates(self, matrix: Matrix) -> bool:
        return "latitude" in self.words["supply"].candidates(matrix.flipped().row_names.text())

    def _is_list(self, found: Found) -> bool:
        """'Plant, York, Bath, Supply' heads a tableau, though it has a supply table's columns."""
        return not any(
            matrix.columns.head == found.header and matrix.rows.side and matrix.columns.side
            for matrix in self._on_sheet.get(found.sheet, ())
        )

    def _role(self, matrix: Matrix) -> str | None:
        return matrices.matrix_role(matrix, self.words["routes"])

    def _heading(self, matrix: Matrix, role: str) -> str:
        """The title that `--column` chose a matrix by, or else the standard name."""
        chosen = self.words["routes"].chosen.get(role, "")
        names = map(heading_key, [*matrix.titles, matrix.grid.name])
        return chosen if chosen and heading_key(chosen) in names else role
