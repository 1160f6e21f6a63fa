"""The supply and demand that plans are made for: given, or derived from the past alone."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from surehaul.base.arrays import Ints, Mask
from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.history.network import Network
from surehaul.history.options import HistoryOptions
from surehaul.history.shipments import History
from surehaul.model.loading import read
from surehaul.model.problem import Problem
from surehaul.reading.formats.cells import quoted
from surehaul.reading.formats.loading import Loader
from surehaul.reading.tables.site_names import SiteIndex
from surehaul.reading.tables.table import Table, best_block
from surehaul.reading.tables.vocabulary import SITE_COLUMN, vocabularies

SIDES = ("supply", "demand")


@dataclass(frozen=True, eq=False)
class Sites:
    """`template` has the given tables, and every site of the history for a table not given."""

    template: Problem
    given: tuple[str, ...]  # one or both of SIDES
    origin: Ints  # where the template has each site of the history, or -1
    destination: Ints
    listed: Mask  # by route of the history: whether the template has both its ends
    notes: tuple[str, ...]

    @classmethod
    def of(cls, history: History, options: HistoryOptions) -> "Sites | None":
        """None if neither table is given."""
        given = tuple(side for side in SIDES if getattr(options, side) is not None)
        if not given:
            return None
        sources: dict[str, Any] = {}
        listed = {}
        for side, names in zip(SIDES, (history.origins, history.destinations), strict=True):
            derived = {SITE_COLUMN[side]: list(names), side: [1] * len(names)}
            sources[side] = getattr(options, side) if side in given else derived
            listed[side] = _positions(names, _site_names(sources[side], side, options.encoding))
        # The reader refuses a route with an unknown end, so it is shown only the others.
        ends = np.unique([history.route_origin, history.route_destination], axis=1)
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
        template = read(
            routes=routes, **sources, hubs=False, encoding=options.encoding, decimal=options.decimal
        )
        origin = _positions(history.origins, template.origins)
        destination = _positions(history.destinations, template.destinations)
        notes = _mismatches("supply", history.origins, origin, template.origins)
        notes += _mismatches("demand", history.destinations, destination, template.destinations)
        both = (origin[history.route_origin] >= 0) & (destination[history.route_destination] >= 0)
        return cls(template, given, origin, destination, both, tuple(notes))

    def problem(self, network: Network, headroom: float) -> Problem:
        derived, usual = {}, network.volumes(headroom, np.flatnonzero(network.flow))
        for side, positions, volumes in zip(
            SIDES, (self.origin, self.destination), usual, strict=True
        ):
            if side not in self.given:
                derived[side] = np.zeros(len(positions))
                derived[side][positions] = volumes
        return self.template.replacing(
            route_origin=self.origin[network.origin],
            route_destination=self.destination[network.destination],
            **network.route_columns(),
            **derived,
            preference=None,
            unit=None,
        )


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
