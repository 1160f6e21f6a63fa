"""Checks the kernel's flow against the problem, and makes a plan of it."""

import numpy as np

from surehaul.base.arrays import Floats, Indexes, Ints, frozen
from surehaul.base.lots import as_quantity
from surehaul.model.flows import costs_of, net_lots
from surehaul.model.graph import Graph
from surehaul.model.risk import Risk
from surehaul.results.plan import Plan
from surehaul.solver.warm_flow import WarmFlow


def checked_plan(flow: WarmFlow, risk: Risk, arcs: Indexes, lots: Ints, prices: Floats) -> Plan:
    """A plan with its figures computed afresh from the problem, and no proof yet.

    `arcs` are those of the problem's graph, in any order. Its mean has the fixed costs too.
    """
    problem, graph = flow.problem, flow.problem.graph
    order = arcs.argsort()
    arcs, arc_lots = arcs[order], lots[order]
    routes, lots, links = graph.split(arcs, arc_lots)
    sent = net_lots(problem, routes, lots, links)
    preference = float(problem.preference[routes].min(initial=1.0))
    minimum, capacity = graph.minimum, graph.capacity
    if not (
        (sent <= flow.allowances[: graph.sites]).all()
        and arc_lots.min(initial=1) > 0
        and preference > 0
        and preference >= flow.min_preference
        and (not len(capacity) or (arc_lots <= capacity[arcs]).all())
        and (not len(minimum) or np.minimum(arc_lots, minimum[arcs]).sum() == minimum.sum())
        and (not problem.hubs or _hubs_balance(graph, arcs, arc_lots))
    ):
        raise RuntimeError("the solver's plan breaks a limit: this is a bug in Surehaul")
    mean = sum(costs_of(problem, routes, lots, links))
    quantities = lots if problem.unit == 1 else as_quantity(lots, problem.unit)
    sd = risk.total_sd(problem.sd[routes] * quantities)
    return Plan(
        problem=problem,
        risk=risk,
        routes=frozen(routes),
        lots=frozen(lots.astype(np.min_scalar_type(lots.max(initial=0)))),
        mean=mean,
        sd=sd,
        budget=mean + risk.multiplier * sd,
        preference=preference,
        exact_satisfaction=problem.site_limits.satisfaction(sent),
        gap=1.0,
        prices=prices,
        links=frozen(links),
    )


def _hubs_balance(graph: Graph, arcs: Indexes, lots: Ints) -> bool:
    net = np.zeros(graph.nodes, np.int64)
    np.add.at(net, graph.tail[arcs], lots)
    np.subtract.at(net, graph.head[arcs], lots)
    return not net[graph.sites :].any()
