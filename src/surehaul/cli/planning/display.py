"""Frontiers and plans as a terminal shows them."""

from itertools import pairwise

from surehaul.base.text import aligned_shares, counted, gap_text, money_text, quantity_text
from surehaul.cli.common.terminal import Column, say, say_columns, say_table
from surehaul.model.ladders import ladders
from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan
from surehaul.results.rows import Column as Described
from surehaul.results.rows import evenly_spaced, hub_table, shipment_table, step_columns
from surehaul.wording.chances import budget_cautions, settings_words
from surehaul.wording.decision import NEXT_STEP, NEXT_STEP_MEANS, step_cost_text
from surehaul.wording.sites import (
    MOST_NAMES,
    candidates,
    site_sentences,
    switch_words,
)
from surehaul.wording.standing import levels_words, standing_words
from surehaul.wording.strain import strain_words, strained_sites, total_strain
from surehaul.wording.tidiness import dust_words, tidy_words

# A longer table becomes a digest.
_MOST_PLANS, _PLANS_IN_DIGEST, _LEVELS_IN_DIGEST = 60, 20, 5
_MOST_ROWS, _ROWS_IN_DIGEST = 200, 30
_HOW_TO_SEE_ALL = "--all shows every one, and --out writes them."


def show_result(result: Frontier, everything: bool) -> None:
    if not result:
        say(standing_words(result))
    elif result.claim.question.kind == "solve":
        _show_plan(result, everything)
    else:
        _show_frontier(result, everything)


