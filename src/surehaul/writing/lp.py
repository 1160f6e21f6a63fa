"""One level of a problem as a mixed-integer cone model, in the LP format."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

import numpy as np

from surehaul.base.arrays import Floats, Indexes
from surehaul.base.lots import UNLIMITED
from surehaul.base.text import printable
from surehaul.model.problem import Problem
from surehaul.model.risk import Risk

# Some readers take no line over 255 bytes.
_LINE_WIDTH = 100
_LONGEST_LABEL = 20
_LEGEND_WIDTH = 50  # characters, of up to four bytes each


def lp_model(problem: Problem, risk: Risk, min_preference: float, satisfaction: Fraction) -> str:
    """The model whose optimum is the least budget at this preference and satisfaction."""
    origins, destinations = _labels("o", problem.origins), _labels("d", problem.destinations)
    minimum, capacity = problem.route_lots.ranges(len(problem.mean))
    is_open = (problem.preference > 0) & (problem.preference >= min_preference)
    # A closed route with a minimum stays in, so that the model is infeasible, as the level is.
    routes = np.flatnonzero(is_open | (minimum > 0))
    starts, ends = problem.route_origin[routes], problem.route_destination[routes]
    lots = [
        f"x_{origins[origin]}_{destinations[destination]}"
        for origin, destination in zip(starts.tolist(), ends.tolist(), strict=True)
    ]
    allowances = problem.site_limits.allowances(satisfaction)
    supply, demand = allowances[: len(origins)], -allowances[len(origins) :]
    sd = problem.sd[routes]
    scale = _typical(sd)
    cost = _terms(problem.mean[routes] * problem.unit, lots)

    lines = [
        f"\\ The least budget at preference {min_preference!r} or more",
        f"\\ and satisfaction {float(satisfaction)!r} or more.",
        f"\\ Confidence {risk.confidence!r}, risk {risk.measure}, correlation {risk.correlation!r}",
        f"\\ x_ORIGIN_DESTINATION counts lots of {problem.unit!r}. The budget is the mean cost",
        f"\\ plus {risk.multiplier!r} sds, and the sd is spread times {scale * problem.unit:.15g}.",
        *_legend([*origins, *destinations], problem.origins + problem.destinations),
        "Minimize",
        *_row("budget:", [*cost, f"+ {risk.multiplier * scale * problem.unit!r} spread"]),
        "Subject To",
        *_site_rows("supply", origins, starts, lots, "<=", supply.tolist()),
        *_site_rows("demand", destinations, ends, lots, ">=", demand.tolist()),
        *(f" closed_{lots[at]}: {lots[at]} <= 0" for at in np.flatnonzero(~is_open[routes])),
        *_cone_rows(sd / scale, lots, risk.correlation),
        "Bounds",
        *_bounds(lots, minimum[routes].tolist(), capacity[routes].tolist()),
        "General",
        *_row("", lots),
        "End",
    ]
    return "\n".join(lines) + "\n"


def _labels(prefix: str, names: Sequence[str]) -> list[str]:
    """A number makes each label unique, and what is safe of the name makes it readable."""
    labels = []
    for number, name in enumerate(names, 1):
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        word = "".join(re.findall("[A-Za-z0-9]+", plain))[:_LONGEST_LABEL]
        labels.append(f"{prefix}{number}_{word}".rstrip("_"))
    return labels


def _legend(labels: Sequence[str], names: Sequence[str]) -> Iterator[str]:
    for label, name in zip(labels, map(printable, names), strict=True):
        yield f"\\ {label} = {name[:_LEGEND_WIDTH]}"
        for start in range(_LEGEND_WIDTH, len(name), _LEGEND_WIDTH):
            yield f"\\   ... {name[start : start + _LEGEND_WIDTH]}"


def _typical(sd: Floats) -> float:
    """A power of ten near the sds. Solvers drop the squares of small ones as if they were 0."""
    return float(10.0 ** round(np.log10(sd[sd > 0]).mean())) if sd.any() else 1.0


def _site_rows(
    name: str, labels: list[str], sites: Indexes, lots: list[str], sense: str, limits: list[int]
) -> Iterator[str]:
    terms: list[list[str]] = [[] for _ in labels]
    for site, variable in zip(sites.tolist(), lots, strict=True):
        terms[site].append(f"+ {variable}")
    for label, row, limit in zip(labels, terms, limits, strict=True):
        # A site with no open route still has its limit, and a row cannot be empty.
        yield from _row(f"{name}_{label}:", [*(row or ["0 spread"]), f"{sense} {limit}"])


def _cone_rows(sd: Floats, lots: list[str], correlation: float) -> Iterator[str]:
    squares = _terms((1 - correlation) * sd * sd, (f"{variable} ^2" for variable in lots))
    if correlation:
        shares = _terms(math.sqrt(correlation) * sd, lots)
        yield from _row("factor:", [*shares, "- common", "= 0"])
        squares.append("+ common ^2")
    if squares:
        yield from _row("cone:", ["[", *squares, "- spread ^2", "] <= 0"])


def _bounds(lots: list[str], minimum: list[int], capacity: list[int]) -> Iterator[str]:
    for variable, least, most in zip(lots, minimum, capacity, strict=True):
        if most < UNLIMITED:
            yield f" {least} <= {variable} <= {most}"
        elif least:
            yield f" {variable} >= {least}"
    yield " spread >= 0"


def _terms(coefficients: Floats, variables: Iterable[str]) -> list[str]:
    pairs = zip(coefficients.tolist(), variables, strict=True)
    return [f"+ {coefficient!r} {variable}" for coefficient, variable in pairs if coefficient]


def _row(heading: str, terms: Iterable[str]) -> Iterator[str]:
    line = f" {heading}"
    for term in terms:
        if len(line) + len(term) >= _LINE_WIDTH:
            yield line
            line = "  "
        line += f" {term}"
    yield line
