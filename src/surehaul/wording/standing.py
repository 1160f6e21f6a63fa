"""How far a result is proven, and whether its run finished."""

from surehaul.base.text import counted, gap_text
from surehaul.model.frontier import AnyFrontier
from surehaul.model.plan import BarePlan


def gap_words(gap: float) -> str:
    return f"the best budget may be up to {gap_text(gap)} lower"


def proof_text(plan: BarePlan) -> str:
    optimal = plan.status == "optimal"
    return "Proven optimal" if optimal else f"Not proven optimal: {gap_words(plan.gap)}"


def stop_text(result: AnyFrontier) -> str:
    """Empty for a run that finished."""
    if result.complete:
        return ""
    cause = "the time limit" if result.claim.stopped == "time limit" else "Ctrl-C"
    if not result:
        return f"Incomplete: stopped by {cause} with no plan yet. One may well exist."
    missing = ", so plans may be missing" if result.claim.question.kind == "frontier" else ""
    return f"Incomplete: stopped by {cause}{missing}."


def standing_words(result: AnyFrontier) -> str:
    if not result:
        return stop_text(result) or "No plan exists."
    proof = "The plan is proven optimal." if len(result) == 1 else "All are proven optimal."
    if unproven := [plan.gap for plan in result if plan.status != "optimal"]:
        which = "The plan" if len(result) == 1 else f"{len(unproven):,} of {len(result):,} plans"
        verb = "is" if len(unproven) == 1 else "are"
        proof = f"{which} {verb} not proven optimal: {gap_words(max(unproven))}."
    return f"{stop_text(result)} {proof}".lstrip()


def levels_words(result: AnyFrontier) -> str:
    """Which satisfaction levels were searched. Empty if there was no choice."""
    question = result.claim.question
    if result.problem.site_limits.rigid or question.kind != "frontier" or not result.complete:
        return ""
    searched = counted(len(result.claim.levels), "satisfaction level")
    if question.satisfaction_levels == "all":
        return "The search covered every level of satisfaction."
    return f"The search sampled {searched}; more plans may lie between levels."
