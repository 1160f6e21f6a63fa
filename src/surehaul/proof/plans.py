"""Checks that a plan is feasible and that its figures are right. No certificate is needed."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from surehaul.base.arrays import Indexes, Ints
from surehaul.base.lots import MOST_LOTS_IN_TOTAL
from surehaul.base.text import counted, printable, quantity_text
from surehaul.model.flows import route_totals
from surehaul.model.graph import KEEP, OWN, PASS, STOCK
from surehaul.proof.facts import Network
from surehaul.results.plan import Plan

# How far a stated figure may be from the one recomputed here, which is good to about 1e-15.
FIGURE_TOLERANCE = 1e-12


def plan_faults(network: Network, plan: Plan) -> Iterator[str]:
    if plan.lots.sum(dtype=np.float64) + plan.links.sum(dtype=np.float64) > 2 * MOST_LOTS_IN_TOTAL:
        yield "it ships more than all origins can supply"
        return
    yield from _route_faults(network, plan)
    if plan.problem.hubs:
        yield from _hub_faults(network, plan)
    yield from _site_faults(network, plan)
    arcs, lots = network.graph.join(plan.routes, plan.lots.astype(np.int64), plan.links)
    gates = network.graph.gates
    paid = gates.cost
    if gates.names:
        paid = paid[gates.kept | np.isin(gates.node, network.tail[arcs])]
    if gates.most is not None and len(paid) > gates.most:
        yield f"it opens {counted(len(paid), 'site')}, and at most {gates.most:,} may be open"
    yield from _figure_faults(plan, arcs, lots, math.fsum(paid.tolist()))


def _route_faults(network: Network, plan: Plan) -> Iterator[str]:
    problem, routes, lots = plan.problem, plan.routes, plan.lots.astype(np.int64)
    over = lots > network.capacity[routes]
    shut = np.zeros(len(routes), bool)
    if problem.closed:
        shut = np.isin(problem.route_labels(routes)["origin"], problem.closed)
    for bad, cause in (
        (routes[problem.preference[routes] == 0], "is closed"),
        (routes[over & shut], "starts at a site that is closed"),
        (routes[over & ~shut], "carries more than its capacity"),
        (routes[lots < network.minimum[routes]], "carries less than its minimum"),
        (np.setdiff1d(network.forced, routes, assume_unique=True), "has a minimum but is unused"),
    ):
        for route in bad:
            yield f"route {problem.route_name(route)} {cause}"


def _hub_faults(network: Network, plan: Plan) -> Iterator[str]:
    problem, graph, links = plan.problem, network.graph, plan.links
    sent, received = route_totals(problem, plan.routes, plan.lots)
    sent, received = sent[problem.hub_origin], received[problem.hub_destination]
    most = np.zeros_like(links)  # a link that the graph lacks carries nothing
    most.flat[graph.link_slots] = network.capacity[graph.routes :]
    arriving, leaving = links[PASS] + links[KEEP], links[PASS] + links[STOCK]
    for bad, words, stated, due in (
        (received != arriving, "receives {}, but passes on or keeps {}", received, arriving),
        (sent != leaving, "sends {}, but passes on or takes from stock {}", sent, leaving),
        *(
            (links[kind] > most[kind], words, links[kind], most[kind])
            for kind, words in (
                (PASS, "passes on {}, but its throughput is {}"),
                (STOCK, "sends {} more than it passes on, but its stock allows {}"),
                (KEEP, "is left with {}, but may keep only {}"),
                (OWN, "meets {} of its need from its stock, but can meet only {}"),
            )
        ),
    ):
        for hub in np.flatnonzero(bad).tolist():
            figures = (quantity_text(lots[hub] * problem.unit) for lots in (stated, due))
            yield f"hub {printable(problem.hubs[hub])} {words.format(*figures)}"


def _site_faults(network: Network, plan: Plan) -> Iterator[str]:
    problem, limits = plan.problem, plan.problem.site_limits
    sent = plan.net_lots

    def beyond(site: int, cause: str, limit: int) -> str:
        moved, allowed = (quantity_text(abs(lots) * problem.unit) for lots in (sent[site], limit))
        name = printable((problem.origins + problem.destinations)[site])
        verb = "ships" if site < len(problem.origins) else "receives"
        return f"{name} {verb} {moved}, {cause} {allowed}"

    hard = limits.allowances(Fraction(0))
    for site in np.flatnonzero(sent > hard).tolist():
        cause = "but has only" if site < len(problem.origins) else "but needs at least"
        yield beyond(site, cause, hard[site])
    if (sent <= hard).all() and (achieved := limits.satisfaction(sent)) != plan.exact_satisfaction:
        yield f"its satisfaction is {achieved}, not the stated {plan.exact_satisfaction}"
    needs = network.needs(limits.allowances(plan.exact_satisfaction))[: len(sent)]
    for site in np.flatnonzero(-sent > needs).tolist():
        yield beyond(site, "but needs only", needs[site])


def _figure_faults(plan: Plan, arcs: Indexes, lots: Ints, fixed_cost: float) -> Iterator[str]:
    graph, risk, unit = plan.problem.graph, plan.risk, plan.problem.unit
    preference = float(graph.preference[arcs].min(initial=1.0))
    if preference != plan.preference:
        yield f"its preference is {preference!r}, not the stated {plan.preference!r}"
    spreads = (graph.sd[arcs] * lots).tolist()
    apart, together = math.hypot(*spreads), math.fsum(spreads)
    variance = (1 - risk.correlation) * apart**2 + risk.correlation * together**2
    mean = math.fsum((graph.cost[arcs] * lots).tolist()) * unit + fixed_cost
    sd = math.sqrt(variance) * unit
    for name, actual, stated in (
        ("mean", mean, plan.mean),
        ("sd", sd, plan.sd),
        ("budget", mean + risk.multiplier * sd, plan.budget),
    ):
        if not math.isclose(actual, stated, rel_tol=FIGURE_TOLERANCE):
            near = math.isclose(actual, stated, rel_tol=1e-3)
            advice = " (figures must be at full precision)" if near else ""
            yield f"its {name} is {actual:.15g}, not the stated {stated:.15g}{advice}"
