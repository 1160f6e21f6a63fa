"""Checks that a certificate's facts, taken as true, back all that the result claims.

A fact about some level also holds at any higher satisfaction and preference, where there are
only fewer plans.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from surehaul.base.lots import exact
from surehaul.model.certificate import Certificate
from surehaul.model.plan import OPTIMAL_GAP
from surehaul.model.satisfaction import SiteLimits
from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan

# A gap is a rounded quotient, so a floor may miss `budget * (1 - gap)` by this share of a budget.
GAP_ROUNDING = 1e-15


class Facts:
    """Floors and cuts, by level. A cut is a floor of infinity."""

    def __init__(self, certificate: Certificate, limits: SiteLimits) -> None:
        self._limits = limits
        proofs = sorted(certificate, key=lambda proof: proof.satisfaction)
        self._levels = [proof.satisfaction for proof in proofs]
        rows: list[tuple[float, float, int]] = []
        for rank, proof in enumerate(proofs):
            rows += [(floor.min_preference, floor.budget, rank) for floor in proof.floors]
            if proof.cut:
                rows.append((proof.cut.min_preference, math.inf, rank))
        self._preferences, self._budgets, self._ranks = np.array(rows).reshape(-1, 3).T
        self._ranks_under: dict[Fraction, int] = {}

    def least_budget(self, satisfaction: Fraction, min_preference: float) -> float:
        """No plan of this level has a lower budget. Infinity: the level has no plan."""
        if satisfaction not in self._ranks_under:
            # Levels with the same whole-number limits have the same plans.
            highest_alike = self._limits.satisfaction(self._limits.allowances(satisfaction))
            self._ranks_under[satisfaction] = bisect_right(self._levels, highest_alike)
        applies = self._ranks < self._ranks_under[satisfaction]
        applies &= self._preferences <= min_preference
        return float(self._budgets[applies].max(initial=0.0))


def coverage_faults(result: Frontier, facts: Facts) -> Iterator[str]:
    question = result.claim.question
    for number, plan in enumerate(result, 1):
        level = plan.exact_satisfaction, plan.preference
        if question.kind == "solve":
            level = asked_satisfaction(result), question.min_preference
        floor = facts.least_budget(*level)
        if not _within(plan, floor, plan.gap):
            yield (
                f"plan {number} is not proven within its gap of {plan.gap:.3g}: its budget is "
                f"{plan.budget:.15g}, and the certificate rules out only those under {floor:.15g}"
            )
    if not result.complete:
        return
    gap = widest_gap(result)
    remaining = sorted(enumerate(result, 1), key=lambda entry: -entry[1].exact_satisfaction)
    for satisfaction in _claimed_levels(result):
        while remaining and remaining[-1][1].exact_satisfaction < satisfaction:
            remaining.pop()
        yield from _staircase_faults(result, facts, satisfaction, sorted(remaining), gap)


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


def _staircase_faults(
    result: Frontier,
    facts: Facts,
    satisfaction: Fraction,
    plans: list[tuple[int, Plan]],
    gap: float,
) -> Iterator[str]:
    """Climb the plans of one level, cheapest first: each must be the best above the last."""
    rigid = result.problem.site_limits.rigid
    level = "" if rigid else f"at satisfaction {satisfaction} or more, "
    start = result.claim.question.min_preference
    wanted = f"of preference {start:g} or more" if start else "of any preference"
    for number, plan in plans:
        if plan.preference < start:
            continue
        floor = facts.least_budget(satisfaction, start)
        if not _within(plan, floor, gap):
            yield (
                f"a plan is missing before plan {number}: {level}the certificate leaves room for "
                f"one {wanted} with a budget from {floor:.15g} to {plan.budget:.15g}"
            )
        start = math.nextafter(plan.preference, math.inf)
        wanted = f"of preference above {plan.preference:g}"
    if start <= 1 and facts.least_budget(satisfaction, start) < math.inf:
        yield f"a plan is missing at the end: {level}no cut rules out one {wanted}"


def _within(plan: Plan, floor: float, gap: float) -> bool:
    return floor >= plan.budget * (1 - gap - GAP_ROUNDING)
