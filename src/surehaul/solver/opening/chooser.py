"""Solves level after level of a problem that has sites to choose, within a limit on work."""

import math
from typing import NamedTuple

from surehaul.model.problem import Problem
from surehaul.model.risk import Risk
from surehaul.results.plan import Plan
from surehaul.solver.level import Found
from surehaul.solver.opening.branching import Branching
from surehaul.solver.opening.search import Experience, SiteSearch
from surehaul.solver.warm_flow import Stopped, WarmFlow

# About a minute's, counted in the arcs that the kernel visits, so that a run repeats exactly.
MINUTE = 20_000_000_000
# A frontier first gives each level this much, and each later sweep so many times more.
_FIRST_PATIENCE, _MORE_PATIENCE = MINUTE / 60, 4
_NO_RISK = Risk.at_confidence(0.5)


class Standing(NamedTuple):
    budget: float  # the best so far, at the level being searched
    gap: float
    spent: float  # the share of the work allowed


class SiteChooser:
    """For one flow, and so for one thread."""

    def __init__(
        self, problem: Problem, minutes: float, certify: bool = False, sweeps: bool = False
    ) -> None:
        """If it `sweeps`, a hard level is put off, so that every level soon has a good plan."""
        self._experience = Experience(Branching(problem.graph.gates.cost))
        self._allowed = minutes * MINUTE
        self._spent, self._certify = 0, certify
        self._patience = _FIRST_PATIENCE if sweeps else math.inf
        self._searches: dict[tuple[bytes, float], SiteSearch] = {}
        self._has_put_off = False
        self.standing: Standing | None = None

    def solve(self, flow: WarmFlow, risk: Risk) -> Found:
        """As `solve_level` does, but over every choice of sites."""
        level = flow.allowances.tobytes(), flow.min_preference
        search = self._searches.get(level) or self._begin(flow, risk)
        if self._patience < math.inf:
            self._searches[level] = search
        stopped = self._advance(search, self._patience)
        self._has_put_off |= not search.is_done
        return search.found(stopped)

    def any_plan(self, flow: WarmFlow) -> Plan:
        """A plan within `most_open`, however dear. Raises Blocked or Stopped."""
        search = self._begin(flow, _NO_RISK)
        return search.found(self._advance(search, 0.0)).plan

    def sweeps_again(self) -> bool:
        """Whether the last sweep put off any level. If so, the next one is more patient."""
        again, self._has_put_off = self._has_put_off, False
        if again:
            self._patience *= _MORE_PATIENCE
        else:
            self._searches.clear()
        return again

    def _begin(self, flow: WarmFlow, risk: Risk) -> SiteSearch:
        search = SiteSearch(flow, risk, self._experience, self._certify)
        self._spent += search.work
        return search

    def _advance(self, search: SiteSearch, patience: float) -> bool:
        """Search until it has a plan and has done this much work. True if it was stopped."""
        before = search.work

        def goes_on() -> bool:
            spent = self._spent + search.work - before
            if best := search.trials.best:
                gap = 1 - search.floor / best.budget if best.budget else 0.0
                self.standing = Standing(best.budget, max(gap, 0.0), spent / (self._allowed or 1))
            if best and search.work - before >= patience:
                return False
            if spent >= self._allowed:
                raise Stopped
            return True

        try:
            if not search.is_done:
                search.advance(goes_on)
        except Stopped:
            return True
        finally:
            self._spent += search.work - before
        return False
