"""A result in sentences, shared by the terminal and the workbook."""

import math

from surehaul.base.text import counted, gap_text, money_text, name_list, quantity_text
from surehaul.model.frontier import Frontier
from surehaul.model.plan import Plan, SiteUse
from surehaul.model.risk import Risk


def risk_words(risk: Risk) -> str:
    confidence = f"{100 * risk.confidence:.12g}%"
    meaning = {
        "normal": f"A budget holds with {confidence} confidence",
        "any": f"A budget holds with at least {confidence} confidence",
        "cvar": f"A budget is the mean cost in the worst {100 - 100 * risk.confidence:.6g}% "
        "of outcomes",
    }
    return f"{meaning[risk.measure]}, {_assumptions(risk)}."


def chance_words(plan: Plan, budget: float) -> str:
    """How likely the plan is to stay within `budget`. Rounds down, so as never to overpromise."""
    hundredths = math.floor(round(plan.chance_within(budget) * 10_000, 6))
    if plan.sd > 0 and hundredths == 10_000:
        chance = "over 99.99%"
    else:
        bound = "at least " if plan.risk.measure == "any" and plan.sd > 0 else ""
        chance = f"{bound}{hundredths / 100:g}%"
    return (
        f"The chance of staying within {money_text(budget)} is {chance}, {_assumptions(plan.risk)}."
    )


def settings_words(result: Frontier) -> str:
    """What the budgets of this result mean."""
    budget = result.claim.question.budget
    if result and budget is not None:
        return chance_words(result[0], budget)
    return risk_words(result.risk)


def standing_words(result: Frontier) -> str:
    """How far the result is proven, and whether the run finished."""
    cause = {"time limit": "the time limit", "interrupt": "Ctrl-C", None: ""}[result.claim.stopped]
    if not result:
        if result.complete:
            return "No plan exists."
        return f"Incomplete: stopped by {cause} with no plan yet. One may well exist."
    unproven = [plan.gap for plan in result if plan.status != "optimal"]
    if not unproven:
        proof = "The plan is proven optimal." if len(result) == 1 else "All are proven optimal."
    else:
        which = "The plan" if len(result) == 1 else f"{len(unproven):,} of {len(result):,} plans"
        proof = (
            f"{which} {'is' if len(unproven) == 1 else 'are'} not proven optimal: "
            f"the best budget may be up to {gap_text(max(unproven))} lower."
        )
    if result.complete:
        return proof
    missing = ", so plans may be missing" if result.claim.question.kind == "frontier" else ""
    return f"Incomplete: stopped by {cause}{missing}. {proof}"


def levels_words(result: Frontier) -> str:
    """Which satisfaction levels were searched. Empty if there was no choice."""
    question = result.claim.question
    if result.problem.site_limits.rigid or question.kind != "frontier" or not result.complete:
        return ""
    searched = counted(len(result.claim.levels), "satisfaction level")
    if question.satisfaction_levels == "all":
        return "The search covered every level of satisfaction."
    return f"The search sampled {searched}; more plans may lie between levels."


def strained_sites(plan: Plan) -> list[SiteUse]:
    """The sites that are short or stretched, the worst first."""
    if plan.exact_satisfaction == 1:
        return []
    strained = [use for use in plan.site_use if use.strain > 0]
    return sorted(strained, key=lambda use: -use.strain)


def total_strain(strained: list[SiteUse], role: str) -> float:
    """Over the origins or the destinations, without the noise that adding decimals leaves."""
    return round(sum((use.strain for use in strained if use.role == role), 0.0), 9)


def strain_words(plan: Plan, most: int = 8) -> str:
    """Such as 'Short: Lyon by 4 and Turin by 2. Stretched: Metz by 3.' Empty if none is."""
    strained = strained_sites(plan)
    sentences = []
    for role, label in (("destination", "Short"), ("origin", "Stretched")):
        sites = [f"{u.site} by {quantity_text(u.strain)}" for u in strained if u.role == role]
        if sites:
            sentences.append(f"{label}: {name_list(sites, most)}.")
    return " ".join(sentences)


def _assumptions(risk: Risk) -> str:
    together = f"correlated at {risk.correlation:g}" if risk.correlation else "independent"
    shape = "of any distribution" if risk.measure == "any" else "normal"
    return f"if rates are {together} and {shape}"
