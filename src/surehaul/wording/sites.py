"""Which sites a plan opens, and what its expected cost is made of."""

from collections.abc import Sequence

from surehaul.base.text import counted, money_text, name_list
from surehaul.model.flows import Costs
from surehaul.model.plan import BarePlan
from surehaul.model.problem import Problem

MOST_NAMES = 12


def candidates(problem: Problem) -> list[str]:
    """The sites to choose among. Empty if there is no such choice."""
    return list(dict.fromkeys(problem.graph.gates.names))


def open_words(problem: Problem, opened: Sequence[str], most: int = MOST_NAMES) -> str:
    """'2 of 3 sites are open: A and B. Closed: C.' Empty if there was no choice."""
    sites, chosen = candidates(problem), set(opened)
    if not sites:
        return ""
    shut = [site for site in sites if site not in chosen]
    noun = "hub" if set(sites) <= set(problem.hubs) else "site"
    count = f"{len(opened):,} of {counted(len(sites), noun)}"
    said = f"{count} {'is' if len(opened) == 1 else 'are'} open"
    said += f": {name_list(opened, most)}." if opened else "."
    return f"{said} Closed: {name_list(shut, most)}." if shut and opened else said


def asked_words(problem: Problem) -> str:
    """The choices of site that the planner made beforehand. Empty if there are none."""
    asked = [
        f"{name_list(names)} {'is' if len(names) == 1 else 'are'} {state}"
        for names, state in ((problem.keep_open, "kept open"), (problem.closed, "closed"))
        if names
    ]
    if problem.most_open is not None:
        asked.append(f"at most {counted(problem.most_open, 'site')} may open")
    return f"As asked: {'; '.join(asked)}." if asked else ""


def switch_words(before: Sequence[str], after: Sequence[str], most: int = MOST_NAMES) -> str:
    """'opens A and closes B', between two lists of open sites. Empty if they are the same."""
    was, now = set(before), set(after)
    opens, closes = [s for s in after if s not in was], [s for s in before if s not in now]
    parts = [
        f"{verb} {name_list(names, most)}"
        for verb, names in (("opens", opens), ("closes", closes))
        if names
    ]
    return (", and " if len(opens) > 1 else " and ").join(parts)


def cost_words(problem: Problem, costs: Costs) -> str:
    """Empty where a plan costs nothing but its freight."""
    if not problem.has_site_costs:
        return ""
    parts = [f"{money_text(costs.freight)} is freight", f"{money_text(costs.site)} site costs"]
    if problem.graph.gates.cost.any():
        parts.append(f"{money_text(costs.fixed)} fixed costs")
    return f"Of the expected cost, {name_list(parts)}."


def choice_words(plan: BarePlan) -> str:
    """The open sites in brief, and what the planner asked."""
    return f"{open_words(plan.problem, plan.open_sites, 6)} {asked_words(plan.problem)}".strip()


def site_sentences(plan: BarePlan, most: int = MOST_NAMES) -> list[str]:
    """All that applies of the above, for an output that is about one plan."""
    problem = plan.problem
    said = [cost_words(problem, plan.costs), open_words(problem, plan.open_sites, most)]
    return list(filter(None, [*said, asked_words(problem)]))
