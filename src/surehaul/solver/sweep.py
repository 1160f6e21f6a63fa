"""Walks the preference levels, at one satisfaction level."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from surehaul.base.arrays import Floats
from surehaul.model.problem import Problem
from surehaul.solver.cuts import Bottleneck
from surehaul.solver.level import Found, LevelSolver
from surehaul.solver.opening.chooser import SiteChooser
from surehaul.solver.warm_flow import Blocked, Stopped, WarmFlow


@dataclass
class Findings:
    """What is known so far at one satisfaction level."""

    level: Fraction
    found: list[Found] = field(default_factory=list)
    bottlenecks: list[Bottleneck] = field(default_factory=list)

    @property
    def lowest_bottleneck(self) -> Bottleneck:
        return min(self.bottlenecks, key=lambda bottleneck: bottleneck.min_preference)


class Sweeper:
    """Solves the levels from preference `start` up to, but not including, `end`."""

    def __init__(
        self,
        flow: WarmFlow,
        solve: LevelSolver,
        chooser: SiteChooser | None,
        span: tuple[float, float],
        keep_proofs: bool,
    ) -> None:
        self.flow, self.solve, self._keep_proofs = flow, solve, keep_proofs
        self.chooser = chooser  # the one behind `solve`, if there are sites to choose
        self.start, self.end = span
        self.reached = self.start
        self._saved: tuple[Any, Floats] | None = None
        self._outdated: list[Found] = []  # by an earlier sweep of these levels

    def upward(self, findings: Findings) -> None:
        """Sweep, and again for as long as a search for sites has put off some level."""
        self._sweep(findings)
        while self.chooser and self.chooser.sweeps_again():
            self._outdated = [
                found
                for found in findings.found.copy()
                if self.start <= found.floor.min_preference < self.end
            ]
            self._sweep(findings)

    def _sweep(self, findings: Findings) -> None:
        """Solve, close every route no better than the plan's worst, and solve again."""
        if self._saved:
            # The last satisfaction level's first plan is much nearer than its final one.
            self.flow.restore(*self._saved)
        self.reached = self.start
        while self.reached < self.end and (found := self.visit(findings, self.reached)):
            if self.reached == self.start and not self.flow.problem.site_limits.rigid:
                self._saved = self.flow.save()
            self.reached = math.nextafter(found.plan.preference, math.inf)
        self.reached = self.end

    def downward(self, findings: Findings) -> None:
        """The paper's Main Algorithm: solve at every preference, from the highest down."""
        values = np.unique(self.flow.problem.preference)
        # Each level is named by the least number that selects it, as the upward sweep does.
        levels = [0.0, *np.nextafter(values[(values > 0) & (values < 1)], np.inf).tolist()]
        for min_preference in reversed(levels):
            if self.start <= min_preference < self.end:
                self.visit(findings, min_preference)
                self.reached = self.start + self.end - min_preference

    def visit(self, findings: Findings, min_preference: float) -> Found | None:
        flow = self.flow
        flow.set_level(flow.problem.site_limits.allowances(findings.level), min_preference)
        try:
            found = self.solve(flow)
        except Blocked as blocked:
            findings.bottlenecks.append(blocked.bottleneck)
            return None
        floor = found.floor if self._keep_proofs else replace(found.floor, intervals=(), tree=None)
        found = found._replace(floor=floor, bounds=())
        findings.found.append(found)
        while self._outdated and self._outdated[0].floor.min_preference <= found.plan.preference:
            findings.found.remove(self._outdated.pop(0))
        if found.stopped:
            raise Stopped
        return found


def preference_spans(problem: Problem, count: int) -> list[tuple[float, float]]:
    """Up to `count` ranges of levels. They depend on the problem alone, so results repeat."""
    starts = [0.0]
    if count > 1 and len(problem.preference):
        sample = np.sort(problem.preference[:: len(problem.preference) // 5000 + 1])
        edges = np.unique(sample[np.arange(1, count) * len(sample) // count])
        starts += np.nextafter(edges[(edges > 0) & (edges < 1)], np.inf).tolist()
    return list(zip(starts, [*starts[1:], math.nextafter(1, 2)], strict=True))
