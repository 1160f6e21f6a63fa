"""Lays a recovered network out as the standard tables, each cell with its place on the sheet."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

from surehaul.base.text import printable
from surehaul.reading.formats.cells import WORKBOOK, Cells, Money, objects
from surehaul.reading.solver_models.formulas.references import Spot, areas_of
from surehaul.reading.solver_models.labels import LEFT, UP, Labels
from surehaul.reading.solver_models.network import Network, Site
from surehaul.reading.solver_models.program import Figure, Program, Variable, tidy
from surehaul.reading.tables.headings import Vocabulary
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import SPREADS

Entry = tuple[Any, Spot]  # a value, or "" for none, and where it stands

# The columns that are no part of a Solver model, and may stand beside those that are.
_BESIDE = {
    "routes": (*SPREADS, "preference", "currency", "mode"),
    "supply": ("max_supply", "latitude", "longitude"),
    "demand": ("min_demand", "latitude", "longitude"),
    "hubs": ("latitude", "longitude"),
}
_WIDEST_LIST = 50


class TableMaker:
    def __init__(self, program: Program, network: Network, labels: Labels) -> None:
        self.program, self.network, self.labels = program, network, labels
        self.spots: dict[str, set[Spot]] = defaultdict(set)  # what was read, by role
        self._uses = Counter(s for route in network.routes for cells in route.costs for s in cells)

    def routes(self, routes: Sequence[Variable], words: Vocabulary) -> Table:
        network = self.network
        self.spots["shipments"].update(route.spot for route in routes if route.on_sheet)
        self.spots["mean"].update(s for route in routes for cells in route.costs for s in cells)
        means = [self._cost(route) for route in routes]
        columns = {
            "origin": [self._name(network.tail[route]) for route in routes],
            "destination": [self._name(network.head[route]) for route in routes],
            "mean": means,
            "mode": [(network.modes.get(route, ""), route.spot) for route in routes],
            "capacity": [self._limit(route.high, math.inf) for route in routes],
            "minimum": [self._limit(route.low, 0.0) for route in routes],
        }
        anchors = [
            [spot for spot in (mean[1], route.spot) if self._is_in_list(route, spot)]
            for route, mean in zip(routes, means, strict=True)
        ]
        return self._table("routes", columns, anchors, words, "mean")

    def sites(self, role: str, words: Vocabulary) -> Table:
        chosen: Callable[[Site], object] = {
            "supply": lambda site: site.most > 0 if site.is_hub else site.sends,
            "demand": lambda site: site.most < 0 if site.is_hub else site.receives,
            "hubs": lambda site: site.is_hub,
        }[role]
        sites = [site for site in self.network.sites if chosen(site)]
        columns = {words.required[0]: [self._name(site) for site in sites]}
        if role == "hubs":
            figure = "throughput"
            columns[figure] = [self._optional(site.throughput, site) for site in sites]
        else:
            figure, sign = role, 1 if role == "supply" else -1
            columns[role] = [(sign * site.most + 0.0, site.row.high.spot) for site in sites]
        if role != "demand":
            columns["cost"] = [self._optional(site.cost, site) for site in sites]
            columns["fixed_cost"] = [
                self._cost(s.gate) if s.gate and s.is_hub == (role == "hubs") else ("", s.row.spot)
                for s in sites
            ]
            self.spots["open"].update(site.gate.spot for site in sites if site.gate)
        anchors = [[] if s.made_up else [e[1]] for s, e in zip(sites, columns[figure], strict=True)]
        return self._table(role, columns, anchors, words, figure)

    def _table(
        self,
        role: str,
        columns: dict[str, list[Entry]],
        anchors: Sequence[Sequence[Spot]],
        words: Vocabulary,
        figure: str,
    ) -> Table:
        beside, headings = self._beside(role, anchors, words)
        if "mode" in beside and any(not mode for mode, _ in beside["mode"]):
            del beside["mode"], headings["mode"]
        needed = {
            name: entries
            for name, entries in (columns | beside).items()
            if name in words.required or any(value != "" for value, _ in entries)
        }
        for name, entries in needed.items():
            given = (spot for value, spot in entries if value != "")
            if name in beside or name not in (*words.required[: 1 + (role == "routes")], "mode"):
                self.spots[name].update(s for s in given if name in beside or self._is_figure(s))
        first = [spot for _, spot in columns[figure] if self._is_figure(spot)]
        cells = {name: self._cells(entries) for name, entries in needed.items()}
        return Table(self._label(first), cells, {name: name for name in cells} | headings)

    def _is_figure(self, spot: Spot) -> bool:
        return spot in self.program.figures

    def _label(self, spots: Sequence[Spot]) -> str:
        sheet = spots[0].sheet if spots else self.program.sheet
        label = self.program.cells.book.grids[sheet].label
        shown = [printable(area.text(sheet)) for area in areas_of(spots)]
        return f"{label}, cells {', '.join(shown)}" if 0 < len(shown) < 4 else label

    def _cells(self, entries: Sequence[Entry]) -> Cells:
        place = self.program.cells.place
        return Cells(objects([e[0] for e in entries]), lambda row: place(entries[row][1]), WORKBOOK)

    def _name(self, site: Site) -> Entry:
        return site.name, site.name_spot or site.row.spot

    def _limit(self, limit: Figure, otherwise: float) -> Entry:
        return "" if limit.value == otherwise else limit.value, limit.spot

    def _optional(self, figure: Figure | None, site: Site) -> Entry:
        return ("", site.row.spot) if figure is None else figure

    def _cost(self, variable: Variable) -> Entry:
        """A cost that is just one cell is that cell's own value, with its currency."""
        sources = [spot for cells in variable.costs for spot in cells]
        spot = min(sources, key=self._uses.__getitem__, default=variable.spot)
        saved = self.program.cells.saved(spot)
        if sources and saved == variable.cost:
            return saved if isinstance(saved, Money) else float(saved), spot
        return tidy(variable.cost), spot

    def _is_in_list(self, route: Variable, spot: Spot) -> bool:
        """Whether both its ends are named in the row of `spot`."""
        ends = [self.network.tail[route].name, self.network.head[route].name]
        found = Counter(label.text for label in self.labels.around(spot) if label.in_row)
        return route.on_sheet and Counter(ends) <= found

    def _beside(
        self, role: str, anchors: Sequence[Sequence[Spot]], words: Vocabulary
    ) -> tuple[dict[str, list[Entry]], dict[str, str]]:
        """The columns that stand in the same lists as these cells, and their headings."""
        headed = cache(lambda label: self._headed(label.spot, label.in_row, words))
        found: dict[str, dict[int, Spot]] = defaultdict(dict)
        headings = {}
        for row, spots in enumerate(anchors):
            ways = (UP,) if role == "routes" else (UP, LEFT)
            for spot, way in ((spot, way) for spot in spots for way in ways):
                label = self.labels.nearest(spot, way)
                for name, (line, heading) in headed(label).items() if label else ():
                    at = spot._replace(column=line) if way == UP else spot._replace(row=line)
                    if name in _BESIDE[role] and not self._is_figure(at):
                        found[name].setdefault(row, at)
                        headings[name] = heading
        saved = self.program.cells.saved
        columns = {
            name: [
                (saved(at[row]), at[row])
                if row in at
                else ("", (*spots, self.program.objective)[0])
                for row, spots in enumerate(anchors)
            ]
            for name, at in found.items()
        }
        return columns, headings

    def _headed(self, start: Spot, down: bool, words: Vocabulary) -> Mapping[str, tuple[int, str]]:
        """The line and the text of each known heading in the run of headings through `start`."""
        texts = {}
        for step in (-1, 1):
            for line in range(
                start.cell[not down], start.cell[not down] + step * _WIDEST_LIST, step
            ):
                at = start._replace(row=line) if down else start._replace(column=line)
                inner = Spot(at.sheet, at.row + (not down), at.column + down)
                if line < 0 or not (self.labels.text(at) or self.labels.text(inner)):
                    break
                texts[line] = self.labels.text(at)
        lines = list(texts)
        found = words.candidates(texts.values())
        return {name: (lines[at[0]], texts[lines[at[0]]]) for name, at in found.items()}
