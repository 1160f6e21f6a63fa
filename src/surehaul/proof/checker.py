"""Checks a result without solving anything.

The steps run in order, and the first that finds faults ends the check, since later ones would
only echo them: the risk settings, each plan, the plans together, the certificate's facts, and
whether those facts cover what the result claims.
"""

import math
from collections.abc import Iterator
from itertools import islice

from surehaul.base.errors import MOST_FAULTS_SHOWN, InputError
from surehaul.model.certificate import Certificate, Floor
from surehaul.model.plan import OPTIMAL_GAP
from surehaul.model.risk import Risk
from surehaul.proof.coverage import Facts, asked_satisfaction, coverage_faults
from surehaul.proof.exact_text import number_text
from surehaul.proof.facts import Network, cut_fault, floor_fault
from surehaul.proof.plans import FIGURE_TOLERANCE, plan_faults
from surehaul.proof.staircase import Staircase
from surehaul.proof.trees import tree_fault
from surehaul.proof.verdict import Verdict, acceptance
from surehaul.results.frontier import Frontier
from surehaul.stored.fields import Track


def check(result: Frontier, track: Track) -> Verdict:
    network = Network(result.problem)
    steps = [
        _risk_faults(result),
        (
            f"plan {number}: {fault}"
            for number, plan in enumerate(track("Checking the plans", result), 1)
            for fault in plan_faults(network, plan)
        ),
        _question_faults(result),
        _dominance_faults(result),
    ]
    facts = None
    if (certificate := result.claim.certificate) is not None:
        facts = Facts(certificate, result.problem.site_limits)
        steps.append(_fact_faults(network, result.risk, certificate, track))
        steps.append(coverage_faults(result, facts))
    for faults in steps:
        if reasons := tuple(islice(faults, MOST_FAULTS_SHOWN)):
            return Verdict(reasons + ("and more",) * (next(faults, None) is not None))
    return acceptance(result, network, facts)


def _risk_faults(result: Frontier) -> Iterator[str]:
    risk, learnt = result.risk, result.problem.learnt
    if risk.measure == "history" and (learnt is None or risk.learnt != learnt):
        cause = "differs from the input's" if learnt else "is not in the input"
        yield f"the risk table that the result was made with {cause}"
        return
    if risk.learnt is not None and risk.correlation != risk.learnt.correlation:
        yield f"its correlation is not the risk table's, {risk.learnt.correlation!r}"
        return
    try:
        if result.claim.question.budget is None or risk.measure == "cvar":
            due = risk.with_confidence(risk.confidence)
        else:
            due = risk.with_multiplier(max(risk.multiplier, 0.0))
    except InputError as error:
        yield str(error)
        return
    if not (
        math.isclose(due.multiplier, risk.multiplier, rel_tol=FIGURE_TOLERANCE)
        and math.isclose(due.confidence, risk.confidence, rel_tol=FIGURE_TOLERANCE)
    ):
        yield (
            f"confidence {risk.confidence!r} does not go with the multiplier "
            f"{risk.multiplier!r} under risk {risk.measure!r}"
        )


def _question_faults(result: Frontier) -> Iterator[str]:
    question = result.claim.question
    for number, plan in enumerate(result, 1):
        if plan.preference < question.min_preference:
            least = number_text(question.min_preference)
            yield f"plan {number} is under the preference asked, {least}"
    if question.kind != "solve" or not result:
        return
    plan = result[0]
    if len(result) > 1:
        yield f"one plan was asked for, and there are {len(result):,}"
    if plan.exact_satisfaction < asked_satisfaction(result):
        yield f"plan 1 is under the satisfaction asked, {question.min_satisfaction}"
    if (untidy := result.claim.untidy) and untidy.shipments < len(plan.routes):
        yield f"plan 1 has more shipments than the {untidy.shipments:,} before tidying"
    if question.budget is not None and result.complete:
        meets = math.isclose(plan.budget, question.budget, rel_tol=2 * OPTIMAL_GAP)
        if not (meets or (plan.sd == 0 and plan.budget <= question.budget)):
            yield f"plan 1 has the budget {plan.budget:.15g}, not {question.budget:.15g} as asked"


def _dominance_faults(result: Frontier) -> Iterator[str]:
    for at in range(1, len(result)):
        if result[at].budget < result[at - 1].budget:
            yield f"plan {at + 1} is cheaper than the plan before it"
    # In this order, a plan comes after any that is as good in every way.
    ranks = [(-plan.exact_satisfaction, plan.budget, -plan.preference) for plan in result]
    earlier = Staircase[int]()
    for at in sorted(range(len(result)), key=ranks.__getitem__):
        budget = result[at].budget
        if not earlier.add(budget, result[at].preference, at + 1):
            better = earlier.highest(budget)
            yield f"plan {at + 1} is dominated: plan {better} is as good in every way"


def _fact_faults(
    network: Network, risk: Risk, certificate: Certificate, track: Track
) -> Iterator[str]:
    limits = network.problem.site_limits
    facts = [
        (proof.satisfaction, fact)
        for proof in certificate
        for fact in (*proof.floors, proof.cut)
        if fact is not None
    ]
    for satisfaction, fact in track("Checking the proof", facts):
        allowances = limits.allowances(satisfaction)
        if fact.tree is not None:
            fault = tree_fault(network, allowances, risk, fact)
        elif isinstance(fact, Floor):
            fault = floor_fault(network, allowances, risk, fact)
        else:
            fault = cut_fault(network, allowances, fact)
        if fault:
            kind = "floor" if isinstance(fact, Floor) else "cut"
            level = "" if limits.rigid else f"satisfaction {satisfaction} and "
            yield f"the {kind} at {level}preference {fact.min_preference:g} fails: {fault}"
