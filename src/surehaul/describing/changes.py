"""What-if changes to a problem. They go by name, so that they fit next week's file too."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, fields
from difflib import get_close_matches
from typing import Any

import numpy as np

from surehaul.base.arguments import number
from surehaul.base.arrays import Floats, Mask
from surehaul.base.errors import InputError
from surehaul.base.lots import as_quantity, exact, in_lots
from surehaul.base.text import name_list, printable, quantity_text
from surehaul.model.problem import Problem

_ROUTE = ("origin", "destination", "mode")
# What each kind of change may state.
_TAKES = {
    "close": ("site", *_ROUTE),
    "supply": ("site", "to", "by"),
    "demand": ("site", "to", "by"),
    "throughput": ("site", "to", "by"),
    "rates": (*_ROUTE, "by"),
}
# For each quantity: the attribute that names its sites, their noun, and its hard limit.
_QUANTITIES = {
    "supply": ("origins", "origin", "max_supply"),
    "demand": ("destinations", "destination", "min_demand"),
    "throughput": ("hubs", "hub", None),
}


@dataclass(frozen=True)
class Change:
    """A name that is left out stands for all. `to` is a new quantity, and `by` a share to add."""

    change: str
    site: str | None = None
    origin: str | None = None
    destination: str | None = None
    mode: str | None = None
    to: float | None = None
    by: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.change, str) or self.change not in _TAKES:
            raise InputError(f"a change is one of {', '.join(_TAKES)}, not {self.change!r:.40}")
        stated = self.record().keys() - {"change"}
        if odd := sorted(stated - set(_TAKES[self.change])):
            raise InputError(f"the change {self.change} takes no {name_list(odd)}")
        for name in stated & {"site", *_ROUTE}:
            if not isinstance(getattr(self, name), str):
                raise InputError(f"a change's {name} must be a name, in quotes")
        if self.change == "close":
            if ("site" in stated) == bool(stated - {"site"}):
                raise InputError("close takes a site, or else an origin, a destination or a mode")
        elif (self.to is None) == (self.by is None):
            needs = "by" if self.change == "rates" else "either to or by"
            raise InputError(f"the change {self.change} needs {needs}")
        if self.by is not None and not -1 <= number(self.by, "by") <= 100:
            raise InputError(f"by is a share from -1 to 100, such as 0.1 for 10%, not {self.by:g}")
        if self.to is not None and not 0 <= number(self.to, "to") < math.inf:
            raise InputError(f"to must be finite and not negative, not {self.to:g}")

    @classmethod
    def of(cls, record: Any) -> "Change":
        if not isinstance(record, Mapping) or "change" not in record:
            raise InputError(f'a change needs its kind, as in change = "close": not {record!r:.60}')
        if odd := sorted(record.keys() - {field.name for field in fields(cls)}):
            raise InputError(f"a change takes no {name_list(odd)}")
        return cls(**record)

    def record(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}

    def words(self) -> str:
        ends = zip(("from", "to", "by"), (self.origin, self.destination, self.mode), strict=True)
        routes = " ".join(f"{word} {name}" for word, name in ends if name is not None)
        if self.change == "close":
            return printable(f"Close {self.site or f'the routes {routes}'}")
        lanes = routes.removesuffix(f"by {self.mode}")
        what = " ".join(f"the {self.mode or ''} rates {lanes}".split()) if routes else "all rates"
        if self.change != "rates":
            what = f"the {self.change} of {self.site}" if self.site else f"every {self.change}"
        if self.by is None:
            return printable(f"Set {what} to {quantity_text(self.to or 0)}")
        verb = "Raise" if self.by >= 0 else "Lower"
        return printable(f"{verb} {what} by {float(100 * abs(exact(self.by))):.15g}%")


def changed(problem: Problem, changes: Iterable[Change]) -> Problem:
    """The problem after these changes, in order. Its notes list them."""
    for change in changes:
        try:
            columns = _new_columns(problem, change)
            problem = problem.replacing(**columns, notes=[*problem.notes, f"{change.words()}."])
        except InputError as error:
            raise InputError(f"{change.words()}: {error}") from None
    return problem


def _new_columns(problem: Problem, change: Change) -> dict[str, Any]:
    if change.change in _QUANTITIES:
        return _quantities(problem, change)
    if change.site is not None:
        return _without_site(problem, change.site)
    routes = np.ones(len(problem.mean), bool)
    for label in _ROUTE:
        if (name := getattr(change, label)) is not None:
            chosen = _named(getattr(problem, f"{label}s"), name, label)
            routes &= chosen[getattr(problem, f"route_{label}")]
    if not routes.any():
        raise InputError("there is no such route")
    if change.by is None:
        return _without_routes(problem, routes)
    factor = np.where(routes, 1 + change.by, 1.0)
    return {"mean": problem.mean * factor, "sd": problem.sd * factor}


def _without_routes(problem: Problem, routes: Mask) -> dict[str, Any]:
    """Nobody is held to the minimum of a route that is closed."""
    return {
        "preference": np.where(routes, 0.0, problem.preference),
        "minimum": np.where(routes, 0.0, problem.minimum),
    }


def _without_site(problem: Problem, site: str) -> dict[str, Any]:
    """An origin or a hub ships nothing. Any other site needs nothing."""
    at = _named((*problem.origins, *problem.destinations), site, "site")
    origin, destination = np.split(at, [len(problem.origins)])
    leaving, arriving = origin[problem.route_origin], destination[problem.route_destination]
    if not origin.any():
        return _without_routes(problem, arriving) | _quantities(
            problem, Change("demand", site, to=0)
        )
    waived = leaving | (arriving & (site in problem.hubs))
    return {
        "minimum": np.where(waived, 0.0, problem.minimum),
        "closed": dict.fromkeys([*problem.closed, site]),
        "keep_open": [name for name in problem.keep_open if name != site],
    }


def _quantities(problem: Problem, change: Change) -> dict[str, Any]:
    sites, noun, hard = _QUANTITIES[change.change]
    old: Floats = getattr(problem, change.change)
    chosen = np.ones(len(old), bool)
    if change.site is not None:
        chosen = _named(getattr(problem, sites), change.site, noun)
    elif hard:
        chosen = ~np.split(problem.relays_only, [len(problem.origins)])[noun == "destination"]
    if change.by is None:
        new = np.where(chosen, change.to or 0.0, old)
    else:
        chosen &= np.isfinite(old)
        new = old.copy()
        new[chosen] = _nearest_lots(old[chosen] * (1 + change.by), problem.unit)
    if not chosen.any():
        raise InputError(f"there is no {change.change} to change by a share: give a new quantity")
    if hard is None:
        return {change.change: new}
    # A range keeps its proportions.
    limit = getattr(problem, hard)
    scaled = _nearest_lots(limit * new / np.where(old > 0, old, np.inf), problem.unit)
    scaled = (np.maximum if noun == "origin" else np.minimum)(scaled, new)
    return {
        change.change: new,
        hard: np.where(limit == old, np.nan, np.where(chosen, scaled, limit)),
    }


def _nearest_lots(quantities: Floats, unit: float) -> Floats:
    return as_quantity(np.floor(np.round(in_lots(quantities, unit)[0], 6) + 0.5), unit)


def _named(names: tuple[str, ...], name: str, noun: str) -> Mask:
    if name not in names:
        close = get_close_matches(name, names, 1)
        hint = f". Did you mean {name_list(close)}?" if close else ""
        raise InputError(f"no {noun} is called {printable(name)}{hint}")
    return np.array([each == name for each in names], bool)
