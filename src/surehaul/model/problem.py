"""A transportation problem: validated once, and read-only afterwards."""

from collections.abc import Iterable, Sequence
from copy import copy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from surehaul.base.arguments import number, share
from surehaul.base.arrays import Floats, Indexes, as_decimals, as_floats, frozen
from surehaul.base.errors import InputError
from surehaul.base.faults import Faults, Locate
from surehaul.base.lots import RouteLots, exact
from surehaul.base.text import printable
from surehaul.model import validation
from surehaul.model.satisfaction import SiteLimits
from surehaul.reading.matrices import columns_from_matrices

_COLUMNS = (
    *("origins", "supply", "origin_coordinates", "route_origin"),
    *("destinations", "demand", "destination_coordinates", "route_destination"),
    *("mean", "sd", "preference", "capacity", "minimum", "unit"),
)


class Problem:
    """Sites and routes, as columns. Quantities are as given, not yet rounded to the unit.

    Build one with `from_tables`, `from_matrices` or `surehaul.read`. The constructor takes the
    columns themselves: NaN in `capacity`, `minimum`, `max_supply` or `min_demand` means that none
    is set, coordinates are (latitude, longitude) rows, and `locate` words the place of a bad value.
    """

    origins: tuple[str, ...]
    destinations: tuple[str, ...]
    supply: Floats
    max_supply: Floats
    demand: Floats
    min_demand: Floats
    route_origin: Indexes
    route_destination: Indexes
    mean: Floats
    sd: Floats
    preference: Floats
    capacity: Floats
    minimum: Floats
    origin_coordinates: Floats | None
    destination_coordinates: Floats | None
    unit: float
    notes: tuple[str, ...]  # what was understood, assumed or rounded
    route_lots: RouteLots
    site_limits: SiteLimits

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
        origin_coordinates: ArrayLike | None = None,
        destination_coordinates: ArrayLike | None = None,
        unit: float | None = None,
        notes: Iterable[str] = (),
        locate: Locate | None = None,
    ) -> None:
        fields = self.__dict__
        fields["origins"] = tuple(map(str, origins))
        fields["destinations"] = tuple(map(str, destinations))
        fields["route_origin"] = frozen(np.array(route_origin, dtype=np.int32))
        routes, m, n = len(self.route_origin), len(self.origins), len(self.destinations)
        fields["route_destination"] = frozen(np.array(route_destination, dtype=np.int32))
        _check_shape(self.route_destination, "route_destination", (routes,))
        for name, values, default in (
            ("mean", mean, 0),
            ("sd", sd, 0),
            ("preference", preference, 1),
        ):
            convert = as_decimals if name == "preference" else as_floats
            column = np.full(routes, float(default)) if values is None else convert(values, name)
            # Adding zero copies, and turns -0.0 into 0.0.
            fields[name] = frozen(_check_shape(column, name, (routes,)) + 0.0)
        for name, values, count in (("supply", supply, m), ("demand", demand, n)):
            fields[name] = frozen(_check_shape(as_decimals(values, name), name, (count,)) + 0.0)
        for name, optional, otherwise in (
            ("capacity", capacity, np.broadcast_to(np.inf, routes)),
            ("minimum", minimum, np.broadcast_to(0.0, routes)),
            ("max_supply", max_supply, self.supply),
            ("min_demand", min_demand, self.demand),
        ):
            fields[name] = _optional_limits(optional, name, otherwise)
        fields["origin_coordinates"] = _coordinates(origin_coordinates, m)
        fields["destination_coordinates"] = _coordinates(destination_coordinates, n)

        faults = Faults(locate or self._describe)
        validation.check_values(self, faults)
        fields["unit"], rounded = validation.choose_unit(self, unit, faults)
        fields["route_lots"] = validation.route_lots(self, faults)
        fields["site_limits"] = self._site_limits()
        fields["notes"] = (*notes, *_unit_notes(self.unit, rounded))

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
        columns = columns_from_matrices(
            {
                "supply": supply,
                "demand": demand,
                "max_supply": max_supply,
                "min_demand": min_demand,
            },
            {
                "mean": mean,
                "sd": sd,
                "preference": preference,
                "capacity": capacity,
                "minimum": minimum,
            },
            {"origins": origins, "destinations": destinations},
        )
        return cls(**columns, unit=unit)

    @classmethod
    def from_tables(cls, routes: Any, supply: Any, demand: Any, **options: Any) -> "Problem":
        """From pandas, Polars or Arrow tables. `options` are those of `surehaul.read`."""
        from surehaul.reading.problems.frames import problem_from_frames

        return problem_from_frames(routes, supply, demand, **options)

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
        kept = {name: getattr(self, name) for name in _COLUMNS}
        # A rigid site stays rigid when its supply or demand changes.
        kept["max_supply"] = np.where(self.max_supply > self.supply, self.max_supply, np.nan)
        kept["min_demand"] = np.where(self.min_demand < self.demand, self.min_demand, np.nan)
        return Problem(**{**kept, **columns})

    def route_name(self, route: int) -> str:
        origin = self.origins[self.route_origin[route]]
        return printable(f"{origin} → {self.destinations[self.route_destination[route]]}")

    def _describe(self, table: str, row: int, column: str) -> str:
        if table == "routes":
            origin, destination = self.route_origin[row] + 1, self.route_destination[row] + 1
            return f"route {self.route_name(row)} (row {origin}, column {destination})"
        names = self.origins if table == "supply" else self.destinations
        return f"{table} of {printable(names[row])} (entry {row + 1})"

    def _site_limits(self) -> SiteLimits:
        ideal = np.concatenate([self.supply, -self.demand])
        return SiteLimits(ideal, np.concatenate([self.max_supply, -self.min_demand]), self.unit)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Problem is read-only: build another one")

    def _repr_html_(self) -> str:
        from surehaul.report.notebook import problem_html

        return problem_html(self)

    def __repr__(self) -> str:
        return (
            f"<Problem: {len(self.origins):,} origins, {len(self.destinations):,} destinations, "
            f"{len(self.mean):,} routes>"
        )


def _check_shape(values: np.ndarray, name: str, shape: tuple[int, ...]) -> np.ndarray:
    if values.shape != shape:
        raise InputError(f"{name} has shape {values.shape}, where {shape} is expected")
    return values


def _optional_limits(values: ArrayLike | None, name: str, otherwise: Floats) -> Floats:
    if values is None:
        return otherwise
    given = _check_shape(as_decimals(values, name), name, otherwise.shape)
    return frozen(np.where(np.isnan(given), otherwise, given + 0.0))


def _coordinates(points: ArrayLike | None, count: int) -> Floats | None:
    if points is None:
        return None
    return frozen(_check_shape(as_floats(points, "coordinates"), "coordinates", (count, 2)).copy())


def _scaled(quantities: Floats, factor: Any) -> Floats:
    """Exact decimal products: 70% of 10 must be 7, whatever 0.7 is as a double."""
    values, positions = np.unique(quantities, return_inverse=True)
    return frozen(np.array([float(exact(value) * factor) for value in values.tolist()])[positions])


def _unit_notes(unit: float, rounded: int) -> list[str]:
    if rounded:
        return [
            f"Shipments are whole lots of {unit:g}. Limits that fall between lots ({rounded:,}) "
            "were rounded: upper limits down, lower limits up."
        ]
    return [] if unit == 1 else [f"Shipments are whole lots of {unit:g}."]
