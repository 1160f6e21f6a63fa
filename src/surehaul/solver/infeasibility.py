"""Says why a problem has no plan, and what would give it one."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from surehaul.base.lots import as_quantity
from surehaul.base.text import name_list, quantity_text
from surehaul.results.endings import Infeasible
from surehaul.results.frontier import Frontier
from surehaul.solver.chokes import find_chokes
from surehaul.solver.cuts import Bottleneck
from surehaul.solver.shortage import highest_satisfaction
from surehaul.solver.warm_flow import WarmFlow


class Remedies(NamedTuple):
    """What would leave a plan, where anything does."""

    shortage: float | None = None  # the least share of every demand to give up
    satisfaction: Fraction | None = None  # the highest attainable, if a higher one was asked


def find_remedies(flow: WarmFlow, min_preference: float, level: Fraction) -> Remedies:
    problem = flow.problem
    attainable = None
    if level and not problem.site_limits.rigid:
        attainable, _ = highest_satisfaction(flow, min_preference, 0.0)
    utmost = problem.replacing(supply=problem.max_supply).allowing(shortage=1)
    top, _ = highest_satisfaction(WarmFlow(utmost, flow.stop), min_preference, 0.0)
    # Rounded up, so that allowing this very number is enough.
    return Remedies(None if top is None else math.ceil((1 - top) * 10**9) / 10**9, attainable)


def explain(
    result: Frontier, level: Fraction, bottleneck: Bottleneck, remedies: Remedies
) -> Infeasible:
    problem, min_preference = result.problem, bottleneck.min_preference
    where = f" on routes of preference {min_preference:g} or more" if min_preference else ""
    if not problem.site_limits.rigid and level:
        where += f" at satisfaction {float(level):g} or more"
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


def _advice(remedies: Remedies, supply_binds: bool) -> Iterator[str]:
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
