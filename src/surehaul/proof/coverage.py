"""Checks that a certificate's facts, taken as true, back all that the result claims.

A fact about some level also holds at any higher satisfaction and preference, where there are
only fewer plans.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from surehaul.base.lots import exact
from surehaul.model.certificate import Certificate, Floor
from surehaul.model.plan import OPTIMAL_GAP
from surehaul.model.satisfaction import SiteLimits
from surehaul.proof.exact_text import number_text
from surehaul.proof.staircase import Staircase
from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan

Level = tuple[Fraction, float]  # a least satisfaction and a least preference
# Two plans that are neighbours on a level's frontier, by index. None stands for an end.
_Step = tuple[int | None, int | None]

# A gap is a rounded quotient, so a floor may miss `budget * (1 - gap)` by this share of a budget.
GAP_ROUNDING = 1e-15


class Facts:
    """Floors and cuts, by level. A cut is a floor of infinity."""

    def __init__(self, certificate: Certificate, limits: SiteLimits) -> None:
        self._limits = limits
        self._proofs = sorted(certificate, key=lambda proof: proof.satisfaction)
        self._levels = [proof.satisfaction for proof in self._proofs]
        self._counts: dict[Fraction, int] = {}

    def least_budgets(self, levels: Sequence[Level]) -> list[float]:
        """For each level, a budget that no plan is under. Infinity: the level has no plan."""
        counts = [self._count(satisfaction) for satisfaction, _ in levels]
        floors, taken, found = Staircase[float](), 0, [0.0] * len(levels)
        for at in sorted(range(len(levels)), key=counts.__getitem__):
            for proof in self._proofs[taken : counts[at]]:
                for floor in proof.floors:
                    floors.add(floor.min_preference, floor.budget, floor.budget)
                if proof.cut:
                    floors.add(proof.cut.min_preference, math.inf, math.inf)
            taken = counts[at]
            found[at] = max(floors.highest(levels[at][1]) or 0.0, 0.0)
        return found

    def floors_at(self, level: Level) -> list[tuple[Fraction, Floor]]:
        """The floors that hold at this level, each with its own satisfaction."""
        return [
            (proof.satisfaction, floor)
            for proof in self._proofs[: self._count(level[0])]
            for floor in proof.floors
            if floor.min_preference <= level[1]
        ]

    def _count(self, satisfaction: Fraction) -> int:
        """How many of the proofs, lowest first, hold at this satisfaction."""
        if satisfaction not in self._counts:
            # Levels with the same whole-number limits have the same plans.
            highest_alike = self._limits.satisfaction(self._limits.allowances(satisfaction))
            self._counts[satisfaction] = bisect_right(self._levels, highest_alike)
        return self._counts[satisfaction]


def coverage_faults(result: Frontier, facts: Facts) -> Iterator[str]:
    levels = [(plan.exact_satisfaction, plan.preference) for plan in result]
    if result.claim.question.kind == "solve":
        levels = [asked_level(result)] * len(result)
    floors = facts.least_budgets(levels)
    for number, (plan, floor) in enumerate(zip(result, floors, strict=True), 1):
        if not _within(plan, floor, plan.gap):
            yield (
                f"plan {number} is not proven within its gap of {plan.gap:.3g}: its budget is "
                f"{plan.budget:.15g}, and the certificate rules out only those under {floor:.15g}"
            )
    if result.claim.question.tidy is not None and result:
        yield from _tidy_faults(result, floors[0])
    if result.complete:
        yield from _missing_plans(result, facts)


def asked_level(result: Frontier) -> Level:
    return asked_satisfaction(result), result.claim.question.min_preference


def within_tidy(result: Frontier, floor: float) -> bool:
    """Whether the plan costs no more over the floor than was allowed for fewer shipments."""
    return result[0].budget <= floor * (1 + (result.claim.question.tidy or 0.0) + GAP_ROUNDING)


def asked_satisfaction(result: Frontier) -> Fraction:
    """The level of a `solve`. Left open, it is the plan's own, which must be the highest."""
    asked = result.claim.question.min_satisfaction
    if asked is None:
        return result[0].exact_satisfaction if result else Fraction(0)
    # The nearest double to a plan's 5/6 is a little more than 5/6, and still means it.
    meant = [plan.exact_satisfaction for plan in result if plan.satisfaction == asked]
    return min([exact(asked), *meant])


