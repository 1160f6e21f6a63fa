"""Gives sites their throughputs, their costs for each unit, and their choice to open."""

import math
from collections import Counter
from collections.abc import Collection, Sequence

from surehaul.base.errors import InputError
from surehaul.reading.solver_models.formulas.linear import Sources
from surehaul.reading.solver_models.labels import Labels
from surehaul.reading.solver_models.model import Choices
from surehaul.reading.solver_models.network import Network, Site, exact_sum
from surehaul.reading.solver_models.openings import Openings
from surehaul.reading.solver_models.program import Figure, Program, Row, Variable, tidy
from surehaul.reading.solver_models.rewriting import NO_NETWORK


def limit_hubs(program: Program, network: Network) -> None:
    """A hub's throughput is what it passes on: neither its own stock nor its own need."""
    for site in network.sites:
        for row in site.limits:
            outward = next(iter(row.weights)) in site.sends
            own = max(site.most if outward else -site.most, 0)
            loose = own > 0 and outward and site.least < site.most and row.high.value < math.inf
            if row.low.value > 0 or loose or row.high.value < own:
                program.refuse([row], f"{NO_NETWORK}: a hub can only limit what it passes on")
            if row.gate and (site.gate not in (None, row.gate) or (site.most and not outward)):
                program.refuse([row], _ONE_GATE)
            site.gate = site.gate or row.gate
            most = Figure(exact_sum([row.high.value, -own]), row.high.spot)
            if most.value < (site.throughput.value if site.throughput else math.inf):
                site.throughput = most
    counts = Counter(site.gate for site in network.sites)
    gated = (site for site in network.sites if site.gate)
    program.refuse((s.row for s in gated if counts[s.gate] > 1 or not s.sends), _ONE_GATE)


_ONE_GATE = f"{NO_NETWORK}: a binary cell may only open one site, for all that it sends"


def split_costs(program: Program, network: Network, labels: Labels, kept: Collection[Site]) -> None:
    """A part of the cost that all of a site's routes share is the site's, and so is certain.

    The sites in `kept` also send to a dummy, which must stay free, so their routes keep it all.
    """
    sides = [(site, site.sends) for site in network.sites if site.sends]
    sides += [(site, site.receives) for site, _ in sides if site.is_hub and site.most == 0]
    for site, routes in sorted(sides, key=lambda side: len(side[1]) == 1):
        for sources, cost in list(routes[0].costs.items()):
            if cost <= 0 or any(route.costs.get(sources) != cost for route in routes):
                continue
            apart = all(len(route.costs) > 1 for route in routes) and (
                len(routes) > 1 or _is_only_beside(site, routes[0], sources, network, labels)
            )
            if not (apart or sources in program.site_costs):
                continue
            if site in kept:
                program.notes.append("The costs at sites were added to those of their routes.")
            else:
                so_far = site.cost or Figure(0.0, sources[0] if sources else site.row.spot)
                site.cost = so_far._replace(value=tidy(so_far.value + cost) if site.cost else cost)
                site.charges.append((cost, routes))
                for route in routes:
                    del route.costs[sources]


def _is_only_beside(
    site: Site, route: Variable, part: Sources, network: Network, labels: Labels
) -> bool:
    """Whether this part of a route's cost stands by one end's name, and another part by both."""
    ends = {network.tail[route].name, network.head[route].name}
    named = {
        sources: ends & {label.text for spot in sources for label in labels.around(spot)}
        for sources in route.costs
    }
    return named[part] == {site.name} and ends in named.values()


def choices_of(program: Program, network: Network, openings: Openings) -> Choices:
    gated = {site.gate: site for site in network.sites if site.gate}
    counts: list[Row] = []
    for row in openings.counts:
        row.scale(1 / next(iter(row.weights.values())))
        if len(row.weights) == 1:
            next(iter(row.weights)).narrow(row.low, row.high)
        elif set(row.weights.values()) != {1}:
            program.refuse([row], f"{NO_NETWORK}: only the number of open sites can be limited")
        else:
            counts.append(row)
    kept = [site for gate, site in gated.items() if gate.low.value > 0]
    closed = [site for gate, site in gated.items() if gate.high.value < 1]
    for gate in openings.gates:
        # A gate whose routes are all closed opens nothing.
        program.set_aside += 0 if gate in gated else gate.cost * gate.saved
        if cause := _gate_fault(gate, gate in gated):
            raise InputError(f"{program.cells.place(gate.spot)}: the Solver model {cause}")
    most: int | None = None
    for row in counts:
        sites = [gated[gate] for gate in row.weights if gate in gated]
        if not _needs_no_floor(row, sites, network):
            program.refuse(
                [row],
                "makes some sites open whether or not they are needed, and Surehaul can only "
                "limit how many open. Write <=, or fix the binary cells of those that must",
            )
        if row.high.value < len(sites):
            others = [site for site in _counted_sites(network) if site not in sites]
            if any(s.gate for s in others) or not set(sites) <= set(_counted_sites(network)):
                program.refuse([row], f"{NO_NETWORK}: {_COUNTED}")
            # Sites that are there anyway are counted too, as always open.
            kept += others
            limit = math.floor(row.high.value) + len(others)
            most = limit if most is None else min(most, limit)
    keep_open = tuple(dict.fromkeys(site.name for site in kept))
    return Choices(keep_open, tuple(site.name for site in closed), most)


def _gate_fault(gate: Variable, has_site: bool) -> str:
    if math.ceil(gate.low.value) > gate.high.value:
        return "lets this binary cell be neither 0 nor 1"
    if gate.low.value > 0 and not gate.on_sheet:
        return "makes this site ship something, where Surehaul can only keep it open"
    if not has_site and (gate.low.value > 0 or gate.cost < 0):
        return "opens a site with this cell, but none of its routes can be used"
    return ""


_COUNTED = (
    "a limit on the number of open sites must count all the sites that have a binary cell, and "
    "in a network with hubs it can only count plants that have fixed costs"
)


def _counted_sites(network: Network) -> list[Site]:
    """Those that a problem's `most_open` counts."""
    paid = [site for site in network.sites if site.gate and site.gate.cost]
    by_hub = any(site.is_hub for site in paid or network.sites)
    by_origin = not by_hub or any(not site.is_hub for site in paid)
    if by_origin and any(site.is_hub and site.most > 0 for site in network.sites):
        return []  # a hub's own stock would be counted as a plant
    return [site for site in network.sites if site.sends and (by_hub if site.is_hub else by_origin)]


def _needs_no_floor(row: Row, sites: Sequence[Site], network: Network) -> bool:
    """Whether "at least so many open" changes nothing: it is free, or demand forces as many."""
    usable = [gate for gate in row.weights if gate.high.value >= 1]
    free = [gate for gate in usable if gate.on_sheet and (gate.low.value > 0 or not gate.cost)]
    if row.low.value <= len(free):
        return True
    by_hub = any(site.is_hub for site in sites)
    needy = [site for site in network.sites if site.most < 0]
    if by_hub:
        feeders = {network.tail[route] for site in needy for route in site.receives}
    else:
        feeders = {site for site in network.sites if site.most > 0}

    def most(site: Site) -> float:
        passes = site.throughput.value if site.throughput else math.inf
        return max(site.most, 0) + (passes if by_hub and site.is_hub else 0)

    largest = sorted(map(most, sites), reverse=True)[: math.ceil(row.low.value) - 1]
    return sum(largest) + sum(map(most, feeders - set(sites))) < -sum(s.most for s in needy)
