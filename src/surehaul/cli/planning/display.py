"""Frontiers and plans as a terminal shows them."""

from collections.abc import Sequence
from itertools import pairwise

from surehaul.base.text import counted, gap_text, money_text, quantity_text
from surehaul.cli.common.terminal import Column, say, say_columns, say_table
from surehaul.model.frontier import Frontier
from surehaul.model.ladders import ladders
from surehaul.model.plan import Plan
from surehaul.results.rows import evenly_spaced, shipment_columns, step_columns
from surehaul.wording.words import (
    levels_words,
    settings_words,
    standing_words,
    strain_words,
    strained_sites,
    total_strain,
)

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
    say(settings_words(result))
    say()
    columns = _plan_columns(result, shown)
    say_columns(columns)
    say()
    if len(shown) < len(result):
        say(f"A digest of {len(shown)} of the {len(result):,} plans: {_HOW_TO_SEE_ALL}")
    if len(shown) > len(groups):
        say("A plan's preference is that of its least preferred route.", "dim")
    if Column("Step up") in columns:
        say("Step up is what it adds to the budget of the row above.", "dim")
    if Column("Next step") in columns:
        say("The next step is to the cheapest more preferred plan at this level or above.", "dim")
    # The least strain there can be, and the most that was traded for money.
    for index in dict.fromkeys([groups[0][0], groups[-1][0]]):
        if strain := strain_words(result[index]):
            say(f"Plan {index + 1}. {strain}")
    say(f"{standing_words(result)} {levels_words(result)}".strip())


def _plan_columns(result: Frontier, shown: list[int]) -> dict[Column, list[str]]:
    plans = [result[index] for index in shown]
    rigid = result.problem.site_limits.rigid
    columns = {Column("Plan"): [str(index + 1) for index in shown]}
    if not rigid:
        columns[Column("Satisfaction")] = _aligned([plan.satisfaction for plan in plans])
    columns[Column("Preference")] = _aligned([plan.preference for plan in plans])
    columns[Column("Budget")] = [money_text(plan.budget) for plan in plans]
    if rigid:
        columns |= _rises(plans)
        columns[Column("Expected cost", spare=True)] = [money_text(plan.mean) for plan in plans]
        columns[Column("Sd", spare=True)] = [money_text(plan.sd) for plan in plans]
    else:
        columns |= _steps(result, shown)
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


def _rises(plans: list[Plan]) -> dict[Column, list[str]]:
    """What each row adds to the one above: one step up, or in a digest the sum of several."""
    rises = [(upper.budget - lower.budget, lower.budget) for lower, upper in pairwise(plans)]
    if not rises:
        return {}
    return {
        Column("Step up"): ["", *(f"+{money_text(extra)}" for extra, _ in rises)],
        Column("In %", spare=True): ["", *(_in_percent(extra, base) for extra, base in rises)],
    }


def _steps(result: Frontier, shown: list[int]) -> dict[Column, list[str]]:
    """In a shortage a step may leave its level, so it is shown where it starts, with its end."""
    steps = step_columns(result)
    ends, costs = ([steps[name][index] for index in shown] for name in ("to", "cost"))
    if not any(ends):
        return {}
    return {
        Column("Next step"): ["" if cost is None else f"+{money_text(cost)}" for cost in costs],
        Column("To"): [str(end or "") for end in ends],
    }


def _show_plan(result: Frontier, everything: bool) -> None:
    plan = result[0]
    headline = f"Budget {money_text(plan.budget)} at preference {plan.preference:g}"
    if not plan.problem.site_limits.rigid:
        headline += f" and satisfaction {plan.satisfaction:.6g}"
    say(headline, "bold")
    say(f"Expected cost {money_text(plan.mean)}, with an sd of {money_text(plan.sd)}.")
    say(settings_words(result))
    say(standing_words(result))
    say()
    _show_shipments(plan, everything)
    _show_strain(plan, everything)


def _show_shipments(plan: Plan, everything: bool) -> None:
    columns = shipment_columns(plan)
    costs = columns["expected_cost"]
    if not costs:
        say("Nothing needs to be shipped.")
        return
    if len(costs) > _MOST_ROWS and not everything:
        dearest = sorted(range(len(costs)), key=lambda row: -costs[row])[:_ROWS_IN_DIGEST]
        columns = {name: [values[row] for row in dearest] for name, values in columns.items()}
        say(f"The dearest {len(dearest)} of {len(costs):,} shipments: {_HOW_TO_SEE_ALL}")
    say_columns(
        {
            Column("Origin", text=True): columns["origin"],
            Column("Destination", text=True): columns["destination"],
            Column("Quantity"): list(map(quantity_text, columns["quantity"])),
            Column("Rate", spare=True): list(map(money_text, columns["route_mean"])),
            Column("Preference", spare=True): _aligned(columns["route_preference"]),
            Column("Expected cost", spare=True): list(map(money_text, columns["expected_cost"])),
        }
    )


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


def _in_percent(extra: float, base: float) -> str:
    """A step as a percentage of the budget before it, unless that is next to nothing."""
    return "" if extra >= 1000 * base else f"{100 * extra / base:,.2f}"


def _aligned(shares: Sequence[float]) -> list[str]:
    """Shares to the same decimals: as typed where that is short, and enough to tell them apart."""
    for decimals in range(2, 18):
        rounded = [round(share, decimals) for share in shares]
        distinct = len({*rounded, 0, 1}) == len({*shares, 0, 1})
        if rounded == list(shares) or (decimals >= 4 and distinct):
            break
    return [f"{share:.{decimals}f}" for share in shares]
