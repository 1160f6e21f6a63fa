"""The branch and bound of one level. Budgets are in lots here.

Each case is bounded by the relaxation. Gates that its prices rule out are decided at once. Then
the range of `s` is narrowed if that would help, or else the case is parted on a gate. Exact solves
settle the cases in which no undecided gate matters.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from surehaul.base.arrays import Floats, Mask
from surehaul.model.certificate import Floor, Tree
from surehaul.model.gates import CLOSED, OPEN, UNDECIDED, first_states
from surehaul.model.risk import Risk
from surehaul.solver.angles import budget_parts
from surehaul.solver.cover import Bound
from surehaul.solver.cuts import Bottleneck
from surehaul.solver.dominance import TIE
from surehaul.solver.level import Found
from surehaul.solver.opening.branching import Branching
from surehaul.solver.opening.cases import Case, Waiting
from surehaul.solver.opening.narrowing import least_rise, narrowed
from surehaul.solver.opening.reach import Reach
from surehaul.solver.opening.relaxation import Ascent, Relaxation
from surehaul.solver.opening.scout import Scout
from surehaul.solver.opening.trials import Trial, Trials
from surehaul.solver.warm_flow import Blocked, Stopped, WarmFlow

_STEPS = 20
# With so few left, deciding gates is quicker than narrowing the range of `s`.
_FEW_GATES = 2
_DIVING_SHARE, _ROUND_EVERY = 0.1, 20
_CASE_WORK = 30_000


@dataclass
class Experience:
    """What one search passes on to that of the next level."""

    branching: Branching
    prices: Floats | None = None
    gates: Mask | None = None


class SiteSearch:
    def __init__(self, flow: WarmFlow, risk: Risk, experience: Experience, certify: bool) -> None:
        """Raises Blocked if the level has no plan even with every gate open."""
        self._flow, self._risk, self._experience = flow, risk, experience
        self._gates, self._unit = flow.problem.graph.gates, flow.problem.unit
        self._fixed = self._gates.cost / self._unit
        self.trials = Trials(flow, risk)
        plan, trial = self.trials.first()
        self._scale = trial.floor or plan.budget / self._unit or 1.0
        states = first_states(flow.problem.graph)
        bound = trial.floor + self._fixed[states == OPEN].sum()
        prices = plan.prices if experience.prices is None else experience.prices
        root = Case(states, 0.0, math.inf, bound, trial.proof, prices)
        self._root = root if certify else None
        self._waiting = Waiting()
        self._waiting.add(root)
        self._settled = math.inf  # the least bound of the cases that need no more search
        self._exact: list[tuple[Case, Trial]] = []  # those of them that may hold the best plan
        self._cases = self._diving = self._bounding = 0

    @property
    def is_done(self) -> bool:
        return not self._waiting

    @property
    def work(self) -> int:
        return self._bounding + self.trials.work + _CASE_WORK * self._cases

    @property
    def floor(self) -> float:
        """In money. It gives up a little for the rounding of sums of fixed costs."""
        return max(float(min(self._settled, self._waiting.bound)) * self._unit * (1 - 1e-13), 0.0)

    def advance(self, goes_on: Callable[[], bool]) -> None:
        """Search case after case, for as long as it `goes_on`. Raises Stopped."""
        relaxation = Relaxation(self._flow, self._risk, self._scale)
        scout = Scout(self._flow.problem, relaxation, self.trials)
        reach = None if self.trials.best else Reach(self._flow)
        bounded, turned_to = self._bounding, None
        while self._waiting and goes_on():
            if self._flow.stop[0]:
                raise Stopped
            if self._risk.correlation and self.trials.best and self.trials.best is not turned_to:
                turned_to = self.trials.best
                parts = budget_parts(turned_to)
                relaxation.turn(math.atan2(parts.common, parts.own))
            case = self._waiting.pop()
            try:
                if not self._cases:
                    self._start(case, scout)
                cases = self._search(case, relaxation, scout, reach)
            except Stopped:
                self._waiting.add(case)
                raise
            finally:
                self._bounding = bounded + relaxation.work
            for each in cases:
                self._waiting.add(each, on_top=self.trials.best is None)

    def found(self, stopped: bool) -> Found:
        """With no plan, raises Blocked if the search is done, and otherwise Stopped."""
        flow, plan = self._flow, self.trials.best
        tree = self._root.as_tree() if self._root else Tree((), ())
        if plan is None and self.is_done:
            nowhere = np.zeros(flow.problem.graph.nodes, bool)
            raise Blocked(Bottleneck(flow.min_preference, nowhere, 0, 0, tree=tree))
        if plan is None:
            raise Stopped
        self._experience.gates = self.trials.best_gates
        bounds, angle = self._sole_bounds(plan.budget / self._unit * (1 + TIE))
        floor = Floor(flow.min_preference, min(self.floor, plan.budget), angle, (), tree)
        return Found(plan, floor, stopped, bounds)

    def _sole_bounds(self, cutoff: float) -> tuple[Sequence[Bound], float]:
        """The bounds on the best plan's flows, and their angle, if no other sites can tie."""
        tied = [(case, trial) for case, trial in self._exact if case.bound < cutoff]
        if self.is_done and len({case.states.tobytes() for case, _ in tied}) == 1:
            case, trial = tied[0]
            unpaid = self._fixed[self.trials.best_gates & (case.states != OPEN)]
            if isinstance(trial.proof, Floor) and not unpaid.any():
                return trial.bounds, trial.proof.angle
        return (), 0.0

    def _start(self, root: Case, scout: Scout) -> None:
        if self._experience.gates is not None:
            self.trials.without(~self._experience.gates & (root.states != OPEN))
        root.prices = self._experience.prices = scout.guess(root.states, root.prices)

    def _search(
        self, case: Case, relaxation: Relaxation, scout: Scout, reach: Reach | None
    ) -> list[Case]:
        """Settle the case, or return the parts of it that are left."""
        if self._is_settled(case, relaxation):
            return []
        self._cases += 1
        gate = None
        if reach and not self.trials.best and (advice := reach.advice(case.states)):
            prices, gate = advice
            if (rest := self._rule_out_unserved(case, prices, relaxation)) is not case:
                return [rest] if rest else []
        ascent, rise = self._bound(case, relaxation)
        if self._is_settled(case, relaxation):
            return []
        case = self._fix_gates(case, ascent, rise, relaxation)
        undecided, parts = case.states == UNDECIDED, list[Case]()
        if self._too_many(case.states == OPEN):
            return [case]  # its next bound will show that it has no plan
        if self._is_as_good_as_decided(case, ascent):
            undecided &= self._solve_exactly(case, relaxation)
            if not undecided.any():
                return []
        else:
            self._scout(case, ascent, relaxation, scout)
            if self.trials.best and undecided.sum() > _FEW_GATES:
                parts, rest = narrowed(case, ascent.s, relaxation, self._cutoff(relaxation))
                if rest is None:
                    return parts
                case = rest
        if gate is not None and undecided[gate] and not self.trials.best:
            return list(case.branch(gate, int(self._gates.node[gate])))
        gate, distances = self._experience.branching.choose(undecided, ascent.share)
        both = case.branch(gate, int(self._gates.node[gate]))
        both[not ascent.chosen[gate]].offer(ascent.flipped[gate] + rise, ascent.pricing)
        for part, distance in zip(both, distances, strict=True):
            part.moved = gate, distance
        return [*parts, *(both if ascent.share[gate] > 0.5 else both[::-1])]

    def _cutoff(self, relaxation: Relaxation) -> float:
        """Only exact solves settle a case that could tie, so every tied set of sites is seen."""
        best = self.trials.best
        return best.budget / self._unit * (1 + TIE) if best else relaxation.ceiling

    def _is_settled(self, case: Case, relaxation: Relaxation) -> bool:
        if case.bound < self._cutoff(relaxation):
            return False
        self._settled = min(self._settled, case.bound)
        return True

    def _bound(self, case: Case, relaxation: Relaxation) -> tuple[Ascent, float]:
        """Ascend at the secant's weight. Returns also what the line adds to the ascent's value."""
        weight, cutoff = relaxation.multiplier / (case.low + case.high), self._cutoff(relaxation)
        rise = least_rise(case, relaxation.multiplier, weight)
        ascent = relaxation.ascend(case.states, case.prices, weight, cutoff - rise, _STEPS)
        if self.trials.best:
            self._experience.branching.learn(case, min(ascent.value + rise, cutoff) - case.bound)
        case.offer(ascent.value + rise, ascent.pricing)
        case.prices = ascent.pricing.prices
        return ascent, rise

    def _rule_out_unserved(self, case: Case, prices: Floats, relaxation: Relaxation) -> Case | None:
        """What is left of the case once these prices are so high that costs count for nothing."""
        ceiling = relaxation.ceiling
        ascent = relaxation.ascend(case.states, 1e3 * ceiling * prices, 0.0, ceiling, 0)
        case.offer(ascent.value, ascent.pricing)
        if self._is_settled(case, relaxation):
            return None
        return self._fix_gates(case, ascent, 0.0, relaxation)

    def _fix_gates(self, case: Case, ascent: Ascent, rise: float, relaxation: Relaxation) -> Case:
        """Decide each gate whose other choice these same prices rule out."""
        ruled_out = (case.states == UNDECIDED) & (ascent.flipped + rise >= self._cutoff(relaxation))
        for gate in np.flatnonzero(ruled_out).tolist():
            both = case.branch(gate, int(self._gates.node[gate]))
            case, other = both[::-1] if ascent.chosen[gate] else both
            other.offer(ascent.flipped[gate] + rise, ascent.pricing)
            self._is_settled(other, relaxation)
        return case

    def _is_as_good_as_decided(self, case: Case, ascent: Ascent) -> bool:
        """Whether the undecided gates that would ship are all free, and may all open."""
        wanted = (case.states == UNDECIDED) & ascent.ships
        return not (self._fixed[wanted].any() or self._too_many(wanted | (case.states == OPEN)))

    def _too_many(self, gates: Mask) -> bool:
        return self._gates.most is not None and bool(gates.sum() > self._gates.most)

    def _solve_exactly(self, case: Case, relaxation: Relaxation) -> Mask:
        """Solve with the undecided gates free of charge. Returns those that keep the case open."""
        trial, is_open = self.trials.without(case.states == CLOSED), case.states == OPEN
        case.offer(trial.floor + self._fixed[is_open].sum(), trial.proof)
        doubtful: Mask = trial.used & ~is_open
        if not self._too_many(trial.used):
            doubtful &= self._fixed > 0
        if self._is_settled(case, relaxation):
            return np.zeros_like(doubtful)
        if not doubtful.any():
            self._settled = min(self._settled, case.bound)
            self._exact.append((case, trial))
        return doubtful

    def _scout(self, case: Case, ascent: Ascent, relaxation: Relaxation, scout: Scout) -> None:
        if self._cases < _ROUND_EVERY or not self._cases % _ROUND_EVERY:
            scout.round(case.states, ascent)
        if self._diving <= _DIVING_SHARE * self.work:
            before = relaxation.work + self.trials.work
            scout.dive(case.states, ascent)
            self._diving += relaxation.work + self.trials.work - before
