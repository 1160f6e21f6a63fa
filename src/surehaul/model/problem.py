"""A network to plan: validated once, and read-only afterwards."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from copy import copy
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from surehaul.base.arguments import number, share, whole_number
from surehaul.base.arrays import Floats, Indexes, as_decimals, as_floats, frozen
from surehaul.base.errors import InputError
from surehaul.base.faults import Faults, Locate
from surehaul.base.lots import exact
from surehaul.base.memory import room_for
from surehaul.base.text import counted, name_list, printable, quantity_text
from surehaul.display.notebook import table_html
from surehaul.model import validation
from surehaul.model.choices import check_choices
from surehaul.model.columns import FIGURES, Figure, ProblemColumns
from surehaul.model.graph import Graph, build_graph
from surehaul.model.learnt import Learnt
from surehaul.model.satisfaction import SiteLimits
from surehaul.reading.matrices import columns_from_matrices
from surehaul.reading.outcome import Reading

_ROUTES_SHOWN = 10
_SITES_AND_ROUTES = (
    *("origins", "origin_coordinates", "route_origin", "unit"),
    *("destinations", "destination_coordinates", "route_destination"),
    *("modes", "route_mode", "hubs", "keep_open", "closed", "most_open", "learnt"),
)


class Problem(ProblemColumns):
    """Sites and routes, as columns. Quantities are as given, not yet rounded to the unit.

    Build one with `from_tables`, `from_matrices` or `surehaul.read`. The constructor takes the
    columns themselves: NaN in `capacity`, `minimum`, `max_supply` or `min_demand` means that none
    is set, coordinates are (latitude, longitude) rows, and `locate` words the place of a bad value.
    Each of `hubs` must be among both the origins and the destinations, with its stock and its need.
    """

    def __init__(
        self,
        *,
        origins: Iterable[str],
        destinations: Iterable[str],
        supply: ArrayLike,
        demand: ArrayLike,
        route_origin: ArrayLike,
        route_destination: ArrayLike,
        mean: ArrayLike,
        sd: ArrayLike | None = None,
        preference: ArrayLike | None = None,
        capacity: ArrayLike | None = None,
        minimum: ArrayLike | None = None,
        max_supply: ArrayLike | None = None,
        min_demand: ArrayLike | None = None,
        modes: Iterable[str] = (),
        route_mode: ArrayLike | None = None,
        supply_cost: ArrayLike | None = None,
        fixed_cost: ArrayLike | None = None,
        hubs: Iterable[str] = (),
        throughput: ArrayLike | None = None,
        hub_cost: ArrayLike | None = None,
        hub_fixed_cost: ArrayLike | None = None,
        keep_open: Iterable[str] = (),
        closed: Iterable[str] = (),
        most_open: int | None = None,
        learnt: Learnt | Mapping[str, Any] | None = None,
        origin_coordinates: ArrayLike | None = None,
        destination_coordinates: ArrayLike | None = None,
        unit: float | None = None,
        notes: Iterable[str] = (),
        locate: Locate | None = None,
    ) -> None:
        with room_for(_length(route_origin)):
            self._build(locals())

    def _build(self, given: Mapping[str, Any]) -> None:
        fields = self.__dict__
        fields["origins"] = tuple(map(str, given["origins"]))
        fields["destinations"] = tuple(map(str, given["destinations"]))
        fields["route_origin"] = frozen(np.array(given["route_origin"], dtype=np.int32))
        routes, m, n = len(self.route_origin), len(self.origins), len(self.destinations)
        fields["route_destination"] = frozen(np.array(given["route_destination"], dtype=np.int32))
        _check_shape(self.route_destination, "route_destination", (routes,))
        route_mode, most_open, learnt = given["route_mode"], given["most_open"], given["learnt"]
        for name in ("modes", "hubs", "keep_open", "closed"):
            fields[name] = _names(given[name], name)
        fields["route_mode"] = frozen(np.array(() if route_mode is None else route_mode, np.int32))
        _check_shape(self.route_mode, "route_mode", (routes if self.modes else 0,))
        fields["hub_origin"] = _places(self.hubs, self.origins, "origins")
        fields["hub_destination"] = _places(self.hubs, self.destinations, "destinations")
        limited = most_open is not None
        fields["most_open"] = whole_number(most_open, "the most sites open", 0) if limited else None
        counts = {"routes": routes, "supply": m, "demand": n, "hubs": len(self.hubs)}
        for figure in FIGURES:
            default = self.default(figure)
            if not isinstance(default, np.ndarray):
                default = _constant(default, counts[figure.table])
            fields[figure.name] = _column(given[figure.name], figure, default)
        fields["origin_coordinates"] = _coordinates(given["origin_coordinates"], m)
        fields["destination_coordinates"] = _coordinates(given["destination_coordinates"], n)

        faults = Faults(given["locate"] or self._describe)
        validation.check_values(self, faults)
        fields["unit"], rounded = validation.choose_unit(self, given["unit"], faults)
        fields["route_lots"] = validation.route_lots(self, faults)
        fields["site_limits"] = self._site_limits()
        fields["learnt"] = Learnt(**learnt) if isinstance(learnt, Mapping) else learnt
        if not isinstance(self.learnt, Learnt | None):
            raise InputError("learnt must come from an estimate's problem")
        notes = [*given["notes"], *_unit_notes(self.unit, rounded), *_history_notes(self)]
        fields["notes"] = tuple(dict.fromkeys(notes))
        check_choices(self)

    @cached_property
    def graph(self) -> Graph:
        return build_graph(self)

    @cached_property
    def has_site_costs(self) -> bool:
        """Whether a plan can cost more than its freight."""
        costs = self.supply_cost, self.fixed_cost, self.hub_cost, self.hub_fixed_cost
        return any(column.any() for column in costs)

    @classmethod
    def from_matrices(
        cls,
        supply: ArrayLike,
        demand: ArrayLike,
        mean: ArrayLike,
        sd: ArrayLike | None = None,
        preference: ArrayLike | None = None,
        *,
        capacity: ArrayLike | None = None,
        minimum: ArrayLike | None = None,
        max_supply: ArrayLike | None = None,
        min_demand: ArrayLike | None = None,
        unit: float | None = None,
        origins: Sequence[str] | None = None,
        destinations: Sequence[str] | None = None,
    ) -> "Problem":
        """One row for each origin, one column for each destination. A NaN or inf mean: no route."""
        sites: dict[str, Any] = {"supply": supply, "demand": demand}
        sites |= {"max_supply": max_supply, "min_demand": min_demand}
        routes = {"mean": mean, "sd": sd, "preference": preference}
        routes |= {"capacity": capacity, "minimum": minimum}
        names = {"origins": origins, "destinations": destinations}
        with room_for(_length(supply) * _length(demand)):
            columns = columns_from_matrices(sites, routes, names)
        return cls(**columns, unit=unit)

    @classmethod
    def from_tables(cls, routes: Any, supply: Any, demand: Any, **options: Any) -> "Problem":
        """From pandas, Polars or Arrow tables. `options` are those of `surehaul.read`."""
        from surehaul.reading.problems.reading import read_columns

        tables = {"routes": routes, "supply": supply, "demand": demand}
        for name, table in tables.items():
            if table is None and (name != "routes" or "per_distance" not in options):
                raise InputError(f"{name}: expected a pandas, Polars or Arrow table, not None")
        return problem_from(read_columns(**tables, **options))

    def allowing(
        self, *, shortage: float | None = None, overtime: float | None = None
    ) -> "Problem":
        """A copy in which every demand may fall short, or every supply stretch, by that share."""
        changed = copy(self)
        if shortage is not None:
            kept = 1 - exact(share(shortage, "the allowed shortage"))
            changed.__dict__["min_demand"] = _scaled(self.demand, kept)
        if overtime is not None:
            if not 0 <= number(overtime, "the allowed overtime") <= 100:
                raise InputError(f"the allowed overtime must be from 0 to 100, not {overtime:g}")
            changed.__dict__["max_supply"] = _scaled(self.supply, 1 + exact(overtime))
            validation.choose_unit(changed, self.unit, Faults(self._describe))
        changed.__dict__["site_limits"] = changed._site_limits()
        return changed

    def replacing(self, **columns: Any) -> "Problem":
        """A new problem with some of the constructor's arguments changed, for a what-if."""
        kept = {name: getattr(self, name) for name in _SITES_AND_ROUTES}
        for figure in FIGURES:
            values = kept[figure.name] = getattr(self, figure.name)
            if figure.blank:  # so a rigid site stays rigid when its supply or demand changes
                given = values != self.default(figure)
                kept[figure.name] = np.where(given, values, np.nan) if given.any() else None
        return Problem(**{**kept, **columns})

    def _describe(self, table: str, row: int, column: str) -> str:
        if table == "routes":
            origin, destination = self.route_origin[row] + 1, self.route_destination[row] + 1
            return f"route {self.route_name(row)} (row {origin}, column {destination})"
        if table == "hubs":
            return f"hub {printable(self.hubs[row])} (entry {row + 1})"
        names = self.origins if table == "supply" else self.destinations
        return f"{table} of {printable(names[row])} (entry {row + 1})"

    def _site_limits(self) -> SiteLimits:
        ideal = np.concatenate([self.supply, -self.demand])
        return SiteLimits(ideal, np.concatenate([self.max_supply, -self.min_demand]), self.unit)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Problem is read-only: build another one")

    def _repr_html_(self) -> str:
        shown = np.arange(min(len(self.mean), _ROUTES_SHOWN), dtype=np.int32)
        columns = self.route_labels(shown)
        for name in ("mean", "sd", "preference"):
            columns[name] = list(map(quantity_text, getattr(self, name)[shown]))
        supply, demand = quantity_text(self.supply.sum()), quantity_text(self.demand.sum())
        totals = f"{size_text(self)}. Supply totals {supply} and demand {demand}."
        rest = f"The first {len(shown)} of {counted(len(self.mean), 'route')}."
        footer = rest if len(shown) < len(self.mean) else ""
        return table_html("Problem:", [totals, *self.notes], columns, footer)

    def __repr__(self) -> str:
        return f"<Problem: {size_text(self)}>"


