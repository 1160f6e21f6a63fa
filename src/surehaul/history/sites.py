"""The supply and demand that a backtest plans for: given, or derived from the past alone."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from surehaul.base.arrays import Ints
from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.history.network import Network
from surehaul.history.shipments import History
from surehaul.model.loading import read
from surehaul.model.problem import Problem
from surehaul.reading.formats.cells import quoted
from surehaul.reading.formats.loading import Loader
from surehaul.reading.tables.site_names import SiteIndex
from surehaul.reading.tables.table import Table, best_block
from surehaul.reading.tables.vocabulary import SITE_COLUMN, vocabularies


@dataclass(frozen=True, eq=False)
class Sites:
    """`template` has the given tables, and every site of the history for a table not given."""

    template: Problem
    given: tuple[str, ...]  # of "supply" and "demand"
    origin: Ints  # where the template has each site of the history, or -1
    destination: Ints
    headroom: float
    notes: tuple[str, ...]

    @classmethod
    def of(
        cls, history: History, tables: dict[str, Any], headroom: float, **options: Any
    ) -> "Sites":
        """`tables` may hold a path or a frame under "supply" and "demand"."""
        known = {"supply": history.origins, "demand": history.destinations}
        given = tuple(side for side in known if tables.get(side) is not None)
        sources: dict[str, Any] = {}
        listed = {}
        for side, names in known.items():
            derived = {SITE_COLUMN[side]: list(names), side: [0] * len(names)}
            sources[side] = tables[side] if side in given else derived
            listed[side] = _positions(names, _site_names(sources[side], side, options["encoding"]))
        # The reader refuses a route with an unknown end, so it is shown only the others.
        ends = history.route_origin, history.route_destination
        kept = (listed["supply"][ends[0]] >= 0) & (listed["demand"][ends[1]] >= 0)
        if not kept.any():
            raise InputError(
                f"no route of {history.label} joins sites of the {name_list(given)} given. "
                f"Its first is from {quoted(history.origins[ends[0][0]])} to "
                f"{quoted(history.destinations[ends[1][0]])}"
            )
        routes = {
            "origin": [history.origins[site] for site in ends[0][kept]],
            "destination": [history.destinations[site] for site in ends[1][kept]],
            "mean": [0.0] * int(kept.sum()),
        }
        template = read(routes=routes, **sources, **options)
        origin = _positions(history.origins, template.origins)
        destination = _positions(history.destinations, template.destinations)
        notes = _mismatches("supply", history.origins, origin, template.origins)
        notes += _mismatches("demand", history.destinations, destination, template.destinations)
        return cls(template, given, origin, destination, headroom, tuple(notes))

    def problem(self, network: Network) -> tuple[Problem, Ints]:
        """The problem that a network's past poses, and its routes' numbers in the history."""
        template = self.template
        listed = (self.origin[network.origin] >= 0) & (self.destination[network.destination] >= 0)
        forecast = network.forecast.where(listed)
        limits: dict[str, Any] = {}
        for side, hard, positions, volumes in zip(
            ("supply", "demand"),
            ("max_supply", "min_demand"),
            (self.origin, self.destination),
            network.volumes(self.headroom),
            strict=True,
        ):
            limits[side] = getattr(template, side).copy()
            if side in self.given:
                limits[hard] = getattr(template, hard)
            else:
                limits[side][positions] = volumes
        problem = Problem(
            origins=template.origins,
            destinations=template.destinations,
            route_origin=self.origin[network.origin[listed]],
            route_destination=self.destination[network.destination[listed]],
            mean=forecast.mean,
            sd=forecast.sd,
            **limits,
        )
        return problem, forecast.routes


def _site_names(source: Any, side: str, encoding: str | None) -> list[str]:
    words = vocabularies({})[side]
    block = best_block(Loader(encoding).sheets(source, side), words, side)
    return Table.of(block, words).text(SITE_COLUMN[side])


def _positions(names: tuple[str, ...], among: tuple[str, ...] | list[str]) -> Ints:
    index = SiteIndex(among)
    return np.array([index.find(name) for name in names], np.int64)


def _mismatches(
    side: str, names: tuple[str, ...], positions: Ints, listed: tuple[str, ...]
) -> list[str]:
    absent = [quoted(name) for name, at in zip(names, positions, strict=True) if at < 0]
    found = set(positions.tolist())
    new = [quoted(name) for at, name in enumerate(listed) if at not in found]
    return [
        f"{what}: {name_list(sites, 4)}."
        for what, sites in (
            (f"In the history but not the {side} table, and so not planned for", absent),
            (f"In the {side} table but not the history, and so without routes", new),
        )
        if sites
    ]
