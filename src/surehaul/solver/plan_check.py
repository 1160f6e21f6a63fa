"""Checks the kernel's flow against the problem, and makes a plan of it."""

import numpy as np

from surehaul.base.arrays import Floats, Indexes, Ints, frozen
from surehaul.base.lots import as_quantity
from surehaul.model.plan import net_lots
from surehaul.model.risk import Risk
from surehaul.results.plan import Plan
from surehaul.solver.warm_flow import WarmFlow


def checked_plan(flow: WarmFlow, risk: Risk, routes: Indexes, lots: Ints, prices: Floats) -> Plan:
    """A plan with its figures computed afresh from the problem, and no proof yet."""
    problem = flow.problem
    order = routes.argsort()
    routes, lots = routes[order], lots[order]
    sent = net_lots(problem, routes, lots)
    preference = float(problem.preference[routes].min(initial=1.0))
    minimum, capacity = problem.route_lots.minimum, problem.route_lots.capacity
    if not (
        (sent <= flow.allowances).all()
        and lots.min(initial=1) > 0
        and preference > 0
        and preference >= flow.min_preference
        and (not len(capacity) or (lots <= capacity[routes]).all())
        and (not len(minimum) or np.minimum(lots, minimum[routes]).sum() == minimum.sum())
    ):
        raise RuntimeError("the solver's plan breaks a limit: this is a bug in Surehaul")
    quantities = lots if problem.unit == 1 else as_quantity(lots, problem.unit)
    mean = float((problem.mean[routes] * quantities).sum())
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
    )
