"""Checks which sites a planner keeps open or closes, and how many may open."""

from collections import Counter
from difflib import get_close_matches

import numpy as np

from surehaul.base.errors import InputError
from surehaul.base.text import counted, name_list, printable
from surehaul.model.columns import ProblemColumns
from surehaul.model.graph import gates_of


def check_choices(problem: ProblemColumns) -> None:
    if problem.most_open is not None:
        _check_countable(problem)
    if not (problem.keep_open or problem.closed):
        return
    places = {name: place for place, name in enumerate(problem.origins)}
    for action, names in (("keep {} open", problem.keep_open), ("close {}", problem.closed)):
        for name in (name for name in names if name not in places):
            folded = {site.casefold(): site for site in places}
            close = [folded[site] for site in get_close_matches(name.casefold(), folded, 1)]
            hint = f". Did you mean {name_list(close)}?" if close else ""
            raise InputError(
                f"cannot {action.format(printable(name))}: no origin or hub has that name{hint}"
            )
    if both := [name for name in problem.closed if name in problem.keep_open]:
        raise InputError(f"{name_list(both)} cannot be both kept open and closed")
    shut = np.isin(problem.route_origin, [places[name] for name in problem.closed])
    for route in np.flatnonzero(shut & (problem.minimum > 0)).tolist():
        site = printable(problem.origins[problem.route_origin[route]])
        raise InputError(f"cannot close {site}: {problem.route_name(route)} has a minimum")
    kept = int(gates_of(problem).kept.sum())
    if problem.most_open is not None and kept > problem.most_open:
        raise InputError(
            f"{counted(kept, 'site')} cannot be kept open, since at most {problem.most_open} may be"
        )


def _check_countable(problem: ProblemColumns) -> None:
    if twice := [name for name, count in Counter(gates_of(problem).names).items() if count > 1]:
        raise InputError(
            f"--most-open cannot count {name_list(twice)}, with one fixed cost as a hub and one "
            "for its stock: list the stock as an origin of its own, with a free route to the hub"
        )
