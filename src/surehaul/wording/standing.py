"""How far a result is proven, and whether its run finished."""

from surehaul.base.text import counted, gap_text
from surehaul.model.frontier import AnyFrontier
from surehaul.model.plan import BarePlan

_STOPS = {
    "time limit": ("the time limit", ""),
    "interrupt": ("Ctrl-C", ""),
    "cancel": ("the app's Cancel", ""),
    "work limit": (
        "the usual limit on the search for sites",
        " To search longer, give --time-limit SECONDS, or --time-limit inf to go on to a proof.",
    ),
}


def gap_words(gap: float) -> str:
    return f"the best budget may be up to {gap_text(gap)} lower"


def proof_text(plan: BarePlan) -> str:
    if plan.status == "optimal":
        return "Proven optimal"
    if _is_tidied(plan):
        return f"Proven to be within {gap_text(plan.gap / (1 - plan.gap))} of the least budget"
    return f"Not proven optimal: {gap_words(plan.gap)}"


def _is_tidied(plan: BarePlan) -> bool:
    """Such a plan's gap was asked for, and is no failure."""
    return plan.claim is not None and plan.claim.untidy is not None and plan.gap < 1


def stop_text(result: AnyFrontier) -> str:
    """Empty for a run that finished."""
    if result.claim.stopped is None:
        return ""
    cause, advice = _STOPS[result.claim.stopped]
    if not result:
        unknown = "That says nothing of whether one exists."
        return f"Incomplete: stopped by {cause} with no plan yet. {unknown}{advice}"
    missing = ", so plans may be missing" if result.claim.question.kind == "frontier" else ""
    return f"Incomplete: stopped by {cause}{missing}.{advice}"


def standing_words(result: AnyFrontier) -> str:
    if not result:
        return stop_text(result) or "No plan exists."
    proof = "The plan is proven optimal." if len(result) == 1 else "All are proven optimal."
    if unproven := [plan.gap for plan in result if plan.status != "optimal"]:
        which = "The plan" if len(result) == 1 else f"{len(unproven):,} of {len(result):,} plans"
        verb = "is" if len(unproven) == 1 else "are"
        proof = f"{which} {verb} not proven optimal: {gap_words(max(unproven))}."
        if _is_tidied(result[0]):
            proof = f"{proof_text(result[0])}."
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