def problem_from(reading: Reading) -> Problem:
    """What the model finds wrong is reported together with the cells that could not be read."""
    try:
        problem = Problem(**reading.columns)
    except InputError as error:
        raise InputError.joining(reading.fault, error) if reading.fault else error from None
    if reading.fault:
        raise reading.fault
    return problem


def size_text(problem: ProblemColumns) -> str:
    origins, destinations = np.split(~problem.relays_only, [len(problem.origins)])
    sizes = {"origin": origins.sum(), "hub": len(problem.hubs), "destination": destinations.sum()}
    counts = [counted(int(count), noun) for noun, count in sizes.items() if count]
    return ", ".join([*counts, counted(len(problem.mean), "route")])


def _length(values: Any) -> int:
    """0 for what has none, which the column's own check then refuses."""
    return len(values) if isinstance(values, Sized) and getattr(values, "shape", None) != () else 0


def _names(names: Iterable[str], argument: str) -> tuple[str, ...]:
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise InputError(f"{argument} must be a list of names, not {names!r:.60}")
    return tuple(map(str, names))


def _places(hubs: tuple[str, ...], sites: tuple[str, ...], side: str) -> Indexes:
    places = {name: place for place, name in enumerate(sites)} if hubs else {}
    if absent := [hub for hub in hubs if hub not in places]:
        raise InputError(f"a hub must be among the {side} too, unlike {name_list(absent)}")
    return frozen(np.array([places[hub] for hub in hubs], np.int32))


