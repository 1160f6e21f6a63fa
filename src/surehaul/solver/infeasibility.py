"""Says why a problem has no plan, and what would give it one."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import compress, count
from typing import NamedTuple

import numpy as np

from surehaul.base.lots import as_quantity
from surehaul.base.text import counted, name_list, quantity_text
from surehaul.model.flows import open_gates
from surehaul.model.problem import Problem
from surehaul.results.endings import Infeasible
from surehaul.results.frontier import Frontier
from surehaul.solver.chokes import find_chokes
from surehaul.solver.cuts import Bottleneck
from surehaul.solver.opening.chooser import SiteChooser
from surehaul.solver.shortage import highest_satisfaction
from surehaul.solver.warm_flow import Blocked, WarmFlow

# Of work on each piece of advice that needs a search for sites.
_MINUTES = 0.1


class Remedies(NamedTuple):
    """What would leave a plan, where anything does."""

    shortage: float | None = None  # the least share of every demand to give up
    satisfaction: Fraction | None = None  # the highest attainable, if a higher one was asked
    sites: Sequence[str] = ()  # as few as can do it, if `most_open` is too few


def find_remedies(flow: WarmFlow, level: Fraction, bottleneck: Bottleneck) -> Iterator[Remedies]:
    """Each holds more than the last, so that a stop costs only what is still to come."""
    problem, min_preference = flow.problem, bottleneck.min_preference
    remedies = Remedies(sites=_fewest_sites(flow, level, min_preference) if bottleneck.tree else ())
    yield remedies
    if level and not problem.site_limits.rigid:
        remedies = remedies._replace(satisfaction=_highest(flow, min_preference))
        yield remedies
    utmost = problem.replacing(supply=problem.max_supply).allowing(shortage=1)
    if (top := _highest(WarmFlow(utmost, flow.stop), min_preference)) is not None:
        # Rounded up, so that allowing this very number is enough.
        yield remedies._replace(shortage=math.ceil((1 - top) * 10**9) / 10**9)


def _highest(flow: WarmFlow, min_preference: float) -> Fraction | None:
    chooser = None if flow.problem.most_open is None else SiteChooser(flow.problem, _MINUTES)
    return highest_satisfaction(flow, min_preference, chooser)[0]


def _fewest_sites(flow: WarmFlow, level: Fraction, min_preference: float) -> Sequence[str]:
    """Every gate together can do it, so some count is enough."""
    problem, chooser = flow.problem, SiteChooser(flow.problem, _MINUTES)
    for most in count((problem.most_open or 0) + 1):
        looser = WarmFlow(problem.replacing(most_open=most), flow.stop)
        looser.set_level(problem.site_limits.allowances(level), min_preference)
        with suppress(Blocked):
            plan = chooser.any_plan(looser)
            is_open = open_gates(problem, plan.routes, plan.links)
            return list(compress(problem.graph.gates.names, is_open))
    raise AssertionError


def explain(
    result: Frontier, level: Fraction, bottleneck: Bottleneck, remedies: Remedies
) -> Infeasible:
    problem, min_preference = result.problem, bottleneck.min_preference
    where = f" on routes of preference {min_preference:g} or more" if min_preference else ""
    if not problem.site_limits.rigid and level:
        where += f" at satisfaction {float(level):g} or more"
    if problem.closed:
        where += f" with {name_list(problem.closed)} closed"
    if bottleneck.tree:
        text = "\n".join(
            [f"No plan exists{where}: {_crowding(problem)}.", *_advice(remedies, False)]
        )
        return Infeasible(text, least_shortage=remedies.shortage, result=result)
    if not bottleneck.nodes.any():
        closed = np.flatnonzero((problem.minimum > 0) & (problem.preference < min_preference))
        routes = name_list([problem.route_name(route) for route in closed.tolist()])
        return Infeasible(
            f"No plan exists{where}: that closes {routes}, where a minimum must be shipped.",
            result=result,
        )

    chokes = find_chokes(problem, bottleneck)
    if bottleneck.flooded:
        lots = [bottleneck.minimum, bottleneck.capacity]
        forced, room = map(quantity_text, as_quantity(np.array(lots), problem.unit))
        cause = (
            f"route minimums bring {forced} to {name_list(chokes.inside)}, "
            f"where only {room} can be passed on"
        )
        text = "\n".join([f"No plan exists{where}: {cause}.", *chokes.sentences])
        return Infeasible(text, result=result, hubs=chokes.inside, routes=chokes.routes)

    cut, m = bottleneck.as_cut(problem), len(problem.origins)
    real = ~problem.relays_only
    origins = tuple(problem.origins[index] for index in cut.origins if real[index])
    destinations = tuple(problem.destinations[at] for at in cut.destinations if real[m + at])
    allowances = problem.site_limits.allowances(level)
    lots = [-allowances[m + cut.destinations].sum(), allowances[cut.origins].sum()]
    lots += [bottleneck.capacity, bottleneck.minimum]
    need, supply, capacity, committed = as_quantity(np.array(lots), problem.unit).tolist()
    reach = max(supply + capacity - committed, 0.0)
    held = f"{quantity_text(supply)} at {name_list(origins)}"
    if not destinations:
        has = [f"there is only {held}"] if origins else []
        has += [f"at most {quantity_text(capacity)} can arrive"] if capacity else []
        lack = " and ".join(has) or f"nothing can reach {name_list(chokes.inside)}"
        cause = f"route minimums require {quantity_text(committed)}, but {lack}"
    else:
        needs, them = ("needs", "it") if len(destinations) == 1 else ("need", "them")
        cause = f"{name_list(destinations)} {needs} {quantity_text(need)}, but "
        ways = [f"the supply of {held}"] if origins else []
        if committed:
            ways.append(f"less {quantity_text(committed)} that route minimums send elsewhere")
        if capacity:
            full = ["through hubs"] * bool(chokes.hubs) + ["on routes"] * bool(chokes.routes)
            ways.append(f"{quantity_text(capacity)} {' and '.join(full)} filled to capacity")
        if ways:
            cause += f"at most {quantity_text(reach)} can reach {them}: {', '.join(ways)}"
        else:
            cause += f"no open route can carry anything to {them}"
    if problem.unit != 1:
        cause += f" (in whole lots of {problem.unit:g})"
    advice = _advice(remedies, bool(origins))
    text = "\n".join([f"No plan exists{where}: {cause}.", *chokes.sentences, *advice])
    figures = need, reach, remedies.shortage
    return Infeasible(text, destinations, origins, *figures, result, chokes.hubs, chokes.routes)


def _crowding(problem: Problem) -> str:
    gates = problem.graph.gates
    cause = (
        f"at most {gates.most} of the {counted(int((~gates.closed).sum()), 'site')} may be open, "
        "and no such choice meets every demand and minimum"
    )
    kept = list(compress(gates.names, gates.kept))
    return f"{cause} with {name_list(kept)} kept open" if kept else cause


def _advice(remedies: Remedies, supply_binds: bool) -> Iterator[str]:
    if fewest := len(remedies.sites):
        example = name_list(remedies.sites)
        yield f"It takes at least {fewest} (--most-open {fewest}), such as {example}."
    if remedies.satisfaction is not None:
        highest = math.floor(remedies.satisfaction * 10_000) / 10_000
        yield f"The highest attainable satisfaction is {highest:g}, which is the default."
        return
    if remedies.shortage == 1:
        yield "Only giving up whole demands (--allow-shortage 100%) would leave a plan."
    elif remedies.shortage:
        percent = f"{math.ceil(round(remedies.shortage * 10_000, 6)) / 100:g}%"
        yield (
            f"Letting every demand fall {percent} short would do: --allow-shortage {percent}, "
            "or a min_demand column."
        )
    if supply_binds:
        yield "To stretch supply, use --allow-overtime or a max_supply column."
