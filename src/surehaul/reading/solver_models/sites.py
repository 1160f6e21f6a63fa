"""Decides which rows are sites. In a network, each shipment leaves one site and reaches another.

So a variable is in at most two sites' rows, and the rows can be signed so that its two weights
differ. Any other row must repeat a site's, limit one side of a hub, or bound a single route.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable

from surehaul.reading.solver_models.labels import Labels
from surehaul.reading.solver_models.network import Site
from surehaul.reading.solver_models.program import Program, Row, Variable

_Support = frozenset[Variable]


def find_sites(program: Program, labels: Labels) -> tuple[list[list[Site]], list[Row]]:
    """The sites in connected groups, each signed alike throughout, and the rows left over."""
    finder = _Finder()
    rows = _without_repeated_balances(program.rows)
    sizes = Counter(row.group for row in rows)
    sides = {frozenset(side) for row in rows if row.mixed for side in Site(row).sides()}
    seen: set[_Support] = set()
    later, left = [], []
    # Where rows compete, those that the labels mark out as sites win, and the others are blamed.
    for row in sorted(
        rows, key=lambda r: (not _is_named(r, labels), -sizes[r.group], len(r.weights))
    ):
        support = frozenset(row.weights)
        if not row.mixed and (len(support) == 1 or support in sides or support in seen):
            later.append(row)
        elif finder.place(row):
            seen.add(support)
        else:
            left.append(row)
    finder.note_hub_limits(later)
    later.sort(key=lambda r: (r.group not in finder.site_groups, bool(r.gate), r.low.value <= 0))
    for row in later:
        if not finder.attach(row):
            left.append(row)
    return finder.groups(), left


def _without_repeated_balances(rows: Iterable[Row]) -> list[Row]:
    """A hub's two inequalities become one row."""
    kept = []
    balances: dict[frozenset[_Support], Row] = {}
    for row in rows:
        key = frozenset(map(frozenset, Site(row).sides()))
        first = balances.setdefault(key, row) if row.mixed else row
        if first is row:
            kept.append(row)
        else:
            row.scale(1 if row.weights == first.weights else -1)
            first.narrow(row.low, row.high)
    return kept


def _is_named(row: Row, labels: Labels) -> bool:
    """Whether one label marks out its variables, on both sides if it has two."""
    texts = [
        {label.text for label, fit in labels.fits(side, row.weights).items() if fit > 0.9}
        for side in Site(row).sides()
        if any(variable.on_sheet for variable in side)
    ]
    return not texts or bool(set.intersection(*texts))


class _Finder:
    def __init__(self) -> None:
        self.site_groups: set[int] = set()
        self._limit_groups: set[int] = set()
        self._ends: dict[Variable, list[Site]] = defaultdict(list)
        self._group: dict[Site, list[Site]] = {}
        self._plain: dict[_Support, list[Site]] = defaultdict(list)
        self._hubs: dict[_Support, list[Site]] = defaultdict(list)
        self._sign: dict[Site, float] = {}  # by which its row fits the others of its group

    def place(self, row: Row) -> bool:
        """Makes the row a site, if it can be one."""
        turns: dict[Site, float] = {}  # the sign that each group it touches must take
        for variable, weight in row.weights.items():
            if len(ends := self._ends[variable]) == 2:
                return False
            for end in ends:
                turn = -weight * self._sign[end] * end.row.weights[variable]
                if turns.setdefault(self._group[end][0], turn) != turn:
                    return False
        site = Site(row, gate=row.gate)
        self._group[site], self._sign[site], turns[site] = [site], 1.0, 1.0
        largest = max(turns, key=lambda first: len(self._group[first]))
        for first in [first for first in turns if first is not largest]:
            for member in self._group[first]:
                self._sign[member] *= turns[first] * turns[largest]
                self._group[member] = self._group[largest]
                self._group[largest].append(member)
        for variable in row.weights:
            self._ends[variable].append(site)
        for side in filter(None, site.sides()):
            (self._hubs if row.mixed else self._plain)[frozenset(side)].append(site)
        self.site_groups.add(row.group)
        return True

    def note_hub_limits(self, rows: Iterable[Row]) -> None:
        """The rows of one constraint are of one kind, which settles those that could be either."""
        for row in rows:
            support = frozenset(row.weights)
            caps = row.low.value <= 0 and row.group not in self.site_groups
            if caps and len(support) > 1 and support in self._hubs:
                self._limit_groups.add(row.group)

    def attach(self, row: Row) -> bool:
        """Finds a home for a row with the variables of a site or a hub's side, or just one."""
        support = frozenset(row.weights)
        single, hubs = len(support) == 1, self._hubs.get(support, [])
        twins = [twin for twin in self._plain.get(support, []) if _can_share(twin, row, single)]
        limits_hub = hubs and row.group in self._limit_groups and row.low.value <= 0
        if not (limits_hub or twins) and self.place(row):
            return True
        if twins and not limits_hub:
            twins[0].row.narrow(row.low, row.high)
            twins[0].gate = twins[0].gate or row.gate
        elif hubs and (limits_hub or row.gate or not single):
            hubs[0].limits.append(row)
        elif single and not row.gate:
            next(iter(support)).narrow(row.low, row.high)
        else:
            return False
        return True

    def groups(self) -> list[list[Site]]:
        for site, sign in self._sign.items():
            site.row.scale(sign)
        return list({id(group): group for group in self._group.values()}.values())


def _can_share(site: Site, row: Row, single: bool) -> bool:
    """A single route may have a supply at one end and a demand at the other."""
    if row.gate and (site.gate not in (None, row.gate) or site.least > 0):
        return False
    if not single or site.row.spot == row.spot:
        return True
    return (site.least > -math.inf) == (row.low.value > -math.inf)
