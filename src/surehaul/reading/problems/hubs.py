"""Decides which names are hubs: those listed, and those that the routes show to be."""

from collections.abc import Callable, Mapping

import numpy as np

from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.reading.formats.cells import cell_text, quoted
from surehaul.reading.options import Options
from surehaul.reading.tables.choices import Ambiguity, Keywords
from surehaul.reading.tables.ends import Ends, Hub
from surehaul.reading.tables.matrix import NO_ROUTE
from surehaul.reading.tables.merging import merged, renamed
from surehaul.reading.tables.numerals import read_numbers
from surehaul.reading.tables.site_names import is_misspelling, name_key
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import SITE_COLUMN

_MOST_COMPARISONS = 200_000


# The range from one place to another, as a source, or "" if there is none.
Between = Callable[[str, str], str]


def nowhere(first: str, last: str) -> str:
    return ""


def find_hubs(
    tables: Mapping[str, Table],
    options: Options,
    notes: list[str],
    verbatim: bool,
    between: Between = nowhere,
) -> tuple[dict[str, Table], list[Hub]]:
    """The hubs, those of the hubs table first, and the tables less rows that only name one."""
    tables = dict(tables)
    listed = tables.get("hubs")
    if options.no_hubs or options.released or (listed is not None and not len(listed)):
        return tables, []
    hubs = [] if listed is None else _listed(listed, verbatim)
    if verbatim and listed is not None:
        return tables, hubs
    ends = Ends([tables["routes"]])
    _check_routed(hubs, ends, notes)
    if not (hubs or ends.relays or ends.reached & _keys(tables["supply"], "origin").keys()):
        return tables, []
    sites = _Sites(tables, ends, {name_key(hub.name) for hub in hubs})
    if listed is None:
        sites.refuse_doubtful(between)
    found = [ends.left[key] for key in sites.plain_hubs()]
    if found:
        notes.append(
            f"Took {name_list([quoted(hub.name) for hub in found], 4)} as "
            f"{'a hub' if len(found) == 1 else 'hubs'}, since routes both reach and leave there. A "
            "hubs table can limit what passes through."
        )
    keys = sites.listed | {name_key(hub.name) for hub in found}
    notes += sites.two_sites(keys)
    sites.caution_stock(notes)
    tables = sites.settled(keys)
    if "hubs" not in tables:
        return tables, found
    hubs = _listed(tables["hubs"], verbatim)
    keys = {name_key(hub.name) for hub in hubs}
    return tables, hubs + [hub for hub in found if name_key(hub.name) not in keys]


def two_sites_note(tables: Mapping[str, Table]) -> list[str]:
    """For tables in which no hub is looked for, though the user did not say so."""
    return _Sites(dict(tables), Ends([tables["routes"]]), set()).two_sites(set())


def relay_hint(name: str, side: str, tables: Mapping[str, Table]) -> str:
    """For a name that a route's end has, and only the other site table lists."""
    other = "demand" if side == "supply" else "supply"
    if name_key(name) not in _keys(tables[other], SITE_COLUMN[other]):
        return ""
    return f". It is in the {other} table: if goods pass through it, list it in a hubs table"


def _listed(table: Table, verbatim: bool) -> list[Hub]:
    distinct, codes = table.columns["hub"].distinct_text(verbatim)
    hubs = [Hub(distinct[code], table.place(row, "hub")) for row, code in enumerate(codes.tolist())]
    faults = [f"{hub.place}: the hub is missing" for hub in hubs if not hub.name.strip()]
    first: dict[str, Hub] = {}
    for hub in hubs:
        earlier = first.setdefault(hub.name if verbatim else name_key(hub.name), hub)
        if earlier is not hub and hub.name.strip():
            faults.append(f"{hub.place}: duplicate hub, first given at {earlier.place}")
    if faults:
        raise InputError.listing(faults)
    return hubs


def _check_routed(hubs: list[Hub], ends: Ends, notes: list[str]) -> None:
    """A hub that no route names, beside one that only routes name, would lose its limit."""
    names = ends.names
    idle = [hub for hub in hubs if name_key(hub.name) not in names]
    listed = {name_key(hub.name) for hub in hubs}
    unlisted = [quoted(ends.left[key].name) for key in ends.relays if key not in listed]
    if idle and unlisted:
        notes.append(
            f"Caution: no route has the hub {quoted(idle[0].name)} ({idle[0].place}), and the "
            f"hubs table lacks {name_list(unlisted, 4)}. Spell them alike if they are one site."
        )


def _keys(table: Table, column: str) -> dict[str, int]:
    return {name_key(name): row for row, name in enumerate(table.text(column)) if name}


