"""Good plans for a choice of sites, from the shares that gates have in a bound."""

import numpy as np

from surehaul.base.arrays import Floats, Mask
from surehaul.model.gates import CLOSED, OPEN, UNDECIDED, States
from surehaul.model.problem import Problem
from surehaul.solver.opening.relaxation import Ascent, Relaxation
from surehaul.solver.opening.trials import Trials

_GUESS_STEPS, _DIVE_STEPS = 50, 10
# In a dive, shares beyond these count as decided.
_NEARLY_OPEN, _NEARLY_CLOSED = 0.95, 0.1


class Scout:
    def __init__(self, problem: Problem, relaxation: Relaxation, trials: Trials) -> None:
        self._relaxation, self._trials = relaxation, trials
        self._unit, self._most = problem.unit, problem.most_open
        self._tried: set[bytes] = set()

    def guess(self, states: States, prices: Floats) -> Floats:
        """Find a first good plan. Returns prices from which to go on."""
        for _ in range(2):
            ascent = self._ascend(states, prices, _GUESS_STEPS)
            if ascent is None:
                break
            prices = ascent.pricing.prices
            self.round(states, ascent)
            self._try(ascent.chosen, prices)
        return prices

    def round(self, states: States, ascent: Ascent) -> None:
        """Try the gates with the largest shares: those over a half, and enough for the demand."""
        share = np.where(states == UNDECIDED, ascent.share, np.where(states == OPEN, 2, -1))
        order = np.argsort(-share, kind="stable")
        count = int((share > 0.5).sum())
        if (lacking := self._relaxation.lacking) > 0:
            supplied = self._relaxation.supplies[order].cumsum(dtype=np.float64)
            count = max(count, int(np.searchsorted(supplied, lacking)) + 1)
        is_open = np.zeros(len(states), bool)
        is_open[order[: count if self._most is None else min(count, self._most)]] = True
        self._try((is_open & (states != CLOSED)) | (states == OPEN), ascent.pricing.prices)

    def dive(self, states: States, ascent: Ascent) -> None:
        """Open the likeliest gate and raise the bound, again and again, until all are decided."""
        states = states.copy()
        while (states == UNDECIDED).any():
            states[(states == UNDECIDED) & (ascent.share > _NEARLY_OPEN)] = OPEN
            share = np.where(states == UNDECIDED, ascent.share, -1)
            if share.max() < _NEARLY_CLOSED:
                states[states == UNDECIDED] = CLOSED
            else:
                states[share.argmax()] = OPEN
            latest = self._ascend(states, ascent.pricing.prices, _DIVE_STEPS)
            if latest is None:
                return
            ascent = latest
            settled = (states == UNDECIDED) & (ascent.flipped >= self._aim()[1])
            states[settled] = ascent.chosen[settled]
        self._trials.without(states == CLOSED)

    def _try(self, is_open: Mask, prices: Floats) -> None:
        """Most sets can be ruled out by a bound, for much less than an exact solve."""
        if is_open.tobytes() not in self._tried:
            self._tried.add(is_open.tobytes())
            if self._ascend(is_open.astype(np.int8), prices, _DIVE_STEPS):
                self._trials.without(~is_open)

    def _ascend(self, states: States, prices: Floats, steps: int) -> Ascent | None:
        """None if no plan with the best one's risk is likely to beat it."""
        weight, enough = self._aim()
        ascent = self._relaxation.ascend(states, prices, weight, enough, steps)
        return ascent if ascent.value < enough else None

    def _aim(self) -> tuple[float, float]:
        """The weight that suits the best plan, and that plan's value at it."""
        best, multiplier = self._trials.best, self._relaxation.multiplier
        if best is None:
            return 0.0, self._relaxation.ceiling
        s = float(np.linalg.norm(best.problem.sd[best.routes] * best.lots))
        return multiplier / (2 * s) if s else 0.0, best.budget / self._unit - multiplier * s / 2
