"""The answers about one plan, as the terminal shows them."""

from collections.abc import Sequence
from typing import Any

from surehaul.answers.comparison import changes, held_back_by
from surehaul.answers.explanation import Explanation
from surehaul.answers.exposure import chance_if_correlated, risk_by_route
from surehaul.base.text import (
    confidence_text,
    counted,
    money_text,
    quantity_text,
    satisfaction_text,
)
from surehaul.cli.common.terminal import Column, say, say_columns, say_table
from surehaul.results.plan import Plan
from surehaul.results.rows import hub_table
from surehaul.wording.answers import (
    best_budget_text,
    change_text,
    correlation_words,
    held_text,
    knock_on_text,
    lot_text,
    saving_text,
)
from surehaul.wording.chances import budget_cautions, chance_text, promise
from surehaul.wording.decision import extra_text, step_text
from surehaul.wording.sites import candidates, site_sentences, switch_words
from surehaul.wording.standing import proof_text, stop_text
from surehaul.wording.strain import strain_words

MOST_ROWS = 10
MOST_SWITCHES = 50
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
    for caution in budget_cautions(plan.problem, plan.risk):
        say(caution, "yellow")
    for sentence in site_sentences(plan):
        say(sentence)
    if not found.frontier.complete:
        left_out = "" if found.confidences else " Answers that take more solving are left out."
        say(stop_text(found.frontier) + left_out)
    for section in (
        *(_money, _step, _comparison, _switches),
        *(_confidence, _risk, _worth, _hubs, _correlation),
    ):
        section(found)


def _money(found: Explanation) -> None:
    if found.money is None:
        return
    plan, best = found.plan, found.likeliest
    _heading(f"Staying within {money_text(found.money)}")
    say(f"This plan's chance is {chance_text(plan.chance_within(found.money), plan)}.")
    if best is not None:
        which = "of any plan" if best.status == "optimal" else "found"
        say(
            f"The best chance {which} with no less {_terms(plan)} is "
            f"{chance_text(best.chance_within(found.money), best)}, "
            f"at an expected cost of {money_text(best.mean)}."
        )


def _terms(plan: Plan) -> str:
    return "preference" if plan.problem.site_limits.rigid else "preference and satisfaction"


def _step(found: Explanation) -> None:
    _heading("What holds preference back")
    say(step_text(found.frontier, found.index, found.above))
    rows = [(row, [quantity_text(row.quantity)]) for row in held_back_by(found.plan)]
    _route_table(["Quantity"], rows)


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
    if found.other != found.above and (switch := switch_words(plan.open_sites, other.open_sites)):
        say(f"It {switch}.")
    _route_table(
        [f"Plan {found.index + 1}", f"Plan {found.other + 1}"],
        [(row, [quantity_text(row.before), quantity_text(row.after)]) for row in changed],
    )


def _switches(found: Explanation) -> None:
    if not found.switches:
        return
    _heading("What closing or opening a site does to the budget")
    say(f"The other sites are chosen again, for a plan with no less {_terms(found.plan)}.")
    if not all(row.exact for row in found.switches):
        say("Figures marked ~ compare the best plans found. With --exact, the search is longer.")
    for is_open, heading in ((True, "Closing"), (False, "Opening")):
        rows = [
            [
                row.site,
                change_text(row.change, row.exact),
                knock_on_text(row.site, found.plan, row.best),
            ]
            for row in sorted(found.switches, key=lambda row: (row.best is None, row.change))
            if row.open == is_open
        ]
        columns = [Column(heading, text=True), Column("Change"), Column("It also", text=True)]
        width = 3 if any(row[2] for row in rows) else 2
        _table(columns[:width], [row[:width] for row in rows], MOST_SWITCHES)


def _confidence(found: Explanation) -> None:
    if found.saving is None:
        return
    _heading("What confidence costs")
    say(saving_text(found.plan, found.saving.baseline, found.saving.exact))
    rows = found.confidences
    columns = {
        Column("Confidence"): [confidence_text(row.confidence) for row in rows],
        Column("Keeping this plan"): [money_text(row.kept) for row in rows],
        Column("Planning again"): [best_budget_text(row.best) for row in rows],
    }
    if found.plan.risk.learnt:
        columns[Column("Held before")] = [held_text(row.best.risk) for row in rows]
    say()
    say_columns(columns)


def _risk(found: Explanation) -> None:
    _heading("Which routes carry the risk")
    if not found.plan.sd:
        say("None: this plan's cost is certain.")
    _route_table(
        ["Quantity", "Expected cost", "Share of risk"],
        [
            (row, [quantity_text(row.quantity), money_text(row.mean), f"{row.share:.1%}"])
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
        held = ", which can miss a change of sites" if candidates(found.plan.problem) else ""
        say(f"Figures marked ~ are estimates{held}. With --exact, each site is solved again.")
    for role, heading in (("origin", "More supply at"), ("destination", "More demand at")):
        sites = sorted((r for r in found.worth if r.role == role), key=lambda r: -abs(r.change))
        rows = [[row.site, change_text(row.change, row.exact)] for row in sites]
        _table([Column(heading, text=True), Column("Change")], rows)


def _hubs(found: Explanation) -> None:
    plan = found.plan
    if not plan.problem.hubs:
        return
    worth = [row for row in found.worth if row.role == "hub"]
    passed = [use.passed for use in plan.hub_use]
    order = sorted(range(len(passed)), key=lambda h: (worth[h].change if worth else 0, -passed[h]))
    columns = {
        Column(each.brief.capitalize(), each.kind == "name", each.kind == "money"): each.texts(
            order
        )
        for each in hub_table(plan)
        if each.brief
    }
    _heading("Use by hub")
    if worth and Column("Throughput") in columns:
        say(f"'One more' is the change in budget for {lot_text(plan.problem)} of throughput.")
        columns[Column("One more")] = [change_text(*worth[hub][2:]) for hub in order]
    _table(list(columns), list(zip(*columns.values(), strict=True)))


def _correlation(found: Explanation) -> None:
    _heading("If costs move together")
    say(correlation_words(found.plan.risk))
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


def _route_table(headings: Sequence[str], rows: Sequence[tuple[Any, list[str]]]) -> None:
    """Each row is an answer about a route, and its cells after the route's name."""
    moded = any(route.mode for route, _ in rows)
    _table(
        [*_ROUTE, *[Column("Mode", text=True)] * moded, *map(Column, headings)],
        [[*route[:2], *[route.mode] * moded, *cells] for route, cells in rows],
    )


def _table(columns: Sequence[Column], rows: Sequence[Sequence[str]], most: int = MOST_ROWS) -> None:
    if rows:
        say()
        say_table(columns, rows[:most])
    if len(rows) > most:
        say(f"and {len(rows) - most:,} more, which --json lists", "dim")
