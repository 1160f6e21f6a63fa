"""The plan likeliest to stay within a given budget.

That plan has the largest margin `(budget - mean) / sd`. Take the best margin so far as K. A plan
whose budget at K is under the given one has a larger margin; if the least is not, none has. This
is Dinkelbach's method, and it ends after a few rounds.
"""

from dataclasses import replace

from surehaul.base.errors import InputError
from surehaul.base.text import money_text
from surehaul.model.certificate import Floor
from surehaul.model.risk import Risk
from surehaul.solver.level import Found, RiskSolver
from surehaul.solver.warm_flow import Stopped, WarmFlow

_NOISE = 1e-13
_LARGEST_MARGIN = 1e30


def solve_within(flow: WarmFlow, risk: Risk, solve: RiskSolver, budget: float) -> Found:
    best = solve(flow, risk.with_multiplier(0.0))
    if best.plan.mean > budget * (1 + _NOISE) and not best.stopped:
        # A history's scores need not have their middle at the expected cost.
        odds = "" if risk.learnt else ": every plan is likelier to exceed it than not"
        raise InputError(
            f"the budget {money_text(budget)} is under the least expected cost, "
            f"{money_text(best.plan.mean)}{odds}"
        )
    while best.plan.sd > 0 and not best.stopped:
        plan = best.plan
        margin = max(budget - plan.mean, 0.0) / plan.sd
        if margin > _LARGEST_MARGIN:
            raise InputError(f"the budget {budget:g} is too far above the costs to compute with")
        risk = risk.with_multiplier(margin)
        plan = replace(plan, risk=risk, budget=plan.mean + margin * plan.sd)
        try:
            best = solve(flow, risk)
        except Stopped:
            return Found(plan, Floor(flow.min_preference, 0.0, 0.0, ()), stopped=True)
        if best.plan.budget >= plan.budget * (1 - _NOISE):
            return _certain_if_tied(flow, best._replace(plan=plan), solve, budget)
    return best


def _certain_if_tied(flow: WarmFlow, best: Found, solve: RiskSolver, budget: float) -> Found:
    """A plan with no risk that costs just the budget ties at every K, yet is sure to hold."""
    if best.stopped:
        return best
    risk = best.plan.risk
    try:
        # At a larger K every risky plan is over the budget, so such a plan stands out.
        other = solve(flow, risk.with_multiplier(risk.multiplier * 1.001 + 0.001))
    except Stopped:
        return best._replace(stopped=True)
    if other.plan.sd == 0 and other.plan.mean <= budget * (1 + _NOISE):
        return other
    return best._replace(stopped=other.stopped)
