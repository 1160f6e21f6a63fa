"""What the checker concludes, in words that claim no more than was checked."""

from collections.abc import Iterator
from dataclasses import dataclass

from surehaul.base.lots import exact
from surehaul.base.text import counted, name_list
from surehaul.model.plan import OPTIMAL_GAP
from surehaul.model.risk import Risk
from surehaul.proof.coverage import (
    Facts,
    asked_level,
    asked_satisfaction,
    covers_every_level,
    widest_gap,
    within_tidy,
)
from surehaul.proof.exact_text import fraction_text, money_rounded_down, number_text, rounded_up
from surehaul.proof.facts import Network, bars_certain_plans, needs_risk
from surehaul.proof.plans import FIGURE_TOLERANCE
from surehaul.proof.trees import tree_bars_certain_plans
from surehaul.results.frontier import Frontier


@dataclass(frozen=True)
class Verdict:
    """True when the result is accepted, which says no more than `proven` does."""

    reasons: tuple[str, ...] = ()  # why the result is rejected
    proven: tuple[str, ...] = ()
    unproven: tuple[str, ...] = ()  # what an accepted result leaves open

    @property
    def ok(self) -> bool:
        return not self.reasons

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        lines = ["Accepted." if self.ok else "Rejected:", *(f"  {why}" for why in self.reasons)]
        for heading, sentences in (("Proven:", self.proven), ("Not proven:", self.unproven)):
            if sentences:
                lines += [heading, *(f"  {sentence}" for sentence in sentences)]
        return "\n".join(lines)


class _Open(str):
    """A sentence about what is not proven."""


def acceptance(result: Frontier, network: Network, facts: Facts | None) -> Verdict:
    """The verdict on a result in which no check found a fault."""
    said = list(_sentences(result, network, facts))
    proven = tuple(sentence for sentence in said if not isinstance(sentence, _Open))
    return Verdict((), proven, tuple(str(each) for each in said if isinstance(each, _Open)))


def _sentences(result: Frontier, network: Network, facts: Facts | None) -> Iterator[str]:
    if result:
        yield from _on_figures(result.risk, len(result))
    if facts is None:
        if result or result.complete:
            yield _Open(
                f"{'Optimality' if result else 'Infeasibility'} was not checked: the result has "
                "no certificate. Solve again with --certificate."
            )
    elif result:
        yield from _on_optimality(result, facts)
        if result.complete:
            yield from _on_chance(result, network, facts)
            yield from _on_completeness(result)
    elif result.complete:
        yield f"No plan{_level_asked(result)} exists."
    if not result.complete:
        yield _Open("The run was stopped, so plans may be missing.")


def _on_figures(risk: Risk, count: int) -> Iterator[str]:
    subject = "The plan is" if count == 1 else f"All {count:,} plans are"
    confidence = "just under 1" if risk.confidence == 1 else number_text(risk.confidence)
    yield (
        f"{subject} feasible, with the right figures at confidence {confidence} "
        f"(risk {risk.measure}, correlation {number_text(risk.correlation)})."
    )
    if risk.learnt is not None:
        yield (
            f"The multiplier, {number_text(risk.multiplier)}, and the correlation follow from the "
            "input's risk table."
        )
        yield _Open("That the risk table is true to the history, or that the future is like it.")


def _on_optimality(result: Frontier, facts: Facts) -> Iterator[str]:
    question = result.claim.question
    if question.kind == "solve":
        yield f"No plan{_level_asked(result)} has a lower budget, {_within(result)}."
    else:
        yield f"Each plan has the least budget for its level, {_within(result)}."
    if question.tidy is not None:
        share = f"{fraction_text(100 * exact(question.tidy))}%"
        claim = f"budget is at most {share} over the least, as was allowed for tidying."
        kept = within_tidy(result, facts.least_budgets([asked_level(result)])[0])
        yield f"Its {claim}" if kept else _Open(f"That its {claim}")
        yield _Open(
            f"That no such plan has fewer than its {counted(len(result[0].routes), 'shipment')}, "
            "and the figures of the plan before tidying."
        )
    elif question.kind == "solve" and result[0].gap > OPTIMAL_GAP:
        yield _Open("Optimality: the plan is proven only to within the stated gap.")
    elif loose := sum(plan.gap > OPTIMAL_GAP for plan in result):
        whole = ", and that none is missing," * result.complete
        yield _Open(
            f"Optimality of {loose:,} of {len(result):,} plans: they{whole} are proven only to "
            "within the stated gap."
        )


def _on_chance(result: Frontier, network: Network, facts: Facts) -> Iterator[str]:
    """A floor bounds the chance of costing under the floor, which is a little under the budget.

    The difference matters: a plan with no risk may cost just the budget, and so be sure to hold.
    """
    budget, plan, level = result.claim.question.budget, result[0], asked_level(result)
    if budget is None:
        return
    met = number_text(plan.budget if plan.budget > budget * (1 + FIGURE_TOLERANCE) else budget)
    if plan.sd == 0:
        yield f"It is certain to cost {met} or less."
        return
    floor = money_rounded_down(facts.least_budgets([level])[0])
    allowances = result.problem.site_limits.allowances
    if needs_risk(network, allowances(level[0]), level[1]) or any(
        (tree_bars_certain_plans if fact.tree else bars_certain_plans)(
            network, allowances(satisfaction), result.risk, fact, budget
        )
        for satisfaction, fact in facts.floors_at(level)
    ):
        basis = "by what mean and sd guarantee, " if result.risk.measure == "any" else ""
        yield f"So {basis}none is likelier to cost under {floor} than it is to cost {met} or less."
    else:
        yield _Open(
            f"That it is the likeliest to stay within {number_text(budget)}: the certificate "
            f"leaves room for a plan with no risk that costs from {floor} up to that."
        )


def _on_completeness(result: Frontier) -> Iterator[str]:
    question, within = result.claim.question, _within(result)
    no_plan = f"No plan{_level_asked(result, with_satisfaction=False)}"
    top = max(plan.exact_satisfaction for plan in result)
    if question.kind == "frontier" and covers_every_level(result):
        yield f"{no_plan} is missing from the frontier, {within}."
    elif question.kind == "frontier":
        levels = name_list(list(map(fraction_text, sorted({*result.claim.levels, top}))), most=20)
        yield f"{no_plan} is missing at the satisfaction levels {levels}, {within}."
        yield _Open(
            "Satisfaction levels were sampled, so plans may be missing at the others. "
            "--satisfaction-levels all covers them."
        )
    if not result.problem.site_limits.rigid and question.min_satisfaction is None:
        yield f"{no_plan} has a satisfaction above {fraction_text(top)}."


def _within(result: Frontier) -> str:
    return f"to within a relative gap of {rounded_up(widest_gap(result), 3)}"


def _level_asked(result: Frontier, with_satisfaction: bool = True) -> str:
    asked = {"preference": number_text(result.claim.question.min_preference)}
    if with_satisfaction and not result.problem.site_limits.rigid:
        asked["satisfaction"] = fraction_text(asked_satisfaction(result))
    parts = [f"{name} {least} or more" for name, least in asked.items() if least != "0"]
    return f" of {' and '.join(parts)}" if parts else ""
