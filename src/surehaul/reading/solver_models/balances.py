"""Keeps the force of equalities and lower limits on supply, and of upper limits on demand.

In a problem, a site ships at most its supply and receives at least its demand. Costs are not
negative, so a best plan ships no more than is needed, and the limits that point the other way
usually hold by themselves. Where they might not, a dummy site makes supply and demand equal, and
every site then meets its figure exactly.
"""

import math
from collections.abc import Iterable, Sequence

from surehaul.base.errors import InputError
from surehaul.base.text import quantity_text
from surehaul.reading.solver_models.network import SURPLUS, UNMET, Network, Site, exact_sum
from surehaul.reading.solver_models.program import Figure, Program, Row, Variable
from surehaul.reading.solver_models.rewriting import NO_NETWORK


def absorb_totals(program: Program, network: Network, rows: Iterable[Row]) -> None:
    """Refuses the rows that are no site's, unless they only restate what sites add up to."""
    program.refuse(
        [row for row in rows if not _is_absorbed(row, network)],
        f"{NO_NETWORK}: it is not about one route, or about all that one site sends or receives",
    )


def _is_absorbed(row: Row, network: Network) -> bool:
    for ends, sign in ((network.tail, 1), (network.head, -1)):
        sites = list(dict.fromkeys(ends[route] for route in row.weights))
        if row.mixed or row.gate or sum(len(s.row.weights) for s in sites) != len(row.weights):
            continue
        ranges = [sorted((sign * site.least, sign * site.most)) for site in sites]
        least, most = exact_sum(max(r[0], 0) for r in ranges), exact_sum(r[1] for r in ranges)
        if row.low.value <= least and most <= row.high.value:
            return True
        if row.low.value == most or row.high.value == least:
            at_high = (row.low.value == most) == (sign > 0)
            for each in (site.row for site in sites):
                end = each.high if at_high else each.low
                each.low = each.high = end if math.isfinite(end.value) else Figure(0, end.spot)
            return True
    return False


def settle_limits(program: Program, network: Network) -> None:
    """Gives each site a finite supply or demand, and refuses limits that no plan could meet."""
    for site in network.sites:
        spot = site.row.spot
        site.row.narrow(
            Figure(-math.inf if site.receives else 0.0, spot),
            Figure(math.inf if site.sends else 0.0, spot),
        )
    program.refuse(
        (site.row for site in network.sites if site.least > min(site.most, _most_out(site))),
        "cannot be met, given the other limits of its site and of that site's routes",
    )
    needs = (max(-site.most, site.least, 0) for site in network.sites)
    enough = exact_sum([*needs, *(route.low.value for route in network.routes)])
    for site in network.sites:
        if site.most == math.inf:
            site.row.high = Figure(enough, site.row.spot)


def _most_out(site: Site) -> float:
    highs, lows = (route.high.value for route in site.sends), (r.low.value for r in site.receives)
    return exact_sum([*highs, *(-low for low in lows)])


def keep_equalities(program: Program, network: Network) -> list[Site]:
    """Adds a dummy site if one is needed. Returns the sites that it is joined to."""
    spare = exact_sum(site.most for site in network.sites)
    forced = exact_sum(r.low.value for r in network.routes if network.head[r].is_hub)
    binding = [site for site in network.sites if spare > 0 and _binds(site, spare, forced, network)]
    if not binding:
        return []
    if (excess := exact_sum(site.least for site in network.sites)) > 0:
        raise InputError(
            program.fault(
                binding[0].row,
                f"and its like cannot all be met: the sites must send {quantity_text(excess)} "
                "more than they may receive. If a supply is only an upper limit, write <=",
            )
        )
    loose = [site for site in network.sites if site.least < site.most]
    program.refuse(
        (binding[0].row for site in loose if site.gate or site.throughput),
        "forces goods through the network, which cannot be combined with binary cells or "
        "throughputs at sites whose own totals are free",
    )
    at = binding[0].row.spot
    if all(not site.sends and site.least > -math.inf for site in loose):
        dummy = _add_unmet(network, loose, Figure(-exact_sum(s.least for s in network.sites), at))
    else:
        dummy = network.add_site(SURPLUS, Figure(-spare, at))
        _add_slack(network, dummy, loose, -1.0)
    program.notes.append(
        f"The constraint {binding[0].row.text} can force goods to move, so "
        f"{quantity_text(abs(dummy.most))} go {'from' if dummy.sends else 'to'} a dummy site, "
        f'"{dummy.name}", at no cost.'
    )
    return loose


def _binds(site: Site, spare: float, forced: float, network: Network) -> bool:
    """Whether a plan that ships only what it must could leave `site` under its least."""
    if site.is_hub and forced and site.least < min(site.most, 0):
        return True  # the model lets goods stay at this hub, where a problem passes them on
    if site.least <= exact_sum([site.most, -spare]):
        return False
    if site.sends:
        return site.least > 0
    from_hub = any(network.tail[route].is_hub for route in site.receives)
    minimums = exact_sum(route.low.value for route in site.receives)
    return minimums + forced * from_hub > -site.least


def _add_unmet(network: Network, destinations: Sequence[Site], short: Figure) -> Site:
    dummy = network.add_site(UNMET, short)
    _add_slack(network, dummy, destinations, 1.0)
    for site in destinations:
        site.row.high = site.row.low
    return dummy


def _add_slack(network: Network, dummy: Site, sites: Sequence[Site], sign: float) -> None:
    for site in sites:
        route = Variable.at(site.row.spot, on_sheet=False)
        route.high = Figure(exact_sum([site.most, -site.least]), site.row.spot)
        network.routes.append(route)
        network.join(route, dummy, sign)
        network.join(route, site, -sign)
