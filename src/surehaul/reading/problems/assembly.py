"""Takes a problem's columns from its three tables, and finds every bad cell at once."""

import re
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from surehaul.base.arrays import Floats, Indexes, Mask
from surehaul.base.errors import InputError
from surehaul.base.faults import Faults
from surehaul.base.text import name_list
from surehaul.reading.formats import limits
from surehaul.reading.formats.cells import cell_text, quoted
from surehaul.reading.options import Options
from surehaul.reading.outcome import Reading
from surehaul.reading.problems.hubs import Between, find_hubs, nowhere, relay_hint
from surehaul.reading.tables.ends import Hub
from surehaul.reading.tables.heading_units import check_heading_units
from surehaul.reading.tables.numerals import decimal_mark, divided, read_numbers
from surehaul.reading.tables.site_names import SiteIndex
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import NAME_COLUMN, SITE_COLUMN, SPREADS, TEXT_COLUMNS

_NO_LIMIT = frozenset(["-", "–", "—", "n/a", "na", "none", "null", "nan"])
_UNLIMITED = frozenset(["inf", "infinity", "∞", "unlimited", "no limit", "m"])
_SHARES = ("preference", "cv")
_OPTIONAL = {
    "max_supply": ("supply", "max_supply"),
    "min_demand": ("demand", "min_demand"),
    "supply_cost": ("supply", "cost"),
    "fixed_cost": ("supply", "fixed_cost"),
    "throughput": ("hubs", "throughput"),
    "hub_cost": ("hubs", "cost"),
    "hub_fixed_cost": ("hubs", "fixed_cost"),
}


def assemble(
    tables: Mapping[str, Table],
    options: Options,
    notes: list[str],
    verbatim: bool = False,
    between: Between = nowhere,
) -> Reading:
    """`verbatim` keeps the spaces around names, which a program put there on purpose."""
    return _Assembly(dict(tables), options, notes, verbatim).reading(between)