def _check_shape(values: np.ndarray, name: str, shape: tuple[int, ...]) -> np.ndarray:
    if values.shape != shape:
        raise InputError(f"{name} has shape {values.shape}, where {shape} is expected")
    return values


@lru_cache(maxsize=64)
def _constant(value: float, count: int) -> Floats:
    """A read-only column that takes no memory."""
    return np.broadcast_to(value, count)


def _column(values: ArrayLike | None, figure: Figure, default: Floats) -> Floats:
    if values is None and figure.name not in ("supply", "demand"):
        return default if figure.blank else frozen(default.copy())
    convert = as_floats if figure.name in ("mean", "sd") or "cost" in figure.name else as_decimals
    # Adding zero copies, and turns -0.0 into 0.0.
    given = _check_shape(convert(values, figure.name), figure.name, default.shape) + 0.0
    return frozen(np.where(np.isnan(given), default, given) if figure.blank else given)


def _coordinates(points: ArrayLike | None, count: int) -> Floats | None:
    if points is None:
        return None
    return frozen(_check_shape(as_floats(points, "coordinates"), "coordinates", (count, 2)).copy())


def _scaled(quantities: Floats, factor: Any) -> Floats:
    """Exact decimal products: 70% of 10 must be 7, whatever 0.7 is as a double."""
    values, positions = np.unique(quantities, return_inverse=True)
    return frozen(np.array([float(exact(value) * factor) for value in values.tolist()])[positions])


def _history_notes(problem: ProblemColumns) -> Iterator[str]:
    if problem.learnt and not problem.learnt.fits(problem.mean, problem.sd):
        yield (
            "The rates are not those that the risk table was learnt with, so its record may not "
            "hold for them. `surehaul estimate --problem` makes both anew."
        )
    if problem.learnt and problem.hubs:
        yield "The risk table was learnt from plans without hubs."


def _unit_notes(unit: float, rounded: int) -> list[str]:
    if rounded:
        return [
            f"Shipments are whole lots of {unit:g}. Limits that fall between lots ({rounded:,}) "
            "were rounded: upper limits down, lower limits up."
        ]
    return [] if unit == 1 else [f"Shipments are whole lots of {unit:g}."]
