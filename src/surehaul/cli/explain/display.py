"""The answers about one plan, as the terminal shows them."""

import math
from collections.abc import Sequence

from surehaul.answers.comparison import changes, held_back_by
from surehaul.answers.explanation import Explanation
from surehaul.answers.exposure import chance_if_correlated, risk_by_route
from surehaul.answers.worth import SiteWorth
from surehaul.base.text import (
    confidence_text,
    counted,
    money_text,
    quantity_text,
    satisfaction_text,
)
from surehaul.cli.common.terminal import Column, say, say_table
from surehaul.wording.answers import lot_text, saving_text
from surehaul.wording.chances import chance_text, promise
from surehaul.wording.decision import extra_text, step_text
from surehaul.wording.standing import proof_text, stop_text
from surehaul.wording.strain import strain_words

MOST_ROWS = 10
_ROUTE = [Column("Origin", text=True), Column("Destination", text=True)]


def show_explanation(found: Explanation) -> None:
    plan = found.plan
    rigid = plan.problem.site_limits.rigid
    say(
        f"Plan {found.index + 1} of {len(found.frontier):,}: budget {money_text(plan.budget)}, "
        f"expected cost {money_text(plan.mean)}, preference {plan.preference:g}"
        f"{'' if rigid else f', satisfaction {satisfaction_text(plan.satisfaction)}'}",
        "bold",
    )
    say(f"{proof_text(plan)}. {promise(plan)} {strain_words(plan)}".rstrip())
    if not found.frontier.complete:
        say(f"{stop_text(found.frontier)} Answers that take more solving are left out.")
    for section in (_money, _step, _comparison, _confidence, _risk, _worth, _correlation):
        section(found)


def _money(found: Explanation) -> None:
    if found.money is None:
        return
    plan, best = found.plan, found.likeliest
    _heading(f"Staying within {money_text(found.money)}")
    say(f"This plan's chance is {chance_text(plan.chance_within(found.money), plan)}.")
    if best is not None:
        which = "of any plan" if best.status == "optimal" else "found"
        terms = "preference" if plan.problem.site_limits.rigid else "preference and satisfaction"
        say(
            f"The best chance {which} with no less {terms} is "
            f"{chance_text(best.chance_within(found.money), best)}, "
            f"at an expected cost of {money_text(best.mean)}."
        )


def _step(found: Explanation) -> None:
    _heading("What holds preference back")
    say(step_text(found.frontier, found.index, found.above))
    rows = [[*row[:2], quantity_text(row.quantity)] for row in held_back_by(found.plan)]
    _table([*_ROUTE, Column("Quantity")], rows)


def _comparison(found: Explanation) -> None:
    if found.other is None:
        return
    plan, other = found.plan, found.frontier[found.other]
    changed = changes(plan, other)
    _heading(f"What changes in plan {found.other + 1}")
    say(
        f"At preference {other.preference:g}, its budget is "
        f"{extra_text(other.budget, plan.budget)}. "
        f"Of {counted(len(changed), 'changed route')}, "
        f"it adds {sum(not row.before for row in changed):,} "
        f"and drops {sum(not row.after for row in changed):,}."
    )
    _table(
        [*_ROUTE, Column(f"Plan {found.index + 1}"), Column(f"Plan {found.other + 1}")],
        [[*row[:2], quantity_text(row.before), quantity_text(row.after)] for row in changed],
    )


def _confidence(found: Explanation) -> None:
    if found.saving is None:
        return
    _heading("What confidence costs")
    say(saving_text(found.plan, found.saving.baseline))
    _table(
        [Column("Confidence"), Column("Keeping this plan"), Column("Planning again")],
        [
            [confidence_text(confidence), money_text(kept), money_text(best.budget)]
            for confidence, kept, best in found.confidences
        ],
    )


def _risk(found: Explanation) -> None:
    _heading("Which routes carry the risk")
    if not found.plan.sd:
        say("None: this plan's cost is certain.")
    _table(
        [*_ROUTE, Column("Quantity"), Column("Expected cost"), Column("Share of risk")],
        [
            [*row[:2], quantity_text(row.quantity), money_text(row.mean), f"{row.share:.1%}"]
            for row in risk_by_route(found.plan)
            if row.share
        ],
    )


def _worth(found: Explanation) -> None:
    if not found.worth:
        return
    _heading(f"What {lot_text(found.plan.problem)} does to the budget")
    if all(row.exact for row in found.worth):
        say("Each figure is exact.")
    else:
        say("Figures marked ~ are estimates. With --exact, each site is solved again.")
    for role, heading in (("origin", "More supply at"), ("destination", "More demand at")):
        sites = (row for row in found.worth if row.role == role)
        rows = [[row.site, _change(row)] for row in sorted(sites, key=lambda r: -abs(r.change))]
        _table([Column(heading, text=True), Column("Change")], rows)


def _change(row: SiteWorth) -> str:
    if row.change == math.inf:
        return "no plan"
    return f"{'' if row.exact else '~'}{'+' if row.change > 0 else ''}{money_text(row.change)}"


def _correlation(found: Explanation) -> None:
    _heading("If costs move together")
    _table(
        [Column("Correlation"), Column("Budget holds"), Column("Budget needed")],
        [
            [f"{correlation:g}", chance_text(chance, found.plan), money_text(budget)]
            for correlation, chance, budget in chance_if_correlated(found.plan)
        ],
    )


def _heading(text: str) -> None:
    say()
    say(text, "bold")


def _table(columns: Sequence[Column], rows: Sequence[Sequence[str]]) -> None:
    if rows:
        say()
        say_table(columns, rows[:MOST_ROWS])
    if len(rows) > MOST_ROWS:
        say(f"and {len(rows) - MOST_ROWS:,} more, which --json lists", "dim")