class _Assembly:
    def __init__(
        self, tables: dict[str, Table], options: Options, notes: list[str], verbatim: bool
    ) -> None:
        self.tables = tables
        self.options = options
        self.notes = notes
        self.verbatim = verbatim
        self.faults = Faults(self._place)
        self.hubs: list[Hub] = []
        # The hubs that are added to each site table, below its own rows.
        self.added: dict[str, list[Hub]] = {side: [] for side in SITE_COLUMN}
        given = [name for name in SPREADS if name in tables["routes"]]
        chosen = options.vocabularies["routes"].chosen
        self.spread = min(given, key=lambda name: name not in chosen, default=None)
        if len(given) > 1:
            notes.append(f"Of {name_list(given)}, only {self.spread} is used.")

    def reading(self, between: Between) -> Reading:
        routes = self.tables["routes"]
        limits.check_limit(routes.label, len(routes), limits.MOST_ROUTES, "routes")
        check_heading_units(self.tables, self.options.vocabularies, self.notes)
        self.tables, self.hubs = find_hubs(
            self.tables, self.options, self.notes, self.verbatim, between
        )
        sites: dict[str, Any] = {}
        lanes: dict[str, Any] = {}
        for side, column in SITE_COLUMN.items():
            sites[f"{column}s"], lanes[f"route_{column}"] = self._sites(side, column)
            sites[side] = self._padded(side, self._required(side, side), 0.0)
            sites[f"{column}_coordinates"] = self._site_coordinates(side, sites[f"{column}s"])
        if not len(routes) and sites["demand"].any() and not self.verbatim:
            raise InputError(f"{routes.label}: there are no routes")
        for name, (table, column) in _OPTIONAL.items():
            sites[name] = self._padded(table, self._optional(table, column))
        sites["hubs"] = [hub.name for hub in self.hubs]
        if "mode" in self.tables["routes"]:
            modes, codes = self.tables["routes"].columns["mode"].distinct_text(self.verbatim)
            if any(modes):
                sites["modes"], lanes["route_mode"] = modes, codes
        lanes["mean"] = self._required("routes", "mean")
        lanes["sd"] = self._sd(lanes["mean"])
        lanes["preference"] = self._preference()
        lanes["capacity"] = self._optional("routes", "capacity")
        lanes["minimum"] = self._optional("routes", "minimum")
        columns = {"unit": self.options.unit, "locate": self._place}
        try:
            self.faults.raise_any()
        except InputError as error:
            return Reading(columns | self._readable(sites, lanes), error)
        return Reading(columns | sites | lanes | {"notes": dict.fromkeys(self.notes)})

    def _readable(self, sites: dict[str, Any], lanes: dict[str, Any]) -> dict[str, Any]:
        """The columns less what would only echo a bad cell, for the model to check the rest."""
        known = np.flatnonzero((lanes["route_origin"] >= 0) & (lanes["route_destination"] >= 0))
        self.tables["routes"] = self.tables["routes"].take(known)
        if sites["min_demand"] is not None:
            sites["min_demand"] = np.where(sites["demand"] == 0, np.nan, sites["min_demand"])
        return sites | {name: None if all_ is None else all_[known] for name, all_ in lanes.items()}

    def _place(self, table: str, row: int, column: str) -> str:
        listed = len(self.tables.get(table, ()))
        if row >= listed and table != "routes":
            return (self.hubs[row] if table == "hubs" else self.added[table][row - listed]).place
        cells = self.tables[table].columns
        if column == "sd" and self.spread:
            column = self.spread
        return cells.get(column, cells.get("mean", next(iter(cells.values())))).place(row)

    def _sites(self, side: str, column: str) -> tuple[list[str], Indexes]:
        """The names in a site table, and the position among them of each route's site."""
        table = self.tables[side]
        if not len(table):
            raise InputError(f"{table.label}: the {side} table has no {column}s")
        distinct, codes = table.columns[column].distinct_text(self.verbatim)
        names = [distinct[code] for code in codes.tolist()]
        blank = np.array([not name.strip() for name in names])
        self.faults.add(side, column, blank, lambda _: f"the {column} is missing")
        index = SiteIndex(names)
        for hub in self.hubs:
            if (row := index.find(hub.name)) >= 0:
                names[row] = hub.name
            else:
                self.added[side].append(hub)
        if self.hubs:
            index = SiteIndex(names := names + [hub.name for hub in self.added[side]])
        spelled, spellings = self.tables["routes"].columns[column].distinct_text(self.verbatim)
        found = [index.find(name) if name.strip() else -1 for name in spelled]
        exact = set(spelled)
        positions = np.array(found, np.int32)[spellings]

        def unknown(row: int) -> str:
            name = spelled[spellings[row]]
            if not name.strip():
                return f"the {column} is missing"
            count = np.count_nonzero(spellings == spellings[row])
            rows = f" ({count:,} rows)" if count > 1 else ""
            cause = f"the {column} {index.why_not(name, f'the {side} table', rows)}"
            return cause + relay_hint(name, side, self.tables)

        # An unknown name is one fault, however many routes use it. Each blank is its own.
        lost = np.flatnonzero(positions < 0)
        reported = np.array([not name.strip() for name in spelled], bool)[spellings]
        reported[lost[np.unique(spellings[lost], return_index=True)[1]]] = True
        self.faults.add("routes", column, reported, unknown)
        hubs = {hub.name for hub in self.hubs}
        self._check_idle(side, column, index, set(found))
        # Spaces that the routes do not repeat are stray after all.
        for site in set(found) - {-1} if self.verbatim else ():
            tidy = " ".join(names[site].split())
            if names[site] not in exact and names[site] not in hubs and tidy in exact:
                names[site] = tidy
        return names, positions

    def _check_idle(self, side: str, column: str, index: SiteIndex, used: set[int]) -> None:
        """Sites with no route are allowed, unless they look like a second entry for another."""
        names = index.names
        twin_of: dict[int, int] = {}
        for group in () if self.verbatim else index.twins:
            main = next((site for site in group if site in used), group[0])
            twin_of |= {site: main for site in group if site != main and site not in used}
            alike = name_list([quoted(names[site]) for site in group])
            self.notes.append(f"{alike} differ only in case or spacing, and are separate sites.")
        self.faults.add(
            side,
            column,
            np.isin(np.arange(len(names)), list(twin_of)),
            lambda row: (
                f"{quoted(names[row])} differs only in case or spacing from "
                f"{quoted(names[twin_of[row]])} at {self._place(side, twin_of[row], column)}: "
                "merge the two, or rename one"
            ),
        )
        idle = [quoted(name) for site, name in enumerate(names) if site not in used]
        if idle:
            verb = "leaves" if side == "supply" else "reaches"
            self.notes.append(f"No route {verb} {name_list(idle, 4)}.")

    def _numbers(
        self, table: str, column: str, blanks: frozenset[str] = frozenset()
    ) -> tuple[Floats, Mask, Mask]:
        """A column with 0 for each bad cell, where it is blank, and where it is a percentage."""
        cells = self.tables[table].columns[column]
        witnesses = [
            other
            for each in self.tables.values()
            for name, other in each.columns.items()
            if name not in TEXT_COLUMNS
        ]
        numbers = read_numbers(cells, decimal_mark(self.options.decimal), witnesses)
        if numbers.note:
            self.notes.append(numbers.note)
        bad, blank = numbers.bad.copy(), numbers.blank.copy()
        for row in np.flatnonzero(bad).tolist() if blanks else ():
            blank[row] = cell_text(cells.values[row]).casefold() in blanks
        bad &= ~blank

        def cause(row: int) -> str:
            text = cell_text(cells.values[row])
            marked = self.options.decimal and re.search(r"\d[.,]\d", text)
            under = f" with --decimal {quoted(self.options.decimal)}" if marked else ""
            return f"{column} {quoted(text)} is not a number{under}"

        self.faults.add(table, column, bad, cause)
        if column not in _SHARES:
            hint = ': for shares of the mean, head the column "cv"' if column == "sd" else ""
            self.faults.add(
                table,
                column,
                numbers.percent,
                lambda row: f"{column} {quoted(cells.values[row])} cannot be a percentage{hint}",
            )
            bad |= numbers.percent
        harmless = 1.0 if column == "preference" else np.nan if blanks else 0.0
        return np.where(bad, harmless, numbers.values), blank, numbers.percent

    def _required(self, table: str, column: str) -> Floats:
        values, blank, _ = self._numbers(table, column)
        hint = ": if there is no such route, delete the row" if column == "mean" else ""
        self.faults.add(table, column, blank, lambda _: f"{column} is missing or NaN{hint}")
        return np.where(blank, 0.0, values)

    def _optional(self, table: str, column: str) -> Floats | None:
        if column not in self.tables.get(table, ()):
            return None
        blanks = _NO_LIMIT | _UNLIMITED if column in ("capacity", "throughput") else _NO_LIMIT
        return self._numbers(table, column, blanks)[0]

    def _padded(self, table: str, values: Floats | None, blank: float = np.nan) -> Any:
        """A table's column, with blanks for the hubs that the table does not list."""
        if values is None:
            return None
        count = len(self.hubs) - len(values) if table == "hubs" else len(self.added[table])
        return np.concatenate([values, np.full((count, *values.shape[1:]), blank)])

    def _site_coordinates(self, side: str, names: list[str]) -> Floats | None:
        """A hub stands where any table says that it does."""
        points: Floats | None = self._padded(side, self._points[side])
        row_of = {name: row for row, name in enumerate(names)}
        for table in NAME_COLUMN if self.hubs else ():
            if (known := self._points[table]) is None:
                continue
            points = np.full((len(names), 2), np.nan) if points is None else points
            index = SiteIndex(self.tables[table].text(NAME_COLUMN[table]))
            for hub in self.hubs:
                if (at := index.find(hub.name)) >= 0 and not np.isnan(known[at]).any():
                    points[row_of[hub.name]] = known[at]
        return points

    @cached_property
    def _points(self) -> dict[str, Floats | None]:
        return {table: self._coordinates(table) for table in NAME_COLUMN}

    def _coordinates(self, side: str) -> Floats | None:
        latitude, longitude = (self._optional(side, name) for name in ("latitude", "longitude"))
        if latitude is None and longitude is None:
            return None
        if latitude is None or longitude is None:
            self.notes.append(f"The {side} table has only one of latitude and longitude: ignored.")
            return None
        points = np.column_stack([latitude, longitude])
        return None if np.isnan(points).all() else points

    def _sd(self, mean: Floats) -> Floats | None:
        cv = self.options.cv
        sd, blank = np.zeros(len(mean)), np.ones(len(mean), bool)
        if self.spread:
            sd, blank, percent = self._numbers("routes", self.spread)
        if self.spread == "cv" and (large := np.flatnonzero((sd > 1) & ~percent)).size:
            cv_given = sd[large[0]]
            self.notes.append(
                f"Check cv, which is over 1 on {len(large):,} of {len(sd):,} routes: {cv_given:g} "
                f"at {self._place('routes', large[0], 'cv')} makes the sd {cv_given:g} times the "
                f"mean. For {cv_given:g}%, write {cv_given / 100:g} or {cv_given:g}%."
            )
        if self.spread in ("variance", "cv"):
            self.faults.add_values("routes", self.spread, sd, sd < 0, "is negative")
            with np.errstate(over="ignore", invalid="ignore"):
                sd = np.sqrt(np.abs(sd)) if self.spread == "variance" else np.abs(sd * mean)
            self.notes.append(f"Converted {self.spread} to sd.")
        if cv is not None:
            count = int(blank.sum())
            self.notes.append(
                f"Took sd as {cv * 100:g}% of the mean on {count:,} of {len(mean):,} routes."
            )
            with np.errstate(over="ignore", invalid="ignore"):
                return np.where(blank, cv * np.abs(mean), sd)
        if blank.all():
            self.notes.append("No sd is given, so costs are certain (--cv 0.2 would assume 20%).")
            return None
        cause = f"{self.spread} is missing or NaN: write 0 for a certain cost, or fill in with --cv"
        self.faults.add("routes", "sd", blank, lambda _: cause)
        return np.where(blank, 0.0, sd)

    def _preference(self) -> Floats | None:
        scale = self.options.preference_scale
        given = "preference" in self.tables["routes"]
        if given:
            values, blank, percent = self._numbers("routes", "preference")
        if not given or blank.all():
            self.notes.append("No preference is given, so every route has preference 1.")
            return None
        self.faults.add("routes", "preference", blank, lambda _: "preference is missing or NaN")
        if scale is not None:
            over = (values > scale) & ~percent
            cause = f"is over the --preference-scale of {scale:g}"
            self.faults.add_values("routes", "preference", values, over, cause)
            values = np.where(percent, values, divided(np.minimum(values, scale), scale))
            self.notes.append(f"Preferences are ratings out of {scale:g}.")
        return np.where(blank, 1.0, values)
