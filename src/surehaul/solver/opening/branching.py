"""Which gate to decide next: the one whose two cases promise to raise the bound most."""

import numpy as np

from surehaul.base.arrays import Floats, Mask
from surehaul.solver.opening.cases import Case

_LEAST_MOVE = 0.02
# A gate's own record is weighed against that of all gates, which counts as this many tries.
_PRIOR = 0.5


class Branching:
    """Pseudocosts: by how much closing or opening each gate has raised bounds so far."""

    def __init__(self, fixed: Floats) -> None:
        self._size = fixed + (fixed.mean() or 1.0) / 100
        self._rises, self._tries = np.zeros((2, len(fixed))), np.zeros((2, len(fixed)))

    def learn(self, case: Case, rise: float) -> None:
        if case.moved:
            gate, distance = case.moved
            self._rises[case.states[gate], gate] += max(rise, 0.0) / distance
            self._tries[case.states[gate], gate] += 1

    def choose(self, among: Mask, share: Floats) -> tuple[int, list[float]]:
        """The gate, and how far closing it and opening it would move its share."""
        share = share.clip(_LEAST_MOVE, 1 - _LEAST_MOVE)
        distance = np.array([share, 1 - share])
        usual = (self._rises.sum(axis=1) + 1e-9) / (self._tries @ self._size + 1e-9)
        rise = (self._rises + _PRIOR * np.outer(usual, self._size)) / (self._tries + _PRIOR)
        gate = int(np.where(among, (rise * distance).prod(axis=0), -1.0).argmax())
        return gate, distance[:, gate].tolist()
