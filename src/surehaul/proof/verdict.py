"""What the checker concludes, in words that claim no more than was checked."""

from dataclasses import dataclass

from surehaul.base.text import money_text, name_list
from surehaul.model.plan import OPTIMAL_GAP
from surehaul.proof.coverage import asked_satisfaction, covers_every_level, widest_gap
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


def acceptance(result: Frontier) -> Verdict:
    """The verdict on a result in which no check found a fault."""
    proven: list[str] = []
    unproven: list[str] = []
    risk, count = result.risk, len(result)
    if result:
        subject = "The plan is" if count == 1 else f"All {count:,} plans are"
        proven.append(
            f"{subject} feasible, with the right figures at confidence {risk.confidence:.10g} "
            f"(risk {risk.measure}, correlation {risk.correlation:g})."
        )
    if result.claim.certificate is None:
        claim = "Optimality" if result else "Infeasibility"
        if result or result.complete:
            unproven.append(
                f"{claim} was not checked: the result has no certificate. "
                "Solve again with --certificate."
            )
    elif result:
        _state_optimality(result, proven, unproven)
    elif result.complete:
        proven.append(f"No plan{_level_asked(result)} exists.")
    if not result.complete:
        unproven.append("The run was stopped, so plans may be missing.")
    return Verdict((), tuple(proven), tuple(unproven))


def _state_optimality(result: Frontier, proven: list[str], unproven: list[str]) -> None:
    question, gap = result.claim.question, widest_gap(result)
    within = f"to within a relative gap of {gap:.3g}"
    if question.kind == "solve":
        proven.append(f"No plan{_level_asked(result)} has a lower budget, {within}.")
    else:
        proven.append(f"Each plan has the least budget for its level, {within}.")
    if loose := sum(plan.gap > OPTIMAL_GAP for plan in result):
        unproven.append(
            f"Optimality of {loose:,} of {len(result):,} plans: they, and that none is missing, "
            "are proven only to within the stated gap."
        )
    if not result.complete:
        return
    if question.budget is not None:
        proven.append(
            f"So none is likelier to cost {money_text(question.budget)} or less, {within}."
        )
    if question.kind == "frontier":
        none_missing = f"No plan{_level_asked(result, with_satisfaction=False)} is missing"
        if covers_every_level(result):
            proven.append(f"{none_missing} from the frontier, {within}.")
        else:
            sampled = sorted({*result.claim.levels, max(p.exact_satisfaction for p in result)})
            levels = name_list([f"{float(level):.6g}" for level in sampled], most=20)
            proven.append(f"{none_missing} at the satisfaction levels {levels}, {within}.")
            unproven.append(
                "Satisfaction levels were sampled, so plans may be missing at the others. "
                "--satisfaction-levels all covers them."
            )
    if not result.problem.site_limits.rigid and question.min_satisfaction is None:
        top = max(plan.satisfaction for plan in result)
        level = _level_asked(result, with_satisfaction=False)
        proven.append(f"No plan{level} has a satisfaction above {top:.6g}.")


def _level_asked(result: Frontier, with_satisfaction: bool = True) -> str:
    asked = {"preference": result.claim.question.min_preference}
    if with_satisfaction and not result.problem.site_limits.rigid:
        asked["satisfaction"] = float(asked_satisfaction(result))
    parts = [f"{name} {least:.6g} or more" for name, least in asked.items() if least]
    return f" of {' and '.join(parts)}" if parts else ""
