"""What closing each open site, or opening each closed one, does to the least budget."""

import math
from typing import NamedTuple

from surehaul.answers.resolving import side_work, solve_again, solve_changed
from surehaul.base.errors import InputError
from surehaul.model.plan import OPTIMAL_GAP
from surehaul.results.endings import Infeasible
from surehaul.results.plan import Plan
from surehaul.wording.sites import candidates


class SiteSwitch(NamedTuple):
    site: str
    open: bool  # in the plan; the other figures are for the opposite
    change: float  # in the budget; inf if no plan would be left, NaN if none was found in time
    exact: bool  # False if either budget is unproven
    best: Plan | None  # with the other sites chosen again


def site_switches(plan: Plan, *, minutes: float = 1.0) -> list[SiteSwitch]:
    """One row for each site to choose among. It is closed, or kept open, and all else solved again.

    The searches share about `minutes` of counted work, so their answers repeat.
    """
    sites, opened = candidates(plan.problem), set(plan.open_sites)
    if not sites:
        return []
    base = plan if plan.status == "optimal" else solve_again(plan, plan.risk)
    work = min(minutes / len(sites), side_work(plan) * max(minutes, 1.0))
    return [_switched(plan, base, site, site in opened, work) for site in sites]


def _switched(plan: Plan, base: Plan, site: str, is_open: bool, work: float) -> SiteSwitch:
    kept, closed = (
        [name for name in names if name != site]
        for names in (plan.problem.keep_open, plan.problem.closed)
    )
    (closed if is_open else kept).append(site)
    try:
        best = solve_changed(plan, work=work, keep_open=kept, closed=closed)
    except (Infeasible, InputError):  # the latter: a minimum or the most open forbids the choice
        return SiteSwitch(site, is_open, math.inf, True, None)
    if best is None:
        return SiteSwitch(site, is_open, math.nan, False, None)
    alike = math.isclose(best.budget, base.budget, rel_tol=OPTIMAL_GAP)
    change = 0.0 if alike else best.budget - base.budget
    return SiteSwitch(site, is_open, change, base.status == best.status == "optimal", best)
