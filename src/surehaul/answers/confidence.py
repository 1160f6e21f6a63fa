"""What confidence costs, and what planning for risk saves."""

from collections.abc import Iterable
from typing import NamedTuple

from surehaul.answers.exposure import under_risk
from surehaul.answers.resolving import solve_again
from surehaul.model.plan import OPTIMAL_GAP
from surehaul.model.risk import Risk
from surehaul.results.plan import Plan

CONFIDENCES = (0.5, 0.8, 0.9, 0.95, 0.99)
# A margin of this share of the expected cost is enough to settle ties between plans.
TIE_BREAKING_MARGIN = 1e-6


class ConfidenceBudget(NamedTuple):
    confidence: float
    kept: float  # the budget of the same shipments at this confidence
    best: Plan  # solved again for this confidence


class _RiskSaving(NamedTuple):
    saving: float
    share: float  # of the baseline's budget
    baseline: Plan  # the least expected cost, with its budget under the plan's risk settings


class RiskSaving(_RiskSaving):
    exact: bool = True  # False if the search for the least expected cost was cut short


def budget_by_confidence(
    plan: Plan, confidences: Iterable[float] | None = None
) -> list[ConfidenceBudget]:
    """The budget at each confidence, with no less preference or satisfaction than the plan has."""
    return [
        ConfidenceBudget(
            risk.confidence,
            under_risk(plan, risk).budget,
            plan if risk == plan.risk and plan.status == "optimal" else solve_again(plan, risk),
        )
        for risk in risk_ladder(plan.risk, confidences)
    ]


def risk_ladder(risk: Risk, confidences: Iterable[float] | None = None) -> list[Risk]:
    """These settings at each confidence: by default the usual ones, and their own."""
    ladder = list(map(risk.with_confidence, CONFIDENCES if confidences is None else confidences))
    if confidences is None and all(rung.confidence != risk.confidence for rung in ladder):
        return sorted([*ladder, risk], key=lambda rung: rung.confidence)
    return ladder


def risk_saving(plan: Plan) -> RiskSaving:
    """The budget saved over the plan of least expected cost, at this preference and satisfaction.

    Where several plans share that cost, the baseline is the safest, so as not to flatter.
    """
    cheapest = solve_again(plan, plan.risk.with_multiplier(0.0))
    rivals = [plan, cheapest]
    if cheapest.sd:
        nudge = TIE_BREAKING_MARGIN * cheapest.mean / cheapest.sd or TIE_BREAKING_MARGIN
        rivals.append(solve_again(plan, plan.risk.with_multiplier(nudge)))
    tied = [rival for rival in rivals if rival.mean <= cheapest.mean * (1 + OPTIMAL_GAP)]
    safest = min(tied, key=lambda rival: rival.sd)
    baseline = plan if safest is plan else under_risk(safest, plan.risk)
    saving = baseline.budget - plan.budget
    found = RiskSaving(saving, saving / baseline.budget if baseline.budget else 0.0, baseline)
    found.exact = cheapest.status == "optimal"
    return found
