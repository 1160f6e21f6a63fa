"""Turns a result document back into a `Frontier`, believing its figures.

Only the form is checked here: whether the figures are true is for `surehaul.proof` to say. A field
beyond the essential ones may be left out, and its default is then checked like any stated value.
"""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NoReturn, TypeVar

import numpy as np

from surehaul.base.arrays import Floats, Indexes, Ints
from surehaul.base.errors import InputError
from surehaul.base.lots import MOST_LOTS, in_lots
from surehaul.model.certificate import Certificate, Cut, Floor, Interval, LevelProof
from surehaul.model.plan import net_lots
from surehaul.model.problem import Problem
from surehaul.model.question import Claim, Question
from surehaul.model.risk import MEASURES, Risk
from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan
from surehaul.stored.document import CERTIFICATE_VERSION, FORMAT
from surehaul.stored.fingerprint import fingerprint
from surehaul.stored.options import flags, recorded_options

_Value = TypeVar("_Value")


def load_result(document: Any, problem: Problem) -> Frontier:
    """Raises `InputError` if the document is malformed, or was made for another problem."""
    root = _Field(document, "")
    _check_version(root["format"], FORMAT)
    _check_same_problem(root, problem)
    names = _Names(problem)
    risk = _risk(root)
    complete = root["complete"].choice(True, False)
    stopped = root.get("stopped", None if complete else "interrupt")
    cause = stopped.choice(None, "time limit", "interrupt")
    root["complete"].choice(cause is None)
    certificate = root.get("certificate", None).optional(lambda field: _certificate(field, names))
    levels = tuple(level.fraction() for level in root.get("levels", []).items())
    question = _question(root["question"]) if "question" in root else Question()
    claim = Claim(question, levels, cause, certificate)
    plans = tuple(_plan(plan, problem, risk, names) for plan in root["plans"].items())
    return Frontier(problem, risk, plans, claim)


class _Field:
    """A part of the document that knows its place, such as `plans[2].budget`."""

    def __init__(self, value: Any, place: str) -> None:
        self.value, self.place = value, place

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"{self.place or 'the result'} {cause}")

    def expected(self, what: str) -> NoReturn:
        self.refuse(f"must be {what}, not {self.value!r:.40}")

    def __getitem__(self, key: str) -> "_Field":
        if not isinstance(self.value, dict):
            self.expected("an object")
        if key not in self.value:
            self.refuse(f"has no {key!r}")
        return _Field(self.value[key], f"{self.place}.{key}".lstrip("."))

    def __contains__(self, key: str) -> bool:
        return isinstance(self.value, dict) and key in self.value

    def get(self, key: str, default: Any) -> "_Field":
        return self[key] if key in self else _Field(default, key)

    def as_list(self) -> list[Any]:
        return self.value if isinstance(self.value, list) else self.expected("a list")

    def items(self) -> list["_Field"]:
        return [_Field(item, f"{self.place}[{at}]") for at, item in enumerate(self.as_list())]

    def choice(self, *options: Any) -> Any:
        if not any(type(self.value) is type(one) and self.value == one for one in options):
            self.expected(" or ".join(map(repr, options)))
        return self.value

    def optional(self, read: Callable[["_Field"], _Value]) -> _Value | None:
        return None if self.value is None else read(self)

    def number(self, least: float = -1e300, most: float = 1e300) -> float:
        if isinstance(self.value, bool) or not isinstance(self.value, int | float):
            self.expected("a number")
        if not least <= self.value <= most:
            self.expected("a finite number" if most == 1e300 else f"from {least:g} to {most:g}")
        return float(self.value)

    def fraction(self) -> Fraction:
        form = r"[0-9]{1,2000}(/[1-9][0-9]{0,2000})?"
        if not (isinstance(self.value, str) and re.fullmatch(form, self.value)):
            self.expected('a fraction in quotes, such as "7/10"')
        return Fraction(self.value) if Fraction(self.value) <= 1 else self.expected("1 or less")

    def numbers(self) -> Floats:
        values = self.as_list()
        if set(map(type, values)) <= {float} and np.isfinite(array := np.array(values)).all():
            return array
        return np.array([item.number() for item in self.items()])

    def site(self, positions: Mapping[str, int]) -> int:
        if not isinstance(self.value, str) or self.value not in positions:
            self.expected("a site of the input")
        return positions[self.value]

    def sites(self, positions: Mapping[str, int]) -> Indexes:
        return np.array([item.site(positions) for item in self.items()], np.int32)


class _Names:
    """Finds the problem's sites and routes by name."""

    def __init__(self, problem: Problem) -> None:
        self.origins = {name: at for at, name in enumerate(problem.origins)}
        self.destinations = {name: at for at, name in enumerate(problem.destinations)}
        pairs = self._pairs(problem.route_origin, problem.route_destination)
        order = np.argsort(pairs, kind="stable")
        # A last entry beyond all others gives every search somewhere to land.
        self._sorted_pairs = np.append(pairs[order], np.iinfo(np.int64).max)
        self._routes = np.append(order, -1)

    def _pairs(self, origins: Sequence[int] | Indexes, ends: Sequence[int] | Indexes) -> Ints:
        return np.array(origins, np.int64) * len(self.destinations) + np.array(ends, np.int64)

    def routes(self, origins: Sequence[int], destinations: Sequence[int]) -> Ints:
        """The route between each pair of sites, or -1."""
        pairs = self._pairs(origins, destinations)
        found = np.searchsorted(self._sorted_pairs, pairs)
        return np.where(self._sorted_pairs[found] == pairs, self._routes[found], -1)


def _check_version(field: _Field, known: int) -> None:
    if type(field.value) is int and field.value > known:
        field.refuse(f"is {field.value}, and this Surehaul reads only {known}: upgrade it")
    field.choice(known)


