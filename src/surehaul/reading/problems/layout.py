"""Works out how an input is laid out: as three lists, as matrices, or as some of each."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from surehaul.base.errors import InputError
from surehaul.reading.formats.cells import Grid, quoted
from surehaul.reading.formats.loading import Sheet
from surehaul.reading.tables import matrix_tables as matrices
from surehaul.reading.tables.discovery import Found
from surehaul.reading.tables.headings import heading_key
from surehaul.reading.tables.leftovers import Area, leftovers, overlap, without
from surehaul.reading.tables.matrix import Matrix
from surehaul.reading.tables.route_lists import listed_cells
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.table_search import TableSearch, only_best
from surehaul.reading.tables.tableau import find_matrices
from surehaul.reading.tables.vocabulary import (
    ROUTE_EXTRAS,
    SITE_COLUMN,
    SPREADS,
    TABLES,
    role_named,
    role_titled,
)


class Layout:
    def __init__(self, search: TableSearch) -> None:
        self.search = search
        self.words = search.words
        self.matrices: dict[str, Matrix] = {}  # those that were read, by the column they give
        self.lists: dict[str, str] = {}  # where a second list of routes gave a column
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

    def with_extras(self, tables: Mapping[str, Table]) -> Table:
        """The routes, with a column from each matrix or list of sds, preferences or limits."""
        routes, costs = tables["routes"], self.matrices.get("mean")
        for found in self.search.tables(self._extra_sheets()):
            routes = self._with_list({**tables, "routes": routes}, found)
        if costs is None:
            self._find_among_lists()
        for role in ROUTE_EXTRAS:
            matrix = self._extra_matrix(role, routes, costs)
            if matrix is None:
                continue
            self._check_once(role, matrix.place, routes)
            cells = matrices.matching_cells(matrix, routes, role, bool(costs and costs.transposed))
            routes = replace(
                routes,
                columns={**routes.columns, role: cells},
                headings={**routes.headings, role: self._stated(matrix, role)},
            )
            self._take(matrix, role)
        return routes

    def places(self, tables: dict[str, Table]) -> dict[str, str]:
        extras = {role: matrices.extent(m) for role, m in self.matrices.items() if role != "mean"}
        return {role: table.label for role, table in tables.items()} | extras | self.lists

    def passed_over(self, tables: Mapping[str, Table]) -> list[str]:
        """Every block of numbers that shares a sheet with the problem and was not read.

        One that is headed like a column which the routes lack is refused.
        """
        spare = {} if "mean" in self.matrices else self.search.passed_over()
        places = list(spare.values())
        for grid in self._grids():
            areas = self._areas(grid, spare)
            for matrix in filter(self._is_matrix, self._on_sheet.get(grid, ())):
                # One that takes in cells which were read is a misreading of them.
                if not any(overlap(matrix.area, area) for area in areas):
                    place = matrices.extent(matrix)
                    if self._role(matrix) != "solution":
                        words = [word for title in matrix.titles for word in title.split()]
                        self._check_unneeded(place, words, tables)
                    places.append(place)
                    areas.append(matrix.area)
            for block in leftovers(grid, areas):
                self._check_unneeded(block.place, block.words, tables)
                places.append(block.place)
        return places

    def _check_unneeded(self, place: str, words: list[str], tables: Mapping[str, Table]) -> None:
        routes, chosen = tables["routes"], self.words["routes"].chosen
        for word in words:
            role = role_titled(word) or ""
            alike = SPREADS if role in SPREADS else [role]
            if role not in ROUTE_EXTRAS or role in chosen or any(name in routes for name in alike):
                continue
            if all(word not in tables[side].text(site) for side, site in SITE_COLUMN.items()):
                raise InputError(
                    f"{place}: these figures are headed {quoted(word)}, but cannot be matched to "
                    f"routes. Set them apart as a matrix titled {role}, with site names above and "
                    f"to their left, or as a list headed origin, destination, {role}. To read "
                    f"without them, use --column {role}=-"
                )

    def _grids(self) -> list[Grid]:
        """The sheets in which something was found and read."""
        sheets = [found.sheet for found in self.search.taken.values()]
        sheets += [matrix.grid for matrix in self.matrices.values()]
        return [sheet for sheet in dict.fromkeys(sheets) if isinstance(sheet, Grid)]

    def _areas(self, grid: Grid, spare: Iterable[Found] = ()) -> list[Area]:
        lists = [found for found in (*self.search.taken.values(), *spare) if found.sheet is grid]
        read = [matrix for matrix in self.matrices.values() if matrix.grid is grid]
        return [*(found.area for found in lists), *(matrix.area for matrix in read)]

    def _find_among_lists(self) -> None:
        """Look for matrices in what the lists leave of their sheets, if a title suggests one."""
        for grid in self._grids():
            areas = self._areas(grid)
            words = (word for block in leftovers(grid, areas) for word in block.words)
            titled = any(role_titled(word) in ROUTE_EXTRAS for word in words)
            found = find_matrices(without(grid, areas), self.words) if titled else []
            self._on_sheet[grid] = [replace(matrix, grid=grid) for matrix in found]

    def _extra_sheets(self) -> list[Sheet]:
        named = [sheet for sheet in self.search.sheets if role_named(sheet.name) in ROUTE_EXTRAS]
        return list(dict.fromkeys([*self._grids(), *named]))

    def _with_list(self, tables: Mapping[str, Table], found: Found) -> Table:
        """The routes, with the columns of `found`, if that is a list of routes without costs."""
        routes, words = tables["routes"], self.words["routes"]
        columns = words.candidates(found.block.headings)
        roles = [role for role in ROUTE_EXTRAS if role in columns]
        if found.roles or not roles or words.missing(found.block.headings) != ["mean"]:
            return routes
        listed = self.search.take(found, roles[0], replace(words, required=words.required[:2]))
        for role in roles:
            self._check_once(role, listed.label, routes)
            self.lists[role] = listed.label
        return replace(
            routes,
            columns={**routes.columns, **{r: listed_cells(listed, tables, r) for r in roles}},
            headings={**routes.headings, **{role: listed.headings[role] for role in roles}},
            unread={**routes.unread, **{h: lambda: routes.columns["mean"] for h in listed.unread}},
        )

    def _check_once(self, role: str, place: str, routes: Table) -> None:
        if role in routes:
            other = self.lists.get(role, routes.label)
            raise InputError(f"{place} and a column of {other} both give {role}: delete one")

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
        nearby = self._grids() if costs is None else [costs.grid, *search.sheets]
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
            matrices.routes_table(costs), headings={"mean": self._stated(costs, "mean")}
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

    def _stated(self, matrix: Matrix, role: str) -> str:
        """Its heading, which may state a unit: "Rate per 100 kg"."""
        heading = self._heading(matrix, role)
        named = "routes" if role == "mean" else role
        titles = [title for title in matrix.titles if role_named(title) == named]
        return titles[0] if titles and heading == role else heading

    def _heading(self, matrix: Matrix, role: str) -> str:
        """The title that `--column` chose a matrix by, or else the standard name."""
        chosen = self.words["routes"].chosen.get(role, "")
        names = map(heading_key, [*matrix.titles, matrix.grid.name])
        return chosen if chosen and heading_key(chosen) in names else role
