"""How a frontier's plans are ordered: levels of satisfaction, and steps up in preference."""

from bisect import bisect_right
from fractions import Fraction

import numpy as np

from surehaul.model.frontier import Frontier
from surehaul.model.plan import Plan


def searched_level(frontier: Frontier, plan: Plan) -> Fraction:
    """The highest searched level of satisfaction that the plan reaches."""
    reached = bisect_right(frontier.claim.levels, plan.exact_satisfaction)
    return frontier.claim.levels[reached - 1] if reached else plan.exact_satisfaction


def ladders(frontier: Frontier) -> list[list[int]]:
    """Plan indexes, cheapest first, for each searched level of satisfaction, highest first."""
    levels: dict[Fraction, list[int]] = {}
    for index, plan in enumerate(frontier):
        levels.setdefault(searched_level(frontier, plan), []).append(index)
    return [levels[level] for level in sorted(levels, reverse=True)]


def next_up(frontier: Frontier) -> list[int | None]:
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


def staircases(frontier: Frontier) -> list[list[int]]:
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