def _check_same_problem(root: _Field, problem: Problem) -> None:
    unit = root.get("unit", problem.unit).number()
    if "fingerprint" in root and root["fingerprint"].value != fingerprint(problem):
        units = "" if unit == problem.unit else f" (in lots of {unit:g}, not {problem.unit:g})"
        advice = (
            f"It records the options {flags(options)}"
            if (options := recorded_options(root.value))
            else "If it was made with --allow-shortage, --allow-overtime, --cv or --unit, "
            "pass the same options here"
        )
        root.refuse(f"was made for another input{units}. {advice}")
    if unit != problem.unit:
        root["unit"].expected(f"the input's, {problem.unit:g}")


def _risk(root: _Field) -> Risk:
    settings = (
        root["confidence"].number(0, 1),
        root.get("risk", "normal").choice(*MEASURES),
        root.get("correlation", 0).number(0, 1),
    )
    if "multiplier" in root:
        return Risk(*settings, root["multiplier"].number())
    return Risk.at_confidence(*settings)


def _question(field: _Field) -> Question:
    min_preference = field["min_preference"].number(0, 1)
    if field["kind"].choice("frontier", "solve") == "solve":
        min_satisfaction = field["min_satisfaction"].optional(lambda share: share.number(0, 1))
        budget = field["budget"].optional(_Field.number)
        return Question("solve", min_preference, min_satisfaction, budget)
    count = field["satisfaction_levels"]
    if not (count.value == "all" or (type(count.value) is int and count.value > 0)):
        count.expected('a count or "all"')
    return Question("frontier", min_preference, satisfaction_levels=count.value)


def _plan(field: _Field, problem: Problem, risk: Risk, names: _Names) -> Plan:
    routes, lots = _shipments(field["shipments"], problem.unit, names)
    if "exact_satisfaction" in field:
        satisfaction = field["exact_satisfaction"].fraction()
    else:
        sent = net_lots(problem, routes.astype(np.int32), lots)
        satisfaction = max(problem.site_limits.satisfaction(sent), Fraction(0))
    return Plan(
        problem,
        risk,
        routes.astype(np.int32),
        lots.astype(np.uint64),
        mean=field["mean"].number(),
        sd=field["sd"].number(),
        budget=field["budget"].number(),
        preference=field["preference"].number(0, 1),
        exact_satisfaction=satisfaction,
        gap=field["gap"].number(0, 1),
        prices=np.empty(0),  # a document holds prices only in its certificate
    )


def _shipments(field: _Field, unit: float, names: _Names) -> tuple[Ints, Floats]:
    rows = field.as_list()
    try:
        origins = [names.origins[row["origin"]] for row in rows]
        destinations = [names.destinations[row["destination"]] for row in rows]
        amounts = [row["quantity"] for row in rows]
        if not set(map(type, amounts)) <= {int, float}:
            raise TypeError
        quantities = np.array(amounts, np.float64)
    except (KeyError, TypeError, IndexError, OverflowError):
        # Slower, but names the fault.
        origins = [row["origin"].site(names.origins) for row in field.items()]
        destinations = [row["destination"].site(names.destinations) for row in field.items()]
        quantities = np.array([row["quantity"].number() for row in field.items()])

    routes = names.routes(origins, destinations)
    used = np.flatnonzero(quantities != 0)  # a row of 0 ships nothing, wherever it is
    routes, quantities = routes[used], quantities[used]
    repeated = np.ones(len(routes), bool)
    repeated[np.unique(routes, return_index=True)[1]] = False
    with np.errstate(all="ignore"):
        lots, whole = in_lots(quantities, unit)
    for bad, cause in (
        (routes < 0, "is on a route that the input does not have"),
        (repeated, "repeats a route"),
        (~(lots > 0), "has no positive quantity"),
        (lots > MOST_LOTS, "is more than any origin can supply"),
        (~whole, f"is not a whole number of lots of {unit:g}"),
    ):
        if bad.any():
            field.items()[used[bad.argmax()]].refuse(cause)
    order = np.argsort(routes)
    return routes[order], lots[order]


def _certificate(field: _Field, names: _Names) -> Certificate:
    _check_version(field["version"], CERTIFICATE_VERSION)
    places: list[Ints] = []
    for key, positions in (("origins", names.origins), ("destinations", names.destinations)):
        sites = field[key].sites(positions)
        if sorted(sites) != list(range(len(positions))):
            field[key].refuse(f"must list each of the input's {key} once")
        places.append(np.argsort(sites) + sum(map(len, places)))
    price_order = np.concatenate(places)
    return tuple(
        LevelProof(
            level["satisfaction"].fraction(),
            tuple(_floor(floor, price_order) for floor in level["floors"].items()),
            level["cut"].optional(lambda cut: _cut(cut, names)),
        )
        for level in field["levels"].items()
    )


def _floor(field: _Field, price_order: Ints) -> Floor:
    intervals = tuple(_interval(item, price_order) for item in field["intervals"].items())
    return Floor(
        field["min_preference"].number(),
        field["budget"].number(),
        field["angle"].number(),
        intervals,
    )


def _interval(field: _Field, price_order: Ints) -> Interval:
    prices = field["prices"].numbers()
    if len(prices) != len(price_order):
        field["prices"].refuse(f"has {len(prices):,} prices for {len(price_order):,} sites")
    end = field["end"].optional(_Field.number)
    return Interval(
        field["start"].number(),
        math.inf if end is None else end,
        field["kind"].choice("line", "cone"),
        field["weight"].number(),
        prices[price_order],
    )


def _cut(field: _Field, names: _Names) -> Cut:
    return Cut(
        field["min_preference"].number(),
        field["origins"].sites(names.origins),
        field["destinations"].sites(names.destinations),
    )
