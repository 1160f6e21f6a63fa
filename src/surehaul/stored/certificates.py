"""A certificate as JSON, and back. Only its form is checked here."""

import math

import numpy as np

from surehaul.base.arrays import Floats, Ints
from surehaul.model.certificate import Certificate, Cut, Floor, Interval, LevelProof, Tree
from surehaul.model.problem import Problem
from surehaul.stored.fields import Document, Field, Track
from surehaul.stored.names import Names
from surehaul.stored.trees import read_tree, tree_record

VERSION = 1
_SIDES = ("intakes", "dispatches")  # a hub's two nodes, in the graph's order


def certificate_record(certificate: Certificate, problem: Problem) -> Document:
    return {
        "version": VERSION,
        # Prices follow these lists, not the input's rows, which may be reordered.
        "origins": list(problem.origins),
        "destinations": list(problem.destinations),
        **({"hubs": list(problem.hubs)} if problem.hubs else {}),
        "levels": [
            {
                "satisfaction": str(level.satisfaction),
                "floors": [floor_record(floor, problem) for floor in level.floors],
                "cut": None if level.cut is None else cut_record(level.cut, problem),
            }
            for level in certificate
        ],
    }


def floor_record(floor: Floor, problem: Problem) -> Document:
    return {
        "min_preference": float(floor.min_preference),
        "budget": max(float(floor.budget), 0.0),
        "angle": float(floor.angle),
        "intervals": [
            {
                "start": float(interval.start),
                "end": None if interval.end == math.inf else float(interval.end),
                "kind": interval.kind,
                "weight": float(interval.weight),
                "prices": interval.prices.tolist(),
            }
            for interval in floor.intervals
        ],
        **_tree_entry(floor.tree, problem),
    }


def cut_record(cut: Cut, problem: Problem) -> Document:
    record: Document = {
        "min_preference": float(cut.min_preference),
        "origins": [problem.origins[site] for site in cut.origins],
        "destinations": [problem.destinations[site] for site in cut.destinations],
    }
    if problem.hubs:
        hubs, sides = np.divmod(cut.hub_nodes - problem.graph.sites, 2)
        for side, key in enumerate(_SIDES):
            record[key] = [problem.hubs[hub] for hub in hubs[sides == side]]
        record["flooded"] = bool(cut.flooded)
    return record | _tree_entry(cut.tree, problem)


def _tree_entry(tree: Tree | None, problem: Problem) -> Document:
    return {} if tree is None else {"tree": tree_record(tree, problem, floor_record, cut_record)}


class CertificateReader:
    def __init__(self, field: Field, names: Names) -> None:
        field["version"].version(VERSION)
        self._field, self.names = field, names
        places: list[Ints] = []
        for key, width in (("origins", 1), ("destinations", 1), ("hubs", 2)):
            listed = field.get(key, []) if key == "hubs" else field[key]
            sites = listed.sites(getattr(names, key))
            if sorted(sites) != list(range(len(getattr(names, key)))):
                listed.refuse(f"must list each of the input's {key} once")
            nodes = width * np.argsort(sites)[:, None] + np.arange(width)
            places.append(nodes.ravel() + sum(map(len, places)))
        self._price_order = np.concatenate(places)

    def read(self, track: Track) -> Certificate:
        return tuple(
            LevelProof(
                level["satisfaction"].fraction(),
                tuple(map(self.floor, level["floors"].items())),
                level["cut"].optional(self.cut),
            )
            for level in track("Reading the proof", self._field["levels"].items())
        )

    def floor(self, field: Field) -> Floor:
        return Floor(
            field["min_preference"].number(),
            field["budget"].number(),
            field["angle"].number(),
            tuple(map(self._interval, field["intervals"].items())),
            self._tree(field),
        )

    def cut(self, field: Field) -> Cut:
        names = self.names
        hub_nodes = [
            names.problem.graph.sites + 2 * field.get(key, []).sites(names.hubs) + side
            for side, key in enumerate(_SIDES)
        ]
        return Cut(
            field["min_preference"].number(),
            field["origins"].sites(names.origins),
            field["destinations"].sites(names.destinations),
            self._tree(field),
            hub_nodes=np.sort(np.concatenate(hub_nodes)),
            flooded=field.get("flooded", False).choice(True, False),
        )

    def prices(self, field: Field) -> Floats:
        """In the order of the problem's graph."""
        prices, count = field.numbers(), len(self._price_order)
        if len(prices) != count:
            kind = "nodes" if self.names.hubs else "sites"
            field.refuse(f"has {len(prices):,} prices for {count:,} {kind}")
        return prices[self._price_order]

    def _tree(self, field: Field) -> Tree | None:
        return field.get("tree", None).optional(lambda tree: read_tree(tree, self))

    def _interval(self, field: Field) -> Interval:
        end = field["end"].optional(Field.number)
        return Interval(
            field["start"].number(),
            math.inf if end is None else end,
            field["kind"].choice("line", "cone"),
            field["weight"].number(),
            self.prices(field["prices"]),
        )