class _Sites:
    """What the supply and demand tables say of the names that routes reach or leave."""

    def __init__(self, tables: dict[str, Table], ends: Ends, listed: set[str]) -> None:
        self.tables, self.ends, self.listed = tables, ends, listed
        self.rows = {side: _keys(tables[side], column) for side, column in SITE_COLUMN.items()}
        self.blank = {side: self._blank(side) for side in SITE_COLUMN}
        self.has = {side: self._positive(side) for side in SITE_COLUMN}

    def _blank(self, side: str) -> set[str]:
        cells = self.tables[side].columns[side].values
        marks = NO_ROUTE - {"m", "inf", "∞"}
        return {
            k for k, row in self.rows[side].items() if cell_text(cells[row]).casefold() in marks
        }

    def _positive(self, side: str) -> set[str]:
        """The names whose figure is neither blank nor 0."""
        table = self.tables[side]
        some = np.zeros(len(table), bool)
        for column in {side, "max_supply"} & table.columns.keys():
            point, comma = (read_numbers(table.columns[column], mark) for mark in ".,")
            some |= ~point.blank & (point.values != 0) & (comma.values != 0)
        return {key for key, row in self.rows[side].items() if some[row]} - self.blank[side]

    def refuse_doubtful(self, between: Between) -> None:
        """A figure beside a depot may be its stock, or the most that it passes on."""
        ends, supply = self.ends, self.tables["supply"]
        suspects = (self.has["supply"] & ends.reached) - self.has["demand"] - ends.looped
        # Without a row of demand, a name that no route leaves is more likely a slip.
        rows = sorted(
            self.rows["supply"][key]
            for key in suspects
            if key in self.rows["demand"] or key in ends.left
        )
        if not rows:
            return
        names = supply.text("origin")
        needless = all(name_key(names[row]) in self.rows["demand"] for row in rows)
        cause = (
            f"{supply.place(rows[0], 'origin')}: routes lead into "
            f"{name_list([quoted(names[row]) for row in rows], 4)}, with supply and no demand. "
            "That may be a hub or a plant. If goods pass through, list it in a hubs table (a file "
            "or sheet called hubs, or --hubs), with its limit as throughput, and keep it under "
            "supply only for stock of its own. If it is a plant, and nothing need go in, "
            + ("use --no-hubs" if needless else "give it demand 0 and use --no-hubs")
        )
        limits = between(*(supply.place(rows[end], "supply") for end in (0, -1)))
        choices: list[Keywords] = [{"hubs": False}] if needless else []
        if (
            limits
            and rows[-1] - rows[0] < len(rows)
            and {"cost", "fixed_cost"}.isdisjoint(supply.columns)
        ):
            cause += ". To read these figures as throughputs" + ", or as supply" * needless
            raise Ambiguity.among(cause, [{"hubs": limits}, *choices])
        raise Ambiguity.offering(cause, choices)

    def plain_hubs(self) -> list[str]:
        stocked = self.has["supply"] | self.has["demand"] | self.listed
        # The diagonal of a matrix gives each hub a route to itself, beside blank margins.
        blank = self.blank["supply"] & self.blank["demand"]
        keys = [
            key
            for key in self.ends.relays
            if key not in stocked and (key not in self.ends.looped or key in blank)
        ]
        known = dict.fromkeys([*self.listed, *self.rows["supply"], *self.rows["demand"]])
        new = [key for key in keys if key not in known]
        # A slip turns up at both ends only if it is a site's sole spelling, or the site is at both.
        used, both = self.ends.names, {*self.ends.relays}
        meant = [key for key in known if key not in used or key in both]
        if len(new) * len(meant) > _MOST_COMPARISONS:
            meant = [key for key in meant if key not in used][: _MOST_COMPARISONS // len(new) + 1]
        slips = {key for key in new if any(is_misspelling(key, other) for other in meant)}
        return [key for key in keys if key not in slips]

    def two_sites(self, hubs: set[str]) -> list[str]:
        supply, demand = self.rows.values()
        apart = [
            quoted(self.ends.left[key].name)
            for key in self.ends.relays
            if key in supply and key in demand and key not in hubs
        ]
        note = (
            f"In both supply and demand, and so two sites that pass nothing on: "
            f"{name_list(apart, 4)}. To relay goods there, list the name in a hubs table."
        )
        return [note] if apart else []

    def caution_stock(self, notes: list[str]) -> None:
        supply = self.tables["supply"]
        heading, names = supply.headings.get("supply", ""), supply.text("origin")
        rows = sorted(self.rows["supply"][key] for key in self.listed & self.has["supply"])
        if rows and "capacit" in heading.casefold():
            notes.append(
                f"Caution: {quoted(heading)} in the supply table gives "
                f"{name_list([quoted(names[row]) for row in rows], 4)} goods of their own to ship. "
                "A limit on what a hub passes on belongs in the hubs table, as throughput."
            )

    def settled(self, hubs: set[str]) -> dict[str, Table]:
        """The tables, where the costs in a supply row that only names a hub are the hub's."""
        tables, supply = dict(self.tables), self.tables["supply"]
        plain = sorted(
            self.rows["supply"][k] for k in (hubs - self.listed) & {*self.rows["supply"]}
        )
        if plain and (costs := [name for name in ("cost", "fixed_cost") if name in supply]):
            own = supply.without(*supply.columns.keys() - {"origin", *costs}).take(np.array(plain))
            listed = [tables["hubs"]] if "hubs" in tables else []
            tables["hubs"] = merged([*listed, renamed(own, origin="hub")], "hub")
        for side, blank in self.blank.items():
            rows = [self.rows[side][key] for key in blank & hubs]
            rows += plain if side == "supply" and "hubs" in tables else []
            if rows:
                tables[side] = tables[side].take(np.delete(np.arange(len(tables[side])), rows))
        return tables
