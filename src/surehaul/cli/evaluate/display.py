"""A plan's evaluation in the terminal."""

from surehaul.answers.evaluation import Evaluation
from surehaul.base.errors import MOST_FAULTS_SHOWN
from surehaul.base.text import (
    confidence_text,
    counted,
    money_text,
    percent_text,
    quantity_text,
)
from surehaul.cli.common.terminal import Column, say, say_table
from surehaul.model.problem import Problem
from surehaul.results.plan import Plan
from surehaul.wording.chances import risk_words
from surehaul.wording.record import record_cautions
from surehaul.wording.sites import asked_words, cost_words, open_words, switch_words
from surehaul.wording.standing import gap_words

_EXCUSES = {
    "under demand": "--allow-shortage",
    "over supply": "--allow-overtime",
    "part lot": "--unit",
}


def flags_hint(result: Evaluation, given: str) -> str:
    """The options, not among the flags `given`, that could explain the plan's violations."""
    kinds = {violation.kind for violation in result.violations}
    flags = [flag for kind, flag in _EXCUSES.items() if kind in kinds and flag not in given]
    return f"If the plan was made with {' or '.join(flags)}, give the same here." if flags else ""


def show_evaluation(problem: Problem, result: Evaluation, everything: bool) -> None:
    _show_violations(result, everything)
    say()
    _show_comparison(result)
    for caution in record_cautions(result.risk):
        say(caution, "yellow")
    _show_sites(problem, result)
    say()
    say(f"How often this plan's budget held in {result.draws:,} draws (seed {result.seed}):")
    needed = f"Budget for {confidence_text(result.risk.confidence)}"
    say_table(
        [Column("Rates", text=True), Column("Correlation"), Column("Held"), Column(needed)],
        [
            [s.costs, f"{s.correlation:g}", _held_text(s.held), money_text(s.budget_needed)]
            for s in result.simulation
        ],
    )
    if result.risk.learnt:
        say("These rates are drawn from the forecast alone. The record above is of real ones.")


def _show_sites(problem: Problem, result: Evaluation) -> None:
    said = [cost_words(problem, result.costs), open_words(problem, result.open_sites)]
    if result.best and (switch := switch_words(result.open_sites, result.best.open_sites)):
        said.append(f"The best plan at its preference {switch}.")
    if said := list(filter(None, [*said, asked_words(problem)])):
        say("\n".join(["", *said]))


def _held_text(share: float) -> str:
    return "over 99.9%" if 0.999 < share < 1 else f"{share:.1%}"


def _show_violations(result: Evaluation, everything: bool) -> None:
    if result.feasible:
        say("The plan keeps every limit.", "bold")
        return
    say(f"The plan has {counted(len(result.violations), 'violation')}:", "bold red")
    shown = result.violations if everything else result.violations[:MOST_FAULTS_SHOWN]
    for violation in shown:
        say(f"  {violation.kind.capitalize()}: {violation.message}")
    if len(shown) < len(result.violations):
        say(f"  and {len(result.violations) - len(shown):,} more, which --all shows")


def _show_comparison(result: Evaluation) -> None:
    rows: list[tuple[str, Evaluation | Plan, float | None]] = [("This plan", result, None)]
    if result.best is not None:
        rows.append(("Best at its preference", result.best, result.saving))
    if result.cheapest is not None and result.cheapest is not result.best:
        rows.append(("Best at any preference", result.cheapest, result.cheapest_saving))
    flexible = result.cheapest is not None and not result.cheapest.problem.site_limits.rigid
    figures = ["Budget", "Mean", "Sd", "Preference", *["Satisfaction"] * flexible, "Saves"]
    say_table(
        [Column("Plan", text=True), *map(Column, figures)],
        [
            [
                label,
                *map(money_text, (plan.budget, plan.mean, plan.sd)),
                f"{plan.preference:g}",
                *[f"{plan.satisfaction:.1%}"] * flexible,
                _saving_text(saving, result.budget),
            ]
            for label, plan, saving in rows
        ],
    )
    say(risk_words(result.risk, not result.sd and not (result.cheapest and result.cheapest.sd)))
    for sentence in _caveats(result):
        say(sentence)


def _saving_text(saving: float | None, budget: float) -> str:
    if saving is None:
        return ""
    return money_text(saving) + (f" ({percent_text(saving / budget)})" if saving and budget else "")


def _caveats(result: Evaluation) -> list[str]:
    said = []
    if result.unpriced:
        said.append(
            f"This plan's figures leave out the {quantity_text(result.unpriced)} on unknown "
            "routes, so no saving can be given."
        )
    elif not result.feasible and result.cheapest is not None:
        said.append("The best plans keep the limits that this one breaks, so they may cost more.")
    if result.cheapest is None:
        return [*said, "No plan keeps every limit: `surehaul solve` says why."]
    if result.best is None:
        said.append(f"No plan of preference {result.preference:g} keeps every limit.")
    unproven = [p.gap for p in (result.best, result.cheapest) if p and p.status != "optimal"]
    if unproven:
        said.append(f"The best is not proven optimal: {gap_words(max(unproven))}.")
    elif result.feasible and result.saving == 0:
        said.append("This plan is optimal for its preference.")
    return said
