"""The answers in plain words, alike in the command, the report and notebooks."""

import math

from surehaul.answers.comparison import held_back_by, opening_plan
from surehaul.answers.confidence import RiskSaving
from surehaul.files.result_words import counted, gap_words, strain_words
from surehaul.model.frontier import Frontier
from surehaul.model.plan import OPTIMAL_GAP, Plan
from surehaul.model.problem import Problem
from surehaul.model.risk import Risk
from surehaul.model.text import money_text

# A step up is worth pointing out if it gains this much more of the range than it costs.
NOTABLE_BARGAIN = 0.1


def percent(share: float) -> str:
    """One decimal, or more where that would show a small share as none."""
    return f"{100 * share:.2g}%" if 0 < abs(share) < 0.001 else f"{share:,.1%}"


def confidence_text(confidence: float) -> str:
    """As typed, but never rounded up to certainty."""
    text = f"{100 * confidence:.6g}%"
    return "over 99.9999%" if text == "100%" else text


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
    share = f" ({percent(abs(budget - base) / base)})" if base else ""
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
    return f"Not proven optimal: a budget up to {gap_words(plan.gap)} lower may exist"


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
        satisfaction = "" if rigid else f", at satisfaction {after.satisfaction:.4g}"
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
        f"Planning for risk saves {money_text(saving.saving)} ({percent(saving.share)}). "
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
    """A headline, and the few sentences that a decision rests on."""
    if not frontier:
        if frontier.complete:
            return "No plan exists", ["Some destinations need more than can reach them."]
        return "No plan was found", []
    index = opening_plan(frontier)
    plan = frontier[index]
    budget = money_text(plan.budget)
    if frontier.claim.question.budget is not None:
        given = frontier.claim.question.budget
        chance = chance_text(plan.chance_within(given), plan)
        headline = f"This plan stays within {money_text(given)} {chance} of the time"
        which = "No plan is likelier to" if plan.status == "optimal" else "It is the best found"
        return headline, [f"{which}, if {assumption(plan.risk)}.", *_standing(plan, "It")]
    if len(frontier) == 1:
        return f"Set aside {budget}", [promise(plan), *_standing(plan, "This plan")]
    rigid = frontier.problem.site_limits.rigid
    which = "the cheapest plan" if rigid else "the cheapest plan that serves sites best"
    headline = f"Set aside {budget} for {which}{'' if frontier.complete else ' so far'}"
    sentences = [
        promise(plan),
        *_standing(plan, f"It is plan {index + 1} of {len(frontier):,}, and"),
    ]
    return headline, sentences + _alternatives(frontier, index)


def _standing(plan: Plan, subject: str) -> list[str]:
    if not len(plan.routes):
        return []
    standing = f"{subject} uses no route of preference under {plan.preference:g}."
    if strain := strain_words(plan, 3):
        return [
            standing,
            f"The worst-served site has satisfaction {plan.satisfaction:.4g}. {strain}",
        ]
    return [standing]


def _alternatives(frontier: Frontier, start: int) -> list[str]:
    """The best bargain on the way up, the top of the climb, and the cheapest plan of all."""
    base = frontier[start]
    climb = {
        index + 1: plan
        for index, plan in enumerate(frontier)
        if plan.exact_satisfaction == base.exact_satisfaction and plan.preference > base.preference
    }
    sentences = []
    if climb:
        last, top = max(climb.items())

        def bargain(number: int) -> float:
            gain = (climb[number].preference - base.preference) / (top.preference - base.preference)
            return gain - (climb[number].budget - base.budget) / (top.budget - base.budget or 1.0)

        best = max(climb, key=bargain)
        if best != last and bargain(best) > NOTABLE_BARGAIN:
            sentences.append(
                f"Plan {best} is good value: preference {climb[best].preference:g} "
                f"for {extra_text(climb[best].budget, base.budget)}."
            )
        sentences.append(
            f"Plan {last} goes furthest: preference {top.preference:g} "
            f"for {extra_text(top.budget, base.budget)}."
        )
    if start:
        sentences.append(
            f"Plan 1 lets satisfaction fall to {frontier[0].satisfaction:.4g}, "
            f"for {extra_text(frontier[0].budget, base.budget)}."
        )
    return sentences
