"""What tidying a plan did, and when it would be worth asking for."""

import numpy as np

from surehaul.base.text import counted, money_text, percent_text
from surehaul.model.plan import OPTIMAL_GAP, BarePlan

# Without risk, a plan needs fewer shipments than it has sites. These mark many more than that.
_DUSTY_RATIO, _DUSTY_EXCESS = 1.5, 10


def tidy_words(plan: BarePlan) -> str:
    """Both counts and both budgets. Empty unless the plan was to be tidied."""
    if plan.claim is None or plan.claim.untidy is None or not plan.claim.untidy.shipments:
        return ""
    count, budget = plan.claim.untidy
    if len(plan.routes) == count:
        return (
            f"Tidying found no way to do with under {counted(count, 'shipment')}, "
            f"so the budget stays {money_text(plan.budget)}."
        )
    extra = plan.budget / budget - 1 if budget else 0.0
    more = f" ({percent_text(extra)} more)" if extra > OPTIMAL_GAP else ""
    return (
        f"Tidied to {counted(len(plan.routes), 'shipment')} from {count:,}, "
        f"for a budget of {money_text(plan.budget)} instead of {money_text(budget)}{more}."
    )


def dust_words(plan: BarePlan) -> str:
    """For a plan with many more shipments than sites, unless minimums or tidying left them."""
    problem, question = plan.problem, plan.claim and plan.claim.question
    if question and (question.tidy is not None or question.budget is not None):
        return ""
    ends = problem.route_origin[plan.routes], problem.route_destination[plan.routes]
    sent, received = (np.unique(end) for end in ends)
    twice = np.isin(problem.hub_origin, sent) & np.isin(problem.hub_destination, received)
    sites = len(sent) + len(received) - int(twice.sum())
    free = int((problem.minimum[plan.routes] == 0).sum())
    if free < max(_DUSTY_RATIO * sites, sites + _DUSTY_EXCESS):
        return ""
    options = "--tidy 0.5%"
    if question is None:  # a frontier's plan, which `solve` must be pointed to
        options += f" --min-preference {plan.preference!r}"
        options += "" if problem.site_limits.rigid else f" --min-satisfaction {plan.satisfaction!r}"
    return (
        f"This plan has {counted(len(plan.routes), 'shipment')} between {sites:,} sites. "
        f"`surehaul solve {options}` looks for far fewer, within 0.5% of the least budget."
    )