def covers_every_level(result: Frontier) -> bool:
    return result.problem.site_limits.rigid or result.claim.question.satisfaction_levels == "all"


def widest_gap(result: Frontier) -> float:
    return max([OPTIMAL_GAP, *(plan.gap for plan in result)])


def _claimed_levels(result: Frontier) -> list[Fraction]:
    """The satisfactions at which no plan may be missing."""
    question, limits = result.claim.question, result.problem.site_limits
    if not result:
        return [asked_satisfaction(result)]
    achieved = sorted({plan.exact_satisfaction for plan in result})
    levels: list[Fraction | None] = [limits.next_level(achieved[-1])]
    if question.kind == "solve":
        levels = levels if question.min_satisfaction is None else []
    elif covers_every_level(result):
        # Between two achieved satisfactions the same returned plans qualify, so what is proven
        # just above the lower one holds up to the higher.
        levels += [Fraction(0), *map(limits.next_level, achieved[:-1])]
    else:
        levels += [*result.claim.levels, achieved[-1]]
    return sorted({level for level in levels if level is not None})


def _tidy_faults(result: Frontier, floor: float) -> Iterator[str]:
    plan, untidy = result[0], result.claim.untidy
    if untidy and untidy.budget < floor * (1 - OPTIMAL_GAP):
        yield f"the budget before tidying is under the least there is, {floor:.15g}"
    # A search that left a wider gap than the share may still tidy at no cost.
    if not (within_tidy(result, floor) or (untidy and plan.budget <= untidy.budget)):
        yield (
            f"plan 1 spends more on tidying than was allowed: its budget is {plan.budget:.15g}, "
            f"and the certificate rules out only those under {floor:.15g}"
        )


def _missing_plans(result: Frontier, facts: Facts) -> Iterator[str]:
    """On each level's frontier, each plan must be the best of those above the one before it."""
    least, gap = result.claim.question.min_preference, widest_gap(result)
    steps = _steps(result)
    levels = [
        (satisfaction, least if below is None else math.nextafter(result[below].preference, 2))
        for satisfaction, (below, _) in steps
    ]
    for (satisfaction, start), (_, (below, above)), floor in zip(
        levels, steps, facts.least_budgets(levels), strict=True
    ):
        if start > 1 or floor == math.inf:
            continue
        if above is not None and _within(result[above], floor, gap):
            continue
        rigid = result.problem.site_limits.rigid
        level = "" if rigid else f"at satisfaction {satisfaction} or more, "
        wanted = f"of preference {number_text(least)} or more" if least else "of any preference"
        if below is not None:
            wanted = f"of preference above {number_text(result[below].preference)}"
        if above is None:
            yield f"a plan is missing at the end: {level}no cut rules out one {wanted}"
        else:
            yield (
                f"a plan is missing before plan {above + 1}: {level}the certificate leaves room "
                f"for one {wanted} with a budget from {floor:.15g} to {result[above].budget:.15g}"
            )


def _steps(result: Frontier) -> list[tuple[Fraction, _Step]]:
    """Each step of any claimed level's frontier, once, with the lowest level that has it.

    What is proven there holds at the higher ones. Going down, a level only gains plans.
    """
    levels = _claimed_levels(result)[::-1]
    waiting = sorted(range(len(result)), key=lambda at: result[at].exact_satisfaction)
    plans = Staircase[int]()
    since: dict[_Step, int] = {(None, None): 0}
    steps = []
    for depth, level in enumerate(levels):
        while waiting and result[waiting[-1]].exact_satisfaction >= level:
            at = waiting.pop()
            if around := plans.add(result[at].budget, result[at].preference, at):
                ended = [step for step in pairwise(around) if since.pop(step) < depth]
                steps += [(levels[depth - 1], step) for step in ended]
                since[around[0], at] = since[at, around[-1]] = depth
    steps += [(level, step) for level in levels[-1:] for step in since]
    return sorted(steps, key=lambda entry: (entry[0], entry[1][1] is None, entry[1][1]))


def _within(plan: Plan, floor: float, gap: float) -> bool:
    return floor >= plan.budget * (1 - gap - GAP_ROUNDING)
