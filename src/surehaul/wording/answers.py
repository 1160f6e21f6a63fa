"""The answers about one plan, alike in `explain` and the report."""

from surehaul.base.text import money_text, percent_text
from surehaul.model.plan import OPTIMAL_GAP, BarePlan
from surehaul.model.problem import Problem


def lot_text(problem: Problem) -> str:
    return "one more unit" if problem.unit == 1 else f"one more lot of {problem.unit:g}"


def saving_text(plan: BarePlan, baseline: BarePlan) -> str:
    """`baseline` is the plan with the least expected cost, under the same risk settings."""
    saving = baseline.budget - plan.budget
    if saving < -OPTIMAL_GAP * plan.budget:
        return (
            "The plan with the least expected cost needs a budget of only "
            f"{money_text(baseline.budget)}, which beats this unproven plan."
        )
    if saving <= OPTIMAL_GAP * baseline.budget:
        return "Planning for risk saves nothing here: the least expected cost needs no more budget."
    share = percent_text(saving / baseline.budget)
    return (
        f"Planning for risk saves {money_text(saving)} ({share}). "
        f"The plan with the least expected cost, {money_text(baseline.mean)}, "
        f"would need a budget of {money_text(baseline.budget)}."
    )
