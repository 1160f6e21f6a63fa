"""The answers in plain words, alike in the command, the report and notebooks."""

import math

from surehaul.answers.comparison import held_back_by, landmarks, opening_plan
from surehaul.answers.confidence import RiskSaving
from surehaul.base.text import (
    confidence_text,
    counted,
    gap_text,
    money_text,
    percent_text,
    quantity_text,
    satisfaction_text,
)
from surehaul.model.frontier import Frontier
from surehaul.model.plan import OPTIMAL_GAP, Plan
from surehaul.model.problem import Problem
from surehaul.model.risk import Risk
from surehaul.wording.words import strained_sites, total_strain


def chance_text(chance: float, plan: Plan) -> str:
    """Rounds down, so as never to overpromise."""
    if plan.sd == 0:
        return f"{chance:.0%}"
    if chance > 0.999:
        return "over 99.9%"
    floor = "at least " if plan.risk.measure == "any" else ""
    return f"{floor}{math.floor(round(1000 * chance, 4)) / 10:g}%"


def extra_text(budget: float, base: float) -> str:
    """'12.00 (1.5%) more'."""
    share = f" ({percent_text(abs(budget - base) / base)})" if base else ""
    return f"{money_text(abs(budget - base))}{share} {'more' if budget >= base else 'less'}"


def size_text(problem: Problem) -> str:
    return (
        f"{counted(len(problem.origins), 'origin')}, "
        f"{counted(len(problem.destinations), 'destination')}, "
        f"{counted(len(problem.mean), 'route')}"
    )


def lot_text(problem: Problem) -> str:
    return "one more unit" if problem.unit == 1 else f"one more lot of {problem.unit:g}"


def assumption(risk: Risk) -> str:
    link = f"correlated at {risk.correlation:g}" if risk.correlation else "independent"
    if risk.measure == "any":
        return f"route costs are {link}, whatever their distribution"
    return f"route costs are normal and {link}"


def promise(plan: Plan) -> str:
    """What the plan's budget means."""
    if not len(plan.routes):
        return "Nothing is shipped, so nothing is spent."
    if plan.sd == 0:
        return "The cost is certain, so the budget needs no margin."
    risk = plan.risk
    chance = plan.chance_within(plan.budget)
    if risk.measure == "cvar" and chance > risk.confidence + OPTIMAL_GAP:
        return (
            f"The budget is the average cost of the worst {confidence_text(1 - risk.confidence)} "
            f"of outcomes, and holds {chance_text(chance, plan)} of the time, "
            f"if {assumption(risk)}."
        )
    often = chance_text(chance, plan)
    if risk.confidence == round(risk.confidence, 8) < 1:  # as typed, not found for a given budget
        often = f"{'at least ' if risk.measure == 'any' else ''}{confidence_text(risk.confidence)}"
    return f"The budget holds {often} of the time, if {assumption(risk)}."


def proof_text(plan: Plan) -> str:
    if plan.status == "optimal":
        return "Proven optimal"
    return f"Not proven optimal: a budget up to {gap_text(plan.gap)} lower may exist"


def step_text(frontier: Frontier, index: int, above: int | None) -> str:
    """What the step up from a plan costs, or why there is none."""
    plan = frontier[index]
    if plan.preference == 1:
        return "Preference is 1, the highest there is."
    routes = counted(len(held_back_by(plan)), "route")
    held = f"Preference is held at {plan.preference:g} by {routes}."
    rigid = frontier.problem.site_limits.rigid
    if above is not None:
        after = frontier[above]
        satisfaction = "" if rigid else f", at satisfaction {satisfaction_text(after.satisfaction)}"
        return (
            f"{held} Plan {above + 1} raises it to {after.preference:g} "
            f"for {extra_text(after.budget, plan.budget)}{satisfaction}."
        )
    if frontier.claim.question.kind == "solve":
        return f"{held} The frontier shows what a higher preference would cost."
    if not frontier.complete:
        return f"{held} The run stopped before it found a plan of higher preference."
    return f"{held} No plan of higher preference exists{'' if rigid else ' at this satisfaction'}."


def saving_text(plan: Plan, saving: RiskSaving) -> str:
    if saving.saving < -OPTIMAL_GAP * plan.budget:
        return (
            "The plan with the least expected cost needs a budget of only "
            f"{money_text(saving.baseline.budget)}, which beats this unproven plan."
        )
    if saving.share <= OPTIMAL_GAP:
        return "Planning for risk saves nothing here: the least expected cost needs no more budget."
    return (
        f"Planning for risk saves {money_text(saving.saving)} ({percent_text(saving.share)}). "
        f"The plan with the least expected cost, {money_text(saving.baseline.mean)}, "
        f"would need a budget of {money_text(saving.baseline.budget)}."
    )


def stop_text(frontier: Frontier) -> str:
    """Empty for a run that finished."""
    if frontier.complete:
        return ""
    how = "reached its time limit" if frontier.claim.stopped == "time limit" else "was interrupted"
    if not frontier:
        return f"The run {how} before it found a plan. That says nothing of whether one exists."
    return f"The run {how}, so plans may be missing, and those found may be beaten."


def decision(frontier: Frontier) -> tuple[str, list[str]]:
    """A headline, and the few short paragraphs that a decision rests on."""
    if not frontier:
        if frontier.complete:
            return "No plan exists", ["The routes and supplies cannot meet all that is required."]
        return "No plan was found", []
    index = opening_plan(frontier)
    plan = frontier[index]
    headline = f"Set aside {money_text(plan.budget)}"
    meaning, subject = promise(plan), "This plan"
    if (money := frontier.claim.question.budget) is not None:
        chance = chance_text(plan.chance_within(money), plan)
        headline = f"The chance of staying within {money_text(money)} is {chance}"
        proven = (
            "No allowed plan has a better chance"
            if plan.status == "optimal"
            else "It is the best found"
        )
        meaning = f"{proven}, if {assumption(plan.risk)}."
    elif len(frontier) > 1:
        headline += " for the cheapest plan"
        if any(other.satisfaction < plan.satisfaction for other in frontier):
            headline += " at the highest satisfaction"
        headline += "" if frontier.complete else " so far"
        subject = f"It is plan {index + 1} of {len(frontier):,}, and"
    if len(plan.routes):
        meaning += f" {subject} uses no route of preference under {plan.preference:g}."
    paragraphs = [meaning, _strain(plan), _alternatives(frontier, index)]
    return headline, list(filter(None, paragraphs))


def _strain(plan: Plan) -> str:
    strained = strained_sites(plan)
    sentences = [f"The worst-served site has satisfaction {satisfaction_text(plan.satisfaction)}."]
    for role, what in (("destination", "Deliveries fall short"), ("origin", "Supply stretches")):
        if count := sum(use.role == role for use in strained):
            total = quantity_text(total_strain(strained, role))
            sentences.append(f"{what} by {total} in all, at {counted(count, role)}.")
    return " ".join(sentences) if strained else ""


def _alternatives(frontier: Frontier, start: int) -> str:
    base = frontier[start].budget
    sentences = [
        f"Plan {index + 1} {merit}: preference {frontier[index].preference:g} "
        f"for {extra_text(frontier[index].budget, base)}."
        for index, merit in zip(
            landmarks(frontier), ("is good value", "goes furthest"), strict=True
        )
        if index is not None
    ]
    if start:
        sentences.append(
            f"Plan 1 lets satisfaction fall to {satisfaction_text(frontier[0].satisfaction)}, "
            f"for {extra_text(frontier[0].budget, base)}."
        )
    return " ".join(sentences)
