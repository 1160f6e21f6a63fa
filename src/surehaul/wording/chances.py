"""What a budget promises, and how likely a plan is to stay within some money."""

import math

from surehaul.base.text import confidence_text, money_text
from surehaul.model.frontier import AnyFrontier
from surehaul.model.plan import BarePlan
from surehaul.model.problem import Problem
from surehaul.model.risk import Risk
from surehaul.wording.record import basis_words, record_cautions, record_words, unused_words


def chance_text(chance: float, plan: BarePlan) -> str:
    """Rounds down, so as never to overpromise."""
    if plan.sd == 0:
        return f"{chance:.0%}"
    if chance > 0.999:
        return "over 99.9%"
    floor = "at least " if plan.risk.measure == "any" else ""
    return f"{floor}{math.floor(round(1000 * chance, 4)) / 10:g}%"


def assumption(risk: Risk) -> str:
    if risk.learnt is not None:
        return basis_words(risk)
    together = f"correlated at {risk.correlation:g}" if risk.correlation else "independent"
    shape = "of any distribution" if risk.measure == "any" else "normal"
    return f"if rates are {together} and {shape}"


def risk_words(risk: Risk, certain: bool = False, subject: str = "A budget") -> str:
    if certain:
        return f"The cost is certain, so {subject.lower()} needs no margin."
    floor = "at least " if risk.measure == "any" else ""
    meaning = f"holds with {floor}{confidence_text(risk.confidence)} confidence"
    if risk.measure == "cvar":
        worst = confidence_text(1 - risk.confidence)
        meaning = f"is the mean cost in the worst {worst} of outcomes"
    return on_its_terms(f"{subject} {meaning}", risk)


def on_its_terms(claim: str, risk: Risk) -> str:
    """With what it assumes and, if it was learnt from history, how often it has held."""
    return f"{claim}, {assumption(risk)}. {record_words(risk)}".rstrip()


def budget_cautions(problem: Problem, risk: Risk) -> list[str]:
    """What a reader should know of a history before trusting the budget. Mostly nothing."""
    return list(filter(None, [*record_cautions(risk), unused_words(problem.learnt, risk)]))


def chance_words(plan: BarePlan, budget: float) -> str:
    chance = chance_text(plan.chance_within(budget), plan)
    return f"The chance of staying within {money_text(budget)} is {chance}"


def promise(plan: BarePlan) -> str:
    """What the plan's budget means."""
    if not len(plan.routes) and not plan.budget:  # a site may cost money and ship nothing
        return "Nothing is shipped, so nothing is spent."
    if plan.sd and plan.claim and plan.claim.question.budget is not None:
        return on_its_terms(chance_words(plan, plan.budget), plan.risk)
    return risk_words(plan.risk, not plan.sd, "The budget")


def settings_words(result: AnyFrontier) -> str:
    """What the budgets of this result mean."""
    budget = result.claim.question.budget
    if result and budget is not None:
        claim = chance_words(result[0], budget)
        return on_its_terms(claim, result.risk) if result[0].sd else f"{claim}."
    return risk_words(result.risk, bool(result) and not any(plan.sd for plan in result))
