"""The choice among a frontier's plans: where to start, and what each step up costs."""

from surehaul.base.text import counted, money_text, percent_text, satisfaction_text
from surehaul.model.frontier import AnyFrontier
from surehaul.model.ladders import landmarks, opening_plan
from surehaul.model.plan import BarePlan
from surehaul.wording.chances import chance_words, on_its_terms, promise
from surehaul.wording.sites import choice_words, switch_words
from surehaul.wording.strain import strain_summary
from surehaul.wording.tidiness import tidy_words

NEXT_STEP = "Next step"
NEXT_STEP_MEANS = "The next step is what the cheapest more preferred plan adds to a plan's budget."


def step_cost_text(cost: float | None) -> str:
    return "" if cost is None else f"{'+' * (cost >= 0)}{money_text(cost)}"


def extra_text(budget: float, base: float) -> str:
    """'12.00 (1.5%) more'."""
    share = f" ({percent_text(abs(budget - base) / base)})" if base else ""
    return f"{money_text(abs(budget - base))}{share} {'more' if budget >= base else 'less'}"


def step_text(frontier: AnyFrontier, index: int, above: int | None) -> str:
    """What the step up from a plan costs, or why there is none."""
    plan = frontier[index]
    if plan.preference == 1:
        return "Preference is 1, the highest there is."
    routes = counted(int((plan.problem.preference[plan.routes] == plan.preference).sum()), "route")
    held = f"Preference is held at {plan.preference:g} by {routes}."
    rigid = frontier.problem.site_limits.rigid
    if above is not None:
        after = frontier[above]
        satisfaction = "" if rigid else f", at satisfaction {satisfaction_text(after.satisfaction)}"
        return (
            f"{held} Plan {above + 1} raises it to {after.preference:g} "
            f"for {extra_text(after.budget, plan.budget)}{satisfaction}."
            f"{_switch(plan, after)}"
        )
    if frontier.claim.question.kind == "solve":
        return f"{held} The frontier shows what a higher preference would cost."
    if not frontier.complete:
        return f"{held} The run stopped before it found a plan of higher preference."
    return f"{held} No plan of higher preference exists{'' if rigid else ' at this satisfaction'}."


def _switch(before: BarePlan, after: BarePlan) -> str:
    switch = switch_words(before.open_sites, after.open_sites)
    return f" It {switch}." if switch else ""


def decision(frontier: AnyFrontier) -> tuple[str, list[str]]:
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
        headline = chance_words(plan, money)
        proven = (
            "No allowed plan has a better chance"
            if plan.status == "optimal"
            else "It is the best found"
        )
        meaning = on_its_terms(proven, plan.risk)
    elif len(frontier) > 1:
        headline += " for the cheapest plan"
        if any(other.satisfaction < plan.satisfaction for other in frontier):
            headline += " at the highest satisfaction"
        headline += "" if frontier.complete else " so far"
        subject = f"It is plan {index + 1} of {len(frontier):,}, and"
    if len(plan.routes):
        meaning += f" {subject} uses no route of preference under {plan.preference:g}."
    paragraphs = [meaning, tidy_words(plan), choice_words(plan), strain_summary(plan)]
    paragraphs.append(_alternatives(frontier, index))
    return headline, list(filter(None, paragraphs))


def _alternatives(frontier: AnyFrontier, start: int) -> str:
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