def _show_frontier(result: Frontier, everything: bool) -> None:
    groups = ladders(result)
    if len(result) > _MOST_PLANS and not everything:
        groups = evenly_spaced(groups, _LEVELS_IN_DIGEST)
        groups = [evenly_spaced(group, _PLANS_IN_DIGEST // len(groups)) for group in groups]
    shown = [index for group in groups for index in group]
    rigid = result.problem.site_limits.rigid
    order = "cheapest first" if rigid else "the most satisfying first, then by budget"
    say(f"{counted(len(result), 'plan')}, {order}" if len(result) > 1 else "1 plan", "bold")
    _show_promise(result)
    say()
    columns = _plan_columns(result, shown)
    say_columns(columns)
    say()
    if len(shown) < len(result):
        say(f"A digest of {len(shown)} of the {len(result):,} plans: {_HOW_TO_SEE_ALL}")
    if len(shown) > len(groups):
        say("A plan's preference is that of its least preferred route.", "dim")
    if Column(NEXT_STEP) in columns:
        say(NEXT_STEP_MEANS, "dim")
    _show_switches(result, shown, everything)
    # The least strain there can be, and the most that was traded for money.
    for index in dict.fromkeys([groups[0][0], groups[-1][0]]):
        if strain := strain_words(result[index]):
            say(f"Plan {index + 1}. {strain}")
    say(f"{standing_words(result)} {levels_words(result)}".strip())


def _show_promise(result: Frontier) -> None:
    say(settings_words(result))
    for caution in budget_cautions(result.problem, result.risk):
        say(caution, "yellow")


def _show_switches(result: Frontier, shown: list[int], everything: bool) -> None:
    """The costs and open sites of the first row, and how the sites change from row to row."""
    problem = result.problem
    most = len(problem.origins) if everything else MOST_NAMES
    if first := " ".join(site_sentences(result[shown[0]], most)):
        say(f"Plan {shown[0] + 1}. {first}")
    for before, after in pairwise(shown):
        if switch := switch_words(result[before].open_sites, result[after].open_sites, most):
            say(f"From plan {before + 1}, plan {after + 1} {switch}.")


def _plan_columns(result: Frontier, shown: list[int]) -> dict[Column, list[str]]:
    plans = [result[index] for index in shown]
    rigid = result.problem.site_limits.rigid
    columns = {Column("Plan"): [str(index + 1) for index in shown]}
    if not rigid:
        columns[Column("Satisfaction")] = aligned_shares([plan.satisfaction for plan in plans])
    columns[Column("Preference")] = aligned_shares([plan.preference for plan in plans])
    columns[Column("Budget")] = [money_text(plan.budget) for plan in plans]
    columns |= _steps(result, shown)
    if candidates(result.problem):
        columns[Column("Open")] = [f"{len(plan.open_sites):,}" for plan in plans]
    if result.problem.has_site_costs:
        freight, site, fixed = zip(*(plan.costs for plan in plans), strict=True)
        for heading, costs in (("Fixed costs", fixed), ("Site costs", site), ("Freight", freight)):
            if any(costs):
                columns[Column(heading, spare=True)] = list(map(money_text, costs))
    if rigid:
        columns[Column("Expected cost", spare=True)] = [money_text(plan.mean) for plan in plans]
        columns[Column("Sd", spare=True)] = [money_text(plan.sd) for plan in plans]
    else:
        strained = [strained_sites(plan) for plan in plans]
        for heading, role in (("Short", "destination"), ("Stretched", "origin")):
            totals = [total_strain(uses, role) for uses in strained]
            if any(totals):
                columns[Column(heading, spare=True)] = list(map(quantity_text, totals))
    if any(plan.status != "optimal" for plan in plans):
        columns[Column("Gap")] = [
            "optimal" if plan.status == "optimal" else gap_text(plan.gap) for plan in plans
        ]
    return columns


def _steps(result: Frontier, shown: list[int]) -> dict[Column, list[str]]:
    """In a digest, a step is the sum of those up to the next row. A shortage shows each end."""
    if result.problem.site_limits.rigid:
        budgets = [result[index].budget for index in shown]
        costs = [*(upper - lower for lower, upper in pairwise(budgets)), None]
        beside = {Column("In %", spare=True): list(map(_in_percent, costs, budgets))}
    else:
        steps = step_columns(result)
        costs = [steps["cost"][index] for index in shown]
        beside = {Column("To"): [str(steps["to"][index] or "") for index in shown]}
    texts = list(map(step_cost_text, costs))
    return {Column(NEXT_STEP): texts} | beside if any(texts) else {}


def _show_plan(result: Frontier, everything: bool) -> None:
    plan = result[0]
    headline = f"Budget {money_text(plan.budget)} at preference {plan.preference:g}"
    if not plan.problem.site_limits.rigid:
        headline += f" and satisfaction {plan.satisfaction:.6g}"
    say(headline, "bold")
    say(f"Expected cost {money_text(plan.mean)}, with an sd of {money_text(plan.sd)}.")
    for sentence in site_sentences(plan, len(plan.problem.origins) if everything else MOST_NAMES):
        say(sentence)
    _show_promise(result)
    say(f"{tidy_words(plan)} {standing_words(result)}".lstrip())
    say()
    if len(plan.routes):
        shipments = shipment_table(plan.problem, plan.routes, plan.lots)
        _show_table(shipments, "shipments", ("dearest", "expected_cost"), everything)
    else:
        say("Nothing needs to be shipped.")
    if plan.problem.hubs:
        say()
        _show_table(hub_table(plan), "hubs", ("busiest", "passed_on"), everything)
    _show_strain(plan, everything)
    if dust := dust_words(plan):
        say()
        say(dust)


def _show_table(
    table: list[Described], noun: str, digest: tuple[str, str], everything: bool
) -> None:
    """`digest` is the word for the rows that a long table keeps, and the column that ranks them."""
    word, ranking = digest
    (ranks,) = (column.values for column in table if column.name == ranking)
    rows = list(range(len(ranks)))
    if len(ranks) > _MOST_ROWS and not everything:
        rows = sorted(rows, key=lambda row: -ranks[row])[:_ROWS_IN_DIGEST]
        say(f"The {word} {len(rows)} of {len(ranks):,} {noun}: {_HOW_TO_SEE_ALL}")
    columns = {}
    for each in filter(lambda column: column.brief, table):
        spare = each.kind not in ("name", "quantity")
        columns[Column(each.brief.capitalize(), each.kind == "name", spare)] = each.texts(rows)
    say_columns(columns)


def _show_strain(plan: Plan, everything: bool) -> None:
    strained = strained_sites(plan)
    for role, headings in (
        ("destination", ("Destination", "Demand", "Gets", "Short by")),
        ("origin", ("Origin", "Supply", "Ships", "Stretched by")),
    ):
        uses = [use for use in strained if use.role == role]
        if not uses:
            continue
        say()
        if len(uses) > _MOST_ROWS and not everything:
            say(f"The worst {_ROWS_IN_DIGEST} of {len(uses):,} {role}s: {_HOW_TO_SEE_ALL}")
            uses = uses[:_ROWS_IN_DIGEST]
        say_table(
            [Column(headings[0], text=True), *map(Column, headings[1:])],
            [[u.site, *map(quantity_text, (u.target, u.quantity, u.strain))] for u in uses],
        )


def _in_percent(extra: float | None, base: float) -> str:
    """A step as a percentage of the budget before it, unless that is next to nothing."""
    return "" if extra is None or extra >= 1000 * base else f"{100 * extra / base:,.2f}"
