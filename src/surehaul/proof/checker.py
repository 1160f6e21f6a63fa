"""Checks a result without solving anything.

The steps run in order, and the first that finds faults ends the check, since later ones would
only echo them: the risk settings, each plan, the plans together, the certificate's facts, and
whether those facts cover what the result claims.
"""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from surehaul.base.errors import MOST_FAULTS_SHOWN, InputError
from surehaul.model.certificate import Certificate
from surehaul.model.plan import OPTIMAL_GAP
from surehaul.model.risk import Risk
from surehaul.proof.coverage import Facts, asked_satisfaction, coverage_faults
from surehaul.proof.facts import Network, cut_fault, floor_fault
from surehaul.proof.plans import FIGURE_TOLERANCE, plan_faults
from surehaul.proof.verdict import Verdict, acceptance
from surehaul.results.frontier import Frontier


def check(result: Frontier) -> Verdict:
    network = Network(result.problem)
    steps = [
        _risk_faults(result),
        (
            f"plan {number}: {fault}"
            for number, plan in enumerate(result, 1)
            for fault in plan_faults(network, plan)
        ),
        _question_faults(result),
        _dominance_faults(result),
    ]
    if (certificate := result.claim.certificate) is not None:
        steps.append(_fact_faults(network, result.risk, certificate))
        steps.append(coverage_faults(result, Facts(certificate, result.problem.site_limits)))
    for faults in steps:
        if reasons := tuple(islice(faults, MOST_FAULTS_SHOWN)):
            return Verdict(reasons + ("and more",) * (next(faults, None) is not None))
    return acceptance(result)


def _risk_faults(result: Frontier) -> Iterator[str]:
    risk = result.risk
    try:
        if result.claim.question.budget is None or risk.measure == "cvar":
            due = Risk.at_confidence(risk.confidence, risk.measure, risk.correlation)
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
            yield f"plan {number} is under the preference asked, {question.min_preference:g}"
    if question.kind != "solve" or not result:
        return
    plan = result[0]
    if len(result) > 1:
        yield f"one plan was asked for, and there are {len(result):,}"
    if plan.exact_satisfaction < asked_satisfaction(result):
        yield f"plan 1 is under the satisfaction asked, {question.min_satisfaction}"
    if question.budget is not None and result.complete:
        meets = math.isclose(plan.budget, question.budget, rel_tol=2 * OPTIMAL_GAP)
        if not (meets or (plan.sd == 0 and plan.budget <= question.budget)):
            yield f"plan 1 has the budget {plan.budget:.15g}, not {question.budget:.15g} as asked"


def _dominance_faults(result: Frontier) -> Iterator[str]:
    figures = [(-plan.budget, plan.preference, plan.exact_satisfaction) for plan in result]
    ranks = {level: at for at, level in enumerate(sorted({row[2] for row in figures}))}
    merits = np.array([(*row[:2], ranks[row[2]]) for row in figures])
    for at, merit in enumerate(merits):
        if at and result[at].budget < result[at - 1].budget:
            yield f"plan {at + 1} is cheaper than the plan before it"
        as_good = (merits >= merit).all(axis=1)
        as_good[at] = False
        if as_good.any():
            yield f"plan {at + 1} is dominated: plan {as_good.argmax() + 1} is as good in every way"


def _fact_faults(network: Network, risk: Risk, certificate: Certificate) -> Iterator[str]:
    limits = network.problem.site_limits
    for proof in certificate:
        allowances = limits.allowances(proof.satisfaction)
        level = "" if limits.rigid else f"satisfaction {proof.satisfaction} and "
        for floor in proof.floors:
            if fault := floor_fault(network, allowances, risk, floor):
                yield f"the floor at {level}preference {floor.min_preference:g} fails: {fault}"
        if proof.cut and (fault := cut_fault(network, allowances, proof.cut)):
            yield f"the cut at {level}preference {proof.cut.min_preference:g} fails: {fault}"
