"""Seeded networks, their optima by HiGHS, and many ways to lay them out as Solver models."""

import math
import random
from dataclasses import dataclass, field

import numpy as np
from openpyxl.utils import get_column_letter
from scipy.optimize import Bounds, LinearConstraint, milp

from tests.reading.solver_models.books import Book

NAMES = [
    "Arden",
    "Brill",
    "Corby",
    "Dent",
    "Eye",
    "Flint",
    "Goole",
    "Hythe",
    "Ince",
    "Jarrow",
    "Kew",
]


@dataclass(eq=False)
class Site:
    name: str
    least: float  # of what it sends less what it receives
    most: float
    cost: int = 0  # of each unit that it sends
    rent: int | None = None
    throughput: int | None = None


@dataclass(eq=False)
class Lane:
    tail: Site
    head: Site
    cost: int
    minimum: int = 0
    capacity: float = math.inf


@dataclass
class Network:
    plants: list
    depots: list
    shops: list
    lanes: list = field(default_factory=list)
    most_open: int | None = None

    @property
    def gated(self):
        return [site for site in self.plants + self.depots if site.rent is not None]


def random_network(draw):
    names = iter(draw.sample(NAMES, len(NAMES)))
    kind = draw.choice(["usual"] * 4 + ["balanced", "short", "floors"])
    supplies = [draw.randint(40, 90) for _ in range(draw.randint(1, 4))]
    demands = [draw.randint(5, 30) for _ in range(draw.randint(1, 4))]
    exact = draw.random() < 0.5
    if kind == "balanced":
        demands[0] += max(sum(supplies) - sum(demands), 0)
        supplies[0] += sum(demands) - sum(supplies)
    elif kind == "short":
        supplies, demands = [s // 3 for s in supplies], [4 * d for d in demands]
    floors = {"balanced": 1, "short": 1, "floors": 0.25}.get(kind)
    plants = [Site(next(names), s * floors // 1 if floors else -math.inf, s) for s in supplies]
    shops = [
        Site(
            next(names), -d if exact or kind == "short" else -math.inf, 0 if kind == "short" else -d
        )
        for d in demands
    ]
    depots = [Site(next(names), 0, 0) for _ in range(draw.choice([0, 0, 1, 2, 3]))]
    network = Network(plants, depots, shops)
    legs = [(plants, depots), (depots, shops)] if depots else []
    legs += [(plants, shops)] * (not depots or draw.random() < 0.3)
    legs += [(depots, depots)] * (draw.random() < 0.2)
    sparse, bounded = draw.choice([0, 0, 0.25]), draw.random() < 0.3
    for tails, heads in legs:
        for tail, head in ((tail, head) for tail in tails for head in heads if tail is not head):
            if draw.random() >= sparse or tail is tails[0] or head is heads[0]:
                network.lanes.append(lane := Lane(tail, head, draw.randint(1, 20)))
                if bounded:
                    lane.capacity, lane.minimum = draw.randint(20, 90), draw.choice([0, 0, 0, 4])
    for sites in (plants, depots):
        costly, limited = draw.random() < 0.3, draw.random() < 0.4
        gated = kind == "usual" and not bounded and draw.random() < 0.3
        for site in sites:
            site.cost = draw.randint(1, 9) * costly
            site.rent = draw.randint(1, 300) if gated else None
            if sites is depots and limited and kind in ("usual", "balanced") and not bounded:
                site.throughput = draw.randint(40, 150)
    if len(network.gated) > 1 and draw.random() < 0.4:
        network.most_open = len(network.gated) - 1
    return network


def optimum(network):
    """The least cost, and a plan: the flow of each lane, then whether each gated site is open."""
    lanes, gated = network.lanes, network.gated
    rows = []
    for site in network.plants + network.depots + network.shops:
        sends, none = [float(lane.tail is site) for lane in lanes], [0] * len(gated)
        net = [(lane.tail is site) - (lane.head is site) for lane in lanes]
        rows.append((net + none, site.least, site.most))
        rows.append((sends + none, 0, site.throughput or math.inf))
        if site in gated:
            rows.append((sends + [-1000 * (site is other) for other in gated], -math.inf, 0))
    rows.append(([0] * len(lanes) + [1] * len(gated), 0, network.most_open or math.inf))
    found = milp(
        [lane.cost + lane.tail.cost for lane in lanes] + [site.rent for site in gated],
        constraints=LinearConstraint(*map(np.array, zip(*rows, strict=True))),
        bounds=Bounds(
            [lane.minimum for lane in lanes] + [0] * len(gated),
            [lane.capacity for lane in lanes] + [1] * len(gated),
        ),
        integrality=1,
        options={"mip_rel_gap": 0},
    )
    return (round(found.fun), np.rint(found.x).tolist()) if found.success else (None, None)


class Layout:
    """Lays a network out with the choices of one seed."""

    def __init__(self, network, plan, draw):
        self.network, self.draw = network, draw
        self.book = Book(draw.choice(["Plan", "Lane plan", "Kim's (2)", "2026"]))
        self.data = draw.choice([None, None, "Rate card"])
        self.top, self.left, self.bottom = draw.randint(1, 4), draw.randint(1, 3), 0
        plan = plan or [draw.choice([0, ""])] * (len(network.lanes) + len(network.gated))
        self.saved = dict(zip(network.lanes + network.gated, plan, strict=True))
        self.changing, self.constraints, self.costs = [], [], []
        self.cell, self.sent, self.received = {}, {}, {}
        draw.choice([self._as_list, self._as_matrices, self._as_matrices])()
        self._bound_lanes()
        for sites in (network.plants, network.depots, network.shops):
            self._limit(sites)
        if network.most_open:
            count = self._block(
                [["Sites open", f"={'+'.join(self.cell[s] for s in network.gated)}"]]
            )
            self._constrain([count(0, 1)], "<=", [str(network.most_open)])
        if draw.random() < 0.5:
            parts = self._block([["Part of the bill", f"={cost}"] for cost in self.costs])
            self.costs = [f"SUM({parts(0, 1)}:{parts(len(self.costs) - 1, 1)})"]
        self.objective = self._block([["Bill", f"={'+'.join(self.costs)}"]])(0, 1)
        draw.shuffle(self.constraints)
        self.book.minimise(self.objective, ",".join(self.changing), *self.constraints)

    def _block(self, rows, turned=False, sheet=None):
        """Puts rows below or beside the last block, and gives the address of each (row, column)."""
        rows = [list(line) for line in zip(*rows, strict=True)] if turned else rows
        if self.bottom and self.draw.random() < 0.6:
            self.top, self.left = self.bottom + self.draw.randint(1, 2), self.draw.randint(1, 3)
        top, left = self.top, self.left
        self.left, self.bottom = left + len(rows[0]) + 1, max(self.bottom, top + len(rows))
        self.book.put(sheet, **{f"{get_column_letter(left)}{top}": rows})

        def at(row, column):
            row, column = (column, row) if turned else (row, column)
            return f"{get_column_letter(left + column)}{top + row}"

        return at

    def _range(self, first, last, sheet=None):
        cells = f"{first}:{last}"
        if self.draw.random() < 0.25:
            name = f"Range_{len(self.book.book.defined_names)}"
            fixed = self.book.absolute(cells)
            self.book.name(**{name: f"'{sheet}'!{fixed.rpartition('!')[2]}" if sheet else fixed})
            return name
        return f"'{sheet}'!{cells}" if sheet else cells

    def _as_list(self):
        draw, lanes = self.draw, self.draw.sample(self.network.lanes, len(self.network.lanes))
        order = draw.choice(["ftcx", "xftc", "ftxc", "tfcx"])
        headings = dict(zip("ftcx", ["From", "To", "Each", "Loads"], strict=True))
        values = [
            {"f": lane.tail.name, "t": lane.head.name, "c": lane.cost, "x": self.saved[lane]}
            for lane in lanes
        ]
        at = self._block([[row[key] for key in order] for row in (headings, *values)])
        column = {key: (at(1, order.index(key)), at(len(lanes), order.index(key))) for key in order}
        self.changing.append(":".join(column["x"]))
        self.cell |= {lane: at(row, order.index("x")) for row, lane in enumerate(lanes, 1)}
        tails, heads, costs, flows = (self._range(*column[key]) for key in "ftcx")
        self.costs.append(
            draw.choice([f"SUMPRODUCT({costs},{flows})", f"SUMPRODUCT({flows}*{costs})"])
        )
        form = draw.choice(
            [
                'SUMIF({0},"{1}",{2})',
                'SUMIFS({2},{0},"={1}")',
                'SUMPRODUCT(--({0}="{1}"),{2})',
                'SUMPRODUCT(({0}="{1}")*{2})',
            ]
        )
        for site in {end for lane in lanes for end in (lane.tail, lane.head)}:
            self.sent[site] = [form.format(tails, site.name, flows)]
            self.received[site] = [form.format(heads, site.name, flows)]

    def _as_matrices(self):
        draw, net = self.draw, self.network
        groups, legs = (net.plants, net.depots, net.shops), []
        for tails, heads in ((tails, heads) for tails in groups for heads in groups):
            if any(lane.tail in tails and lane.head in heads for lane in net.lanes):
                legs.append((tails, heads))
        if draw.random() < 0.25:
            legs = [(net.plants + net.depots, net.depots + net.shops)]
        lanes = {(lane.tail, lane.head): lane for lane in net.lanes}
        turned, style = draw.random() < 0.3, draw.choice(["SUM", "SUM", "+", "INDEX"])
        for tails, heads in legs:
            grid = [[lanes.get((tail, head)) for head in heads] for tail in tails]

            def matrix(title, figure, sheet=None, grid=grid, tails=tails, heads=heads):
                rows = [[t.name, *map(figure, row)] for t, row in zip(tails, grid, strict=True)]
                at = self._block([[title, *(head.name for head in heads)], *rows], turned, sheet)
                return at, self._range(at(1, 1), at(len(tails), len(heads)), sheet)

            rate, absent = draw.choice([1, 1, 4]), draw.choice(["", "-", 0])
            _, costs = matrix("Each", lambda x, r=rate, a=absent: x.cost * r if x else a, self.data)
            at, flows = matrix("Loads", lambda lane: self.saved[lane] if lane else 0)
            self.changing.append(f"{at(1, 1)}:{at(len(tails), len(heads))}")
            tariff = f"*{self._block([['Tariff', 1 / rate]])(0, 1)}" if rate > 1 else ""
            self.costs.append(f"SUMPRODUCT({costs},{flows}){tariff}")
            cells = [[at(i + 1, j + 1) for j in range(len(heads))] for i in range(len(tails))]
            for lane, cell in zip(sum(grid, []), sum(cells, []), strict=True):  # noqa: RUF017
                if lane:
                    self.cell[lane] = cell
                else:
                    self.constraints.append(f"{cell} = 0")
            for sums, sites, lines, down in (
                (self.sent, tails, cells, turned),
                (self.received, heads, list(zip(*cells, strict=True)), not turned),
            ):
                for number, (site, line) in enumerate(zip(sites, lines, strict=True), 1):
                    index = f"0,{number}" if down else f"{number},0"
                    sums.setdefault(site, []).append(
                        {
                            "SUM": f"SUM({line[0]}:{line[-1]})",
                            "+": "+".join(line),
                            "INDEX": f"SUM(INDEX({flows},{index}))",
                        }[style]
                    )

    def _bound_lanes(self):
        for lane in self.network.lanes:
            if lane.capacity < math.inf:
                self._constrain([self.cell[lane]], "<=", [str(lane.capacity)])
            if lane.minimum:
                self._constrain([self.cell[lane]], ">=", [str(lane.minimum)])

    def _limit(self, sites):
        """A table of the sites, a row or a column for each."""
        if not sites:
            return
        draw, net, first = self.draw, self.network, sites[0]
        inward = sites is net.shops or (sites is net.depots and draw.random() < 0.5)
        figure = {id(net.plants): "Supply", id(net.shops): "Demand"}.get(id(sites), "Balance")
        rows = [["Site", "Out", "In", "Net", figure, "Other", "Making", "Rent", "Used", "Tie"]]
        for site in sites:
            sums = ["=" + "+".join(sums.get(site, ["0"])) for sums in (self.sent, self.received)]
            limits = [abs(site.most), abs(site.least)] if site.most else [abs(site.least), 0]
            other = site.throughput or (limits[1] if limits[1] < math.inf else "")
            rent = ["", ""] if site.rent is None else [site.rent, self.saved[site]]
            rows.append([site.name, *sums, "", limits[0], other, site.cost or "", *rent, ""])
        at = self._block(rows, turned=draw.random() < 0.3)
        out, into, net_flow, limit, other, making, rent, used, tie = (
            [at(row, column) for row in range(1, len(rows))] for column in range(1, 10)
        )
        for cell, *pair in zip(net_flow, *((into, out) if inward else (out, into)), strict=True):
            self.book.put(**{cell: f"={'-'.join(pair)}"})
        if first.cost:
            self.costs.append(f"SUMPRODUCT({making[0]}:{making[-1]},{out[0]}:{out[-1]})")
        if sites is net.depots and draw.random() < 0.5:
            self._constrain(into, "=", out)
        elif first.least == first.most:
            self._constrain(net_flow, "=", limit)
        elif first.rent is None or draw.random() < 0.5:
            self._constrain(net_flow, ">=" if inward and first.most else "<=", limit)
            if first.least > 0:
                self._constrain(net_flow, ">=", other)
        else:
            return self._gate(sites, out, limit, rent, used, tie)
        through = into if inward else out
        if first.throughput:
            self._constrain(through, "<=", other)
        if first.rent is not None:
            self._gate(sites, through, ["1000"] * len(sites), rent, used, tie, loose=True)

    def _gate(self, sites, flows, sizes, rent, used, tie, loose=False):
        self.cell |= dict(zip(sites, used, strict=True))
        self.changing.append(f"{used[0]}:{used[-1]}")
        self.constraints.append(f"{used[0]}:{used[-1]} bin")
        self.costs.append(f"SUMPRODUCT({rent[0]}:{rent[-1]},{used[0]}:{used[-1]})")
        form = self.draw.choice(["allowed", "excess", "room", *["each lane"] * loose])
        for site, flow, size, gate, cell in zip(sites, flows, sizes, used, tie, strict=True):
            allowed = f"{size}*{gate}"
            formula = {"excess": f"{flow}-{allowed}", "room": f"{allowed}-{flow}"}.get(
                form, allowed
            )
            self.book.put(**{cell: f"={formula}"})
            for lane in self.network.lanes if form == "each lane" else ():
                if lane.tail is site:
                    self._constrain([self.cell[lane]], "<=", [cell])
        if form == "allowed":
            self._constrain(flows, "<=", tie)
        elif form != "each lane":
            self._constrain(tie, "<=" if form == "excess" else ">=", ["0"] * len(tie))

    def _constrain(self, left, relation, right):
        if right[0][0].isalpha() and self.draw.random() < 0.2:
            left, right, relation = right, left, relation.translate(str.maketrans("<>", "><"))
        if self.draw.random() < 0.75 and len(left) > 1:
            left = [f"{left[0]}:{left[-1]}"]
            right = [f"{right[0]}:{right[-1]}" if right[0][0].isalpha() else right[0]]
        self.constraints += [f"{a} {relation} {b}" for a, b in zip(left, right, strict=True)]


def random_model(seed, path):
    """Saves a workbook at `path`. Returns its network, and the least cost or None."""
    draw = random.Random(seed)
    network = random_network(draw)
    best, plan = optimum(network)
    solved = best is not None and draw.random() < 0.7
    layout = Layout(network, plan if solved else None, draw)
    layout.book.save(path, **({layout.objective: best} if solved else {}))
    return network, best
