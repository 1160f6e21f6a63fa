"""How a frontier's plans are ordered: levels of satisfaction, and steps up in preference."""

from bisect import bisect_right
from fractions import Fraction

import numpy as np

from surehaul.model.frontier import AnyFrontier
from surehaul.model.plan import BarePlan

# A step up is worth pointing out if it gains this much more of the range than it costs.
NOTABLE_BARGAIN = 0.1


def searched_level(frontier: AnyFrontier, plan: BarePlan) -> Fraction:
    """The highest searched level of satisfaction that the plan reaches."""
    reached = bisect_right(frontier.claim.levels, plan.exact_satisfaction)
    return frontier.claim.levels[reached - 1] if reached else plan.exact_satisfaction


def ladders(frontier: AnyFrontier) -> list[list[int]]:
    """Plan indexes, cheapest first, for each searched level of satisfaction, highest first."""
    levels: dict[Fraction, list[int]] = {}
    for index, plan in enumerate(frontier):
        levels.setdefault(searched_level(frontier, plan), []).append(index)
    return [levels[level] for level in sorted(levels, reverse=True)]


def next_up(frontier: AnyFrontier) -> list[int | None]:
    """For each plan, the index of the cheapest one of higher preference at its level or above.

    In a shortage that need not be the next of its ladder: a more satisfying plan may come first.
    """
    preference = np.array([plan.preference for plan in frontier])
    depth = np.empty(len(frontier), np.intp)
    for position, ladder in enumerate(ladders(frontier)):
        depth[ladder] = position
    found: list[int | None] = []
    for index in range(len(frontier)):
        above = (preference[index:] > preference[index]) & (depth[index:] <= depth[index])
        found.append(index + int(above.argmax()) if above.any() else None)
    return found


def staircases(frontier: AnyFrontier) -> list[list[int]]:
    """For each ladder, the cheapest plan for each preference, be it of that level or one above."""
    found: list[list[int]] = []
    for ladder in ladders(frontier):
        climb: list[int] = []
        # A plan that is off the staircase of the level above is off this one too.
        for index in sorted([*ladder, *(found[-1] if found else ())]):
            if not climb or frontier[index].preference > frontier[climb[-1]].preference:
                climb.append(index)
        found.append(climb)
    return found


def opening_plan(frontier: AnyFrontier) -> int:
    """The index of the plan to show first: the cheapest of those that satisfy sites best."""
    return max(range(len(frontier)), key=lambda index: frontier[index].exact_satisfaction)


def landmarks(frontier: AnyFrontier) -> tuple[int | None, int | None]:
    """Above the opening plan and as satisfying: the indexes of the best bargain, and of the top."""
    base = frontier[opening_plan(frontier)]
    climb = {
        index: (plan.preference - base.preference, plan.budget - base.budget)
        for index, plan in enumerate(frontier)
        if plan.exact_satisfaction == base.exact_satisfaction and plan.preference > base.preference
    }
    if not climb:
        return None, None
    top = max(climb)
    full_gain, full_cost = climb[top]
    merit, bargain = max(
        (gain / full_gain - cost / (full_cost or 1.0), index)
        for index, (gain, cost) in climb.items()
    )
    return (bargain if merit > NOTABLE_BARGAIN and bargain != top else None), top
