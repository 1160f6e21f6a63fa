"""Drops the plans that others beat."""

from collections.abc import Iterable

import numpy as np

from surehaul.results.plan import Plan
from surehaul.solver.level import Found

# Budgets this close, relatively, are a tie, which the better preference or satisfaction wins.
TIE = 4e-10


def non_dominated(candidates: Iterable[Found]) -> tuple[Plan, ...]:
    """Cheapest first. A plan that beats another answers for its level too, so takes its floor."""
    ranked = sorted(
        candidates,
        key=lambda found: (
            -found.plan.exact_satisfaction,
            -found.plan.preference,
            found.plan.budget,
        ),
    )
    kept: list[Found] = []
    budgets, preferences = np.empty(len(ranked)), np.empty(len(ranked))
    cheapest = np.inf
    for found in ranked:
        plan, count = found.plan, len(kept)
        if cheapest <= plan.budget * (1 + TIE):
            rivals = np.where(preferences[:count] >= plan.preference, budgets[:count], np.inf)
            best = int(rivals.argmin())
            if rivals[best] <= plan.budget * (1 + TIE):
                if found.floor.budget < kept[best].floor.budget:
                    kept[best] = kept[best]._replace(floor=found.floor)
                continue
        kept.append(found)
        budgets[count], preferences[count] = plan.budget, plan.preference
        cheapest = min(cheapest, plan.budget)
    return tuple(sorted((found.proven() for found in kept), key=lambda plan: plan.budget))
