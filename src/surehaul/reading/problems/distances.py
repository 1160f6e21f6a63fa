"""Costs that are a distance times a rate, and routes that follow from coordinates."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from surehaul.base.arrays import Floats
from surehaul.base.errors import InputError
from surehaul.base.faults import Faults
from surehaul.base.text import name_list
from surehaul.reading.formats import limits
from surehaul.reading.formats.cells import Cells, quoted
from surehaul.reading.options import Options
from surehaul.reading.tables.choices import Ambiguity, as_flags
from surehaul.reading.tables.heading_units import check_distance_units, distance_unit, is_per_unit
from surehaul.reading.tables.numerals import decimal_mark, read_numbers
from surehaul.reading.tables.site_names import name_key
from surehaul.reading.tables.table import Table, joined
from surehaul.reading.tables.vocabulary import NAME_COLUMN, SITE_COLUMN

_EARTH_RADIUS_KM = 6371.0088


def with_mean(tables: Mapping[str, Table], options: Options, notes: list[str]) -> Table:
    """The routes, with a mean that is `distance` times `per_distance` where that is meant."""
    routes, rate = tables["routes"], options.per_distance
    chosen = options.vocabularies["routes"].chosen
    if options.released:
        return routes
    if chosen.get("per_distance") and not chosen.get("mean") and "per_distance" in routes:
        routes = routes.without("mean")
    if rate is None and "mean" in routes and "distance" in routes and "per_distance" not in routes:
        raise InputError(
            f"{routes.label}: the distances need a rate. Give one with --per-distance RATE, or use "
            "--column per_distance=HEADING if the costs are rates by distance"
        )
    if rate is None and "mean" in routes:
        return _as_it_stands(routes, options, notes)
    if rate is not None and "per_distance" in routes:
        raise InputError(
            f"{routes.label}: {quoted(routes.headings['per_distance'])} and --per-distance both "
            "give the rate: drop the option, or use --column per_distance=-"
        )
    routes = _with_distance(routes, tables, options, notes)
    distance = _figures(routes, "distance", options)
    if rate is not None:
        rates = np.full(len(routes), float(rate))
        unused = f", in place of {quoted(routes.headings['mean'])}" if "mean" in routes else ""
        notes.append(f"Took each mean as {rate:g} times the distance{unused}.")
    elif "per_distance" in routes:
        if not chosen.get("per_distance"):
            check_distance_units(routes)
        rates = _figures(routes, "per_distance", options)
        notes.append("Took each mean as distance times per_distance.")
    else:
        notes.append(
            "Caution: there are distances but no rate, so each distance is taken as the cost of a "
            "unit. --per-distance RATE gives the rate."
        )
        rates = np.ones(len(routes))
    with np.errstate(over="ignore"):
        routes = _with_figures(routes, "mean", distance * rates, routes.columns["distance"])
        if "sd" in routes and distance_unit(routes.headings["sd"]):
            sd = distance * _figures(routes, "sd", options)
            routes = _with_figures(routes, "sd", sd, routes.columns["sd"])
    return routes


def all_pairs(tables: Mapping[str, Table], notes: list[str]) -> Table:
    """Routes from each origin to each hub and destination, and on from each hub."""
    names = {role: table.columns[NAME_COLUMN[role]] for role, table in tables.items()}
    legs = [("supply", "demand"), ("supply", "hubs"), ("hubs", "demand")]
    legs = [leg for leg in legs if set(leg) <= names.keys()]
    label = tables["supply"].label
    count = sum(len(names[one]) * len(names[other]) for one, other in legs)
    limits.check_limit(label, count, limits.MOST_ROUTES, "routes")
    hubs = set(map(name_key, names["hubs"].text())) if "hubs" in names else set()
    # A hub with stock or a need has its routes as a hub.
    rows = {
        role: np.flatnonzero([role == "hubs" or name_key(n) not in hubs for n in cells.text()])
        for role, cells in names.items()
    }
    columns = {
        "origin": joined([names[a].take(np.repeat(rows[a], len(rows[b]))) for a, b in legs]),
        "destination": joined([names[b].take(np.tile(rows[b], len(rows[a]))) for a, b in legs]),
    }
    through = ", directly or through one hub" if hubs else ""
    notes.append(f"No routes are given, so every origin may ship to every destination{through}.")
    return Table(f"{label} and its coordinates", columns, {})


def _as_it_stands(routes: Table, options: Options, notes: list[str]) -> Table:
    heading = routes.headings.get("mean", "mean")
    meant = heading == "mean" or options.vocabularies["routes"].chosen.get("mean")
    if "per_distance" in routes:
        rate = routes.headings["per_distance"]
        if not meant:
            raise Ambiguity.among(
                f"{routes.label}: {quoted(heading)}, and {quoted(rate)} times the distance, could "
                "each be the mean. If both are paid, add them up in one column, or else choose",
                [{"columns": {"mean": heading}}, {"columns": {"per_distance": rate}}],
            )
        notes.append(f"Caution: {quoted(rate)} is not used, since the routes have a mean.")
    elif not meant and not is_per_unit(heading):
        for distance in options.aside("routes", routes, "distance")[:1]:
            notes.append(
                f"Caution: {quoted(heading)} is taken as the cost of a unit over the whole route, "
                f"and {quoted(distance)} is not used. If it is a rate by distance, use "
                f"{as_flags({'columns': {'per_distance': heading}})}."
            )
    return routes


def _with_distance(
    routes: Table, tables: Mapping[str, Table], options: Options, notes: list[str]
) -> Table:
    if "distance" in routes:
        return routes
    headings = options.aside("routes", routes, "distance")
    unit = distance_unit(routes.headings.get("per_distance", ""))
    headings = [text for text in headings if unit and distance_unit(text) == unit] or headings
    if len(headings) > 1:
        raise Ambiguity.among(
            f"{routes.label}: {name_list(list(map(quoted, headings)))} could each be the distance. "
            "Choose the one that the rate is for",
            [{"columns": {"distance": heading}} for heading in headings],
        )
    if headings:
        return routes.with_column("distance", routes.unread[headings[0]](), headings[0])
    if "per_distance" in routes:
        heading = routes.headings["per_distance"]
        raise InputError(
            f"{routes.label}: {quoted(heading)} is not the cost of the whole route: add a distance "
            f"column or name one with --column distance=HEADING, or use --column "
            f"mean={quoted(heading)} to take it as it stands"
        )
    if "mean" in routes or not all("latitude" in tables[side] for side in SITE_COLUMN):
        raise InputError(
            f"{routes.label}: --per-distance needs a distance column or matrix (name it with "
            "--column distance=HEADING), or no costs and a latitude and longitude for every site"
        )
    notes.append("Distances are great circles between the sites' coordinates, in kilometres.")
    kilometres = Cells(_great_circles(routes, tables, options), routes.columns["origin"].place)
    return replace(routes, columns={**routes.columns, "distance": kilometres})


def _great_circles(routes: Table, tables: Mapping[str, Table], options: Options) -> Floats:
    points: dict[str, dict[str, tuple[float, float]]] = {}
    for role in NAME_COLUMN.keys() & tables.keys():
        table = tables[role]
        if len(table) and not ("latitude" in table and "longitude" in table):
            raise InputError(f"{table.label}: great circles need a latitude and a longitude")
        axes = (_figures(table, axis, options, -np.inf) for axis in ("latitude", "longitude"))
        keys = map(name_key, table.text(NAME_COLUMN[role]))
        points[role] = dict(zip(keys, zip(*axes, strict=True), strict=True)) if len(table) else {}
    ends = []
    for side, column in SITE_COLUMN.items():
        names, codes = routes.columns[column].distinct_text()
        known = points.get("hubs", {}) | points[side]
        for code in (code for code, name in enumerate(names) if name_key(name) not in known):
            place = routes.place(int(np.argmax(codes == code)), column)
            raise InputError(f"{place}: no table gives the coordinates of {quoted(names[code])}")
        ends.append(np.radians([known[name_key(name)] for name in names]).reshape(-1, 2)[codes].T)
    (north, east), (to_north, to_east) = ends
    with np.errstate(invalid="ignore"):
        chord = np.sin((to_north - north) / 2) ** 2
        chord += np.cos(north) * np.cos(to_north) * np.sin((to_east - east) / 2) ** 2
    distances: Floats = 2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(chord, 0, 1)))
    return distances


def _figures(table: Table, column: str, options: Options, least: float = 0.0) -> Floats:
    cells = table.columns[column]
    numbers = read_numbers(cells, decimal_mark(options.decimal), table.columns.values())
    table.notes.extend(filter(None, [numbers.note]))
    faults = Faults(lambda _, row, name: table.place(row, name))
    faults.add("", column, numbers.blank, lambda _: f"{column} is missing")
    faults.add(
        "",
        column,
        numbers.bad | numbers.percent,
        lambda row: f"{column} {quoted(cells.values[row])} is not a number",
    )
    faults.add_values("", column, numbers.values, numbers.values < least, "is negative")
    faults.raise_any()
    return numbers.values


def _with_figures(routes: Table, column: str, figures: Floats, source: Cells) -> Table:
    routes = routes.without(column)
    return replace(routes, columns={**routes.columns, column: Cells(figures, source.place)})
