"""The answers about one plan, alike in `explain` and the report."""

import math

from surehaul.base.text import money_text, percent_text
from surehaul.model.plan import OPTIMAL_GAP, BarePlan
from surehaul.model.problem import Problem
from surehaul.model.risk import Risk
from surehaul.wording.sites import switch_words

# Correlation alone leaves smaller gaps than this, and they change no decision.
NOTABLE_GAP = 1e-6


def lot_text(problem: Problem) -> str:
    return "one more unit" if problem.unit == 1 else f"one more lot of {problem.unit:g}"


def saving_text(plan: BarePlan, baseline: BarePlan, exact: bool = True) -> str:
    """`baseline` is the plan with the least expected cost, under the same risk settings."""
    saving = baseline.budget - plan.budget
    least = "the least expected cost" + " found" * (not exact)
    if saving < -OPTIMAL_GAP * plan.budget:
        kind = "tidy" if plan.claim and plan.claim.untidy else "unproven"
        return (
            f"The plan with {least} needs a budget of only "
            f"{money_text(baseline.budget)}, which beats this {kind} plan."
        )
    if saving <= OPTIMAL_GAP * baseline.budget:
        return f"Planning for risk saves nothing here: {least} needs no more budget."
    share = percent_text(saving / baseline.budget)
    return (
        f"Planning for risk saves {money_text(saving)} ({share}). "
        f"The plan with {least}, {money_text(baseline.mean)}, "
        f"would need a budget of {money_text(baseline.budget)}."
    )


def best_budget_text(best: BarePlan) -> str:
    """The budget of a plan that was solved again, marked if a better one may well exist."""
    return "≤ " * (best.gap > NOTABLE_GAP) + money_text(best.budget)


def held_text(risk: Risk) -> str:
    """'17 of 18': the record of a history's budget at this confidence."""
    assert risk.learnt is not None
    held, periods = risk.learnt.record(risk.confidence)
    return f"{held:,} of {periods:,}" if periods else "untested"


def correlation_words(risk: Risk) -> str:
    """Opens the table of what other correlations would do."""
    if risk.learnt is None:
        return (
            "Fuel and season can move all rates at once. "
            "The more they do, the less often this budget holds."
        )
    return (
        "The budget already allows for rates moving together as they did in the history. "
        "The other rows suppose that this changes, and nothing else."
    )


def change_text(change: float, exact: bool) -> str:
    """A change in the budget. Infinity means that no plan is left, and NaN that none was found."""
    if math.isnan(change) or change == math.inf:
        return "no plan" if exact else "none found"
    return f"{'' if exact else '~'}{'+' if change > 0 else ''}{money_text(change)}"


def knock_on_text(site: str, before: BarePlan, after: BarePlan | None) -> str:
    """What the other sites do when one is closed or opened."""
    if after is None:
        return ""
    others = ([name for name in plan.open_sites if name != site] for plan in (before, after))
    return switch_words(next(others), next(others), 3)
